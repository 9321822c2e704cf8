//! The operations of the primitives. Each is expanded where it is used.

use super::calls::{Call, Operand};
use super::effects::OUT_OF_RANGE;
use super::{Elaborator, Goal};
use crate::front::functional::builtins::{Action, Operation, Primitive, Strict};
use crate::front::functional::tree::Literal;
use crate::front::functional::typed::ExprKind;
use crate::ir::{self, Atom, Comparison, End, Origin, Prim, Service, TypeKind};

impl<'a> Elaborator<'a> {
    pub fn primitive(&mut self, primitive: Primitive, call: &Call<'a, '_>) -> Atom {
        let &Call {
            operands,
            goal,
            span,
            origin,
            ..
        } = call;
        let ty = self.result_type(call.result, goal);
        let first = |this: &mut Self| this.evaluate(operands[0], Goal::Value, origin);
        let arm = |this: &mut Self, index: usize| {
            this.block(|this| this.evaluate(operands[index], goal, origin))
        };
        let constant = |value| End::Return(Atom::bool(value)).into();
        match primitive.row().operation {
            Operation::If => self.nest(origin, ty, |this| {
                End::branch(first(this), arm(this, 1), arm(this, 2))
            }),
            Operation::And => self.nest(origin, ty, |this| {
                End::branch(first(this), arm(this, 1), constant(false))
            }),
            Operation::Or => self.nest(origin, ty, |this| {
                End::branch(first(this), constant(true), arm(this, 1))
            }),
            Operation::Seq => {
                first(self);
                self.evaluate(operands[1], goal, origin)
            }
            Operation::Undefined => self.nest(origin, ty, |this| {
                End::fail(&this.located(span, "`undefined` was evaluated"))
            }),
            Operation::Error => self.nest(origin, ty, |this| this.error(call)),
            Operation::Escape(escape) => self.escape(escape, ty, call),
            Operation::Action(action) if goal == Goal::Run => {
                self.run(action, operands, ty, origin)
            }
            Operation::Action(action) => {
                // An action may be run many times, and its runs share its operands. But those that
                // are actions are run in place, as the statements of a sequence are.
                let mut operands = operands.to_vec();
                if !matches!(action, Action::Bind | Action::Then) {
                    for operand in &mut operands {
                        *operand = Operand::Lazy(self.delay(*operand));
                    }
                }
                let result = self.result_type(call.result, Goal::Run);
                let run = |this: &mut Self| this.run(action, &operands, result, origin);
                let lambda = self.action(call.result, run);
                self.closure(origin, lambda)
            }
            Operation::Strict(strict) => {
                let values = self.evaluate_all(operands, origin);
                let value = self.strict(strict, values, call);
                self.deliver(value, goal, origin)
            }
        }
    }

    fn error(&mut self, call: &Call<'a, '_>) -> End {
        if let Operand::Source(operand) = call.operands[0]
            && let ExprKind::Literal(Literal::String(text)) = operand.kind
        {
            return End::Fail(self.message(call.span, text));
        }
        let text = self.evaluate(call.operands[0], Goal::Value, call.origin);
        let place = Atom::string(self.located(call.span, ""));
        let append = Prim::Service(Service::Append);
        End::Fail(self.builder.prim(call.origin, append, vec![place, text]))
    }

    fn evaluate_all(&mut self, operands: &[Operand<'a>], origin: Origin) -> Vec<Atom> {
        operands
            .iter()
            .map(|&operand| self.evaluate(operand, Goal::Value, origin))
            .collect()
    }

    /// `result` is the lazy type of what the action gives.
    fn run(
        &mut self,
        action: Action,
        operands: &[Operand<'a>],
        result: ir::Type,
        origin: Origin,
    ) -> Atom {
        match action {
            Action::Effect(effect) => self.effect(effect, operands, result, origin),
            Action::Pure => self.delay(operands[0]),
            Action::Then => {
                self.evaluate(operands[0], Goal::Run, origin);
                self.evaluate(operands[1], Goal::Run, origin)
            }
            Action::Bind => {
                let outcome = self.evaluate(operands[0], Goal::Run, origin);
                match operands[1] {
                    Operand::Source(rest) => {
                        self.application(rest, vec![Operand::Lazy(outcome)], Goal::Run)
                    }
                    Operand::Lazy(rest) => {
                        let function = self.builder.force(origin, rest);
                        let next = self
                            .builder
                            .apply(origin, function, Vec::new(), vec![outcome]);
                        self.deliver(next, Goal::Run, origin)
                    }
                }
            }
            Action::Service(service) => {
                let values = self.evaluate_all(operands, origin);
                let value = self.builder.prim(origin, Prim::Service(service), values);
                self.builder.ready(origin, value)
            }
        }
    }

    fn strict(&mut self, strict: Strict, values: Vec<Atom>, call: &Call) -> Atom {
        let (origin, ty) = (call.origin, call.result);
        let is_float = ty == ir::Type::float();
        match strict {
            Strict::Plain(prim) => self.builder.prim(origin, prim, values),
            Strict::Arithmetic(_, operator) if is_float => {
                self.builder.operate(origin, operator, values)
            }
            Strict::Arithmetic(operator, _) => {
                let divides = matches!(operator, ir::Operator::Divide | ir::Operator::Remainder);
                if divides && !matches!(values[1], Atom::Int(divisor) if divisor != 0) {
                    self.builder
                        .require_nonzero(values[1], &self.located(call.span, "division by zero"));
                }
                self.builder.operate(origin, operator, values)
            }
            Strict::Negate if is_float => {
                self.builder
                    .operate(origin, ir::Operator::FloatNegate, values)
            }
            Strict::Negate => self.builder.operate(
                origin,
                ir::Operator::Subtract,
                vec![Atom::Int(0), values[0]],
            ),
            Strict::Compare(comparison) => self.compare(comparison, [values[0], values[1]], origin),
            Strict::Chr => self.chr(values[0], call),
            Strict::Index => {
                let message = self.located(call.span, OUT_OF_RANGE);
                let element = self.element(values[0], values[1], &message, origin);
                self.force(element, origin)
            }
            Strict::ConstructorIndex => self.constructor_index(values[0], origin),
            Strict::Generate => self.generate(values[0], values[1], ty, origin),
            Strict::Fill => self.fill(values[0], values[1], ty, origin),
        }
    }

    fn chr(&mut self, number: Atom, call: &Call) -> Atom {
        // Flipping the bits of 0xD800 and subtracting 0x800 sends the surrogates, and only them,
        // below zero. So one comparison without signs checks both ranges.
        let mut operate = |operator, left, right| {
            self.builder
                .operate(call.origin, operator, vec![left, Atom::Int(right)])
        };
        let flipped = operate(ir::Operator::Xor, number, 0xD800);
        let shifted = operate(ir::Operator::Subtract, flipped, 0x800);
        let valid = operate(ir::Operator::Below, shifted, 0x11_0000 - 0x800);
        let message = self.located(call.span, "chr: this number is not a Unicode scalar value");
        self.builder.require(valid, &message);
        self.builder.prim(call.origin, Prim::Chr, vec![number])
    }

    pub fn compare(&mut self, comparison: Comparison, operands: [Atom; 2], origin: Origin) -> Atom {
        let numbers = match operands[0].ty().kind() {
            TypeKind::Float => {
                return self.builder.operate(
                    origin,
                    ir::Operator::FloatCompare(comparison),
                    operands.into(),
                );
            }
            TypeKind::Int => operands,
            TypeKind::Char => {
                operands.map(|character| self.builder.prim(origin, Prim::Ord, vec![character]))
            }
            TypeKind::String => [
                self.builder.prim(
                    origin,
                    Prim::Service(Service::CompareStrings),
                    operands.into(),
                ),
                Atom::Int(0),
            ],
            _ => operands.map(|boolean| {
                let [yes, no] = [1, 0].map(|number| End::Return(Atom::Int(number)).into());
                self.nest(origin, ir::Type::int(), |_| End::branch(boolean, yes, no))
            }),
        };
        self.builder
            .operate(origin, ir::Operator::Compare(comparison), numbers.into())
    }
}
