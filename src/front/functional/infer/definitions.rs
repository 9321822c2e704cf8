//! The typing rules for definitions: checked against a signature, or inferred and generalised.

use super::Checker;
use super::errors::{Expected, Reason};
use super::polymorphism::{Opened, scoped_variables};
use super::solver::Site;
use crate::front::functional::tree::{self, Generalisation, TypeExpr};
use crate::front::functional::typed::{Definition, Expr, ExprKind, Group, Pattern};
use crate::front::source::Span;
use crate::front::types::{Kind, Scheme, Type};

/// A definition with its typed parts, as yet without type parameters and givens.
fn typed(written: &tree::Definition, ty: Type, parameters: Vec<Pattern>, body: Expr) -> Definition {
    let primitive = match body.kind {
        ExprKind::Primitive(primitive) if written.is_primitive => Some(primitive),
        _ => None,
    };
    Definition {
        binder: written.binder,
        type_parameters: Vec::new(),
        givens: Vec::new(),
        ty,
        has_signature: written.signature.is_some(),
        inlining: written.inlining,
        primitive,
        parameters,
        body,
    }
}

/// The annotation of a function's parameter, if it has one that binds no type variable. It may
/// stand in the one clause of a match that is the function's body.
fn annotation_of<'t>(parameter: &'t tree::Pattern, body: &'t tree::Expr) -> Option<&'t TypeExpr> {
    let mut pattern = parameter;
    if let tree::PatternKind::Variable(binder) = parameter.kind
        && let tree::ExprKind::Match {
            scrutinees,
            clauses,
            ..
        } = &body.kind
        && let [clause] = &clauses[..]
    {
        let column = scrutinees
            .iter()
            .position(|it| matches!(it.kind, tree::ExprKind::Variable(id) if id == binder.id))?;
        pattern = clause.patterns.get(column)?;
    }
    match &pattern.kind {
        tree::PatternKind::Annotated(_, variables, ty) if variables.is_empty() => Some(ty),
        _ => None,
    }
}

impl Checker<'_> {
    /// Gives a definition the type of its signature, if it has one.
    pub fn declare_signature(&mut self, definition: &tree::Definition) {
        if let Some(signature) = &definition.signature {
            let scheme = self.signature(signature);
            self.program.schemes.insert(definition.binder.id, scheme);
        }
    }

    /// The definitions of a module or a `let`, in groups that each use only earlier ones.
    pub fn definitions(&mut self, written: &[tree::Definition], top_level: bool) -> Vec<Group> {
        for definition in written {
            self.declare_signature(definition);
        }
        let mut groups = Vec::new();
        for group in self.groups.take(written) {
            let mut definitions = Vec::with_capacity(group.batches.len());
            for indices in &group.batches {
                let start = self.trouble();
                let batch: Vec<&tree::Definition> =
                    indices.iter().map(|&index| &written[index]).collect();
                // A definition with a signature is always alone in its batch.
                match &batch[0].signature {
                    Some(signature) => definitions.push(self.check_definition(batch[0], signature)),
                    None => definitions.extend(self.infer_batch(&batch, group.recursive)),
                }
                if top_level {
                    self.end_top_level(start);
                }
            }
            groups.push(Group {
                recursive: group.recursive,
                definitions,
            });
        }
        groups
    }

    pub fn check_definition(
        &mut self,
        written: &tree::Definition,
        signature: &tree::Signature,
    ) -> Definition {
        let span = signature.ty.span;
        let scheme = self.program.schemes[&written.binder.id].clone();
        if self.is_error(scheme.body) {
            self.fault();
        }
        let outside = self.place();
        let opened = self.open(&scheme, Site::Signature(span), span);
        self.bind_type_variables(&scoped_variables(signature), &opened.parameters);
        for (&variable, &parameter) in written.scoped.iter().zip(&opened.parameters) {
            self.type_variables.insert(variable, parameter);
        }
        let definition = self.check_opened(written, opened, Reason::Signature(span));
        self.go_to(outside);
        definition
    }

    /// Checks a definition against the inside of its type.
    pub fn check_opened(
        &mut self,
        written: &tree::Definition,
        opened: Opened,
        reason: Reason,
    ) -> Definition {
        let expected = Expected::new(opened.body, reason);
        let (parameters, body) = self.clause(&written.parameters, &written.body, expected);
        Definition {
            type_parameters: opened.parameters,
            givens: opened.givens,
            has_signature: true,
            ..typed(written, opened.body, parameters, body)
        }
    }

    /// A type for each parameter of a function whose type is to be inferred. Only an annotation
    /// can make one polymorphic.
    pub fn parameter_outlines(
        &mut self,
        patterns: &[tree::Pattern],
        body: &tree::Expr,
    ) -> Vec<Type> {
        let mut outlines = Vec::with_capacity(patterns.len());
        for pattern in patterns {
            outlines.push(match annotation_of(pattern, body) {
                Some(ty) if self.is_closed_polytype(ty) => {
                    self.check_kind(ty, Kind::Type);
                    self.written_type(ty)
                }
                _ => self.types().variable(),
            });
        }
        outlines
    }

    /// Infers definitions that have no signatures and call one another at one type each, then
    /// generalises them.
    fn infer_batch(&mut self, batch: &[&tree::Definition], recursive: bool) -> Vec<Definition> {
        let (faults, first_wanted) = (self.faults, self.wanted_count());
        self.types().enter();
        let mut outlines = Vec::with_capacity(batch.len());
        for written in batch {
            let parameters = self.parameter_outlines(&written.parameters, &written.body);
            let result = self.types().variable();
            let ty = self.program.function(&parameters, result);
            self.program
                .schemes
                .insert(written.binder.id, Scheme::monomorphic(ty));
            outlines.push((parameters, result));
        }
        let mut definitions = Vec::with_capacity(batch.len());
        for (written, (types, result)) in batch.iter().zip(outlines) {
            let expected: Vec<Expected> =
                types.iter().map(|&ty| self.as_used(written, ty)).collect();
            let outside = self.place();
            let parameters = self.parameters(&written.parameters, &expected);
            // Without recursion nothing has used the outline, and the body may tell its own type,
            // which can then be of higher rank. But the outline is what keeps a hidden type in.
            let body = if recursive || self.place() != outside {
                self.check(&written.body, self.as_used(written, result))
            } else {
                self.infer(&written.body)
            };
            self.go_to(outside);
            let ty = self.program.function(&types, body.ty);
            definitions.push(typed(written, ty, parameters, body));
        }
        self.simplify_since(first_wanted);
        self.types().leave();
        if self.faults > faults {
            for written in batch {
                let scheme = Scheme::monomorphic(Type::ERROR);
                self.program.schemes.insert(written.binder.id, scheme);
            }
            return definitions;
        }
        let is_any = |wanted| batch.iter().any(|it| it.generalisation == wanted);
        let generalisation = [Generalisation::Never, Generalisation::Restricted]
            .into_iter()
            .find(|&it| is_any(it));
        let generalisation = generalisation.unwrap_or(Generalisation::Free);
        self.generalise(&mut definitions, generalisation, first_wanted);
        definitions
    }

    /// Expects `ty`, a part of a definition's outline. If it is known, a use has settled it.
    fn as_used(&self, definition: &tree::Definition, ty: Type) -> Expected {
        if self.is_unknown(ty) {
            Expected::new(ty, Reason::None)
        } else {
            Expected::new(ty, Reason::Recursion(definition.binder.name))
        }
    }

    pub fn lambda(
        &mut self,
        patterns: &[tree::Pattern],
        body: &tree::Expr,
        expected: Expected,
        span: Span,
    ) -> Expr {
        let (parameters, body) = self.clause(patterns, body, expected);
        if parameters.is_empty() {
            return body;
        }
        let kind = ExprKind::Lambda(parameters, Box::new(body));
        let ty = expected.ty;
        Expr { kind, ty, span }
    }

    /// Checks parameters and a body against a function type. The parameters after a `forall` or a
    /// context become those of a lambda in the body.
    fn clause(
        &mut self,
        patterns: &[tree::Pattern],
        body: &tree::Expr,
        whole: Expected,
    ) -> (Vec<Pattern>, Expr) {
        let mut rest = whole.ty;
        let mut expected = Vec::with_capacity(patterns.len());
        for pattern in patterns {
            if self.is_polymorphic(rest) {
                break;
            }
            let (parameter, result) = self.as_function(rest).unwrap_or_else(|| {
                self.too_many_parameters(pattern.span, expected.len(), whole);
                (Type::ERROR, Type::ERROR)
            });
            expected.push(Expected::new(parameter, whole.reason));
            rest = result;
        }
        let (first, later) = patterns.split_at(expected.len());
        let outside = self.place();
        let parameters = self.parameters(first, &expected);
        let rest = Expected::new(rest, whole.reason);
        let body = if later.is_empty() {
            self.check(body, rest)
        } else {
            self.polymorphic(rest, &[], body.span, |this, inside| {
                this.lambda(later, body, inside, body.span)
            })
        };
        self.go_to(outside);
        (parameters, body)
    }
}
