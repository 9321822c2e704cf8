//! The translation that `boxed`, `tagged` and `coerce` share: type arguments become words, and each
//! operand is converted from the type that it has to the type that its user wants. A [`Convention`]
//! says what those are.

use super::words::{WordTypes, wrapped};
use crate::ir::{
    Arm, Atom, Block, Builder, Callee, Case, Data, End, Global, Label, Lambda, Op, Origin, Prim,
    Program, Statement, Type, TypeVar, Var, field_types, record_fields,
};
use rustc_hash::FxHashMap;

pub trait Convention {
    /// Whether every variable is given its declared type as soon as it is made. A closure then
    /// captures it at that type. Otherwise it keeps the type that it is made with.
    const IS_UNIFORM: bool;

    fn words(&mut self) -> &mut WordTypes;

    /// The type of a parameter or field.
    fn declared(&mut self, ty: Type) -> Type;

    /// The result type of a top-level function, or else of a closure.
    fn result(&mut self, function: Option<Global>, lambda: &Lambda) -> Type;

    /// The same value at another type, which differs only in what is wrapped.
    fn convert(&mut self, builder: &mut Builder, origin: Origin, value: Atom, to: Type) -> Atom;
}

/// The convention under which everything is declared to be a word.
pub struct Uniform(pub WordTypes);

impl Convention for Uniform {
    const IS_UNIFORM: bool = true;

    fn words(&mut self) -> &mut WordTypes {
        &mut self.0
    }

    fn declared(&mut self, ty: Type) -> Type {
        self.0.word(ty)
    }

    fn result(&mut self, _: Option<Global>, lambda: &Lambda) -> Type {
        self.0.word(lambda.result)
    }

    /// The parts of a value are words on both sides, so only its outermost wrapping can differ.
    fn convert(&mut self, builder: &mut Builder, origin: Origin, value: Atom, to: Type) -> Atom {
        if value.ty() == to {
            return value;
        }
        let prim = match wrapped(to) {
            Some(_) => Prim::Wrap { coercion: false },
            None => Prim::Unwrap { coercion: false },
        };
        builder.bind(origin, to, Op::Prim(prim, vec![value]))
    }
}

pub fn translate<C: Convention>(program: &mut Program, convention: C) {
    let mut converter = Converter {
        convention,
        datas: Vec::new(),
        signatures: FxHashMap::default(),
        values: FxHashMap::default(),
        joins: FxHashMap::default(),
        builder: Builder::new(),
        origin: program.main.origin,
    };
    for data in &program.datas {
        let translated = converter.data(data);
        converter.datas.push(translated);
    }
    // Every signature comes before any body, since a body may call any function.
    for (global, function) in &program.functions {
        let result = if function.is_constant {
            // It is kept in a thunk, which holds a word.
            converter.word(function.lambda.result)
        } else {
            converter.convention.result(Some(*global), &function.lambda)
        };
        let head = converter.head(&function.lambda, result);
        converter.signatures.insert(*global, head);
    }
    for (global, function) in &mut program.functions {
        converter.origin = global.origin;
        let head = converter.signatures[global].clone();
        let body = converter.block(&function.lambda.body, head.result);
        function.lambda = Lambda { body, ..head };
    }
    program.datas = converter.datas;
    program.uniform = C::IS_UNIFORM;
}

struct Converter<C> {
    convention: C,
    datas: Vec<Data>,
    /// The translated functions, without their bodies.
    signatures: FxHashMap<Global, Lambda>,
    /// What stands for each variable of the input.
    values: FxHashMap<Var, Atom>,
    /// The translated types of each join point's parameters.
    joins: FxHashMap<Label, Vec<Type>>,
    /// The block that is being written.
    builder: Builder,
    /// The line to which conversions are charged.
    origin: Origin,
}

impl<C: Convention> Converter<C> {
    fn word(&mut self, ty: Type) -> Type {
        self.convention.words().word(ty)
    }

    /// The type that operations work on.
    fn raw(&mut self, ty: Type) -> Type {
        let declared = self.convention.declared(ty);
        wrapped(declared).unwrap_or(declared)
    }

    fn variables(&mut self, vars: &[TypeVar]) -> Vec<TypeVar> {
        vars.iter()
            .map(|var| self.convention.words().variable(*var))
            .collect()
    }

    fn data(&mut self, data: &Data) -> Data {
        let mut data = Data {
            params: self.variables(&data.params),
            ..data.clone()
        };
        for constructor in &mut data.constructors {
            for field in &mut constructor.fields {
                *field = self.convention.declared(*field);
            }
        }
        data
    }

    fn binder(&mut self, var: Var, ty: Type) -> Var {
        self.values.insert(var, var.retyped(ty).into());
        var.retyped(ty)
    }

    fn declare(&mut self, var: Var) -> Var {
        let ty = self.convention.declared(var.ty);
        self.binder(var, ty)
    }

    fn parameters(&mut self, params: &[Var]) -> Vec<Var> {
        params.iter().map(|param| self.declare(*param)).collect()
    }

    /// The translated lambda, without its body.
    fn head(&mut self, lambda: &Lambda, result: Type) -> Lambda {
        let type_params = self.variables(&lambda.type_params);
        let params = self.parameters(&lambda.params);
        Lambda {
            inlining: lambda.inlining,
            ..Lambda::new(type_params, params, result, lambda.effect, Block::default())
        }
    }

    /// The operand, at whatever type it has.
    fn value(&mut self, atom: Atom) -> Atom {
        match atom {
            Atom::Var(var) => self.values[&var],
            Atom::Nullary(ty, index) => Atom::Nullary(self.raw(ty), index),
            Atom::Constant(global, ty) => Atom::Constant(global, self.word(ty)),
            _ => atom,
        }
    }

    fn value_at(&mut self, atom: Atom, ty: Type) -> Atom {
        let value = self.value(atom);
        self.convention
            .convert(&mut self.builder, self.origin, value, ty)
    }

    fn values_at(&mut self, atoms: &[Atom], types: &[Type]) -> Vec<Atom> {
        atoms
            .iter()
            .zip(types)
            .map(|(atom, ty)| self.value_at(*atom, *ty))
            .collect()
    }

    fn unwrapped(&mut self, atom: Atom) -> Atom {
        let ty = self.value(atom).ty();
        self.value_at(atom, wrapped(ty).unwrap_or(ty))
    }

    /// Translates a block whose returns are to give the type `result`.
    fn block(&mut self, block: &Block, result: Type) -> Block {
        let outer = std::mem::take(&mut self.builder);
        let origin = self.origin;
        for statement in &block.statements {
            match statement {
                Statement::Let(var, op) => self.binding(*var, op),
                Statement::Rec(group) => self.group(group),
            }
        }
        let end = self.end(&block.end, result);
        self.origin = origin;
        std::mem::replace(&mut self.builder, outer).finish(end)
    }

    /// A lambda or thunk is made at its declared type, so the members need no conversion.
    fn group(&mut self, group: &[(Var, Op)]) {
        let vars: Vec<Var> = group.iter().map(|(var, _)| self.declare(*var)).collect();
        let mut members = Vec::new();
        for (new, (old, op)) in vars.into_iter().zip(group) {
            let (op, _) = self.op(op, old.ty);
            members.push((new, op));
        }
        self.builder.push(Statement::Rec(members));
    }

    fn binding(&mut self, var: Var, op: &Op) {
        // A wrapper that is made for a method's argument holds a call, but not of the method.
        self.origin = var.origin.with_method_call(false);
        let (op, ty) = self.op(op, var.ty);
        let bound = self.binder(var, ty);
        self.builder.define(bound, op);
        if C::IS_UNIFORM {
            let declared = self.convention.declared(var.ty);
            let value = self.value_at(var.into(), declared);
            self.values.insert(var, value);
        }
    }

    /// The translation of an operation of type `ty`, and its type.
    fn op(&mut self, op: &Op, ty: Type) -> (Op, Type) {
        match op {
            Op::Prim(prim, args) => self.primitive(*prim, args, ty),
            Op::Construct(index, fields) => {
                let ty = self.raw(ty);
                let types = field_types(&self.datas, ty, *index);
                (Op::Construct(*index, self.values_at(fields, &types)), ty)
            }
            Op::Call(callee, types, args) => self.call(*callee, types, args),
            Op::Lambda(lambda) => {
                let result = self.convention.result(None, lambda);
                let mut translated = self.head(lambda, result);
                translated.body = self.block(&lambda.body, result);
                let ty = translated.ty();
                (Op::Lambda(Box::new(translated)), ty)
            }
            Op::Delay(body) => {
                let ty = self.word(ty);
                let body = self.block(body, ty.forced().expect("a thunk is lazy"));
                (Op::Delay(Box::new(body)), ty)
            }
            Op::Force(lazy) => (Op::Force(self.value(*lazy)), self.word(ty)),
        }
    }

    /// A closure is called at whatever type it has, and only its arguments are converted.
    fn call(&mut self, callee: Callee, types: &[Type], args: &[Atom]) -> (Op, Type) {
        let types: Vec<Type> = types.iter().map(|ty| self.word(*ty)).collect();
        let (callee, function) = match callee {
            Callee::Global(global) => (callee, self.signatures[&global].ty()),
            Callee::Closure(closure) => {
                let closure = self.value(closure);
                (Callee::Closure(closure), closure.ty())
            }
        };
        let signature = function.signature().expect("only a function is called");
        let (params, result) = signature.open(&types);
        let args = self.values_at(args, &params);
        (Op::Call(callee, types, args), result)
    }

    /// A primitive works on raw operands, except for a value that it only stores. That is its last
    /// operand, and takes the type of the place where it goes.
    fn primitive(&mut self, prim: Prim, args: &[Atom], ty: Type) -> (Op, Type) {
        let stored = match (prim, args) {
            (Prim::Ready, [value]) => Some(self.word(value.ty())),
            (Prim::SetElement, _) => Some(self.element_type(args[0])),
            (Prim::SetField(index), _) => Some(self.field_type(args[0], index)),
            // The optimiser tags a counter of its own, which stays tagged until it is read.
            (Prim::Unwrap { .. }, [tagged]) => Some(tagged.ty()),
            _ => None,
        };
        let mut operands = Vec::new();
        for (position, arg) in args.iter().enumerate() {
            operands.push(match stored {
                Some(place) if position == args.len() - 1 => self.value_at(*arg, place),
                _ => self.unwrapped(*arg),
            });
        }
        let result = match (prim, prim.fixed_result()) {
            (Prim::GetField(index), _) => self.field_type(args[0], index),
            (Prim::Unwrap { .. }, _) => self.raw(ty),
            (Prim::GetElement, _) => self.element_type(args[0]),
            (_, Some(raw)) => raw,
            (_, None) => self.word(ty),
        };
        (Op::Prim(prim, operands), result)
    }

    fn element_type(&mut self, array: Atom) -> Type {
        let mut arguments = self.word(array.ty()).kind().children();
        arguments.next().expect("an array has an element type")
    }

    fn field_type(&mut self, record: Atom, index: u32) -> Type {
        let record = self.word(record.ty());
        record_fields(&self.datas, record)[index as usize]
    }

    fn end(&mut self, end: &End, result: Type) -> End {
        match end {
            End::Return(value) => End::Return(self.value_at(*value, result)),
            End::Fail(message) => End::Fail(self.value(*message)),
            End::Jump(label, args) => {
                let types = self.joins[label].clone();
                End::Jump(*label, self.values_at(args, &types))
            }
            End::Join(join) => {
                let params = self.parameters(&join.params);
                let types = params.iter().map(|param| param.ty).collect();
                self.joins.insert(join.label, types);
                let body = self.block(&join.body, result);
                let entry = self.block(&join.entry, result);
                End::join(join.label, params, join.is_loop, body, entry)
            }
            End::Case(case) => self.case(case, result),
        }
    }

    /// A field is bound at the type at which it is stored, and converted only where it is used.
    fn case(&mut self, case: &Case, result: Type) -> End {
        let scrutinee = self.unwrapped(case.scrutinee);
        let mut arms = Vec::new();
        for arm in &case.arms {
            let types = field_types(&self.datas, scrutinee.ty(), arm.key as u32);
            let mut fields = Vec::new();
            for (field, ty) in arm.fields.iter().zip(types) {
                fields.push(self.binder(*field, ty));
            }
            let body = self.block(&arm.body, result);
            arms.push(Arm {
                key: arm.key,
                fields,
                body,
            });
        }
        let default = case.default.as_ref().map(|body| self.block(body, result));
        End::Case(Box::new(Case {
            scrutinee,
            arms,
            default,
            origin: case.origin,
        }))
    }
}
