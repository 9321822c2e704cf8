//! Tiger's types as types of the IR.
//!
//! A record is a mutable data type with a constructor for `nil`. An array is the IR's array, whose
//! type is structural; so one that contains itself, or would be very large written out, is wrapped
//! in a data type with one field. A `poly` type whose body is no function becomes a function
//! without parameters.

use rustc_hash::FxHashMap;

use crate::front::tiger::explicit::parameter_name;
use crate::front::tiger::library::{CHAR, FLOAT, FUNCTION, INT, STRING};
use crate::front::tiger::typed::{Declared, Program, Structure, declared_index};
use crate::front::types::{Shape, Type};
use crate::ir::{self, DataId, Effect, TypeVar};

/// The constructors of a record type.
pub const NIL: u32 = 0;
pub const RECORD: u32 = 1;

/// An array type of more parts than this is wrapped.
const MAX_UNWRAPPED: u32 = 100;

#[derive(Clone)]
enum Translation {
    /// An array whose element is being translated.
    InProgress,
    Data(DataId),
    Array(Vec<TypeVar>, ir::Type),
}

pub struct Translator<'a> {
    program: &'a Program,
    pub datas: Vec<ir::Data>,
    declared: Vec<Option<Translation>>,
    cells: FxHashMap<ir::Type, ir::Type>,
    /// The type parameters in scope.
    variables: FxHashMap<Type, TypeVar>,
    /// Holds while `variables` stays the same.
    known: FxHashMap<Type, ir::Type>,
}

impl<'a> Translator<'a> {
    pub fn new(program: &'a Program, datas: Vec<ir::Data>) -> Self {
        let declared = vec![None; program.declared.len()];
        let mut translator = Translator {
            program,
            datas,
            declared,
            cells: FxHashMap::default(),
            variables: FxHashMap::default(),
            known: FxHashMap::default(),
        };
        let records = program
            .declared
            .iter()
            .enumerate()
            .filter_map(|(index, declared)| match &declared.structure {
                Structure::Record(fields) => Some((declared, fields, translator.reserve(index))),
                Structure::Array(_) => None,
            });
        for (declared, fields, id) in records.collect::<Vec<_>>() {
            let (params, mut fields) = translator.parts(declared, fields.iter().map(|(_, ty)| *ty));
            if fields.is_empty() {
                fields.push(ir::Type::unit());
            }
            let nil = ir::Constructor {
                name: ir::Symbol::from_ref("nil"),
                fields: Vec::new(),
            };
            translator.datas[id.0 as usize] = data(&declared.name.symbol, params, fields, true);
            translator.datas[id.0 as usize]
                .constructors
                .insert(NIL as usize, nil);
        }
        translator
    }

    fn reserve(&mut self, index: usize) -> DataId {
        let id = DataId(self.datas.len() as u32);
        self.datas.push(data("", Vec::new(), Vec::new(), false));
        self.declared[index] = Some(Translation::Data(id));
        id
    }

    fn parts(
        &mut self,
        declared: &Declared,
        parts: impl Iterator<Item = Type>,
    ) -> (Vec<TypeVar>, Vec<ir::Type>) {
        let params = self.enter(&declared.parameters);
        let parts = parts.map(|part| self.ty(part)).collect();
        self.leave(&declared.parameters);
        (params, parts)
    }

    /// Brings type parameters into scope.
    pub fn enter(&mut self, parameters: &[Type]) -> Vec<TypeVar> {
        let types = &self.program.types;
        let variable = |(index, &parameter): (usize, &Type)| match types.shape(parameter) {
            Shape::Parameter(Some(name)) => TypeVar::new(name),
            _ => TypeVar::new(&parameter_name(index)),
        };
        let variables: Vec<TypeVar> = parameters.iter().enumerate().map(variable).collect();
        self.variables.extend(
            parameters
                .iter()
                .map(|&parameter| types.resolve(parameter))
                .zip(variables.clone()),
        );
        self.forget(parameters);
        variables
    }

    pub fn leave(&mut self, parameters: &[Type]) {
        for &parameter in parameters {
            self.variables
                .remove(&self.program.types.resolve(parameter));
        }
        self.forget(parameters);
    }

    fn forget(&mut self, changed: &[Type]) {
        if !changed.is_empty() {
            self.known = FxHashMap::default();
        }
    }

    pub fn ty(&mut self, ty: Type) -> ir::Type {
        let types = &self.program.types;
        let ty = types.resolve(ty);
        match types.shape(ty) {
            Shape::Apply(INT, _) => ir::Type::int(),
            Shape::Apply(FLOAT, _) => ir::Type::float(),
            Shape::Apply(CHAR, _) => ir::Type::char(),
            Shape::Apply(STRING, _) => ir::Type::string(),
            Shape::Error | Shape::Variable(_) | Shape::Parameter(_) | Shape::Applied(..) => self
                .variables
                .get(&ty)
                .map_or(ir::Type::int(), |variable| variable.ty()),
            Shape::Apply(..) | Shape::Forall(..) => {
                self.known.get(&ty).copied().unwrap_or_else(|| {
                    let translation = self.compound(ty);
                    self.known.insert(ty, translation);
                    translation
                })
            }
        }
    }

    pub fn all(&mut self, types: &[Type]) -> Vec<ir::Type> {
        types.iter().map(|&ty| self.ty(ty)).collect()
    }

    /// The array that a value of this array type is, or that it wraps.
    pub fn bare_array(&self, ty: ir::Type) -> ir::Type {
        let wrapped = ir::field_types(&self.datas, ty, 0);
        wrapped.first().copied().unwrap_or(ty)
    }

    fn compound(&mut self, ty: Type) -> ir::Type {
        match self.program.types.shape(ty) {
            Shape::Forall(parameters, body) => self.function(parameters, *body),
            Shape::Apply(FUNCTION, _) => self.function(&[], ty),
            Shape::Apply(constructor, arguments) => {
                let arguments = self.all(arguments);
                match declared_index(*constructor).map(|index| self.declaration(index)) {
                    Some(Translation::Data(id)) => ir::Type::data(id, arguments),
                    Some(Translation::Array(params, array)) => {
                        array.instantiate(&params, &arguments)
                    }
                    // A `nil` that nothing has given a type is dropped at once, and has the empty
                    // tuple's.
                    _ => ir::Type::tuple(arguments),
                }
            }
            _ => ir::Type::unit(),
        }
    }

    fn function(&mut self, parameters: &[Type], body: Type) -> ir::Type {
        let quantified = self.enter(parameters);
        let mut parts = self.all(
            self.program
                .types
                .arguments_of(body, FUNCTION)
                .unwrap_or(&[body]),
        );
        self.leave(parameters);
        let result = parts.pop().unwrap_or(ir::Type::unit());
        ir::Type::function(&quantified, parts, result, Effect::Effectful)
    }

    fn declaration(&mut self, index: usize) -> Translation {
        let declared = &self.program.declared[index];
        match (self.declared[index].clone(), &declared.structure) {
            (None, &Structure::Array(element)) => self.array(index, declared, element),
            (Some(Translation::InProgress) | None, _) => Translation::Data(self.reserve(index)),
            (Some(done), _) => done,
        }
    }

    fn array(&mut self, index: usize, declared: &Declared, element: Type) -> Translation {
        self.declared[index] = Some(Translation::InProgress);
        let (params, parts) = self.parts(declared, [element].into_iter());
        let array = if parts[0].has_variables() {
            parts[0].array()
        } else {
            parts[0].plain_array()
        };
        let id = match self.declared[index] {
            Some(Translation::Data(id)) => id,
            _ if array.size() > MAX_UNWRAPPED => self.reserve(index),
            _ => {
                return self.declared[index]
                    .insert(Translation::Array(params, array))
                    .clone();
            }
        };
        self.datas[id.0 as usize] = data(&declared.name.symbol, params, vec![array], false);
        Translation::Data(id)
    }

    /// A mutable record that holds one value. It has a type of its own, so that no strategy takes
    /// the value for generic.
    pub fn cell(&mut self, content: ir::Type) -> ir::Type {
        *self.cells.entry(content).or_insert_with(|| {
            let mut free = ir::OrderedSet::default();
            content.each_variable(&mut |variable| {
                free.insert(variable);
            });
            let free: Vec<TypeVar> = free.into_iter().collect();
            let params: Vec<TypeVar> = free
                .iter()
                .map(|variable| variable.fresh(variable.kind))
                .collect();
            let field = content.instantiate(&free, &ir::types_of(&params));
            self.datas.push(data("variable", params, vec![field], true));
            ir::Type::data(DataId(self.datas.len() as u32 - 1), ir::types_of(&free))
        })
    }
}

fn data(name: &str, params: Vec<TypeVar>, fields: Vec<ir::Type>, mutable: bool) -> ir::Data {
    let name = ir::Symbol::from_ref(name);
    ir::Data {
        name,
        params,
        constructors: vec![ir::Constructor { name, fields }],
        mutable,
        is_dictionary: false,
    }
}
