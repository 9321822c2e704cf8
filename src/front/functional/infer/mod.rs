//! Type inference: a module of the resolved tree in, typed definitions added to the program.
//!
//! This is Hindley-Milner with levels, run in checking mode so that signatures carry higher-rank
//! types inwards and an error is found at the smallest expression that is wrong. Whatever depends
//! on an error gets [`Type::ERROR`], which agrees with every type.

mod applications;
mod declarations;
mod definitions;
mod errors;
mod expressions;
mod patterns;

use rustc_hash::FxHashMap;

use super::advice::Advice;
use super::builtins::FUNCTION;
use super::groups::Groups;
use super::tree::{self, BinderId};
use super::typed::Program;
use crate::front::diagnostic::Report;
use crate::front::source::Span;
use crate::front::types::{Constructor, Scheme, Shape, Type, Types};

/// Adds a module's types to the program. They come before its definitions.
pub fn declare_types(
    declarations: &tree::TypeDeclarations,
    program: &mut Program,
    advice: &dyn Advice,
    report: &mut Report,
) {
    Checker::new(program, advice, report).declare_types(declarations);
}

/// Adds a module's top-level definitions to the program.
pub fn define(
    definitions: &[tree::Definition],
    program: &mut Program,
    advice: &dyn Advice,
    report: &mut Report,
) {
    let mut checker = Checker::new(program, advice, report);
    checker.groups = Groups::of_module(definitions);
    for group in checker.definitions(definitions, true) {
        if group.recursive {
            let members = group.definitions.iter().map(|it| it.binder.id).collect();
            checker.program.recursive_groups.push(members);
        }
        for definition in group.definitions {
            checker
                .program
                .definitions
                .insert(definition.binder.id, definition);
        }
    }
}

struct Checker<'a> {
    program: &'a mut Program,
    advice: &'a dyn Advice,
    report: &'a mut Report,
    groups: Groups,
    /// What each written type variable stands for.
    type_variables: FxHashMap<BinderId, Type>,
    /// How many errors have been reported or met again. If it grows, what was inferred meanwhile is
    /// not to be trusted.
    faults: usize,
}

impl<'a> Checker<'a> {
    fn new(program: &'a mut Program, advice: &'a dyn Advice, report: &'a mut Report) -> Self {
        Checker {
            program,
            advice,
            report,
            groups: Groups::default(),
            type_variables: FxHashMap::default(),
            faults: 0,
        }
    }

    fn types(&mut self) -> &mut Types {
        &mut self.program.types
    }

    fn shape(&self, ty: Type) -> &Shape {
        self.program.types.shape(ty)
    }

    fn is_unknown(&self, ty: Type) -> bool {
        matches!(self.shape(ty), Shape::Variable(_))
    }

    fn is_error(&self, ty: Type) -> bool {
        matches!(self.shape(ty), Shape::Error)
    }

    fn simple(&mut self, constructor: Constructor) -> Type {
        self.types().apply(constructor, &[])
    }

    fn variables(&mut self, count: usize) -> Vec<Type> {
        (0..count).map(|_| self.types().variable()).collect()
    }

    /// The parameter and result of `ty`, which is made a function type if it is still unknown.
    fn as_function(&mut self, ty: Type) -> Option<(Type, Type)> {
        match self.shape(ty) {
            Shape::Error => Some((Type::ERROR, Type::ERROR)),
            Shape::Variable(None) => {
                let parts = self.variables(2);
                let function = self.types().apply(FUNCTION, &parts);
                self.types().unify(ty, function).ok()?;
                Some((parts[0], parts[1]))
            }
            _ => self.program.arrow(ty),
        }
    }

    /// New rigid parameters of the current level, and a scheme's body at them.
    fn skolemise(&mut self, scheme: &Scheme, span: Span) -> (Vec<Type>, Type) {
        let parameters = self.rename(&scheme.parameters, |types, name| {
            types.parameter(Some(name))
        });
        let body = self.substitute(scheme, &parameters, span);
        (parameters, body)
    }

    /// New parameters with the same names as `parameters`.
    fn rename(&mut self, parameters: &[Type], make: fn(&mut Types, &str) -> Type) -> Vec<Type> {
        let mut renamed = Vec::with_capacity(parameters.len());
        for &parameter in parameters {
            let name = match self.shape(parameter) {
                Shape::Parameter(Some(name)) => name.clone(),
                _ => "a".into(),
            };
            renamed.push(make(self.types(), &name));
        }
        renamed
    }

    fn substitute(&mut self, scheme: &Scheme, arguments: &[Type], span: Span) -> Type {
        let outcome = self
            .types()
            .substitute(scheme.body, &scheme.parameters, arguments);
        outcome.unwrap_or_else(|_| self.too_large(span))
    }

    /// A scheme's body at new variables, and those variables.
    fn instantiate(&mut self, scheme: &Scheme, span: Span) -> (Type, Vec<Type>) {
        let outcome = self.types().instantiate(scheme);
        outcome.unwrap_or_else(|_| (self.too_large(span), Vec::new()))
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
