//! Types, contexts and kinds. A context reads as a type until its `=>` is reached.

use super::Parser;
use crate::front::diagnostic::Diagnostic;
use crate::front::haskell::syntax::token::Kind;
use crate::front::haskell::syntax::tree::{Name, Path, Type, TypeBinder, TypeKind};
use crate::front::nesting::{Nesting, Parsed};
use crate::front::source::Span;
use crate::front::types;

/// The constraints of a context that was read as a type.
fn constraints(context: Type) -> Vec<Type> {
    match context.kind {
        TypeKind::Tuple(parts) => parts,
        _ => vec![context],
    }
}

/// The head of a type and what that is applied to. An operator is applied to its operands.
pub fn spine(ty: Type) -> (Type, Vec<Type>) {
    match ty.kind {
        TypeKind::Apply(head, mut later) => {
            let (head, mut arguments) = spine(*head);
            arguments.append(&mut later);
            (head, arguments)
        }
        TypeKind::Operators(left, mut rest) if rest.len() == 1 => {
            let (operator, right) = rest.remove(0);
            (operator, vec![*left, right])
        }
        _ => (ty, Vec::new()),
    }
}

impl Parser<'_> {
    fn type_since(&self, start: Span, kind: TypeKind) -> Type {
        let span = self.since(start);
        Type { kind, span }
    }

    pub(super) fn ty(&mut self) -> Parsed<Type> {
        self.nested(|parser| {
            let start = parser.span();
            if let Some(binders) = parser.take_forall()? {
                let kind = TypeKind::Forall(binders, Box::new(parser.ty()?));
                return Ok(parser.type_since(start, kind));
            }
            let left = parser.type_chain()?;
            let kind = if parser.take(Kind::Arrow) {
                TypeKind::Function(Box::new([left, parser.ty()?]))
            } else if parser.take(Kind::Implies) {
                TypeKind::Qualified(constraints(left), Box::new(parser.ty()?))
            } else {
                return Ok(left);
            };
            Ok(parser.type_since(start, kind))
        })
    }

    /// Takes `forall a b.`, if that is next.
    pub(super) fn take_forall(&mut self) -> Parsed<Option<Vec<TypeBinder>>> {
        if !self.take_word("forall") {
            return Ok(None);
        }
        let mut binders = Vec::new();
        while let Some(ty) = self.atomic_type()? {
            binders.push(self.type_binder(ty)?);
        }
        if !self.take_word(".") {
            return Err(self.expected("`.` after the variables of `forall`"));
        }
        Ok(Some(binders))
    }

    /// Takes a context and its `=>`, if one comes before the end of a declaration's head.
    pub(super) fn take_context(&mut self) -> Parsed<Vec<Type>> {
        let mut kinds = self.outer_tokens(self.position()).map(|(_, kind)| kind);
        let mark = kinds.find(|&kind| {
            kind.is_keyword() || matches!(kind, Kind::Implies | Kind::Equals | Kind::Bar)
        });
        drop(kinds);
        if mark != Some(Kind::Implies) {
            return Ok(Vec::new());
        }
        let context = self.type_chain()?;
        self.expect(Kind::Implies)?;
        Ok(constraints(context))
    }

    /// Applications with operators between them.
    pub(super) fn type_chain(&mut self) -> Parsed<Type> {
        let start = self.span();
        self.chain(|parser| {
            let first = parser.applied_type()?;
            let mut rest = Vec::new();
            while let Some(operator) = parser.take_type_operator()? {
                rest.push((operator, parser.applied_type()?));
                parser.link()?;
            }
            if rest.is_empty() {
                return Ok(first);
            }
            Ok(parser.type_since(start, TypeKind::Operators(Box::new(first), rest)))
        })
    }

    fn take_type_operator(&mut self) -> Parsed<Option<Type>> {
        if self.at(Kind::VariableOperator) {
            self.refuse_type_symbol()?;
            // These are more likely a slip than an operator that has been declared.
            let is_stray = ["!", ".", "#", "→", "⇒"]
                .iter()
                .any(|mark| self.at_word(mark));
            if is_stray {
                return Ok(None);
            }
        }
        let is_variable = self.at(Kind::Backquote) && self.cursor.ahead(1) == Kind::Variable;
        let Some(path) = self.take_operator()? else {
            return Ok(None);
        };
        let kind = if is_variable {
            TypeKind::Variable(self.binder(Some(path), "a type variable")?)
        } else {
            TypeKind::Named(path)
        };
        let span = path.span;
        Ok(Some(Type { kind, span }))
    }

    /// Refuses by name a symbol that has a meaning in types only under an extension that we lack.
    fn refuse_type_symbol(&mut self) -> Parsed<()> {
        let is_prefix = self.details[self.position()].is_prefix;
        let (what, extension) = if self.at_word("~") && !is_prefix {
            ("an equality of types", "TypeFamilies")
        } else if self.at_word("?") && is_prefix {
            ("an implicit parameter", "ImplicitParams")
        } else if self.at_word("%") && is_prefix {
            ("a multiplicity", "LinearTypes")
        } else if self.at(Kind::Literal) {
            ("a literal as a type", "DataKinds")
        } else {
            return Ok(());
        };
        Err(self.unsupported(what, extension, self.span()))
    }

    pub(super) fn applied_type(&mut self) -> Parsed<Type> {
        let start = self.span();
        let head = self.required_atomic_type()?;
        let mut later = self.juxtaposed(Self::atomic_type)?;
        if later.is_empty() {
            return Ok(head);
        }
        let kind = match head.kind {
            TypeKind::Apply(head, mut arguments) => {
                arguments.append(&mut later);
                TypeKind::Apply(head, arguments)
            }
            _ => TypeKind::Apply(Box::new(head), later),
        };
        Ok(self.type_since(start, kind))
    }

    pub(super) fn required_atomic_type(&mut self) -> Parsed<Type> {
        if let Some(ty) = self.atomic_type()? {
            return Ok(ty);
        }
        self.refuse_type_symbol()?;
        if self.at_word("!") {
            let hint = "`!` can stand only directly before a whole field of a constructor";
            return Err(self.expected_with("a type", hint));
        }
        Err(self.expected("a type"))
    }

    pub(super) fn atomic_type(&mut self) -> Parsed<Option<Type>> {
        let start = self.span();
        let kind = match self.peek() {
            Kind::Variable if self.at_word("forall") => return Ok(None),
            Kind::Variable => TypeKind::Variable(self.variable_binder()?),
            Kind::Constructor => {
                let path = self.take_constructor();
                return Ok(path.map(named));
            }
            Kind::Underscore if self.in_type_argument => {
                self.advance();
                TypeKind::Wildcard
            }
            Kind::Underscore => {
                return Err(self.unsupported("`_` as a type", "PartialTypeSignatures", start));
            }
            Kind::Literal => return self.refuse_type_symbol().map(|()| None),
            Kind::OpenBracket => {
                let mut elements = self.bracketed(Self::kinded_type)?;
                match elements.pop() {
                    None => TypeKind::ListConstructor,
                    Some(element) if elements.is_empty() => TypeKind::List(Box::new(element)),
                    Some(_) => {
                        let what = "a list of several types";
                        return Err(self.unsupported(what, "DataKinds", self.since(start)));
                    }
                }
            }
            Kind::OpenParenthesis => self.parenthesised_type()?,
            _ => return Ok(None),
        };
        Ok(Some(self.type_since(start, kind)))
    }

    fn parenthesised_type(&mut self) -> Parsed<TypeKind> {
        let start = self.span();
        if let Some(path) = self.take_constructor().or_else(|| self.take_variable()) {
            return Ok(TypeKind::Named(path));
        }
        if let Some(parts) = self.take_tuple_constructor()? {
            return Ok(TypeKind::TupleConstructor(parts));
        }
        if self.is_bracketed(self.position(), Kind::Arrow) {
            self.cursor.move_to(self.position() + 3);
            return Ok(TypeKind::FunctionConstructor);
        }
        let mut parts = self.bracketed(Self::kinded_type)?;
        self.check_tuple(parts.len(), start)?;
        match parts.len() {
            1 => Ok(parts.remove(0).kind),
            _ => Ok(TypeKind::Tuple(parts)),
        }
    }

    /// A type, perhaps with its kind.
    pub(super) fn kinded_type(&mut self) -> Parsed<Type> {
        let start = self.span();
        let ty = self.ty()?;
        if !self.take(Kind::HasType) {
            return Ok(ty);
        }
        let kind = TypeKind::Kinded(Box::new(ty), self.kind()?);
        Ok(self.type_since(start, kind))
    }

    pub(super) fn kind(&mut self) -> Parsed<types::Kind> {
        self.nested(|parser| {
            let left = parser.atomic_kind()?;
            if !parser.take(Kind::Arrow) {
                return Ok(left);
            }
            Ok(types::Kind::arrow(left, parser.kind()?))
        })
    }

    fn atomic_kind(&mut self) -> Parsed<types::Kind> {
        let start = self.span();
        if self.take_word("*") || self.take_word("★") {
            return Ok(types::Kind::Type);
        }
        if let Some(path) = self.take_path(Kind::Constructor) {
            return match &*path.text {
                "Type" => Ok(types::Kind::Type),
                "Constraint" => Ok(types::Kind::Constraint),
                _ => Err(self.unsupported(&format!("`{path}` as a kind"), "DataKinds", start)),
            };
        }
        match self.peek() {
            Kind::OpenParenthesis => {
                let opener = self.open();
                let kind = self.kind()?;
                self.close(opener)?;
                Ok(kind)
            }
            Kind::Variable => Err(self.unsupported("a variable in a kind", "PolyKinds", start)),
            _ => Err(self.expected_with("a kind", "a kind is written as in `Type -> Type`")),
        }
    }

    /// The variable that `ty` must be, since it stands where one is introduced.
    fn type_binder(&mut self, ty: Type) -> Parsed<TypeBinder> {
        let (inner, kind) = match &ty.kind {
            TypeKind::Kinded(inner, kind) => (&**inner, Some(*kind)),
            _ => (&ty, None),
        };
        if let TypeKind::Variable(name) = inner.kind {
            return Ok(TypeBinder { name, kind });
        }
        let error = Diagnostic::error("expected a type variable", ty.span)
            .hint("the name of a type variable starts with a small letter");
        Err(self.fail(error))
    }

    /// The name and parameters of the type or class that is being declared.
    pub(super) fn declared_head(&mut self, what: &str) -> Parsed<(Name, Vec<TypeBinder>)> {
        let (head, arguments) = spine(self.type_chain()?);
        let TypeKind::Named(path) = head.kind else {
            let error = Diagnostic::error(format!("expected the name of the {what}"), head.span)
                .hint(format!("the name of a {what} starts with a capital"));
            return Err(self.fail(error));
        };
        let name = self.binder(Some(path), "a name")?;
        let mut parameters = Vec::new();
        for argument in arguments {
            parameters.push(self.type_binder(argument)?);
        }
        Ok((name, parameters))
    }

    /// The class of a constraint, and its arguments.
    pub(super) fn class_application(&mut self, ty: Type) -> Parsed<(Path, Vec<Type>)> {
        let (head, arguments) = spine(ty);
        match head.kind {
            TypeKind::Named(class) => Ok((class, arguments)),
            _ => Err(self.fail(Diagnostic::error("expected the name of a class", head.span))),
        }
    }
}

fn named(path: Path) -> Type {
    Type {
        kind: TypeKind::Named(path),
        span: path.span,
    }
}
