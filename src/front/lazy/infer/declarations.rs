//! Written types: data declarations, aliases, signatures and annotations become types of the table.
//!
//! Aliases are expanded, and `a -> forall b. t` becomes `forall b. a -> t`. So a `forall` stands only at the top of a
//! signature or a field, or left of an arrow, and never needs to be looked for anywhere else.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use crate::front::diagnostic::Diagnostic;
use crate::front::lazy::resolve::components;
use crate::front::lazy::scope::NamedType;
use crate::front::lazy::syntax::{self, TypeExpr, TypeKind, repeated};
use crate::front::lazy::typed::*;
use crate::front::types::{Constructor, Notation, Scheme, Shape, Type, Types};

impl Checker<'_> {
    pub fn declare_types(&mut self, module: &syntax::Module) {
        let declare = |data: &syntax::Data| {
            let constructor = self.program.types.declare(
                &data.name.text,
                &self.scope.own.module,
                Notation::Juxtaposed,
            );
            self.add_type(
                data.name,
                NamedType::Constructor {
                    constructor,
                    arity: data.parameters.len(),
                },
            );
            constructor
        };
        let constructors: Vec<Constructor> = module.data.iter().map(declare).collect();
        self.declare_aliases(&module.aliases);
        for (data, constructor) in module.data.iter().zip(constructors) {
            self.declare_data(data, constructor);
        }
    }

    /// Gives `name` a meaning, unless it has one.
    fn add_type(&mut self, name: Name, meaning: NamedType) -> bool {
        let first = self
            .scope
            .own
            .types
            .entry(name.text)
            .or_insert((meaning, name.span))
            .1;
        if first != name.span {
            let (first, second) = (first.min(name.span), first.max(name.span));
            self.error(repeated(
                Name {
                    span: second,
                    ..name
                },
                first,
                "declared",
            ));
        }
        first == name.span
    }

    fn declare_aliases(&mut self, aliases: &[syntax::Alias]) {
        let placeholder = || NamedType::Alias(Scheme::monomorphic(Type::ERROR));
        let aliases: Vec<&syntax::Alias> = aliases
            .iter()
            .filter(|alias| self.add_type(alias.name, placeholder()))
            .collect();
        let places: FxHashMap<Symbol, usize> = aliases
            .iter()
            .enumerate()
            .map(|(place, alias)| (alias.name.text, place))
            .collect();
        let mut uses = Vec::new();
        for (place, alias) in aliases.iter().enumerate() {
            each_named(&alias.body, &mut |name| {
                uses.extend(places.get(&name).map(|&used| (place, used)))
            });
        }
        let own_uses: FxHashSet<usize> = uses
            .iter()
            .filter(|(from, to)| from == to)
            .map(|&(from, _)| from)
            .collect();
        for members in components(aliases.len(), uses.into_iter()) {
            let alias = aliases[members[0]];
            if members.len() > 1 || own_uses.contains(&members[0]) {
                let error = Diagnostic::error(
                    format!("the alias `{}` contains itself", alias.name),
                    alias.name.span,
                );
                let others = members[1..]
                    .iter()
                    .take(3)
                    .map(|&other| aliases[other].name.span);
                let error =
                    others.fold(error, |error, span| error.also(span, "by way of this one"));
                self.error(error.hint("only a `data` type can be recursive"));
                continue;
            }
            let parameters = self.quantify(&alias.parameters);
            let body = self.written_type(&alias.body);
            self.type_variables.clear();
            self.scope.own.types.insert(
                alias.name.text,
                (
                    NamedType::Alias(Scheme { parameters, body }),
                    alias.name.span,
                ),
            );
        }
    }

    fn declare_data(&mut self, data: &syntax::Data, constructor: Constructor) {
        let parameters = self.quantify(&data.parameters);
        let result = self.types().apply(constructor, &parameters);
        let mut variants = Vec::with_capacity(data.variants.len());
        for (index, &syntax::Variant { name, ref fields }) in (0..).zip(&data.variants) {
            let id = VariantId {
                data: constructor,
                index,
            };
            let first = self
                .scope
                .own
                .constructors
                .entry(name.text)
                .or_insert((id, name.span))
                .1;
            if first != name.span {
                self.error(repeated(name, first, "declared"));
            }
            let types: Vec<Type> = fields
                .iter()
                .map(|field| self.written_type(&field.ty))
                .collect();
            let scheme = Scheme {
                parameters: parameters.clone(),
                body: self.function(&types, result),
            };
            let fields = types
                .into_iter()
                .zip(fields)
                .map(|(ty, field)| Field {
                    ty,
                    strict: field.strict,
                })
                .collect();
            variants.push(Variant {
                name,
                fields,
                scheme,
            });
        }
        self.type_variables.clear();
        self.program.data.insert(
            constructor,
            Data {
                name: data.name,
                parameters,
                variants,
            },
        );
    }

    /// Brings new type variables into scope.
    fn quantify(&mut self, names: &[Name]) -> Vec<Type> {
        let mut seen = FxHashMap::default();
        let parameters = names.iter().map(|&name| {
            if let Some(first) = seen.insert(name.text, name.span) {
                self.error(
                    repeated(name, first, "bound")
                        .hint("give each type parameter a name of its own"),
                );
            }
            let parameter = self.types().quantified(&name.text);
            self.type_variables.push((name.text, parameter));
            parameter
        });
        parameters.collect()
    }

    /// A signature or an annotation. It is polymorphic in the variables that are not in scope.
    pub fn signature(&mut self, written: &TypeExpr) -> Scheme {
        let mark = self.type_variables.len();
        let mut known = self.type_variables.iter().map(|&(name, _)| name).collect();
        let mut free = Vec::new();
        free_variables(written, &mut known, &mut free);
        let mut parameters = self.quantify(&free);
        let ty = self.written_type(written);
        self.type_variables.truncate(mark);
        let body = self.hoist(ty, &mut parameters, written);
        Scheme { parameters, body }
    }

    /// Takes the `forall` off `ty`, if it has one, and adds its parameters to `parameters`.
    fn hoist(&mut self, ty: Type, parameters: &mut Vec<Type>, written: &TypeExpr) -> Type {
        let Some(scheme) = self.as_scheme(ty) else {
            return ty;
        };
        let renamed = self.rename(&scheme.parameters, Types::quantified);
        parameters.extend(&renamed);
        self.substitute(&scheme, &renamed, written.span)
    }

    fn written_type(&mut self, written: &TypeExpr) -> Type {
        match &written.kind {
            TypeKind::Variable(name) => self.type_variable(*name),
            TypeKind::Named(name, arguments) => self.named_type(*name, arguments, written),
            TypeKind::Tuple(parts) => {
                let parts = self.monotypes(parts);
                self.types().apply(TUPLE, &parts)
            }
            TypeKind::Function(parts) => {
                let (parameter, result) =
                    (self.written_type(&parts[0]), self.written_type(&parts[1]));
                let mut hoisted = Vec::new();
                let result = self.hoist(result, &mut hoisted, written);
                let function = self.function(&[parameter], result);
                self.types().forall(&hoisted, function)
            }
            TypeKind::Forall(names, body) => {
                let mark = self.type_variables.len();
                let mut parameters = self.quantify(names);
                let body = self.written_type(body);
                self.type_variables.truncate(mark);
                let body = self.hoist(body, &mut parameters, written);
                self.types().forall(&parameters, body)
            }
        }
    }

    fn type_variable(&mut self, name: Name) -> Type {
        if let Some(&(_, ty)) = self
            .type_variables
            .iter()
            .rfind(|&&(known, _)| known == name.text)
        {
            return ty;
        }
        let error = Diagnostic::error(format!("unknown type variable `{name}`"), name.span).hint(
            format!("make `{name}` a parameter, between the declared name and its `=`"),
        );
        let types = self
            .scope
            .prelude
            .types
            .keys()
            .filter(|ty| ty.eq_ignore_ascii_case(&name.text));
        let error = error.suggest(
            &name.text,
            self.type_variables
                .iter()
                .map(|(known, _)| known)
                .chain(types)
                .map(|known| &**known),
        );
        self.error(error)
    }

    fn named_type(&mut self, name: Name, arguments: &[TypeExpr], written: &TypeExpr) -> Type {
        let meaning = self.scope.named_type(name, self.report).cloned();
        let arguments = self.monotypes(arguments);
        let arity = match &meaning {
            None
            | Some(NamedType::Alias(Scheme {
                body: Type::ERROR, ..
            })) => return self.fault(),
            Some(NamedType::Constructor { arity, .. }) => *arity,
            Some(NamedType::Alias(scheme)) => scheme.parameters.len(),
        };
        match meaning.filter(|_| arguments.len() == arity) {
            Some(NamedType::Constructor { constructor, .. }) => {
                self.types().apply(constructor, &arguments)
            }
            Some(NamedType::Alias(scheme)) => self.substitute(&scheme, &arguments, written.span),
            None => self.wrong_type_arity(name, arity, arguments.len(), written.span),
        }
    }

    /// The arguments of a type, which cannot hold a `forall`.
    fn monotypes(&mut self, written: &[TypeExpr]) -> Vec<Type> {
        let types = written.iter().map(|written| {
            let ty = self.written_type(written);
            if !self.has_forall(ty) {
                return ty;
            }
            let error = Diagnostic::error("a polymorphic type cannot be part of this type", written.span)
                .note("`forall` may stand in a signature, in a function's parameter and in a constructor's field");
            self.error(error.hint("wrap it in a data type: `data Wrapped = { Wrapped (forall a. a -> a) }`"))
        });
        types.collect()
    }

    /// Looks only along arrows, since the arguments of other types have been looked at.
    fn has_forall(&self, ty: Type) -> bool {
        let (mut pending, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(ty) = pending.pop() {
            match self.shape(ty) {
                Shape::Forall(..) => return true,
                Shape::Apply(FUNCTION, parts) if seen.insert(ty) => pending.extend(parts),
                _ => {}
            }
        }
        false
    }
}

fn each_named(written: &TypeExpr, visit: &mut impl FnMut(Symbol)) {
    if let TypeKind::Named(name, _) = written.kind {
        visit(name.text);
    }
    written
        .children()
        .iter()
        .for_each(|child| each_named(child, visit));
}

/// Adds to `free`, and to `known`, the variables of `written` that are not yet known.
fn free_variables(written: &TypeExpr, known: &mut FxHashSet<Symbol>, free: &mut Vec<Name>) {
    match &written.kind {
        TypeKind::Variable(name) => free.extend(known.insert(name.text).then_some(name)),
        TypeKind::Forall(names, body) => {
            let added: Vec<Symbol> = names
                .iter()
                .map(|name| name.text)
                .filter(|&name| known.insert(name))
                .collect();
            free_variables(body, known, free);
            added.iter().for_each(|name| _ = known.remove(name));
        }
        _ => written
            .children()
            .iter()
            .for_each(|child| free_variables(child, known, free)),
    }
}
