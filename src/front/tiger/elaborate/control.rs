//! Conditions, branches and loops, as cases and join points.

use super::Elaborator;
use super::types::NIL;
use crate::front::tiger::library::Builtin;
use crate::front::tiger::syntax::{Comparison, Operator};
use crate::front::tiger::typed::{BindingId, Kind, Role, Term};
use crate::ir::{self, Arm, Atom, Block, End, Label, Op, Prim, Service, TypeKind, Var};

/// A join point, and the variables whose values it is passed.
#[derive(Clone)]
pub struct Target {
    label: Label,
    variables: Vec<BindingId>,
}

/// Where the value of a term goes.
pub enum Destination {
    Return,
    /// It is passed after the variables.
    Pass(Target),
    Drop(Target),
}

/// A test that needs no control flow.
struct Decision {
    scrutinee: Atom,
    key: i64,
    /// Whether the condition holds if the scrutinee has that key.
    holds: bool,
}

impl Decision {
    fn end(self, then: Block, otherwise: Block) -> End {
        let (equal, other) = if self.holds {
            (then, otherwise)
        } else {
            (otherwise, then)
        };
        let arm = |key, body| Arm {
            key,
            fields: Vec::new(),
            body,
        };
        if self.scrutinee.ty() == ir::Type::int() {
            End::case(self.scrutinee, vec![arm(self.key, equal)], Some(other))
        } else {
            End::case(
                self.scrutinee,
                vec![arm(self.key, equal), arm(1 - self.key, other)],
                None,
            )
        }
    }
}

impl Elaborator<'_> {
    /// A new join point for control flow that has passed through `term`.
    fn target(&self, term: &Term) -> Target {
        let assigned = self.program.assignments[term.assignments.clone()]
            .iter()
            .copied();
        let tracked = assigned.filter(|id| !self.is_in_cell(*id) && self.values.get(id).is_some());
        Target {
            label: Label::fresh(),
            variables: tracked.collect::<ir::OrderedSet<_>>().into_iter().collect(),
        }
    }

    fn jump(&self, target: &Target, value: Option<Atom>) -> End {
        End::Jump(
            target.label,
            target
                .variables
                .iter()
                .map(|&id| self.current(id))
                .chain(value)
                .collect(),
        )
    }

    /// The parameters of a join point. From now on the variables stand for them.
    fn arrive(&mut self, target: &Target) -> Vec<Var> {
        let parameter = |&id: &BindingId| {
            let var = Var::new(self.origin_of(id), self.current(id).ty());
            self.values.insert(id, var.into());
            var
        };
        target.variables.iter().map(parameter).collect()
    }

    /// Runs `entry`, and `body` wherever that jumps to `target`.
    fn join(
        &mut self,
        target: &Target,
        is_loop: bool,
        entry: Block,
        body: impl FnOnce(&mut Self) -> End,
    ) -> End {
        let mut params = Vec::new();
        let body = self.block(|this| {
            params = this.arrive(target);
            body(this)
        });
        End::join(target.label, params, is_loop, body, entry)
    }

    /// Writes control flow in the middle of a block, and goes on where it jumps to its target.
    fn detour(
        &mut self,
        term: &Term,
        result: Option<Var>,
        entry: impl FnOnce(&mut Self, Target) -> End,
    ) -> Atom {
        let target = self.target(term);
        let entry = self.block(|this| entry(this, target.clone()));
        let params = self.arrive(&target).into_iter().chain(result).collect();
        self.builder
            .enter(move |rest| End::join(target.label, params, false, rest, entry));
        result.map_or(Atom::unit(), Atom::Var)
    }

    /// The value of a term that branches.
    pub(super) fn merged(&mut self, term: &Term) -> Atom {
        let ty = self.types.ty(term.ty);
        let result =
            (ty != ir::Type::unit()).then(|| Var::new(self.origin("value", term.span), ty));
        let destination = if result.is_some() {
            Destination::Pass
        } else {
            Destination::Drop
        };
        self.detour(term, result, |this, target| {
            this.deliver(term, &destination(target))
        })
    }

    fn send(&self, value: Atom, destination: &Destination) -> End {
        match destination {
            Destination::Return => End::Return(value),
            Destination::Pass(target) => self.jump(target, Some(value)),
            Destination::Drop(target) => self.jump(target, None),
        }
    }

    pub(super) fn deliver(&mut self, term: &Term, to: &Destination) -> End {
        let constant = |value: Atom| move |this: &mut Self| this.send(value, to);
        match &term.kind {
            Kind::If {
                condition,
                then,
                otherwise,
            } => {
                let otherwise = |this: &mut Self| match otherwise {
                    Some(otherwise) => this.deliver(otherwise, to),
                    None => this.send(Atom::unit(), to),
                };
                self.branch(condition, |this| this.deliver(then, to), otherwise)
            }
            Kind::Binary {
                operator: Operator::And,
                left,
                right,
                ..
            } => self.branch(left, |this| this.deliver(right, to), constant(Atom::Int(0))),
            Kind::Binary {
                operator: Operator::Or,
                left,
                right,
                ..
            } => self.branch(left, constant(Atom::Int(1)), |this| this.deliver(right, to)),
            Kind::Binary {
                operator: Operator::Comparison(_),
                ..
            } => self.branch(term, constant(Atom::Int(1)), constant(Atom::Int(0))),
            Kind::Sequence(items) if let [earlier @ .., last] = &items[..] => {
                for item in earlier {
                    self.value(item);
                }
                self.deliver(last, to)
            }
            Kind::Let(definitions, body) => {
                for definition in definitions {
                    self.define(definition);
                }
                self.deliver(body, to)
            }
            _ => {
                let value = self.value(term);
                self.send(value, to)
            }
        }
    }

    fn branch(
        &mut self,
        condition: &Term,
        then: impl FnOnce(&mut Self) -> End,
        otherwise: impl FnOnce(&mut Self) -> End,
    ) -> End {
        let is_compound = matches!(
            condition.kind,
            Kind::Binary {
                operator: Operator::And | Operator::Or,
                ..
            }
        );
        if !is_compound && self.negated(condition).is_none() {
            let decision = self.decide(condition);
            return decision.end(self.block(then), self.block(otherwise));
        }
        let (yes, no) = (self.target(condition), self.target(condition));
        let entry = self.block(|this| this.test(condition, &yes, &no));
        let entry = self.join(&no, false, entry, otherwise);
        self.join(&yes, false, entry.into(), then)
    }

    /// The `a` of `not(a)`.
    fn negated<'t>(&self, condition: &'t Term) -> Option<&'t Term> {
        let Kind::Call(callee, arguments) = &condition.kind else {
            return None;
        };
        let Kind::Name(id) = callee.kind else {
            return None;
        };
        (self.program.bindings[id].role == Role::Library(Builtin::Not)).then(|| &arguments[0])
    }

    fn test(&mut self, condition: &Term, yes: &Target, no: &Target) -> End {
        if let Some(operand) = self.negated(condition) {
            return self.test(operand, no, yes);
        }
        let Kind::Binary {
            operator: operator @ (Operator::And | Operator::Or),
            left,
            right,
            ..
        } = &condition.kind
        else {
            let decision = self.decide(condition);
            return decision.end(self.jump(yes, None).into(), self.jump(no, None).into());
        };
        let next = self.target(left);
        let (left_yes, left_no) = if *operator == Operator::And {
            (&next, no)
        } else {
            (yes, &next)
        };
        let entry = self.block(|this| this.test(left, left_yes, left_no));
        self.join(&next, false, entry, |this| this.test(right, yes, no))
    }

    fn decide(&mut self, condition: &Term) -> Decision {
        let Kind::Binary {
            operator: Operator::Comparison(comparison),
            at,
            left,
            right,
        } = &condition.kind
        else {
            return Decision {
                scrutinee: self.value(condition),
                key: 0,
                holds: false,
            };
        };
        let (origin, is_equal) = (self.origin("test", *at), *comparison == Comparison::Equal);
        let operands = vec![self.value(left), self.value(right)];
        let comparison = match comparison {
            Comparison::Equal => ir::Comparison::Equal,
            Comparison::NotEqual => ir::Comparison::NotEqual,
            Comparison::Less => ir::Comparison::Less,
            Comparison::LessEqual => ir::Comparison::LessOrEqual,
            Comparison::Greater => ir::Comparison::Greater,
            Comparison::GreaterEqual => ir::Comparison::GreaterOrEqual,
        };
        let (operator, operands) = match (operands[0].ty().kind(), &operands[..]) {
            (_, &[Atom::Nullary(..), scrutinee] | &[scrutinee, Atom::Nullary(..)]) => {
                return Decision {
                    scrutinee,
                    key: NIL.into(),
                    holds: is_equal,
                };
            }
            (TypeKind::Int, _) => (ir::Operator::Compare(comparison), operands),
            (TypeKind::Float, _) => (ir::Operator::FloatCompare(comparison), operands),
            (TypeKind::Char, _) => {
                let codes = operands
                    .iter()
                    .map(|&operand| self.builder.prim(origin, Prim::Ord, vec![operand]));
                (ir::Operator::Compare(comparison), codes.collect())
            }
            (TypeKind::String, _) => {
                let order =
                    self.builder
                        .prim(origin, Prim::Service(Service::CompareStrings), operands);
                (ir::Operator::Compare(comparison), vec![order, Atom::Int(0)])
            }
            _ => {
                let objects = operands
                    .iter()
                    .map(|&operand| self.unwrapped(operand, origin))
                    .collect();
                let scrutinee =
                    self.builder
                        .bind(origin, ir::Type::bool(), Op::Prim(Prim::Same, objects));
                return Decision {
                    scrutinee,
                    key: 1,
                    holds: is_equal,
                };
            }
        };
        Decision {
            scrutinee: self.builder.operate(origin, operator, operands),
            key: 1,
            holds: true,
        }
    }

    /// Writes the body of a loop, in which `break` goes to `exit`.
    fn in_loop(&mut self, exit: &Target, write: impl FnOnce(&mut Self) -> End) -> End {
        let outer = self.loop_exit.replace(exit.clone());
        let end = write(self);
        self.loop_exit = outer;
        end
    }

    pub(super) fn while_loop(&mut self, term: &Term, condition: &Term, body: &Term) -> Atom {
        self.detour(term, None, |this, exit| {
            let head = this.target(term);
            let (start, again) = (
                this.jump(&head, None).into(),
                Destination::Drop(head.clone()),
            );
            let turn = |this: &mut Self| {
                this.branch(
                    condition,
                    |this| this.deliver(body, &again),
                    |this| this.jump(&exit, None),
                )
            };
            this.in_loop(&exit, |this| this.join(&head, true, start, turn))
        })
    }

    /// The counter is compared with the bound before it is stepped, so it never overflows.
    pub(super) fn for_loop(
        &mut self,
        counter: BindingId,
        low: &Term,
        high: &Term,
        body: &Term,
    ) -> Atom {
        let (origin, low, high) = (self.origin_of(counter), self.value(low), self.value(high));
        let compare = move |this: &mut Self, comparison, value| {
            this.builder
                .operate(origin, ir::Operator::Compare(comparison), vec![value, high])
        };
        self.detour(body, None, |this, exit| {
            this.values.insert(counter, low);
            let mut head = this.target(body);
            head.variables.push(counter);
            let turn = |this: &mut Self| {
                this.value(body);
                let more = compare(this, ir::Comparison::Less, this.current(counter));
                let step = this.block(|this| {
                    let next = this.builder.operate(
                        origin,
                        ir::Operator::Add,
                        vec![this.current(counter), Atom::Int(1)],
                    );
                    this.values.insert(counter, next);
                    this.jump(&head, None)
                });
                End::branch(more, step, this.jump(&exit, None).into())
            };
            let start = this.jump(&head, None).into();
            let turns = this.in_loop(&exit, |this| this.join(&head, true, start, turn));
            let any = compare(this, ir::Comparison::LessOrEqual, low);
            End::branch(any, turns.into(), this.jump(&exit, None).into())
        })
    }

    /// Whatever the block would do afterwards is dropped.
    pub(super) fn leave_loop(&mut self) -> Atom {
        let end = self.jump(
            self.loop_exit
                .as_ref()
                .expect("the checker has found a loop"),
            None,
        );
        self.builder.enter(move |_| end);
        Atom::unit()
    }
}
