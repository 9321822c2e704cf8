//! Inferred types as types of the IR, and the data declarations that they mention.
//!
//! A variable that inference left unknown, or a parameter that is not in scope, can be any type,
//! and becomes the unit.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::front::functional::builtins::{
    ARRAY, BOOL, CHAR, FLOAT, FUNCTION, INT, INTEGER, IO, LAZY_ARRAY, REFERENCE, STRING, TUPLE,
};
use crate::front::functional::typed::{Program, Variant};
use crate::front::types::{Constructor, Shape, Type};
use crate::ir::{self, DataId, Effect, TypeVar};

pub struct Translator<'a> {
    program: &'a Program,
    /// The data types mentioned so far, in the order of their ids.
    data: IndexSet<Constructor, FxBuildHasher>,
    /// Translations of types without parameters, which hold everywhere.
    closed: FxHashMap<Type, ir::Type>,
    /// Translations that hold only while the same parameters are in scope.
    open: FxHashMap<Type, ir::Type>,
    parameters: FxHashMap<Type, TypeVar>,
}

/// What [`Translator::leave`] needs to undo an [`Translator::enter`].
pub struct Scope {
    open: FxHashMap<Type, ir::Type>,
    hidden: Vec<(Type, Option<TypeVar>)>,
}

impl<'a> Translator<'a> {
    pub fn new(program: &'a Program) -> Translator<'a> {
        Translator {
            program,
            // The IR has `Bool` as its first data type.
            data: IndexSet::from_iter([BOOL]),
            closed: FxHashMap::default(),
            open: FxHashMap::default(),
            parameters: FxHashMap::default(),
        }
    }

    /// A new variable for each of `parameters`.
    pub fn variables(&self, parameters: &[Type]) -> Vec<TypeVar> {
        let mut variables = Vec::with_capacity(parameters.len());
        for (&parameter, letter) in parameters.iter().zip(('a'..='z').cycle()) {
            variables.push(match self.program.types.shape(parameter) {
                Shape::Parameter(Some(name)) => TypeVar::new(name),
                _ => TypeVar::new(&letter.to_string()),
            });
        }
        variables
    }

    /// Has `variables` stand for `parameters`, until [`Translator::leave`].
    pub fn enter(&mut self, parameters: &[Type], variables: &[TypeVar]) -> Option<Scope> {
        if parameters.is_empty() {
            return None;
        }
        let mut hidden = Vec::with_capacity(parameters.len());
        for (&parameter, &variable) in parameters.iter().zip(variables) {
            hidden.push((parameter, self.parameters.insert(parameter, variable)));
        }
        Some(Scope {
            open: std::mem::take(&mut self.open),
            hidden,
        })
    }

    pub fn leave(&mut self, scope: Option<Scope>) {
        let Some(Scope { open, hidden }) = scope else {
            return;
        };
        self.open = open;
        for (parameter, variable) in hidden {
            match variable {
                Some(variable) => self.parameters.insert(parameter, variable),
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
            Shape::Error | Shape::Variable(_) => (ir::Type::unit(), true),
            Shape::Applied(..) => todo!(),
            Shape::Parameter(_) => (
                self.parameters
                    .get(&ty)
                    .map_or_else(ir::Type::unit, |variable| variable.ty()),
                false,
            ),
            Shape::Apply(constructor, arguments) => {
                let translated = self.translate_all(arguments);
                let closed = arguments
                    .iter()
                    .all(|&argument| self.closed.contains_key(&types.resolve(argument)));
                (self.application(*constructor, translated), closed)
            }
            Shape::Forall(parameters, body) => {
                let variables = self.variables(parameters);
                let scope = self.enter(parameters, &variables);
                let body = self.translate(*body);
                self.leave(scope);
                (
                    ir::Type::function(&variables, Vec::new(), body, Effect::Pure),
                    false,
                )
            }
        };
        if closed {
            self.closed.insert(ty, translated);
        } else {
            self.open.insert(ty, translated);
        }
        translated
    }

    fn application(&mut self, constructor: Constructor, arguments: Vec<ir::Type>) -> ir::Type {
        match constructor {
            FUNCTION => {
                ir::Type::function(&[], vec![arguments[0].lazy()], arguments[1], Effect::Pure)
            }
            TUPLE => ir::Type::tuple(arguments.into_iter().map(ir::Type::lazy).collect()),
            INT => ir::Type::int(),
            INTEGER => ir::Type::integer(),
            FLOAT => ir::Type::float(),
            CHAR => ir::Type::char(),
            STRING => ir::Type::string(),
            ARRAY => arguments[0].array(),
            LAZY_ARRAY => arguments[0].lazy().array(),
            IO => ir::Type::function(&[], Vec::new(), arguments[0].lazy(), Effect::Effectful),
            _ => ir::Type::data(
                DataId(self.data.insert_full(constructor).0 as u32),
                arguments,
            ),
        }
    }

    /// Extends `declared` to every data type that has been mentioned, and all that their fields
    /// mention.
    pub fn declare_data(&mut self, declared: &mut Vec<ir::Data>) {
        while let Some(constructor) = self.data.get_index(declared.len()) {
            if *constructor == REFERENCE {
                declared.push(super::effects::reference());
                continue;
            }
            let data = &self.program.data[constructor];
            let params = self.variables(&data.parameters);
            let scope = self.enter(&data.parameters, &params);
            let constructors = data
                .variants
                .iter()
                .map(|variant| self.constructor(variant))
                .collect();
            self.leave(scope);
            declared.push(ir::Data {
                name: ir::Symbol::from_ref(&*data.name),
                params,
                constructors,
                mutable: false,
            });
        }
    }

    fn constructor(&mut self, variant: &Variant) -> ir::Constructor {
        let fields = variant
            .fields
            .iter()
            .map(|field| self.field(field.ty, field.strict))
            .collect();
        ir::Constructor {
            name: ir::Symbol::from_ref(&*variant.name),
            fields,
        }
    }

    pub fn field(&mut self, ty: Type, strict: bool) -> ir::Type {
        let ty = self.translate(ty);
        if strict { ty } else { ty.lazy() }
    }
}
