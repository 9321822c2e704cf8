//! Applications. A known function with enough arguments is called directly, and a constructor or
//! primitive is expanded in place. With too few arguments, either is wrapped in closures that
//! collect the rest.

use super::definitions::Meaning;
use super::{Elaborator, Goal, Held};
use crate::front::functional::builtins::Primitive;
use crate::front::functional::tree::VariantId;
use crate::front::functional::typed::{Definition, Expr, ExprKind};
use crate::front::source::Span;
use crate::front::types::Type;
use crate::ir::{self, Atom, Op, Origin, Var};

/// An argument: as written, or already suspended.
#[derive(Clone, Copy)]
pub enum Operand<'a> {
    Source(&'a Expr),
    Lazy(Atom),
}

#[derive(Clone, Copy)]
pub enum Callee<'a> {
    Function {
        definition: &'a Definition,
        types: &'a [Type],
        /// Present unless it is a top-level function.
        closure: Option<Var>,
    },
    Constructor(VariantId),
    Primitive(Primitive),
}

impl<'a> Callee<'a> {
    /// A name for the variable that holds its result.
    fn result_name(self) -> &'a str {
        match self {
            Callee::Function { definition, .. } => &definition.binder.name.text,
            Callee::Constructor(_) => "data",
            Callee::Primitive(_) => "result",
        }
    }
}

/// A call with exactly the arguments that its callee takes.
pub struct Call<'a, 'b> {
    pub operands: &'b [Operand<'a>],
    pub result: Type,
    pub goal: Goal,
    pub span: Span,
    pub origin: Origin,
}

impl<'a> Elaborator<'a> {
    pub fn arity(&self, callee: Callee) -> usize {
        match callee {
            Callee::Function { definition, .. } => definition.parameters.len(),
            Callee::Constructor(variant) => self.program.variant(variant).fields.len(),
            Callee::Primitive(primitive) => primitive.arity(),
        }
    }

    pub fn application(&mut self, head: &'a Expr, operands: Vec<Operand<'a>>, goal: Goal) -> Atom {
        if let ExprKind::Apply(inner, arguments) = &head.kind {
            let all = arguments.iter().map(Operand::Source).chain(operands);
            return self.application(inner, all.collect(), goal);
        }
        let callee = match self.meaning(head) {
            Some(Meaning::Callee(callee)) => callee,
            Some(Meaning::Value(held)) => {
                let origin = self.origin("value", head.span);
                let name = match held {
                    Held::Lazy(Atom::Var(var)) => origin.renamed(var.origin.name()),
                    _ => origin,
                };
                let function = self.force(held, name);
                return self.apply_closure(function, &operands, goal, origin);
            }
            None => {
                let origin = self.origin("value", head.span);
                let function = self.produce(head, Goal::Value);
                return self.apply_closure(function, &operands, goal, origin);
            }
        };
        let origin = self.origin(callee.result_name(), head.span);
        let arity = self.arity(callee);
        if operands.len() < arity {
            return self.partial(head, callee, &operands, origin);
        }
        let (operands, extra) = operands.split_at(arity);
        let (_, result) = self.peel(head.ty, arity);
        let mut call = Call {
            operands,
            result,
            goal,
            span: head.span,
            origin,
        };
        if extra.is_empty() {
            return self.call(callee, &call);
        }
        call.goal = Goal::Value;
        let function = self.call(callee, &call);
        self.apply_closure(function, extra, goal, origin)
    }

    /// Gives a value its arguments one at a time. There may be none.
    fn apply_closure(
        &mut self,
        mut value: Atom,
        operands: &[Operand<'a>],
        goal: Goal,
        origin: Origin,
    ) -> Atom {
        for &operand in operands {
            let argument = self.delay(operand);
            value = self
                .builder
                .apply(origin, value, Vec::new(), vec![argument]);
        }
        self.deliver(value, goal, origin)
    }

    /// The first `count` parameters of a function type, and what it gives for them.
    fn peel(&self, mut ty: Type, count: usize) -> (Vec<Type>, Type) {
        let mut parameters = Vec::with_capacity(count);
        while parameters.len() < count
            && let Some((parameter, result)) = self.program.arrow(ty)
        {
            parameters.push(parameter);
            ty = result;
        }
        (parameters, ty)
    }

    fn partial(
        &mut self,
        head: &Expr,
        callee: Callee<'a>,
        given: &[Operand<'a>],
        origin: Origin,
    ) -> Atom {
        let arity = self.arity(callee);
        // A monomorphic closure of one parameter is a function value as it stands.
        if let Callee::Function {
            types: [],
            closure: Some(closure),
            ..
        } = callee
            && arity == 1
        {
            return closure.into();
        }
        let (types, result) = self.peel(head.ty, arity);
        let mut params = Vec::new();
        for &ty in &types[given.len()..] {
            params.push(Var::new(
                origin.renamed("argument"),
                self.types.translate(ty).lazy(),
            ));
        }
        // The given arguments are suspended outside the closures, so that all calls share them.
        let mut operands = Vec::with_capacity(arity);
        for &operand in given {
            operands.push(Operand::Lazy(self.delay(operand)));
        }
        operands.extend(params.iter().map(|&param| Operand::Lazy(param.into())));
        let call = Call {
            operands: &operands,
            result,
            goal: Goal::Value,
            span: head.span,
            origin,
        };
        self.curried(origin, &params, |this| this.call(callee, &call))
    }

    fn call(&mut self, callee: Callee<'a>, call: &Call<'a, '_>) -> Atom {
        match callee {
            Callee::Primitive(primitive) => self.primitive(primitive, call),
            Callee::Constructor(variant) => self.construct(variant, call),
            Callee::Function {
                definition,
                types,
                closure,
            } => {
                let mut arguments = match closure {
                    Some(_) => Vec::new(),
                    None => self.message_arguments(definition, call.span),
                };
                for &operand in call.operands {
                    arguments.push(self.delay(operand));
                }
                let callee = match closure {
                    Some(closure) => ir::Callee::Closure(closure.into()),
                    None => ir::Callee::Global(self.global(definition)),
                };
                let op = Op::Call(callee, self.types.translate_all(types), arguments);
                let value = self
                    .builder
                    .bind(call.origin, self.types.translate(call.result), op);
                self.deliver(value, call.goal, call.origin)
            }
        }
    }

    fn construct(&mut self, variant: VariantId, call: &Call<'a, '_>) -> Atom {
        let mut fields = Vec::with_capacity(call.operands.len());
        for (field, &operand) in self
            .program
            .variant(variant)
            .fields
            .iter()
            .zip(call.operands)
        {
            fields.push(if field.strict {
                self.evaluate(operand, Goal::Value, call.origin)
            } else {
                self.delay(operand)
            });
        }
        let ty = self.types.translate(call.result);
        self.builder
            .construct(call.origin, ty, variant.index, fields)
    }
}
