//! Types, kinds and the headers of functions, from text.

use super::tokens::Sort;
use super::{Parsed, Parser, stem};
use crate::ir::print::names::NAMED_KINDS;
use crate::ir::{
    Block, DataId, Effect, Footprint, Inlining, Kind, Lambda, Origin, Signature, Type, TypeKind,
    TypeVar, Var,
};
use internment::Intern;
use lazyc_runtime::layout::{Descriptor, Held, Shape};

impl<'a> Parser<'a> {
    pub(super) fn ty(&mut self) -> Parsed<Type> {
        let start = self.tokens.position;
        let token = self.tokens.next();
        let kind = match (token.sort, token.text) {
            (_, "Int") => TypeKind::Int,
            (_, "Float") => TypeKind::Float,
            (_, "Char") => TypeKind::Char,
            (_, "Integer") => TypeKind::Integer,
            (_, "String") => TypeKind::String,
            (_, "Array") => return Ok(self.ty()?.array()),
            (_, "PlainArray") => return Ok(self.ty()?.plain_array()),
            (_, "Lazy") => TypeKind::Lazy(self.ty()?),
            (_, "Boxed") => TypeKind::Boxed(self.ty()?),
            (_, "Tagged") => TypeKind::Tagged(self.ty()?),
            (_, "Descriptor") => TypeKind::Descriptor(self.ty()?),
            (_, "fun") => TypeKind::Function(self.function_type()?),
            (_, "\\") => return self.operator(),
            (Sort::NumberedType, number)
                if self.tokens.eat("=") && !self.locals.numbered.contains_key(number) =>
            {
                let ty = self.ty()?;
                self.locals.numbered.insert(number, ty);
                return Ok(ty);
            }
            _ => {
                self.tokens.position = start;
                return self.named_type_or_tuple();
            }
        };
        Ok(Type::new(kind))
    }

    fn named_type_or_tuple(&mut self) -> Parsed<Type> {
        let token = self.tokens.peek();
        let quantifier = self
            .locals
            .quantifiers
            .iter()
            .rev()
            .position(|name| *name == token.text);
        match (token.sort, quantifier) {
            (_, Some(index)) => {
                self.tokens.next();
                self.application(Type::bound(index as u32))
            }
            (Sort::Small, _) => {
                let var = self.named("type variable", |parser| &parser.locals.type_vars)?;
                self.application(var.ty())
            }
            (Sort::NumberedType, _) => self.named("type", |parser| &parser.locals.numbered),
            (Sort::Capital, _) => {
                let id = self.named("type", |parser| &parser.data_ids)?;
                self.instance(id)
            }
            _ if token.text == "(" => self.list("(", ")", Self::ty).map(Type::tuple),
            _ => Err(self.tokens.expected("a type")),
        }
    }

    /// The variable, at any arguments that follow.
    fn application(&mut self, head: Type) -> Parsed<Type> {
        Ok(head.applied(&self.optional_list("<", ">", Self::ty)?))
    }

    /// What follows the `\`.
    fn operator(&mut self) -> Parsed<Type> {
        let outer = self.locals.quantifiers.len();
        let parameters = self.list("<", ">", Self::kinded)?;
        let names = parameters.iter().map(|(name, _)| *name);
        self.locals.quantifiers.extend(names);
        let mut operator = self.ty()?;
        self.locals.quantifiers.truncate(outer);
        for (_, kind) in parameters.into_iter().rev() {
            operator = Type::new(TypeKind::Operator(kind, operator));
        }
        Ok(operator)
    }

    /// The data type at the arguments that follow.
    pub(super) fn instance(&mut self, id: DataId) -> Parsed<Type> {
        let args = self.optional_list("<", ">", Self::ty)?;
        let data = &self.program.datas[id.0 as usize];
        if args.len() != data.params.len() {
            return Err(self.tokens.error(&format!(
                "`{}` takes {} type arguments",
                data.name,
                data.params.len()
            )));
        }
        Ok(Type::data(id, args))
    }

    fn function_type(&mut self) -> Parsed<Signature> {
        let outer = self.locals.quantifiers.len();
        let mut quantifiers = Vec::new();
        for (name, kind) in self.optional_list("<", ">", Self::kinded)? {
            self.locals.quantifiers.push(name);
            quantifiers.push(kind);
        }
        let params = self.list("(", ")", Self::ty)?;
        let effect = self.arrow()?;
        let result = self.ty()?;
        self.locals.quantifiers.truncate(outer);
        Ok(Signature {
            quantifiers,
            params,
            result,
            effect,
        })
    }

    fn arrow(&mut self) -> Parsed<Effect> {
        if self.tokens.eat("~>") {
            Ok(Effect::Effectful)
        } else {
            self.tokens.expect("->")?;
            Ok(Effect::Pure)
        }
    }

    fn kinded(&mut self) -> Parsed<(&'a str, Kind)> {
        let name = self.tokens.take(Sort::Small, "a type variable")?;
        if self.tokens.eat(":") {
            Ok((name, self.kind()?))
        } else {
            Ok((name, Kind::Type))
        }
    }

    fn kind(&mut self) -> Parsed<Kind> {
        let first = if self.tokens.eat("*") {
            Kind::Type
        } else if self.tokens.eat("(") {
            let inside = self.kind()?;
            self.tokens.expect(")")?;
            inside
        } else {
            Kind::Laid(self.footprint()?)
        };
        if self.tokens.eat("->") {
            Ok(Kind::operator(first, self.kind()?))
        } else {
            Ok(first)
        }
    }

    fn footprint(&mut self) -> Parsed<Footprint> {
        let name = self.tokens.next().text;
        if name == "product" {
            let parts = self.list("(", ")", Self::footprint)?;
            return Ok(Footprint::Product(Intern::new(parts)));
        }
        let numbers: Vec<u64> = self.optional_list("(", ")", |parser| parser.tokens.number())?;
        footprint_named(name, &numbers).ok_or_else(|| self.tokens.error("this is no kind"))
    }

    pub(super) fn type_parameters(&mut self) -> Parsed<Vec<TypeVar>> {
        self.optional_list("<", ">", |parser| {
            let (name, kind) = parser.kinded()?;
            let var = TypeVar::of_kind(stem(name), kind);
            parser.locals.type_vars.insert(name, var);
            Ok(var)
        })
    }

    /// A lambda, up to its result type.
    pub(super) fn signature(&mut self) -> Parsed<Lambda> {
        let type_params = self.type_parameters()?;
        let params = self.parameters()?;
        let effect = self.arrow()?;
        self.result(type_params, params, effect)
    }

    /// Completes a header with its result type, and the mark that may follow that.
    pub(super) fn result(
        &mut self,
        type_params: Vec<TypeVar>,
        params: Vec<Var>,
        effect: Effect,
    ) -> Parsed<Lambda> {
        let mut lambda = Lambda::new(type_params, params, self.ty()?, effect, Block::default());
        if self.tokens.eat("inline") {
            lambda.inlining = Inlining::Hinted;
        } else if self.tokens.eat("noinline") {
            lambda.inlining = Inlining::Never;
        }
        Ok(lambda)
    }

    pub(super) fn parameters(&mut self) -> Parsed<Vec<Var>> {
        self.list("(", ")", |parser| {
            let name = parser.tokens.take(Sort::Small, "a parameter")?;
            parser.tokens.expect(":")?;
            let ty = parser.ty()?;
            Ok(parser.bind(name, ty))
        })
    }

    pub(super) fn bind(&mut self, name: &'a str, ty: Type) -> Var {
        if name == "_" {
            return Var::new(Origin::generated("unnamed"), ty);
        }
        let var = Var::new(Origin::generated(stem(name)), ty);
        self.locals.vars.insert(name, var);
        var
    }
}

/// The footprint that is written `name` or `name(numbers)`.
fn footprint_named(name: &str, numbers: &[u64]) -> Option<Footprint> {
    match (name, numbers) {
        ("bits", &[bits]) => Some(Footprint::Fixed(Descriptor(bits))),
        ("like", &[position]) => Some(Footprint::Argument(position.try_into().ok()?)),
        ("flat", &[pointers, raws]) => {
            let shape = Shape::new(pointers.try_into().ok()?, raws.try_into().ok()?);
            Some(Footprint::Fixed(Descriptor::new(shape, Held::InBox, 0)))
        }
        (_, []) => {
            let (_, kind) = NAMED_KINDS.iter().find(|(known, _)| *known == name)?;
            kind.footprint()
        }
        _ => None,
    }
}
