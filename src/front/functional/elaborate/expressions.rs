//! Expressions, either evaluated on the spot or suspended.

use super::calls::{Callee, Operand};
use super::definitions::Meaning;
use super::{Elaborator, Goal};
use crate::front::functional::builtins::{CONS, NIL};
use crate::front::functional::tree::Literal;
use crate::front::functional::typed::{Expr, ExprKind, Statement};
use crate::front::types::Type;
use crate::ir::{self, Atom, Effect, Lambda, Op, Origin, Var};

pub fn literal(literal: Literal) -> Atom {
    match literal {
        Literal::Int(value) => Atom::Int(value),
        Literal::Float(bits) => Atom::Float(bits),
        Literal::Char(value) => Atom::Char(value.into()),
        Literal::String(text) => Atom::string(text.as_bytes()),
    }
}

impl<'a> Elaborator<'a> {
    pub fn produce(&mut self, expr: &'a Expr, goal: Goal) -> Atom {
        let value = match &expr.kind {
            ExprKind::Error => unreachable!("the program has no errors"),
            ExprKind::Assume(..)
            | ExprKind::Supply(..)
            | ExprKind::Match { .. }
            | ExprKind::Guarded(_)
            | ExprKind::Number { .. } => todo!(),
            ExprKind::Literal(value) => return literal(*value),
            ExprKind::Variable(..)
            | ExprKind::Constructor(..)
            | ExprKind::Primitive(_)
            | ExprKind::Apply(..) => {
                return self.application(expr, Vec::new(), goal);
            }
            ExprKind::Case(scrutinee, arms) => return self.case(expr, scrutinee, arms, goal),
            ExprKind::Let(groups, body) => {
                for group in groups {
                    self.group(group);
                }
                return self.produce(body, goal);
            }
            ExprKind::Sequence(statements, last) if goal == Goal::Run => {
                return self.statements(statements, last);
            }
            ExprKind::Sequence(statements, last) => {
                let origin = self.origin("action", expr.span);
                let action = self.action(expr.ty, |this| this.statements(statements, last));
                self.closure(origin, action)
            }
            ExprKind::Tuple(parts) => {
                let fields = parts
                    .iter()
                    .map(|part| self.suspend(part, "part"))
                    .collect();
                let origin = self.origin("tuple", expr.span);
                let ty = self.types.translate(expr.ty);
                self.builder.construct(origin, ty, 0, fields)
            }
            ExprKind::List(elements) => self.list(expr, elements),
            ExprKind::Lambda(patterns, body) => {
                let params = self.parameters(patterns);
                let origin = self.origin("lambda", expr.span);
                self.curried(origin, &params, |this| {
                    this.clause(patterns, &ir::atoms_of(&params), body)
                })
            }
            ExprKind::Generalise(parameters, body) => {
                let lambda = self.type_abstraction(parameters, body);
                let origin = self.origin("polymorphic", expr.span);
                self.closure(origin, lambda)
            }
            ExprKind::Instantiate(polymorphic, arguments) => {
                let closure = self.produce(polymorphic, Goal::Value);
                let origin = self.origin("instance", expr.span);
                let types = self.types.translate_all(arguments);
                self.builder.apply(origin, closure, types, Vec::new())
            }
        };
        let origin = self.origin("outcome", expr.span);
        self.deliver(value, goal, origin)
    }

    fn type_abstraction(&mut self, parameters: &[Type], body: &'a Expr) -> Lambda {
        let variables = self.types.variables(parameters);
        let scope = self.types.enter(parameters, &variables);
        let result = self.types.translate(body.ty);
        let body = self.block(|this| this.produce(body, Goal::Value));
        self.types.leave(scope);
        Lambda::new(variables, Vec::new(), result, Effect::Pure, body)
    }

    /// Meets `goal` with a value.
    pub fn deliver(&mut self, value: Atom, goal: Goal, origin: Origin) -> Atom {
        if goal == Goal::Run {
            self.builder.apply(origin, value, Vec::new(), Vec::new())
        } else {
            value
        }
    }

    /// The expression as a `Lazy`, without evaluating anything. A new variable is called `name`.
    pub fn suspend(&mut self, expr: &'a Expr, name: &str) -> Atom {
        let origin = self.origin(name, expr.span);
        if let Some(Meaning::Value(held)) = self.meaning(expr) {
            return self.as_lazy(held, origin);
        }
        if self.is_value(expr) {
            let value = self.produce(expr, Goal::Value);
            return self.builder.ready(origin, value);
        }
        let block = self.block(|this| this.produce(expr, Goal::Value));
        self.builder.bind(
            origin,
            self.types.translate(expr.ty).lazy(),
            Op::Delay(Box::new(block)),
        )
    }

    /// Whether the value can be built at once, because doing so evaluates nothing.
    fn is_value(&mut self, expr: &'a Expr) -> bool {
        let (head, given) = match &expr.kind {
            ExprKind::Apply(head, arguments) => (&**head, arguments.len()),
            ExprKind::Variable(..) | ExprKind::Constructor(..) | ExprKind::Primitive(_) => {
                (expr, 0)
            }
            ExprKind::Error
            | ExprKind::Case(..)
            | ExprKind::Let(..)
            | ExprKind::Instantiate(..) => return false,
            _ => return true,
        };
        let Some(Meaning::Callee(callee)) = self.meaning(head) else {
            return false;
        };
        if let Callee::Constructor(variant) = callee
            && self
                .program
                .variant(variant)
                .fields
                .iter()
                .all(|field| !field.strict)
        {
            return true;
        }
        given < self.arity(callee)
    }

    /// One closure for each of `params`, nested, around what `body` writes.
    pub fn curried(
        &mut self,
        origin: Origin,
        params: &[Var],
        body: impl FnOnce(&mut Self) -> Atom,
    ) -> Atom {
        let [first, rest @ ..] = params else {
            return body(self);
        };
        let mut result = ir::Type::unit();
        let block = self.block(|this| {
            let value = this.curried(origin, rest, body);
            result = value.ty();
            value
        });
        self.closure(
            origin,
            Lambda::new(Vec::new(), vec![*first], result, Effect::Pure, block),
        )
    }

    /// Builds the cells from the last to the first, so that a long list is a flat run of
    /// statements.
    fn list(&mut self, list: &Expr, elements: &'a [Expr]) -> Atom {
        let ty = self.types.translate(list.ty);
        let mut rest = Atom::Nullary(ty, NIL.index);
        for element in elements.iter().rev() {
            let origin = self.origin("list", element.span);
            let head = self.suspend(element, "element");
            let tail = self.builder.ready(origin, rest);
            rest = self
                .builder
                .construct(origin, ty, CONS.index, vec![head, tail]);
        }
        rest
    }

    /// Runs the statements and then `last`, whose result is that of the whole.
    fn statements(&mut self, statements: &'a [Statement], last: &'a Expr) -> Atom {
        for (index, Statement { pattern, action }) in statements.iter().enumerate() {
            let outcome = self.produce(action, Goal::Run);
            if !self.bind_plainly(pattern.as_slice(), &[outcome]) {
                let ty = self.result_type(last.ty, Goal::Run);
                return self.match_one(pattern.as_slice(), &[outcome], ty, &mut |this, _| {
                    this.statements(&statements[index + 1..], last)
                });
            }
        }
        self.produce(last, Goal::Run)
    }

    pub fn evaluate(&mut self, operand: Operand<'a>, goal: Goal, origin: Origin) -> Atom {
        match operand {
            Operand::Source(expr) => self.produce(expr, goal),
            Operand::Lazy(lazy) => {
                let value = self.builder.force(origin, lazy);
                self.deliver(value, goal, origin)
            }
        }
    }

    pub fn delay(&mut self, operand: Operand<'a>) -> Atom {
        match operand {
            Operand::Source(expr) => self.suspend(expr, "argument"),
            Operand::Lazy(lazy) => lazy,
        }
    }
}
