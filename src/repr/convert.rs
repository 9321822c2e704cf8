//! The translation that `boxed`, `tagged` and `coerce` share: type arguments become words, and each operand is
//! converted from the type that it has to the type that its user wants. A [`Convention`] says what those are.

use super::words::{WordTypes, wrapped};
use crate::ir::*;
use rustc_hash::FxHashMap;

pub trait Convention {
    fn words(&mut self) -> &mut WordTypes;

    /// The type of a parameter, result or field.
    fn declared(&mut self, ty: Type) -> Type {
        self.words().word(ty)
    }

    /// The result type of a top-level function, or else of a closure.
    fn result(&mut self, _function: Option<Global>, lambda: &Lambda) -> Type {
        self.declared(lambda.result)
    }

    /// The same value at another type, which differs only in what is wrapped.
    fn convert(&mut self, builder: &mut Builder, origin: Origin, value: Atom, to: Type) -> Atom {
        let prim = if wrapped(to).is_some() {
            Prim::Wrap { coercion: false }
        } else {
            Prim::Unwrap { coercion: false }
        };
        if value.ty() == to {
            value
        } else {
            builder.bind(origin, to, Op::Prim(prim, vec![value]))
        }
    }

    /// A form of the operator that works on wrapped operands, if there is one.
    fn on_words(&self, _operator: Operator) -> Option<Prim> {
        None
    }
}

/// If `uniform`, every variable is given its declared type at once. Otherwise it keeps the type that it is made with.
pub fn translate(program: &mut Program, convention: impl Convention, uniform: bool) {
    let (signatures, values, joins) = Default::default();
    let origin = program.main.origin;
    let mut this = Converter {
        convention,
        uniform,
        datas: Vec::new(),
        signatures,
        values,
        joins,
        builder: Builder::new(),
        origin,
    };
    this.datas = program.datas.iter().map(|data| this.data(data)).collect();
    for (
        global,
        Function {
            lambda,
            is_constant,
        },
    ) in &program.functions
    {
        let result = if *is_constant {
            this.word(lambda.result)
        } else {
            this.convention.result(Some(*global), lambda)
        };
        let head = this.head(lambda, result);
        this.signatures.insert(*global, head);
    }
    for (global, Function { lambda, .. }) in &mut program.functions {
        this.origin = global.origin;
        let head = this.signatures[global].clone();
        *lambda = Lambda {
            body: this.block(&lambda.body, head.result),
            ..head
        };
    }
    (program.datas, program.uniform) = (this.datas, uniform);
}

struct Converter<C> {
    convention: C,
    uniform: bool,
    datas: Vec<Data>,
    /// The translated functions, without their bodies.
    signatures: FxHashMap<Global, Lambda>,
    values: FxHashMap<Var, Atom>,
    joins: FxHashMap<Label, Vec<Type>>,
    builder: Builder,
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
        let fields = data
            .constructors
            .iter_mut()
            .flat_map(|constructor| &mut constructor.fields);
        fields.for_each(|field| *field = self.convention.declared(*field));
        data
    }

    fn binder(&mut self, var: Var, ty: Type) -> Var {
        self.values.insert(var, var.retyped(ty).into());
        var.retyped(ty)
    }

    fn parameters(&mut self, params: &[Var]) -> Vec<Var> {
        let types: Vec<Type> = params
            .iter()
            .map(|param| self.convention.declared(param.ty))
            .collect();
        params
            .iter()
            .zip(types)
            .map(|(param, ty)| self.binder(*param, ty))
            .collect()
    }

    fn head(&mut self, lambda: &Lambda, result: Type) -> Lambda {
        Lambda::new(
            self.variables(&lambda.type_params),
            self.parameters(&lambda.params),
            result,
            lambda.effect,
            Block::default(),
        )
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

    fn block(&mut self, block: &Block, result: Type) -> Block {
        let (outer, origin) = (std::mem::take(&mut self.builder), self.origin);
        for statement in &block.statements {
            match statement {
                Statement::Let(var, op) => self.binding(*var, op),
                Statement::Rec(group) => {
                    let vars =
                        self.parameters(&group.iter().map(|(var, _)| *var).collect::<Vec<_>>());
                    let group = vars
                        .into_iter()
                        .zip(group)
                        .map(|(new, (var, op))| (new, self.op(op, var.ty).0))
                        .collect();
                    self.builder.push(Statement::Rec(group));
                }
            }
        }
        let end = self.end(&block.end, result);
        self.origin = origin;
        std::mem::replace(&mut self.builder, outer).finish(end)
    }

    fn binding(&mut self, var: Var, op: &Op) {
        self.origin = var.origin;
        let (op, ty) = self.op(op, var.ty);
        let bound = self.binder(var, ty);
        self.builder.define(bound, op);
        if self.uniform {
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
                (
                    Op::Construct(
                        *index,
                        self.values_at(fields, &field_types(&self.datas, ty, *index)),
                    ),
                    ty,
                )
            }
            Op::Call(callee, types, args) => {
                let types: Vec<Type> = types.iter().map(|ty| self.word(*ty)).collect();
                let (callee, function) = match *callee {
                    Callee::Global(global) => (*callee, self.signatures[&global].ty()),
                    Callee::Closure(closure) => (
                        Callee::Closure(self.value(closure)),
                        self.value(closure).ty(),
                    ),
                };
                let (params, result) = function
                    .signature()
                    .expect("only a function is called")
                    .open(&types);
                (
                    Op::Call(callee, types, self.values_at(args, &params)),
                    result,
                )
            }
            Op::Lambda(lambda) => {
                let result = self.convention.result(None, lambda);
                let head = self.head(lambda, result);
                let lambda = Lambda {
                    body: self.block(&lambda.body, result),
                    ..head
                };
                let ty = lambda.ty();
                (Op::Lambda(Box::new(lambda)), ty)
            }
            Op::Delay(body) => {
                let ty = self.word(ty);
                (
                    Op::Delay(Box::new(
                        self.block(body, ty.forced().expect("a thunk is lazy")),
                    )),
                    ty,
                )
            }
            Op::Force(lazy) => (Op::Force(self.value(*lazy)), self.word(ty)),
        }
    }

    fn primitive(&mut self, prim: Prim, args: &[Atom], ty: Type) -> (Op, Type) {
        if let Some(on_words) = if let Prim::Operate(operator) = prim {
            self.convention.on_words(operator)
        } else {
            None
        } {
            let word = self.word(Type::int());
            return (
                Op::Prim(on_words, self.values_at(args, &[word; 2])),
                on_words.fixed_result().unwrap_or(word),
            );
        }
        let field = |this: &mut Self, index: u32| {
            let record = this.word(args[0].ty());
            record_fields(&this.datas, record)[index as usize]
        };
        let stored = match prim {
            Prim::Ready | Prim::SetElement => Some(self.word(args[args.len() - 1].ty())),
            Prim::SetField(index) => Some(field(self, index)),
            _ => None,
        };
        let operand = |(position, arg): (usize, &Atom)| match stored {
            Some(ty) if position == args.len() - 1 => self.value_at(*arg, ty),
            _ => self.unwrapped(*arg),
        };
        let operands = args.iter().enumerate().map(operand).collect();
        let result = match prim {
            Prim::GetField(index) => field(self, index),
            _ => prim.fixed_result().unwrap_or_else(|| self.word(ty)),
        };
        (Op::Prim(prim, operands), result)
    }

    fn end(&mut self, end: &End, result: Type) -> End {
        match end {
            End::Return(value) => End::Return(self.value_at(*value, result)),
            End::Fail(message) => End::Fail(self.value(*message)),
            End::Jump(label, args) => {
                End::Jump(*label, self.values_at(args, &self.joins[label].clone()))
            }
            End::Join(join) => {
                let params = self.parameters(&join.params);
                self.joins
                    .insert(join.label, params.iter().map(|param| param.ty).collect());
                End::join(
                    join.label,
                    params,
                    join.is_loop,
                    self.block(&join.body, result),
                    self.block(&join.entry, result),
                )
            }
            End::Case(case) => {
                let scrutinee = self.unwrapped(case.scrutinee);
                let arm = |arm: &Arm| {
                    let types = field_types(&self.datas, scrutinee.ty(), arm.key as u32);
                    let fields = arm
                        .fields
                        .iter()
                        .zip(types)
                        .map(|(field, ty)| self.binder(*field, ty))
                        .collect();
                    Arm {
                        key: arm.key,
                        fields,
                        body: self.block(&arm.body, result),
                    }
                };
                let arms = case.arms.iter().map(arm).collect();
                End::case(
                    scrutinee,
                    arms,
                    case.default.as_ref().map(|block| self.block(block, result)),
                )
            }
        }
    }
}
