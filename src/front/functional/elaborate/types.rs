//! Inferred types as types of the IR, and the data declarations that they mention.
//!
//! A newtype is replaced by the type that it wraps, a class becomes the data type of its
//! dictionaries, and a constructor that lacks arguments becomes an operator. Translating commutes
//! with substituting, so a type comes out the same however it was reached.
//!
//! A variable that inference left unknown, or a parameter that is not in scope, can be any type.
//! It becomes the unit, or an operator that gives the unit.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::front::functional::builtins::{
    ARRAY, BOOL, CHAR, FLOAT, FUNCTION, INT, INTEGER, IO, LAZY_ARRAY, QUALIFIED, STRING, TUPLE,
};
use crate::front::functional::typed::Program;
use crate::front::types::{Constructor, Kind, Shape, Type};
use crate::ir::{self, DataId, Effect, TypeVar};

pub struct Translator<'a> {
    pub program: &'a Program,
    /// The data types and classes mentioned so far, in the order of their ids.
    data: IndexSet<Constructor, FxBuildHasher>,
    /// The declarations that have been asked for.
    declarations: FxHashMap<DataId, ir::Data>,
    /// Each constructor that has been used without all its arguments, and each erased newtype.
    operators: FxHashMap<Constructor, ir::Type>,
    /// What [`Translator::is_erased`] has said.
    erased: FxHashMap<Constructor, bool>,
    /// Translations of types without parameters, which hold everywhere.
    closed: FxHashMap<Type, ir::Type>,
    /// Translations that hold only while the same parameters are in scope.
    open: FxHashMap<Type, ir::Type>,
    parameters: FxHashMap<Type, ir::Type>,
}

/// What [`Translator::leave`] needs to undo an [`Translator::enter`].
pub struct Scope {
    open: FxHashMap<Type, ir::Type>,
    hidden: Vec<(Type, Option<ir::Type>)>,
}

impl<'a> Translator<'a> {
    pub fn new(program: &'a Program) -> Translator<'a> {
        Translator {
            program,
            // The IR has `Bool` as its first data type.
            data: IndexSet::from_iter([BOOL]),
            declarations: FxHashMap::default(),
            operators: FxHashMap::default(),
            erased: FxHashMap::default(),
            closed: FxHashMap::default(),
            open: FxHashMap::default(),
            parameters: FxHashMap::default(),
        }
    }

    /// A new variable for each of `parameters`.
    pub fn variables(&self, parameters: &[Type]) -> Vec<TypeVar> {
        let types = &self.program.types;
        let mut variables = Vec::with_capacity(parameters.len());
        for (&parameter, letter) in parameters.iter().zip(('a'..='z').cycle()) {
            let kind = translate_kind(types.kind(parameter));
            variables.push(match types.shape(parameter) {
                Shape::Parameter(Some(name)) => TypeVar::of_kind(name, kind),
                _ => TypeVar::of_kind(&letter.to_string(), kind),
            });
        }
        variables
    }

    /// Has `types` stand for `parameters`, until [`Translator::leave`].
    pub fn enter(&mut self, parameters: &[Type], types: &[ir::Type]) -> Option<Scope> {
        if parameters.is_empty() {
            return None;
        }
        let mut hidden = Vec::with_capacity(parameters.len());
        for (&parameter, &ty) in parameters.iter().zip(types) {
            let parameter = self.program.types.resolve(parameter);
            hidden.push((parameter, self.parameters.insert(parameter, ty)));
        }
        Some(Scope {
            open: std::mem::take(&mut self.open),
            hidden,
        })
    }

    /// Has a new variable stand for each of `parameters`, until [`Translator::leave`].
    pub fn enter_fresh(&mut self, parameters: &[Type]) -> (Vec<TypeVar>, Option<Scope>) {
        let variables = self.variables(parameters);
        let scope = self.enter(parameters, &ir::types_of(&variables));
        (variables, scope)
    }

    pub fn leave(&mut self, scope: Option<Scope>) {
        let Some(Scope { open, hidden }) = scope else {
            return;
        };
        self.open = open;
        for (parameter, ty) in hidden {
            match ty {
                Some(ty) => self.parameters.insert(parameter, ty),
                None => self.parameters.remove(&parameter),
            };
        }
    }

    pub fn translate_all(&mut self, types: &[Type]) -> Vec<ir::Type> {
        types.iter().map(|&ty| self.translate(ty)).collect()
    }

    pub fn translate(&mut self, ty: Type) -> ir::Type {
        let types = &self.program.types;
        let ty = types.resolve(ty);
        if let Some(&done) = self.closed.get(&ty).or_else(|| self.open.get(&ty)) {
            return done;
        }
        let (translated, closed) = match types.shape(ty) {
            Shape::Error => (ir::Type::unit(), true),
            Shape::Variable(_) => (translate_kind(types.kind(ty)).any_type(), true),
            Shape::Parameter(_) => match self.parameters.get(&ty) {
                Some(&image) => (image, false),
                None => (translate_kind(types.kind(ty)).any_type(), false),
            },
            Shape::Apply(constructor, arguments) => {
                let translated = self.translate_all(arguments);
                let closed = arguments
                    .iter()
                    .all(|&argument| self.closed.contains_key(&types.resolve(argument)));
                (self.application(*constructor, translated), closed)
            }
            Shape::Applied(operator, argument) => {
                let operator = self.translate(*operator);
                (operator.applied(&[self.translate(*argument)]), false)
            }
            Shape::Forall(parameters, body) => {
                let (variables, scope) = self.enter_fresh(parameters);
                let body = self.translate(*body);
                self.leave(scope);
                let closure = ir::Type::function(&variables, Vec::new(), body, Effect::Pure);
                (closure, false)
            }
        };
        if closed {
            self.closed.insert(ty, translated);
        } else {
            self.open.insert(ty, translated);
        }
        translated
    }

    pub fn application(&mut self, constructor: Constructor, arguments: Vec<ir::Type>) -> ir::Type {
        if self.is_erased(constructor) || arguments.len() < self.program.arity(constructor) {
            return self.operator(constructor).applied(&arguments);
        }
        let lazy_tuple =
            |parts: Vec<ir::Type>| ir::Type::tuple(parts.into_iter().map(ir::Type::lazy).collect());
        match constructor {
            FUNCTION | QUALIFIED => function(arguments[0].lazy(), arguments[1]),
            TUPLE => lazy_tuple(arguments),
            INT => ir::Type::int(),
            INTEGER => ir::Type::integer(),
            FLOAT => ir::Type::float(),
            CHAR => ir::Type::char(),
            STRING => ir::Type::string(),
            ARRAY => arguments[0].array(),
            LAZY_ARRAY => arguments[0].lazy().array(),
            IO => ir::Type::function(&[], Vec::new(), arguments[0].lazy(), Effect::Effectful),
            _ if self.program.is_tuple(constructor) => lazy_tuple(arguments),
            _ => ir::Type::data(
                DataId(self.data.insert_full(constructor).0 as u32),
                arguments,
            ),
        }
    }

    /// A constructor as a function of all its arguments.
    fn operator(&mut self, constructor: Constructor) -> ir::Type {
        if let Some(&operator) = self.operators.get(&constructor) {
            return operator;
        }
        let program = self.program;
        let operator = if self.is_erased(constructor) {
            let data = &program.data[&constructor];
            let (variables, scope) = self.enter_fresh(&data.parameters);
            let wrapped = self.translate(data.variants[0].fields[0].ty);
            self.leave(scope);
            ir::Type::operator(&variables, wrapped)
        } else {
            let kind = translate_kind(program.types.constructor_kind(constructor));
            let variables = TypeVar::of_kinds(&kind.parameters());
            let applied = self.application(constructor, ir::types_of(&variables));
            ir::Type::operator(&variables, applied)
        };
        self.operators.insert(constructor, operator);
        operator
    }

    /// Whether a constructor is a newtype that the IR does not have. That is every newtype whose
    /// replacement ends: one that leads back to itself through newtypes alone stays a data type.
    pub fn is_erased(&mut self, constructor: Constructor) -> bool {
        let program = self.program;
        let Some(field) = wrapped_by(program, constructor) else {
            return false;
        };
        let is_erased = || !leads_to(program, field, constructor);
        *self.erased.entry(constructor).or_insert_with(is_erased)
    }

    /// The data type or class that a type of the IR stands for, if it is one.
    pub fn constructor_of(&self, ty: ir::Type) -> Option<Constructor> {
        match ty.kind() {
            ir::TypeKind::Data(id, _) => Some(self.data[id.0 as usize]),
            _ => None,
        }
    }

    /// The types of the fields of constructor `index` of a data type or a tuple.
    pub fn fields(&mut self, ty: ir::Type, index: u32) -> Vec<ir::Type> {
        let ir::TypeKind::Data(id, arguments) = ty.kind() else {
            return ty.kind().children().collect();
        };
        let data = self.declaration(*id);
        let declared = &data.constructors[index as usize].fields;
        let instantiate = |field: &ir::Type| field.instantiate(&data.params, arguments);
        declared.iter().map(instantiate).collect()
    }

    fn declaration(&mut self, id: DataId) -> &ir::Data {
        if !self.declarations.contains_key(&id) {
            let declaration = self.declare(self.data[id.0 as usize]);
            self.declarations.insert(id, declaration);
        }
        &self.declarations[&id]
    }

    /// Extends `declared` to every data type that has been mentioned, and all that their fields
    /// mention.
    pub fn declare_data(&mut self, declared: &mut Vec<ir::Data>) {
        while declared.len() < self.data.len() {
            let next = DataId(declared.len() as u32);
            declared.push(self.declaration(next).clone());
        }
    }
}

/// The type of a pure closure with one parameter.
pub fn function(parameter: ir::Type, result: ir::Type) -> ir::Type {
    ir::Type::function(&[], vec![parameter], result, Effect::Pure)
}

fn translate_kind(kind: Kind) -> ir::Kind {
    match kind {
        // A constraint is the type of its dictionaries.
        Kind::Type | Kind::Constraint => ir::Kind::Type,
        Kind::Arrow(parts) => ir::Kind::operator(translate_kind(parts.0), translate_kind(parts.1)),
    }
}

/// The type of a newtype's field.
fn wrapped_by(program: &Program, constructor: Constructor) -> Option<Type> {
    let data = program.data.get(&constructor)?;
    data.is_newtype.then(|| data.variants[0].fields[0].ty)
}

/// Whether `ty` mentions `goal`, or a newtype whose field does, and so on.
fn leads_to(program: &Program, ty: Type, goal: Constructor) -> bool {
    let mut seen = FxHashSet::default();
    let mut pending = vec![ty];
    while let Some(ty) = pending.pop() {
        if !seen.insert(program.types.resolve(ty)) {
            continue;
        }
        if let Shape::Apply(constructor, _) = *program.types.shape(ty) {
            if constructor == goal {
                return true;
            }
            pending.extend(wrapped_by(program, constructor));
        }
        pending.extend(program.types.children(ty));
    }
    false
}
