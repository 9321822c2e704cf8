//! The typing rules of names, instantiations and calls, and the choice among overloaded functions.

use super::Checker;
use super::errors::{Because, count};
use super::expressions::{Typed, WRONG};
use crate::front::diagnostic::Diagnostic;
use crate::front::source::Span;
use crate::front::tiger::library::{FUNCTION, INT};
use crate::front::tiger::syntax::{Expr, ExprKind, Name, TypeExpr, list};
use crate::front::tiger::typed::{BindingId, Kind, Role, Term};
use crate::front::types::{Shape, Type};

/// The most overloaded functions that a message lists.
const SHOWN_CANDIDATES: usize = 8;

impl Checker<'_> {
    /// The functions that a name may mean, innermost first. A variable hides them all.
    fn candidates(&self, name: Name) -> impl Iterator<Item = BindingId> {
        let is_function = |id: &BindingId| {
            matches!(
                self.bindings[*id].role,
                Role::Function(_) | Role::Library(_)
            )
        };
        self.values
            .all(name.symbol)
            .iter()
            .rev()
            .copied()
            .take_while(is_function)
    }

    fn is_overloaded(&self, name: Name) -> bool {
        !self.is_implicit && self.candidates(name).nth(1).is_some()
    }

    /// The innermost candidate that `fits`, and any other that fits in the same batch.
    fn innermost(
        &mut self,
        name: Name,
        mut fits: impl FnMut(&mut Self, BindingId) -> bool,
    ) -> Vec<BindingId> {
        let mut found: Vec<BindingId> = Vec::new();
        for position in (0..self.values.all(name.symbol).len()).rev() {
            let id = self.values.all(name.symbol)[position];
            let role = self.bindings[id].role;
            let is_past = found
                .first()
                .is_some_and(|&first| self.bindings[first].role != role);
            if is_past || !matches!(role, Role::Function(_) | Role::Library(_)) {
                break;
            }
            if fits(self, id) {
                found.push(id);
            }
        }
        found
    }

    /// The functions that no inner one hides, as far as `limit` of them.
    fn visible(&mut self, name: Name, limit: usize) -> Vec<BindingId> {
        let mut visible = Vec::new();
        for id in self.candidates(name).collect::<Vec<_>>() {
            if visible.len() < limit
                && !visible
                    .iter()
                    .any(|&inner| self.have_equal_parameters(inner, id))
            {
                visible.push(id);
            }
        }
        visible
    }

    /// The overloaded function whose type at `arguments` is the one wanted.
    fn choose(
        &mut self,
        name: Name,
        arguments: Option<&[Type]>,
        wanted: Option<Type>,
    ) -> Option<BindingId> {
        if !self.is_overloaded(name) {
            return None;
        }
        // Only the parameters are compared, so that a hidden function is never chosen for its
        // result.
        let (quantified, body) = match wanted.map(|ty| (ty, self.types.shape(ty))) {
            Some((_, Shape::Forall(quantified, body))) => (quantified.to_vec(), Some(*body)),
            other => (Vec::new(), other.map(|(ty, _)| ty)),
        };
        let placeholders: Vec<Type> = quantified
            .iter()
            .map(|_| self.types.parameter(None))
            .collect();
        let body =
            body.and_then(|body| self.types.substitute(body, &quantified, &placeholders).ok());
        let parts = body.and_then(|body| self.types.arguments_of(body, FUNCTION));
        let wanted = parts.map(|parts| parts[..parts.len() - 1].to_vec());
        let arguments = arguments.or(wanted.as_ref().map(|_| &placeholders[..]))?;
        self.innermost(name, |checker, id| {
            checker.accepts(id, arguments, wanted.as_deref())
        })
        .first()
        .copied()
    }

    fn accepts(
        &mut self,
        id: BindingId,
        type_arguments: &[Type],
        arguments: Option<&[Type]>,
    ) -> bool {
        let Some(parameters) = self.parameters_at(id, type_arguments) else {
            return false;
        };
        arguments.is_none_or(|arguments| {
            parameters.len() == arguments.len()
                && parameters
                    .into_iter()
                    .zip(arguments)
                    .all(|(wanted, &given)| self.common(wanted, given).is_ok())
        })
    }

    /// A name with the type that it was declared with. It means `chosen`, or else its innermost
    /// declaration.
    pub(super) fn name(&mut self, name: Name, chosen: Option<BindingId>) -> Term {
        let (kind, ty) = match chosen.or(self.values.get(name.symbol).copied()) {
            Some(id) => {
                let binding = &mut self.bindings[id];
                binding.is_captured |= binding.depth < self.depth;
                (
                    if self.unfinished.contains(&id) {
                        Kind::Recursive(id)
                    } else {
                        Kind::Name(id)
                    },
                    binding.ty,
                )
            }
            None => (Kind::Nil, self.unknown_name(name)),
        };
        Term {
            kind,
            ty,
            span: name.span,
            assignments: 0..0,
        }
    }

    pub(super) fn use_of(&mut self, name: Name, wanted: Option<Type>) -> Typed {
        let chosen = self.choose(name, None, wanted);
        let term = self.name(name, chosen);
        match self.types.shape(term.ty) {
            Shape::Forall(parameters, _) if self.is_implicit => {
                let arguments = (0..parameters.len())
                    .map(|_| self.types.variable())
                    .collect();
                self.instantiate(term, arguments)
            }
            _ => (term.kind, term.ty),
        }
    }

    pub(super) fn instantiation(
        &mut self,
        function: &Expr,
        written: &[TypeExpr],
        wanted: Option<Type>,
    ) -> Typed {
        if self.is_implicit {
            self.explicit_only("type arguments in calls", written[0].span);
            return WRONG;
        }
        let arguments: Vec<Type> = written
            .iter()
            .map(|argument| self.written(argument))
            .collect();
        let function = match function.kind {
            ExprKind::Name(name) => {
                let chosen = self.choose(name, Some(&arguments), wanted);
                self.name(name, chosen)
            }
            _ => self.infer(function, None),
        };
        self.instantiate(function, arguments)
    }

    fn instantiate(&mut self, function: Term, arguments: Vec<Type>) -> Typed {
        let wanted = match self.types.shape(function.ty) {
            Shape::Error => return WRONG,
            Shape::Forall(parameters, _) => parameters.len(),
            _ => 0,
        };
        if wanted != arguments.len() {
            let title = format!(
                "this takes {}, but has {} here",
                count(wanted, "type argument"),
                arguments.len()
            );
            self.fail(Diagnostic::error(title, function.span).label(self.has_type(function.ty)));
            return WRONG;
        }
        let opened = self.types.open(function.ty, &arguments);
        let ty = self.bounded(opened, function.span);
        (Kind::Instantiate(Box::new(function), arguments), ty)
    }

    pub(super) fn call(&mut self, callee: &Expr, arguments: &[Expr], span: Span) -> Typed {
        let (head, written) = match &callee.kind {
            ExprKind::Instantiate(head, written) => (&**head, &written[..]),
            _ => (callee, &[][..]),
        };
        if let ExprKind::Name(name) = head.kind
            && self.is_overloaded(name)
        {
            return self.overloaded_call(name, written, arguments, callee.span, span);
        }
        let callee = self.infer(callee, None);
        self.apply(callee, arguments.len(), span, |checker, index, wanted| {
            checker.infer(&arguments[index], wanted)
        })
    }

    /// `argument` gives the term at a position, and is told its parameter's type.
    fn apply(
        &mut self,
        callee: Term,
        length: usize,
        span: Span,
        mut argument: impl FnMut(&mut Self, usize, Option<Type>) -> Term,
    ) -> Typed {
        let parts = self.signature(&callee, length, span);
        let arguments = (0..length).map(|index| {
            let mut term = argument(self, index, Some(parts[index]));
            self.expect(&mut term, parts[index], Because::Of(&callee));
            term
        });
        let arguments = arguments.collect();
        (Kind::Call(Box::new(callee), arguments), parts[length])
    }

    /// The types of the `length` parameters and of the result of something that is called.
    fn signature(&mut self, callee: &Term, length: usize, span: Span) -> Vec<Type> {
        let error = match self.types.shape(callee.ty) {
            Shape::Apply(FUNCTION, parts) if parts.len() == length + 1 => return parts.to_vec(),
            Shape::Error => return vec![Type::ERROR; length + 1],
            Shape::Variable(_) => {
                self.within_limit(length, span);
                let parts: Vec<Type> = (0..=length).map(|_| self.types.variable()).collect();
                let function = self.types.apply(FUNCTION, &parts);
                _ = self.types.unify(function, callee.ty);
                return parts;
            }
            Shape::Apply(FUNCTION, parts) => {
                let amount = if length < parts.len() { "few" } else { "many" };
                Diagnostic::error(format!("too {amount} arguments"), span)
                    .label(format!(
                        "expected {}, found {length}",
                        count(parts.len() - 1, "argument")
                    ))
                    .note(format!("The function has type `{}`.", self.show(callee.ty)))
            }
            Shape::Forall(parameters, _) => {
                let example = list(parameters, |_| self.types.name(INT).to_owned());
                Diagnostic::error("a polymorphic function needs type arguments", callee.span)
                    .label(self.has_type(callee.ty))
                    .hint(format!("write them before the `(`, as in `<{example}>`; only a `.itig` file infers them"))
            }
            _ => Diagnostic::error("this is not a function", callee.span)
                .label(self.has_type(callee.ty)),
        };
        vec![self.fail(error); length + 1]
    }

    fn overloaded_call(
        &mut self,
        name: Name,
        written: &[TypeExpr],
        given: &[Expr],
        callee: Span,
        span: Span,
    ) -> Typed {
        let types: Vec<Type> = written
            .iter()
            .map(|argument| self.written(argument))
            .collect();
        let likely = self.innermost(name, |checker, id| {
            checker
                .parameters_at(id, &types)
                .is_some_and(|parameters| parameters.len() == given.len())
        });
        let wanted = likely
            .first()
            .and_then(|&id| self.parameters_at(id, &types))
            .unwrap_or_default();
        let arguments = given
            .iter()
            .enumerate()
            .map(|(index, expr)| self.infer(expr, wanted.get(index).copied()));
        let arguments: Vec<Term> = arguments.collect();
        let found: Vec<Type> = arguments.iter().map(|term| term.ty).collect();
        let is_doubtful = found.iter().chain(&types).any(|&ty| self.is_error(ty));
        let chosen = match self.innermost(name, |checker, id| {
            checker.accepts(id, &types, Some(&found))
        })[..]
        {
            _ if is_doubtful || self.report.is_full() => return WRONG,
            [chosen] => chosen,
            [] => match self.visible(name, SHOWN_CANDIDATES)[..] {
                [only] => only,
                ref visible => return self.undecided("no function", name, &found, visible),
            },
            ref several => return self.undecided("more than one function", name, &found, several),
        };
        let mut function = self.name(name, Some(chosen));
        if !types.is_empty() {
            let (kind, ty) = self.instantiate(function, types);
            self.mentioned.push((ty, callee));
            function = Term {
                kind,
                ty,
                span: callee,
                assignments: 0..0,
            };
        }
        let mut arguments: Vec<Option<Term>> = arguments.into_iter().map(Some).collect();
        self.apply(function, given.len(), span, |_, index, _| {
            arguments[index].take().expect("each is taken once")
        })
    }

    fn undecided(
        &mut self,
        how_many: &str,
        name: Name,
        arguments: &[Type],
        candidates: &[BindingId],
    ) -> Typed {
        if candidates
            .iter()
            .any(|&id| self.is_error(self.bindings[id].ty))
        {
            return WRONG;
        }
        let error = Diagnostic::error(
            format!("{how_many} named `{name}` fits this call"),
            name.span,
        )
        .label(format!(
            "it is given `({})`",
            list(arguments, |&ty| self.show(ty))
        ));
        let candidates = candidates
            .iter()
            .take(SHOWN_CANDIDATES)
            .map(|&id| &self.bindings[id]);
        let error = candidates.fold(error, |error, binding| match binding.role {
            Role::Library(_) => error.note(format!(
                "The library's `{name}` has type `{}`.",
                self.show(binding.ty)
            )),
            _ => error.also(binding.name.span, self.has_type(binding.ty)),
        });
        self.fail(error);
        WRONG
    }
}
