//! The typing rule for applications, and the choice of what to blame for a wrong argument.
//!
//! Arguments are checked in rounds, each of as many as the function's type is then known to take:
//! in `id not True`, only checking `not` shows that there is a second parameter. Before the last
//! round the result meets what is expected of it, so that an error is found in the argument that
//! causes it rather than at the whole call.

use super::Checker;
use super::errors::{Expected, Reason};
use crate::front::functional::builtins::Primitive;
use crate::front::functional::tree::{self, Operator};
use crate::front::functional::typed::{Expr, ExprKind};
use crate::front::source::Span;
use crate::front::types::{Shape, Type};

/// Arguments that are checked together.
struct Round<'a> {
    function: &'a Expr,
    operator: Option<Operator>,
    /// Whether the call stands for other syntax, so that the program does not show the function.
    is_implied: bool,
    arguments: &'a [tree::Expr],
    /// The type of each argument, resolved.
    parameters: Vec<Type>,
    /// What the function gives for them.
    result: Type,
    /// What is expected of the whole application, if this is its last round.
    outer: Option<Expected>,
}

impl Checker<'_> {
    pub fn application(
        &mut self,
        head: &tree::Expr,
        written: &[tree::Expr],
        operator: Option<Operator>,
        span: Span,
        expected: Option<Expected>,
    ) -> Expr {
        let function = self.infer(head);
        self.apply(function, written, operator, span, expected)
    }

    fn apply(
        &mut self,
        function: Expr,
        written: &[tree::Expr],
        operator: Option<Operator>,
        span: Span,
        expected: Option<Expected>,
    ) -> Expr {
        let mut ty = function.ty;
        let mut arguments = Vec::with_capacity(written.len());
        let mut unmet = expected;
        while arguments.len() < written.len() && !self.is_polymorphic(ty) {
            let remaining = &written[arguments.len()..];
            let (parameters, result) =
                self.next_parameters(&function, ty, arguments.len(), remaining);
            let is_last = parameters.len() == remaining.len() && !self.is_polymorphic(result);
            let round = Round {
                function: &function,
                is_implied: operator.is_none() && function.span == span,
                operator,
                arguments: &remaining[..parameters.len()],
                parameters,
                result,
                outer: if is_last { expected } else { None },
            };
            // The reasons depend on what is still unknown, so they come before any unification.
            let reasons: Vec<Reason> = (0..round.arguments.len())
                .map(|index| self.argument_reason(&round, index))
                .collect();
            if let Some(outer) = round.outer
                && self.types().unify(outer.ty, result).is_ok()
            {
                unmet = None;
            }
            let faults = self.faults;
            self.check_round(&round, &reasons, &mut arguments);
            // After a wrong argument, a result that is unknown or unwanted is no further error.
            let is_spoilt = self.faults > faults && (unmet.is_some() || self.is_unknown(result));
            ty = if is_spoilt { Type::ERROR } else { result };
        }
        let remaining = &written[arguments.len()..];
        let kind = ExprKind::Apply(Box::new(function), arguments);
        let mut value = Expr { kind, ty, span };
        // A `forall` or a context right of an arrow is met only after the arguments before it.
        if self.is_polymorphic(ty) && (unmet.is_some() || !remaining.is_empty()) {
            value = self.instantiated(value, Vec::new());
        }
        if !remaining.is_empty() {
            return self.apply(value, remaining, operator, span, expected);
        }
        if let Some(expected) = unmet {
            self.require(expected, value.ty, span);
        }
        value
    }

    /// The parameters that `ty` is known to have for the `remaining` arguments, at least one, and
    /// its result after them. `ty` is what `function` gives for `taken` arguments.
    fn next_parameters(
        &mut self,
        function: &Expr,
        ty: Type,
        taken: usize,
        remaining: &[tree::Expr],
    ) -> (Vec<Type>, Type) {
        let (first, mut result) = self.as_function(ty).unwrap_or_else(|| {
            self.too_many_arguments(function, taken, remaining[0].span);
            (Type::ERROR, Type::ERROR)
        });
        let mut parameters = vec![self.program.types.resolve(first)];
        while parameters.len() < remaining.len()
            && let Some((parameter, rest)) = self.arrow(result)
        {
            parameters.push(self.program.types.resolve(parameter));
            result = rest;
        }
        (parameters, result)
    }

    fn check_round(&mut self, round: &Round, reasons: &[Reason], checked: &mut Vec<Expr>) {
        let faults = self.faults;
        let is_confusable = round
            .operator
            .is_some_and(|operator| operator.is_confusable);
        let follows_error = round.outer.is_some_and(|outer| self.is_error(outer.ty));
        for (index, argument) in round.arguments.iter().enumerate() {
            // The wrong operator is one mistake, however many operands its chain has.
            let is_excused = is_confusable && (follows_error || self.faults > faults);
            let ty = if is_excused {
                Type::ERROR
            } else {
                round.parameters[index]
            };
            checked.push(self.check(argument, Expected::new(ty, reasons[index])));
        }
    }

    /// Why an argument must have its type. Where the function takes anything, the reason lies
    /// elsewhere: in what is expected of its result, as for the branches of `if`, or in the
    /// argument before.
    fn argument_reason(&self, round: &Round, index: usize) -> Reason {
        let parameter = round.parameters[index];
        let is_result = parameter == self.program.types.resolve(round.result);
        let repeats = index > 0 && round.parameters[index - 1] == parameter;
        let outer = round.outer.filter(|outer| !self.is_unknown(outer.ty));
        if round.is_implied {
            let is_conditional = matches!(round.function.kind, ExprKind::Primitive(Primitive::If));
            return match (index, outer) {
                (0, _) if is_conditional => Reason::Condition,
                (_, Some(outer)) => outer.reason,
                (2, None) if is_conditional => Reason::Earlier(round.arguments[1].span, "branch"),
                (1.., None) if !is_conditional => Reason::Earlier(round.arguments[0].span, "part"),
                _ => Reason::None,
            };
        }
        match (self.shape(parameter), outer) {
            (Shape::Variable(None), Some(outer)) if is_result => outer.reason,
            (Shape::Variable(_), None) if repeats => {
                let what = if round.operator.is_some() {
                    "operand"
                } else {
                    "argument"
                };
                Reason::Earlier(round.arguments[index - 1].span, what)
            }
            _ => match round.operator {
                Some(operator) => Reason::Operand(round.function.span, operator.symbol),
                None => Reason::Argument(round.function.span, round.function.ty),
            },
        }
    }
}
