//! The primitives of failure and of state, each expanded where it is used.
//!
//! ```text
//! catch action f g        let run = fun() ~> { action }
//!                         #catch(run, fun(m) ~> { ready (f m) }, fun(e) ~> { ready (g e) })
//! perform action          #perform(); let lazy = action; force lazy
//! ```
//!
//! Every index is checked here, so no mistake in a library can reach outside an array.

use super::calls::{Call, Operand};
use super::{Elaborator, Goal, Held};
use crate::front::functional::builtins::{Effect, Escape};
use crate::ir::{self, Atom, End, Lambda, Op, Origin, Prim, Type, Var};

pub const OUT_OF_RANGE: &str = "array index out of range";

/// The `t` of `Lazy t` or `Array t`, or the argument of a reference.
fn contents(ty: Type) -> Type {
    let mut children = ty.kind().children();
    children.next().expect("the type has an argument")
}

impl<'a> Elaborator<'a> {
    /// `ty` is that of what the call gives for its goal.
    pub fn escape(&mut self, escape: Escape, ty: Type, call: &Call<'a, '_>) -> Atom {
        let (operand, origin) = (call.operands[0], call.origin);
        let lazy = match escape {
            Escape::Fail => {
                let message = self.evaluate(operand, Goal::Value, origin);
                return self.nest(origin, ty, |_| End::Fail(message));
            }
            Escape::Raise => {
                let thrown = self.delay(operand);
                return self.nest(origin, ty, |_| End::Fail(thrown));
            }
            Escape::Perform => {
                self.builder.prim(origin, Prim::Perform, Vec::new());
                self.evaluate(operand, Goal::Run, origin)
            }
            Escape::Cast => {
                let cast = Op::Prim(Prim::Cast, vec![self.delay(operand)]);
                let wanted = self.result_type(call.result, Goal::Value);
                self.builder.bind(origin, wanted.lazy(), cast)
            }
        };
        let value = self.builder.force(origin, lazy);
        self.deliver(value, call.goal, origin)
    }

    /// Runs the action, and gives its result, which has the lazy type `result`.
    pub fn effect(
        &mut self,
        effect: Effect,
        operands: &[Operand<'a>],
        result: Type,
        origin: Origin,
    ) -> Atom {
        let value =
            |this: &mut Self, index: usize| this.evaluate(operands[index], Goal::Value, origin);
        let evaluated = match effect {
            Effect::Fence => self.builder.prim(origin, Prim::Fence, Vec::new()),
            Effect::Catch => return self.catch(operands, result, origin),
            Effect::NewReference => {
                let fields = vec![self.delay(operands[0])];
                self.builder.construct(origin, contents(result), 0, fields)
            }
            Effect::ReadReference => {
                let read = Op::Prim(Prim::GetField(0), vec![value(self, 0)]);
                return self.builder.bind(origin, result, read);
            }
            Effect::WriteReference => {
                let args = vec![value(self, 0), self.delay(operands[1])];
                self.builder.prim(origin, Prim::SetField(0), args)
            }
            Effect::NewArray => {
                let new = Op::Prim(Prim::NewArray, vec![value(self, 0)]);
                self.builder.bind(origin, contents(result), new)
            }
            Effect::ReadElement => {
                let (array, index) = (value(self, 0), value(self, 1));
                let element = self.element(array, index, OUT_OF_RANGE, origin);
                return self.as_lazy(element, origin);
            }
            Effect::WriteElement => {
                let (array, index) = (value(self, 0), value(self, 1));
                let element = match contents(array.ty()).forced() {
                    Some(_) => self.delay(operands[2]),
                    None => value(self, 2),
                };
                self.builder
                    .require_index(origin, array, index, OUT_OF_RANGE);
                let args = vec![array, index, element];
                self.builder.prim(origin, Prim::SetElement, args)
            }
        };
        self.builder.ready(origin, evaluated)
    }

    /// An element of a strict or lazy array. If there is none, the code fails with the message.
    pub fn element(&mut self, array: Atom, index: Atom, message: &str, origin: Origin) -> Held {
        self.builder.require_index(origin, array, index, message);
        let ty = contents(array.ty());
        let read = Op::Prim(Prim::GetElement, vec![array, index]);
        let element = self.builder.bind(origin, ty, read);
        match ty.forced() {
            Some(_) => Held::Lazy(element),
            None => Held::Evaluated(element),
        }
    }

    /// The action is evaluated inside the catch as well as run there, since either may fail.
    fn catch(&mut self, operands: &[Operand<'a>], result: Type, origin: Origin) -> Atom {
        let body = self.block(|this| this.evaluate(operands[0], Goal::Run, origin));
        let run = Lambda::new(Vec::new(), Vec::new(), result, ir::Effect::Effectful, body);
        let mut closures = vec![self.closure(origin, run)];
        for &handler in &operands[1..] {
            let function = self.evaluate(handler, Goal::Value, origin);
            closures.push(self.handler(function, result, origin));
        }
        let catch = Op::Prim(Prim::Catch, closures);
        self.builder.bind(origin, result, catch)
    }

    /// A closure with effects that gives the pure `function` of what was thrown.
    fn handler(&mut self, function: Atom, result: Type, origin: Origin) -> Atom {
        let signature = function.ty().signature().expect("a handler is a function");
        let thrown = Var::new(origin.renamed("thrown"), signature.params[0]);
        let body = self.block(|this| {
            let args = vec![thrown.into()];
            let value = this.builder.apply(origin, function, Vec::new(), args);
            this.builder.ready(origin, value)
        });
        let lambda = Lambda::new(
            Vec::new(),
            vec![thrown],
            result,
            ir::Effect::Effectful,
            body,
        );
        self.closure(origin, lambda)
    }
}
