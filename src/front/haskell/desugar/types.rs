//! Written types, and the scopes of their variables.
//!
//! A signature is polymorphic in the variables that are not in scope already, unless it starts
//! with `forall`: then it has to name them all, and they are in scope in what it describes.

use rustc_hash::FxHashMap;

use super::fixity::{Grouped, Infix};
use super::{Desugarer, nodes};
use crate::front::diagnostic::Diagnostic;
use crate::front::functional::builtins::{FUNCTION, LIST};
use crate::front::functional::tree::{Binder, Name, Signature, TypeExpr, TypeId, TypeKind};
use crate::front::haskell::names::entities::{Fixity, Meaning, Namespace, names_in};
use crate::front::haskell::names::free_variables::FreeVariables;
use crate::front::haskell::names::repeated;
use crate::front::haskell::syntax::extensions::Extension;
use crate::front::haskell::syntax::tree::{self as syntax, Path, TypeBinder, TypeKind as Written};
use crate::front::source::Span;

fn applied(head: TypeExpr, mut arguments: Vec<TypeExpr>, span: Span) -> TypeExpr {
    let kind = match head.kind {
        TypeKind::Named(name, id, mut earlier) => {
            earlier.append(&mut arguments);
            TypeKind::Named(name, id, earlier)
        }
        TypeKind::Error(_) => TypeKind::Error(Vec::new()),
        _ => TypeKind::Apply(Box::new(head), arguments),
    };
    TypeExpr { kind, span }
}

impl Desugarer<'_> {
    /// Brings new type variables into scope.
    pub(super) fn quantify(&mut self, written: &[TypeBinder]) -> Vec<Binder> {
        let mut seen = FxHashMap::default();
        let mut binders = Vec::with_capacity(written.len());
        for &TypeBinder { name, kind } in written {
            if let Some(first) = seen.insert(name.text, name.span) {
                let error = repeated(name, first, "bound");
                self.error(error.hint("give each type variable a name of its own"));
            }
            let binder = self.bind_type_variable(name);
            if let Some(kind) = kind {
                self.kinds.push((binder.id, kind));
            }
            binders.push(binder);
        }
        binders
    }

    fn bind_type_variable(&mut self, name: Name) -> Binder {
        let binder = self.world.binders.fresh(name);
        self.type_variables.insert(name.text, binder.id);
        binder
    }

    /// Brings into scope the variables of `types` that are not in scope yet.
    pub(super) fn bind_free_variables<'s>(
        &mut self,
        types: impl IntoIterator<Item = &'s syntax::Type>,
    ) -> Vec<Binder> {
        let mut free = FreeVariables::default();
        for ty in types {
            free.add(ty);
        }
        let mut binders = Vec::new();
        for name in free.into_names() {
            if self.type_variables.get(&name.text).is_none() {
                binders.push(self.bind_type_variable(name));
            }
        }
        binders
    }

    pub(super) fn signature(&mut self, written: &syntax::Type) -> Signature {
        self.scoped(|this| this.signature_over_body(written))
    }

    /// Leaves in scope the variables that the body may mention.
    pub(super) fn signature_over_body(&mut self, written: &syntax::Type) -> Signature {
        let (mark, faults, span) = (self.mark(), self.faults, written.span);
        let mut implicit = Vec::new();
        let mut kind = if let Written::Forall(variables, body) = &written.kind {
            let variables = self.quantify(variables);
            let body = Box::new(self.ty(body));
            if !self.extensions.has(Extension::ScopedTypeVariables) {
                self.restore(mark);
            }
            TypeKind::Forall(variables, body)
        } else {
            implicit = self.bind_free_variables([written]);
            let ty = self.ty(written);
            self.restore(mark);
            ty.kind
        };
        // The rest of a wrong signature would only draw more messages, as for a missing context.
        if self.faults > faults {
            kind = TypeKind::Error(Vec::new());
        }
        let ty = TypeExpr { kind, span };
        Signature { implicit, ty }
    }

    pub(super) fn types(&mut self, written: &[syntax::Type]) -> Vec<TypeExpr> {
        written.iter().map(|ty| self.ty(ty)).collect()
    }

    pub(super) fn ty(&mut self, written: &syntax::Type) -> TypeExpr {
        let span = written.span;
        let kind = match &written.kind {
            Written::Variable(name) => self.type_variable(*name),
            Written::Named(path) => self.named_type(*path),
            Written::ListConstructor => return nodes::named("[]", LIST, Vec::new(), span),
            Written::FunctionConstructor => return nodes::named("->", FUNCTION, Vec::new(), span),
            Written::TupleConstructor(size) => {
                let tuple = self.world.program.tuple(*size);
                let name = self.world.program.types.name(tuple);
                return nodes::named(name, tuple, Vec::new(), span);
            }
            Written::Apply(head, arguments) => {
                return applied(self.ty(head), self.types(arguments), span);
            }
            Written::Operators(first, rest) => return self.type_chain(first, rest, span),
            Written::Function(parts) => {
                TypeKind::Function(Box::new([self.ty(&parts[0]), self.ty(&parts[1])]))
            }
            Written::List(element) => {
                return nodes::named("[]", LIST, vec![self.ty(element)], span);
            }
            Written::Tuple(parts) => TypeKind::Tuple(self.types(parts)),
            Written::Forall(variables, body) => self.scoped(|this| {
                let variables = this.quantify(variables);
                TypeKind::Forall(variables, Box::new(this.ty(body)))
            }),
            Written::Qualified(context, body) if context.is_empty() => return self.ty(body),
            Written::Qualified(context, body) => {
                TypeKind::Qualified(self.types(context), Box::new(self.ty(body)))
            }
            Written::Kinded(inner, kind) => TypeKind::Kinded(Box::new(self.ty(inner)), *kind),
            Written::Wildcard => TypeKind::Wildcard,
        };
        TypeExpr { kind, span }
    }

    pub(super) fn named_type(&mut self, path: Path) -> TypeKind {
        let Some(entity) = self.find(Namespace::Type, path) else {
            return TypeKind::Error(Vec::new());
        };
        let id = match self.world.entities[entity].meaning {
            Meaning::Data(constructor) | Meaning::Class(constructor) => {
                TypeId::Constructor(constructor)
            }
            Meaning::Alias(alias) => TypeId::Alias(alias),
            _ => unreachable!("a value is not in the namespace of types"),
        };
        TypeKind::Named(path.name(), id, Vec::new())
    }

    fn type_variable(&mut self, name: Name) -> TypeKind {
        if let Some(&id) = self.type_variables.get(&name.text) {
            return TypeKind::Variable(id);
        }
        let error = Diagnostic::error(format!("unknown type variable `{name}`"), name.span)
            .hint("add it to the parameters of the declaration, or to a `forall`");
        let mut candidates: Vec<&str> = self.type_variables.keys().map(|it| &**it).collect();
        // `int` may be meant as `Int`.
        for table in self.scope.tables(None) {
            let types = names_in(table, Namespace::Type);
            candidates.extend(types.filter(|ty| ty.eq_ignore_ascii_case(&name.text)));
        }
        let error = error.suggest(&name.text, candidates);
        self.error(error);
        TypeKind::Error(Vec::new())
    }

    fn type_chain(
        &mut self,
        first: &syntax::Type,
        rest: &[(syntax::Type, syntax::Type)],
        span: Span,
    ) -> TypeExpr {
        let mut operators = Vec::with_capacity(rest.len());
        for (operator, _) in rest {
            operators.push(match operator.kind {
                Written::Named(path) => self.infix(Namespace::Type, path),
                Written::Variable(name) => Some(Infix {
                    path: name.into(),
                    fixity: Fixity::DEFAULT,
                }),
                _ => unreachable!("the parser takes only a name as an operator"),
            });
        }
        if let Some(operators) = operators.into_iter().collect::<Option<Vec<Infix>>>()
            && let Some(grouped) = self.group(&operators, |_| None)
        {
            return self.grouped_type(&grouped, first, rest);
        }
        let kind = TypeKind::Error(Vec::new());
        TypeExpr { kind, span }
    }

    fn grouped_type(
        &mut self,
        grouped: &Grouped,
        first: &syntax::Type,
        rest: &[(syntax::Type, syntax::Type)],
    ) -> TypeExpr {
        match grouped {
            Grouped::Operand(0) => self.ty(first),
            Grouped::Operand(index) => self.ty(&rest[index - 1].1),
            Grouped::Binary(index, sides) => {
                let left = self.grouped_type(&sides[0], first, rest);
                let right = self.grouped_type(&sides[1], first, rest);
                let span = left.span.to(right.span);
                applied(self.ty(&rest[*index].0), vec![left, right], span)
            }
            Grouped::Negated(..) => unreachable!("a type has no minus sign"),
        }
    }
}
