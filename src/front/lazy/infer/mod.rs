//! Type inference: a module with resolved names in, typed definitions added to the program.
//!
//! This is Hindley-Milner with levels, run in checking mode so that signatures carry higher-rank types inwards and an
//! error is found at the smallest expression that is wrong. Whatever depends on an error gets [`Type::ERROR`], which
//! agrees with every type.

mod declarations;
mod errors;
mod expressions;
mod patterns;

use super::Report;
use super::scope::Scope;
use super::syntax;
use super::typed::*;
use crate::front::source::Span;
use crate::front::types::{Constructor, Scheme, Shape, Type, Types};
use errors::{Expected, Reason};

/// Each definition of a knot holds a copy of the others, so a larger one is left untied.
const MAX_KNOT: usize = 8;

pub fn module(
    module: &syntax::Module,
    scope: &mut Scope,
    program: &mut Program,
    report: &mut Report,
) {
    let mut checker = Checker {
        program,
        scope,
        report,
        type_variables: Vec::new(),
        faults: 0,
    };
    checker.declare_types(module);
    for group in checker.bindings(&module.bindings, true) {
        checker.program.definitions.extend(
            group
                .definitions
                .into_iter()
                .map(|definition| (definition.binder.id, definition)),
        );
    }
}

/// Finds the knot of a batch of a recursive group.
fn tie(batch: &mut [Definition]) {
    let is_knotted = |it: &Definition| it.parameters.is_empty() && !it.type_parameters.is_empty();
    let knot: Vec<BinderId> = batch
        .iter()
        .filter(|it| is_knotted(it))
        .map(|it| it.binder.id)
        .collect();
    if knot.len() <= MAX_KNOT {
        batch
            .iter_mut()
            .filter(|it| is_knotted(it))
            .for_each(|it| it.knot.clone_from(&knot));
    }
}

struct Checker<'a> {
    program: &'a mut Program,
    scope: &'a mut Scope,
    report: &'a mut Report,
    /// The type variables in scope, with the innermost last.
    type_variables: Vec<(Symbol, Type)>,
    /// How many errors have been reported or met again. If it grows, what was inferred meanwhile is not to be trusted.
    faults: usize,
}

impl Checker<'_> {
    fn types(&mut self) -> &mut Types {
        &mut self.program.types
    }

    fn shape(&self, ty: Type) -> &Shape {
        self.program.types.shape(ty)
    }

    fn is_unknown(&self, ty: Type) -> bool {
        matches!(self.shape(ty), Shape::Variable(_))
    }

    fn simple(&mut self, constructor: Constructor) -> Type {
        self.types().apply(constructor, &[])
    }

    fn function(&mut self, parameters: &[Type], result: Type) -> Type {
        parameters.iter().rfold(result, |result, &parameter| {
            self.types().apply(FUNCTION, &[parameter, result])
        })
    }

    fn variables(&mut self, count: usize) -> Vec<Type> {
        (0..count).map(|_| self.types().variable()).collect()
    }

    fn bindings(&mut self, bindings: &syntax::Bindings, top_level: bool) -> Vec<Group> {
        for definition in &bindings.definitions {
            if let Some(signature) = &definition.signature {
                let scheme = self.in_scope_of(definition, |checker| checker.signature(signature));
                self.program.schemes.insert(definition.binder.id, scheme);
            }
        }
        let groups = bindings.groups.iter().map(|group| {
            let mut definitions = Vec::with_capacity(group.batches.len());
            for batch in &group.batches {
                let batch: Vec<&syntax::Definition> = batch
                    .iter()
                    .map(|&index| &bindings.definitions[index])
                    .collect();
                let mut batch = match &batch[0].signature {
                    Some(signature) => vec![self.check_definition(batch[0], signature.span)],
                    None => self.infer_batch(&batch, group.recursive),
                };
                if group.recursive {
                    tie(&mut batch);
                }
                definitions.extend(batch);
                if top_level {
                    let int = self.simple(INT);
                    self.types().default_overloaded(int);
                }
            }
            Group {
                recursive: group.recursive,
                definitions,
            }
        });
        groups.collect()
    }

    /// A definition sees the type variables of the signatures around it, unless it could stand at top level.
    fn in_scope_of<T>(
        &mut self,
        definition: &syntax::Definition,
        inner: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let hidden = (!definition.captures).then(|| std::mem::take(&mut self.type_variables));
        let mark = self.type_variables.len();
        let result = inner(self);
        self.type_variables.truncate(mark);
        self.type_variables.extend(hidden.into_iter().flatten());
        result
    }

    fn check_definition(&mut self, definition: &syntax::Definition, signature: Span) -> Definition {
        let scheme = self.program.schemes[&definition.binder.id].clone();
        self.types().enter();
        let (type_parameters, ty) = self.skolemise(&scheme, signature);
        let (parameters, body) = self.in_scope_of(definition, |checker| {
            checker.name_parameters(&type_parameters);
            let expected = Expected {
                ty,
                reason: Reason::Signature(signature),
            };
            checker.clause(&definition.parameters, &definition.body, expected)
        });
        self.types().leave();
        Definition {
            binder: definition.binder,
            type_parameters,
            ty,
            has_signature: true,
            knot: vec![],
            parameters,
            body,
        }
    }

    fn name_parameters(&mut self, parameters: &[Type]) {
        for &parameter in parameters.iter().rev() {
            if let Shape::Parameter(Some(name)) = self.program.types.shape(parameter) {
                self.type_variables.push(((&**name).into(), parameter));
            }
        }
    }

    /// Infers definitions that have no signatures and call one another at one type each, then generalises them.
    fn infer_batch(&mut self, batch: &[&syntax::Definition], recursive: bool) -> Vec<Definition> {
        let faults = self.faults;
        self.types().enter();
        let mut outlines = Vec::with_capacity(batch.len());
        for definition in batch {
            let (parameters, result) = (
                self.variables(definition.parameters.len()),
                self.types().variable(),
            );
            let ty = self.function(&parameters, result);
            self.program
                .schemes
                .insert(definition.binder.id, Scheme::monomorphic(ty));
            outlines.push((parameters, result));
        }
        let mut definitions = Vec::with_capacity(batch.len());
        for (definition, (types, result)) in batch.iter().zip(outlines) {
            let used = Reason::Recursion(definition.binder.name);
            let expect = |checker: &Self, ty| Expected {
                ty,
                reason: if checker.is_unknown(ty) {
                    Reason::None
                } else {
                    used
                },
            };
            let expected: Vec<Expected> = types.iter().map(|&ty| expect(self, ty)).collect();
            let parameters = self.parameters(&definition.parameters, &expected);
            let body = if recursive {
                self.check(&definition.body, expect(self, result))
            } else {
                self.infer(&definition.body)
            };
            let ty = self.function(&types, if recursive { result } else { body.ty });
            definitions.push(Definition {
                binder: definition.binder,
                type_parameters: vec![],
                ty,
                has_signature: false,
                knot: vec![],
                parameters,
                body,
            });
        }
        self.types().leave();
        for definition in &mut definitions {
            let ty = if self.faults == faults {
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

    /// Checks parameters and a body against a function type.
    fn clause(
        &mut self,
        patterns: &[syntax::Pattern],
        body: &syntax::Expr,
        mut expected: Expected,
    ) -> (Vec<Pattern>, Expr) {
        let whole = expected;
        let mut types = Vec::with_capacity(patterns.len());
        for pattern in patterns {
            let (parameter, result) = self.as_function(expected.ty).unwrap_or_else(|| {
                self.too_many_parameters(pattern.span, types.len(), whole);
                (Type::ERROR, Type::ERROR)
            });
            types.push(Expected {
                ty: parameter,
                ..expected
            });
            expected.ty = result;
        }
        (
            self.parameters(patterns, &types),
            self.check(body, expected),
        )
    }

    /// The parameter and result of `ty`, which is made a function type if it is still unknown.
    fn as_function(&mut self, ty: Type) -> Option<(Type, Type)> {
        match self.shape(ty) {
            Shape::Error => Some((Type::ERROR, Type::ERROR)),
            Shape::Variable(None) => {
                let parts = self.variables(2);
                let function = self.types().apply(FUNCTION, &parts);
                self.types()
                    .unify(ty, function)
                    .ok()
                    .map(|()| (parts[0], parts[1]))
            }
            _ => self.program.arrow(ty),
        }
    }

    /// A scheme's body at new rigid parameters of the current level, and those parameters.
    fn skolemise(&mut self, scheme: &Scheme, span: Span) -> (Vec<Type>, Type) {
        let parameters = self.rename(&scheme.parameters, |types, name| {
            types.parameter(Some(name))
        });
        let body = self.substitute(scheme, &parameters, span);
        (parameters, body)
    }

    /// New parameters with the same names as `parameters`.
    fn rename(&mut self, parameters: &[Type], make: fn(&mut Types, &str) -> Type) -> Vec<Type> {
        let renamed = parameters.iter().map(|&parameter| {
            let name = if let Shape::Parameter(Some(name)) = self.shape(parameter) {
                name.clone()
            } else {
                "a".into()
            };
            make(self.types(), &name)
        });
        renamed.collect()
    }

    fn substitute(&mut self, scheme: &Scheme, arguments: &[Type], span: Span) -> Type {
        let outcome = self
            .types()
            .substitute(scheme.body, &scheme.parameters, arguments);
        outcome.unwrap_or_else(|_| self.too_large(span))
    }

    /// A scheme's body at new variables, and those variables.
    fn instantiate(&mut self, scheme: &Scheme, span: Span) -> (Type, Vec<Type>) {
        self.types()
            .instantiate(scheme)
            .unwrap_or_else(|_| (self.too_large(span), Vec::new()))
    }

    /// A `forall` as a scheme.
    fn as_scheme(&self, ty: Type) -> Option<Scheme> {
        let Shape::Forall(parameters, body) = self.shape(ty) else {
            return None;
        };
        Some(Scheme {
            parameters: parameters.to_vec(),
            body: *body,
        })
    }
}
