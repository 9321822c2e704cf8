//! Type inference: a module of the resolved tree in, typed definitions added to the program.
//!
//! This is Hindley-Milner with levels, run in checking mode so that signatures carry higher-rank
//! types inwards and an error is found at the smallest expression that is wrong. Whatever depends
//! on an error gets [`Type::ERROR`], which agrees with every type.
//!
//! A use of something with a context *wants* a dictionary for each constraint. A signature, an
//! instance or a pattern *gives* some. The [`solver`] finds evidence for what is wanted, when a
//! definition is generalised and again at the end of the module.

mod applications;
mod classes;
mod declarations;
mod definitions;
mod demand;
mod errors;
mod expressions;
mod kinds;
mod matches;
mod patterns;
mod polymorphism;
mod solver;
mod written;

use rustc_hash::FxHashMap;

use super::advice::Advice;
use super::builtins::FUNCTION;
use super::groups::Groups;
use super::tree::{self, AliasId, Binder, BinderId, Name, VariantId};
use super::typed::Program;
use crate::front::diagnostic::Report;
use crate::front::source::Span;
use crate::front::types::{Constructor, Kind, Printer, Scheme, Shape, Type, Types};
use demand::Postponed;
use errors::Reason;
use kinds::Kinds;
use solver::{InstanceIndex, Solver};

/// When the bodies of a module's definitions and methods are checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bodies {
    Now,
    /// Those that have signatures wait until [`check_reached`] or [`check_all`] comes to them.
    OnDemand,
}

/// Adds a module's types and classes to the program. They come before the rest of it.
pub fn declare_types(
    declarations: &tree::TypeDeclarations,
    program: &mut Program,
    advice: &dyn Advice,
    report: &mut Report,
) {
    Checker::new(program, advice, report).declare_types(declarations);
}

/// Adds the instances and definitions of a module whose types have been declared.
pub fn add_module(
    module: tree::Module,
    bodies: Bodies,
    program: &mut Program,
    advice: &dyn Advice,
    report: &mut Report,
) {
    Checker::new(program, advice, report).add_module(module, bodies);
}

/// Checks the postponed bodies that `entry` reaches, and finds [`Program::used_methods`].
pub fn check_reached(
    entry: BinderId,
    program: &mut Program,
    advice: &dyn Advice,
    report: &mut Report,
) {
    Checker::new(program, advice, report).check_reached(entry);
}

/// Checks every postponed body.
pub fn check_all(program: &mut Program, advice: &dyn Advice, report: &mut Report) {
    Checker::new(program, advice, report).check_all();
}

/// The type of a definition or a method, with its context.
pub fn show_type(program: &Program, binder: BinderId) -> String {
    let ty = program.schemes[&binder].body;
    Printer::new(&program.types, &[ty]).print(ty)
}

/// What inference keeps between modules, and no later stage reads.
#[derive(Default)]
pub struct Memory {
    /// The kinds that are written on binders of type variables.
    written_kinds: FxHashMap<BinderId, Kind>,
    alias_kinds: FxHashMap<AliasId, Kind>,
    /// What the context of its data type requires of each use of a constructor, if anything.
    requirements: FxHashMap<VariantId, Vec<Type>>,
    instances: InstanceIndex,
    postponed: Postponed,
    given_count: u32,
    binder_count: u32,
}

struct Checker<'a> {
    program: &'a mut Program,
    advice: &'a dyn Advice,
    report: &'a mut Report,
    groups: Groups,
    kinds: Kinds,
    solver: Solver,
    /// What each written type variable stands for.
    type_variables: FxHashMap<BinderId, Type>,
    /// Why each parameter of a function has its type.
    parameter_reasons: FxHashMap<BinderId, Reason>,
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
            kinds: Kinds::new(),
            solver: Solver::default(),
            type_variables: FxHashMap::default(),
            parameter_reasons: FxHashMap::default(),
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

    fn mentions_error(&mut self, types: &[Type]) -> bool {
        let leaves = self.types().leaves(types);
        leaves.into_iter().any(|leaf| self.is_error(leaf))
    }

    fn is_polymorphic(&self, ty: Type) -> bool {
        self.program.types.is_polymorphic(ty)
    }

    fn simple(&mut self, constructor: Constructor) -> Type {
        self.types().apply(constructor, &[])
    }

    fn variables(&mut self, count: usize) -> Vec<Type> {
        (0..count).map(|_| self.types().variable()).collect()
    }

    /// A binder for something that inference writes itself. These count down from the top, and a
    /// language's count up.
    fn new_binder(&mut self, name: Name) -> Binder {
        let id = BinderId(u32::MAX - self.program.memory.binder_count);
        self.program.memory.binder_count += 1;
        Binder { name, id }
    }

    /// Has each of `variables` stand for its type.
    fn bind_type_variables(&mut self, variables: &[Binder], types: &[Type]) {
        for (variable, &ty) in variables.iter().zip(types) {
            self.type_variables.insert(variable.id, ty);
        }
    }

    /// The parameter and result of `ty`, if it is known to be a function type.
    fn arrow(&mut self, ty: Type) -> Option<(Type, Type)> {
        let ty = self.types().normalise(ty);
        self.program.arrow(ty)
    }

    /// The parameter and result of `ty`, which is made a function type if it is still unknown.
    fn as_function(&mut self, ty: Type) -> Option<(Type, Type)> {
        let ty = self.types().normalise(ty);
        match self.shape(ty) {
            Shape::Error => Some((Type::ERROR, Type::ERROR)),
            Shape::Variable(None) | Shape::Applied(..) => {
                let parts = self.variables(2);
                let function = self.types().apply(FUNCTION, &parts);
                self.types().unify(ty, function).ok()?;
                Some((parts[0], parts[1]))
            }
            _ => self.program.arrow(ty),
        }
    }

    /// New rigid parameters of the current level, with the names and kinds of `parameters`.
    fn rigid(&mut self, parameters: &[Type]) -> Vec<Type> {
        self.rename(parameters, |types, name, kind| {
            types.parameter_of(Some(name), kind)
        })
    }

    /// New parameters with the same names and kinds as `parameters`.
    fn rename(
        &mut self,
        parameters: &[Type],
        make: fn(&mut Types, &str, Kind) -> Type,
    ) -> Vec<Type> {
        let mut renamed = Vec::with_capacity(parameters.len());
        for &parameter in parameters {
            let name = match self.shape(parameter) {
                Shape::Parameter(Some(name)) => name.clone(),
                _ => "a".into(),
            };
            let kind = self.program.types.kind(parameter);
            renamed.push(make(self.types(), &name, kind));
        }
        renamed
    }

    /// A scheme's body at `arguments`.
    fn substitute(&mut self, scheme: &Scheme, arguments: &[Type], span: Span) -> Type {
        self.replace(scheme.body, &scheme.parameters, arguments, span)
    }

    /// `ty` with `arguments` in the place of `parameters`.
    fn replace(&mut self, ty: Type, parameters: &[Type], arguments: &[Type], span: Span) -> Type {
        let outcome = self.types().substitute(ty, parameters, arguments);
        outcome.unwrap_or_else(|_| self.too_large(span))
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
