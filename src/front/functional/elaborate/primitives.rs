//! The operations of the primitives. Each is expanded where it is used.

use super::calls::{Call, Operand};
use super::{Elaborator, Goal};
use crate::front::functional::builtins::{Action, CONS, NIL, Operation, Primitive, Strict};
use crate::front::functional::typed::ExprKind;
use crate::front::source::Span;
use crate::ir::{self, Atom, Comparison, End, Label, Op, Origin, Prim, Service, TypeKind, Var};

impl<'a> Elaborator<'a> {
    /// A run-time message, after its place in the source unless that is in the library.
    pub fn located(&self, span: Span, message: &str) -> String {
        if self.program.is_library(span) {
            message.to_owned()
        } else {
            format!("{}: {message}", self.sources.location(span))
        }
    }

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
            Operation::Error => self.nest(origin, ty, |this| match first(this) {
                Atom::String(message) => {
                    End::fail(&this.located(span, &String::from_utf8_lossy(&message)))
                }
                message => {
                    let place = Atom::string(this.located(span, ""));
                    End::Fail(this.builder.prim(
                        origin,
                        Prim::Service(Service::Append),
                        vec![place, message],
                    ))
                }
            }),
            Operation::Action(action) if goal == Goal::Run => self.run(action, operands, origin),
            Operation::Action(action) => {
                // The operands of `>>=` and `>>` are run in place, as the statements of a do block are.
                let in_place = matches!(action, Action::Bind | Action::Then);
                let share = |&operand| {
                    if in_place {
                        operand
                    } else {
                        Operand::Lazy(self.delay(operand))
                    }
                };
                let operands: Vec<Operand> = operands.iter().map(share).collect();
                let lambda = self.action(call.result, |this| this.run(action, &operands, origin));
                self.closure(origin, lambda)
            }
            Operation::Strict(strict) => {
                let values = self.evaluate_all(operands, origin);
                let value = self.strict(strict, values, call);
                self.deliver(value, goal, origin)
            }
        }
    }

    fn evaluate_all(&mut self, operands: &[Operand<'a>], origin: Origin) -> Vec<Atom> {
        operands
            .iter()
            .map(|&operand| self.evaluate(operand, Goal::Value, origin))
            .collect()
    }

    fn run(&mut self, action: Action, operands: &[Operand<'a>], origin: Origin) -> Atom {
        match action {
            Action::Pure => self.delay(operands[0]),
            Action::Then => {
                self.evaluate(operands[0], Goal::Run, origin);
                self.evaluate(operands[1], Goal::Run, origin)
            }
            Action::Bind => {
                let outcome = self.evaluate(operands[0], Goal::Run, origin);
                match operands[1] {
                    Operand::Source(rest) => match &rest.kind {
                        ExprKind::Lambda(patterns, body)
                            if self.bind_plainly(patterns, &[outcome]) =>
                        {
                            self.produce(body, Goal::Run)
                        }
                        _ => self.application(rest, vec![Operand::Lazy(outcome)], Goal::Run),
                    },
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
        let (origin, ty) = (call.origin, self.types.translate(call.result));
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
            Strict::Chr => {
                // Flipping the bits of 0xD800 and subtracting 0x800 sends the surrogates, and only them, below zero.
                let flipped = self.builder.operate(
                    origin,
                    ir::Operator::Xor,
                    vec![values[0], Atom::Int(0xD800)],
                );
                let shifted = self.builder.operate(
                    origin,
                    ir::Operator::Subtract,
                    vec![flipped, Atom::Int(0x800)],
                );
                let valid = self.builder.operate(
                    origin,
                    ir::Operator::Below,
                    vec![shifted, Atom::Int(0x11_0000 - 0x800)],
                );
                self.builder.require(
                    valid,
                    &self.located(call.span, "chr: this number is not a Unicode scalar value"),
                );
                self.builder.prim(origin, Prim::Chr, values)
            }
            Strict::Index => {
                self.builder.require_index(
                    origin,
                    values[0],
                    values[1],
                    &self.located(call.span, "array index out of range"),
                );
                self.builder
                    .bind(origin, ty, Op::Prim(Prim::GetElement, values))
            }
            Strict::Generate => self.generate(values[0], values[1], ty, origin),
            Strict::Fill => self.fill(values[0], values[1], ty, origin),
        }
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

    /// The array of `function` at each index below `length`.
    fn generate(&mut self, length: Atom, function: Atom, ty: ir::Type, origin: Origin) -> Atom {
        let array = self
            .builder
            .bind(origin, ty, Op::Prim(Prim::NewArray, vec![length]));
        let (label, index) = (
            Label::fresh(),
            Var::new(origin.renamed("index"), ir::Type::int()),
        );
        let step = self.block_ending(|this| {
            let argument = this.builder.ready(origin, index.into());
            let element = this
                .builder
                .apply(origin, function, Vec::new(), vec![argument]);
            End::Jump(label, vec![this.store(array, index, element)])
        });
        let body = self.block_ending(|this| {
            let more = this.compare(Comparison::Less, [index.into(), length], origin);
            End::branch(more, step, End::Return(array).into())
        });
        self.nest(origin, ty, |_| {
            End::join(
                label,
                vec![index],
                true,
                body,
                End::Jump(label, vec![Atom::Int(0)]).into(),
            )
        })
    }

    /// The array of the elements of `list`, of which there are exactly `length`.
    fn fill(&mut self, length: Atom, list: Atom, ty: ir::Type, origin: Origin) -> Atom {
        let array = self
            .builder
            .bind(origin, ty, Op::Prim(Prim::NewArray, vec![length]));
        let (label, index) = (
            Label::fresh(),
            Var::new(origin.renamed("index"), ir::Type::int()),
        );
        let cell = Var::new(origin.renamed("cell"), list.ty());
        let fields: Vec<Var> = ty
            .kind()
            .children()
            .chain([list.ty()])
            .map(|field| Var::new(origin, field.lazy()))
            .collect();
        let step = self.block_ending(|this| {
            let element = this.builder.force(origin, fields[0].into());
            End::Jump(
                label,
                vec![
                    this.store(array, index, element),
                    this.builder.force(origin, fields[1].into()),
                ],
            )
        });
        let done = ir::Arm {
            key: NIL.index.into(),
            fields: Vec::new(),
            body: End::Return(array).into(),
        };
        let body = End::case(
            cell.into(),
            vec![
                done,
                ir::Arm {
                    key: CONS.index.into(),
                    fields,
                    body: step,
                },
            ],
            None,
        );
        let entry = End::Jump(label, vec![Atom::Int(0), list]);
        self.nest(origin, ty, |_| {
            End::join(label, vec![index, cell], true, body.into(), entry.into())
        })
    }

    /// Sets an element, and gives the next index.
    fn store(&mut self, array: Atom, index: Var, element: Atom) -> Atom {
        self.builder.prim(
            index.origin,
            Prim::SetElement,
            vec![array, index.into(), element],
        );
        self.builder.operate(
            index.origin,
            ir::Operator::Add,
            vec![index.into(), Atom::Int(1)],
        )
    }
}
