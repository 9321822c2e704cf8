//! The typing rules for definitions: checked against a signature, or inferred and generalised.

use super::Checker;
use super::errors::{Expected, Reason};
use crate::front::functional::builtins::INT;
use crate::front::functional::tree;
use crate::front::functional::typed::{Definition, Expr, ExprKind, Group, Pattern};
use crate::front::source::Span;
use crate::front::types::{Scheme, Type};

/// A definition with its typed parts, as yet without type parameters.
fn typed(written: &tree::Definition, ty: Type, parameters: Vec<Pattern>, body: Expr) -> Definition {
    let primitive = match body.kind {
        ExprKind::Primitive(primitive) if written.is_primitive => Some(primitive),
        _ => None,
    };
    Definition {
        binder: written.binder,
        type_parameters: Vec::new(),
        ty,
        has_signature: written.signature.is_some(),
        primitive,

        parameters,
        body,
    }
}

impl Checker<'_> {
    /// The definitions of a module or a `let`, in groups that each use only earlier ones.
    pub fn definitions(&mut self, written: &[tree::Definition], top_level: bool) -> Vec<Group> {
        for definition in written {
            if let Some(signature) = &definition.signature {
                let scheme = self.signature(signature);
                self.program.schemes.insert(definition.binder.id, scheme);
            }
        }
        let mut groups = Vec::new();
        for group in self.groups.take(written) {
            let mut definitions = Vec::with_capacity(group.batches.len());
            for indices in &group.batches {
                let batch: Vec<&tree::Definition> =
                    indices.iter().map(|&index| &written[index]).collect();
                // A definition with a signature is always alone in its batch.
                match &batch[0].signature {
                    Some(signature) => {
                        definitions.push(self.check_definition(batch[0], signature.ty.span))
                    }
                    None => definitions.extend(self.infer_batch(&batch, group.recursive)),
                }

                if top_level {
                    let int = self.simple(INT);
                    self.types().default_overloaded(int);
                }
            }
            groups.push(Group {
                recursive: group.recursive,
                definitions,
            });
        }
        groups
    }

    fn check_definition(&mut self, written: &tree::Definition, signature: Span) -> Definition {
        let scheme = self.program.schemes[&written.binder.id].clone();
        self.types().enter();
        let (type_parameters, ty) = self.skolemise(&scheme, signature);
        for (&variable, &parameter) in written.scoped.iter().zip(&type_parameters) {
            self.type_variables.insert(variable, parameter);
        }
        let expected = Expected::new(ty, Reason::Signature(signature));
        let (parameters, body) = self.clause(&written.parameters, &written.body, expected);
        self.types().leave();
        Definition {
            type_parameters,
            ..typed(written, ty, parameters, body)
        }
    }

    /// Infers definitions that have no signatures and call one another at one type each, then
    /// generalises them.
    fn infer_batch(&mut self, batch: &[&tree::Definition], recursive: bool) -> Vec<Definition> {
        let faults = self.faults;
        self.types().enter();
        let mut outlines = Vec::with_capacity(batch.len());
        for written in batch {
            let parameters = self.variables(written.parameters.len());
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
            let parameters = self.parameters(&written.parameters, &expected);
            // Without recursion nothing has used the outline, and the body may tell its own type,
            // which can then be of higher rank.
            let body = if recursive {
                self.check(&written.body, self.as_used(written, result))
            } else {
                self.infer(&written.body)
            };
            let ty = self.program.function(&types, body.ty);
            definitions.push(typed(written, ty, parameters, body));
        }
        self.types().leave();
        let is_trusted = self.faults == faults;
        for definition in &mut definitions {
            let ty = if is_trusted {
                definition.ty
            } else {
                Type::ERROR
            };
            let scheme = self.types().generalise(ty);
            definition.type_parameters.clone_from(&scheme.parameters);
            self.program.schemes.insert(definition.binder.id, scheme);
        }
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

    /// Checks parameters and a body against a function type.
    pub fn clause(
        &mut self,
        patterns: &[tree::Pattern],
        body: &tree::Expr,
        whole: Expected,
    ) -> (Vec<Pattern>, Expr) {
        let mut rest = whole.ty;
        let mut expected = Vec::with_capacity(patterns.len());
        for pattern in patterns {
            let (parameter, result) = self.as_function(rest).unwrap_or_else(|| {
                self.too_many_parameters(pattern.span, expected.len(), whole);
                (Type::ERROR, Type::ERROR)
            });
            expected.push(Expected::new(parameter, whole.reason));
            rest = result;
        }
        let parameters = self.parameters(patterns, &expected);
        let body = self.check(body, Expected::new(rest, whole.reason));
        (parameters, body)
    }
}
