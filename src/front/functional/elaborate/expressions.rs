//! Expressions, either evaluated on the spot or suspended.

use super::calls::Operand;
use super::evidence::Dictionary;
use super::names::{Callee, Meaning};
use super::{Elaborator, Goal, Held};
use crate::front::functional::builtins::{Action, CONS, NIL, Operation};
use crate::front::functional::tree::Literal;
use crate::front::functional::typed::{Expr, ExprKind, Given, Statement};
use crate::front::types::Type;
use crate::ir::{self, Atom, Effect, End, Lambda, Origin, Var};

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
        let expr = self.forwarded(expr).unwrap_or(expr);
        let value = match &expr.kind {
            ExprKind::Error => unreachable!("the program has no errors"),
            ExprKind::Literal(value) => return literal(*value),
            ExprKind::Variable(..)
            | ExprKind::Constructor(..)
            | ExprKind::Primitive(_)
            | ExprKind::Number { .. }
            | ExprKind::Supply(..)
            | ExprKind::Apply(..) => {
                return self.application(expr, Vec::new(), goal);
            }
            ExprKind::Case(scrutinee, arms) => return self.case(expr, scrutinee, arms, goal),
            ExprKind::Match {
                scrutinees,
                clauses,
                failure,
            } => return self.lazy_match(expr, scrutinees, clauses, *failure, goal),
            ExprKind::Guarded(_) => unreachable!("guards stand only in a clause"),
            ExprKind::Let(groups, body) => {
                return self.with_groups(groups, |this| this.produce(body, goal));
            }
            ExprKind::Sequence(statements, last) if goal == Goal::Run => {
                return self.statements(statements, last);
            }
            ExprKind::Sequence(statements, last) => {
                let origin = self.origin("action", expr.span);
                let ty = self.types.translate(expr.ty);
                let action = self.action(ty, |this| this.statements(statements, last));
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
                    this.clause(patterns, &Held::all(&params), body, Goal::Value)
                })
            }
            ExprKind::Generalise(parameters, body) => {
                let lambda = self.type_abstraction(parameters, body);
                let origin = self.origin("polymorphic", expr.span);
                self.closure(origin, lambda)
            }
            ExprKind::Assume(givens, body) => {
                let origin = self.origin("overloaded", expr.span);
                self.assuming(givens, body, origin)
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
        let (variables, scope) = self.types.enter_fresh(parameters);
        let result = self.types.translate(body.ty);
        let body = self.abstraction(&variables, &[], |this| {
            End::Return(this.produce(body, Goal::Value))
        });
        self.types.leave(scope);
        Lambda::new(variables, Vec::new(), result, Effect::Pure, body)
    }

    /// One closure for each given, nested, around the body.
    fn assuming(&mut self, givens: &[Given], body: &'a Expr, origin: Origin) -> Atom {
        let Some((first, rest)) = givens.split_at_checked(1) else {
            return self.produce(body, Goal::Value);
        };
        let passed = self.dictionary_parameters(first, origin);
        let entered = self.enter((&[], &[]), (first, &[Dictionary::passed(passed[0])]));
        let mut result = ir::Type::unit();
        let block = self.abstraction(&[], &passed, |this| {
            let value = this.assuming(rest, body, origin);
            result = value.ty();
            End::Return(value)
        });
        self.leave(entered);
        let lambda = Lambda::new(Vec::new(), passed, result, Effect::Pure, block);
        self.closure(origin, lambda)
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
        let expr = self.without_newtypes(expr);
        let origin = self.origin(name, expr.span);
        if let Some(held) = self.at_hand(expr) {
            return self.as_lazy(held, origin);
        }
        if self.is_value(expr) {
            let value = self.produce(expr, Goal::Value);
            return self.builder.ready(origin, value);
        }
        self.thunk(origin, |this| this.produce(expr, Goal::Value))
    }

    /// The same, but a value that is at hand stays in the forms that it has.
    pub fn hold_source(&mut self, expr: &'a Expr, name: &str) -> Held {
        match self.at_hand(expr) {
            Some(held) => held,
            None => Held::Lazy(self.suspend(expr, name)),
        }
    }

    /// The value of an expression, if it takes no code to name it.
    pub fn at_hand(&mut self, expr: &'a Expr) -> Option<Held> {
        let expr = self.without_newtypes(expr);
        match self.meaning(expr)? {
            Meaning::Value(held) => Some(held),
            Meaning::Callee(_) => None,
        }
    }

    /// What is inside the constructors of erased newtypes that stand around an expression, and
    /// inside an abstraction that only forwards.
    fn without_newtypes(&mut self, mut expr: &'a Expr) -> &'a Expr {
        while let ExprKind::Apply(head, arguments) = &expr.kind
            && let (ExprKind::Constructor(variant, _), [inner]) = (&head.kind, &arguments[..])
            && self.types.is_erased(variant.data)
        {
            expr = inner;
        }
        self.forwarded(expr).unwrap_or(expr)
    }

    /// Whether the value can be built at once, because doing so evaluates nothing.
    fn is_value(&mut self, expr: &'a Expr) -> bool {
        let (mut head, mut given) = (expr, 0);
        while let ExprKind::Apply(function, arguments) = &head.kind {
            (head, given) = (function, given + arguments.len());
        }
        let callee = match &head.kind {
            ExprKind::Literal(_)
            | ExprKind::Tuple(_)
            | ExprKind::List(_)
            | ExprKind::Lambda(..)
            | ExprKind::Sequence(..)
            | ExprKind::Generalise(..)
            | ExprKind::Assume(..) => return given == 0,
            _ => match self.meaning(head) {
                Some(Meaning::Callee(callee)) => callee,
                _ => return false,
            },
        };
        let arity = self.arity(&callee);
        match callee {
            _ if given != arity => given < arity,
            Callee::Constructor { variant, .. } => {
                (0..arity).all(|index| !self.is_strict_field(variant, index))
            }
            // These make a closure, in which their operands are run.
            Callee::Primitive(primitive) => matches!(
                primitive.row().operation,
                Operation::Action(Action::Bind | Action::Then)
            ),
            _ => false,
        }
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
        let (block, result) = self.typed_block(|this| this.curried(origin, rest, body));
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
            let outcome = Held::Lazy(self.produce(action, Goal::Run));
            if !self.bind_plainly(pattern.as_slice(), &[outcome]) {
                let ty = self.types.translate(last.ty);
                return self.match_one(pattern.as_slice(), &[outcome], ty, Goal::Run, |this, _| {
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

    /// An operand, without evaluating anything.
    pub fn hold(&mut self, operand: Operand<'a>) -> Held {
        match operand {
            Operand::Source(expr) => self.hold_source(expr, "argument"),
            Operand::Lazy(lazy) => Held::Lazy(lazy),
        }
    }

    pub fn delay(&mut self, operand: Operand<'a>) -> Atom {
        match operand {
            Operand::Source(expr) => self.suspend(expr, "argument"),
            Operand::Lazy(lazy) => lazy,
        }
    }
}
