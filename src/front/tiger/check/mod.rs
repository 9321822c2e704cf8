//! The type checker of both dialects: a syntax tree in, a typed program or errors out.
//!
//! Poly-Tiger needs no type variables, so there unification only compares. ImplicitPoly-Tiger gives
//! a variable to whatever has no annotation, and puts off what it cannot yet decide ([`needs`]). A
//! wrong expression has the type [`Type::ERROR`], which fits everywhere, so that no error follows
//! from another.

mod calls;
mod declarations;
mod errors;
mod expressions;
mod functions;
mod needs;
mod nil;
mod records;
mod survey;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Dialect;
use super::library::{FUNCTION, FUNCTIONS, PRIMITIVE_TYPES, TUPLE};
use super::scope::Scope;
use super::syntax::{Expr, Name, Symbol};
use super::typed::{Binding, BindingId, Declared, Program, Role, Structure, declared_index};
use crate::front::diagnostic::{Diagnostic, Report};
use crate::front::source::{Sources, Span};
use crate::front::types::{
    Constructor, MAX_TYPE_SIZE, Notation, Scheme, Shape, TooLarge, Type, Types,
};

/// The diagnostics, and the program if none of them is an error.
pub fn program(
    tree: &Expr,
    dialect: Dialect,
    sources: &Sources,
) -> (Vec<Diagnostic>, Option<Program>) {
    let mut checker = Checker::new(sources, dialect);
    checker.declare_library(tree.span);
    if checker.is_implicit {
        checker.survey = survey::Survey::of(tree);
    }
    let body = checker.infer(tree, None);
    checker.settle_needs();
    checker.check_sizes();
    let Checker {
        types,
        declared,
        bindings,
        assignments,
        report,
        ..
    } = checker;
    if !report.is_clean() {
        return (report.finish(), None);
    }
    let program = Program {
        types,
        declared,
        bindings,
        assignments,
        body,
    };
    (report.finish(), Some(program))
}

/// What the name of a type stands for.
#[derive(Clone)]
enum TypeName {
    /// A primitive, record or array type, or an alias. It takes one argument for each parameter.
    Known(Scheme),
    /// A type parameter of a function.
    Parameter(Type, Span),
    /// The alias at this position of the batch being declared.
    Pending(usize),
}

struct Checker<'a> {
    sources: &'a Sources,
    is_implicit: bool,
    types: Types,
    declared: Vec<Declared>,
    bindings: Vec<Binding>,
    assignments: Vec<BindingId>,
    values: Scope<BindingId>,
    type_names: Scope<TypeName>,
    /// For each field name, the declared records that have it.
    fields: Scope<usize>,
    survey: survey::Survey,
    needs: needs::Needs,
    /// The functions whose types are being inferred.
    unfinished: FxHashSet<BindingId>,
    /// How many functions stand around the expression being checked.
    depth: usize,
    /// The `depth` of the innermost loop.
    loop_depth: Option<usize>,
    /// Every type that later stages will meet, and where it arose.
    mentioned: Vec<(Type, Span)>,
    /// The unknown names that have been reported, and whether as a type.
    unknown: FxHashSet<(Symbol, bool)>,
    has_large_type: bool,
    report: Report,
}

impl<'a> Checker<'a> {
    fn new(sources: &'a Sources, dialect: Dialect) -> Self {
        Checker {
            sources,
            is_implicit: dialect == Dialect::Implicit,
            types: Types::default(),
            declared: Vec::new(),
            bindings: Vec::new(),
            assignments: Vec::new(),
            values: Scope::default(),
            type_names: Scope::default(),
            fields: Scope::default(),
            survey: survey::Survey::default(),
            needs: needs::Needs::default(),
            unfinished: FxHashSet::default(),
            depth: 0,
            loop_depth: None,
            mentioned: Vec::new(),
            unknown: FxHashSet::default(),
            has_large_type: false,
            report: Report::default(),
        }
    }

    fn declare_library(&mut self, span: Span) {
        let primitives = PRIMITIVE_TYPES.map(|(name, _)| (name, Notation::Angled));
        let others = [
            ("()", Notation::Tuple),
            ("->", Notation::Call),
            ("nil", Notation::Angled),
            ("()", Notation::Tuple),
        ];
        for (name, notation) in primitives.into_iter().chain(others) {
            self.types.declare(name, "library", notation);
        }
        for (name, constructor) in PRIMITIVE_TYPES {
            let ty = self.simple(constructor);
            self.type_names
                .bind(name.into(), TypeName::Known(Scheme::monomorphic(ty)));
        }
        for &(builtin, name, parameters, result) in FUNCTIONS {
            let parts: Vec<Type> = parameters
                .iter()
                .chain([&result])
                .map(|&part| self.simple(part))
                .collect();
            let ty = self.types.apply(FUNCTION, &parts);
            self.bind(
                Name {
                    symbol: name.into(),
                    span,
                },
                ty,
                Role::Library(builtin),
            );
        }
    }

    fn simple(&mut self, constructor: Constructor) -> Type {
        self.types.apply(constructor, &[])
    }

    fn is_unit(&self, ty: Type) -> bool {
        self.types
            .arguments_of(ty, TUPLE)
            .is_some_and(<[Type]>::is_empty)
    }

    fn is_error(&self, ty: Type) -> bool {
        *self.types.shape(ty) == Shape::Error
    }

    /// The declaration of a record or array type, and the type's arguments.
    fn declaration(&self, ty: Type) -> Option<(&Declared, &[Type])> {
        let Shape::Apply(constructor, arguments) = self.types.shape(ty) else {
            return None;
        };
        Some((self.declared.get(declared_index(*constructor)?)?, arguments))
    }

    fn structure(&self, ty: Type) -> Option<&Structure> {
        self.declaration(ty)
            .map(|(declared, _)| &declared.structure)
    }

    fn is_record(&self, ty: Type) -> bool {
        matches!(self.structure(ty), Some(Structure::Record(_)))
    }

    /// A field or element type as declared, at the arguments of `whole`.
    fn part_of(&mut self, whole: Type, part: Type, span: Span) -> Type {
        let Some((declared, arguments)) = self.declaration(whole) else {
            return Type::ERROR;
        };
        let (parameters, arguments) = (declared.parameters.clone(), arguments.to_vec());
        let copy = self.types.substitute(part, &parameters, &arguments);
        self.bounded(copy, span)
    }

    fn bind(&mut self, name: Name, ty: Type, role: Role) -> BindingId {
        let (depth, type_parameters) = (self.depth, Vec::new());
        self.bindings.push(Binding {
            name,
            ty,
            role,
            type_parameters,
            depth,
            is_assigned: false,
            is_captured: false,
        });
        self.mentioned.push((ty, name.span));
        self.values.bind(name.symbol, self.bindings.len() - 1);
        self.bindings.len() - 1
    }

    /// Reports an error, and gives the type of the expression at fault.
    fn fail(&mut self, error: Diagnostic) -> Type {
        self.report.add(error);
        Type::ERROR
    }

    fn bounded(&mut self, outcome: Result<Type, TooLarge>, span: Span) -> Type {
        outcome.unwrap_or_else(|TooLarge| self.too_large(span))
    }

    fn too_large(&mut self, span: Span) -> Type {
        if !std::mem::replace(&mut self.has_large_type, true) {
            let error = Diagnostic::error("this type is too large", span);
            self.fail(error.note(format!(
                "Written out without aliases, a type has at most {MAX_TYPE_SIZE} parts."
            )));
        }
        Type::ERROR
    }

    fn check_sizes(&mut self) {
        let mut sizes = FxHashMap::default();
        let large = self
            .mentioned
            .iter()
            .find(|(ty, _)| size(&self.types, *ty, &mut sizes) > MAX_TYPE_SIZE);
        if let Some(&(_, span)) = large {
            self.too_large(span);
        }
    }
}

/// The number of parts that a type has as a tree.
fn size(types: &Types, ty: Type, known: &mut FxHashMap<Type, usize>) -> usize {
    let (ty, children) = (types.resolve(ty), types.children(ty));
    if children.is_empty() {
        return 1;
    }
    if let Some(&size) = known.get(&ty) {
        return size;
    }
    let total = children.iter().fold(1, |total: usize, &child| {
        total.saturating_add(size(types, child, known))
    });
    known.insert(ty, total);
    total
}
