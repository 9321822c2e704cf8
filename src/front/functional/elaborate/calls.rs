//! Applications. A known function with enough arguments is called directly, and a constructor or
//! primitive is expanded in place. With too few arguments, either is wrapped in closures that
//! collect the rest.

use super::declarations::MethodType;
use super::evidence::Dictionary;
use super::names::{Callee, Meaning};
use super::{Elaborator, Goal, Held};
use crate::front::functional::typed::{Expr, ExprKind};
use crate::front::source::Span;
use crate::ir::{self, Atom, Op, Origin, Var};

/// An argument: as written, or already suspended.
#[derive(Clone, Copy)]
pub enum Operand<'a> {
    Source(&'a Expr),
    Lazy(Atom),
}

/// A call with exactly the arguments that its callee takes.
pub struct Call<'a, 'b> {
    pub operands: &'b [Operand<'a>],
    pub result: ir::Type,
    pub goal: Goal,
    pub span: Span,
    pub origin: Origin,
}

impl<'a> Elaborator<'a> {
    pub fn arity(&self, callee: &Callee) -> usize {
        match callee {
            Callee::Function { definition, .. } => definition.parameters.len(),
            Callee::Selected(selection) => {
                let method = MethodType::of(self.program, selection.method);
                method.parameters.len()
            }
            Callee::Coerced(..) | Callee::Missing(..) => 0,
            Callee::Constructor { variant, .. } => self.program.variant(*variant).fields.len(),
            Callee::Identity => 1,
            Callee::Primitive(primitive) => primitive.arity(),
        }
    }

    pub fn application(&mut self, head: &'a Expr, operands: Vec<Operand<'a>>, goal: Goal) -> Atom {
        if let Some(meaning) = self.meaning(head) {
            let ty = self.types.translate(head.ty);
            return self.apply_meaning(meaning, ty, head.span, &operands, goal);
        }
        match &head.kind {
            ExprKind::Apply(inner, arguments) => {
                let all = arguments.iter().map(Operand::Source).chain(operands);
                self.application(inner, all.collect(), goal)
            }
            ExprKind::Supply(inner, evidence) => {
                let dictionaries = self.dictionaries_for(evidence);
                let passed = self.pass_all(&dictionaries).into_iter().map(Operand::Lazy);
                self.application(inner, passed.chain(operands).collect(), goal)
            }
            ExprKind::Number { general, .. } => self.application(general, operands, goal),
            ExprKind::Lambda(patterns, body) if patterns.len() == operands.len() => {
                let arguments: Vec<Held> = operands.iter().map(|&it| self.hold(it)).collect();
                self.clause(patterns, &arguments, body, goal)
            }
            _ => {
                let origin = self.origin("value", head.span);
                let function = self.produce(head, Goal::Value);
                self.apply_closure(function, &operands, goal, origin)
            }
        }
    }

    /// Applies a name of type `ty` that stands at `span`.
    pub fn apply_meaning(
        &mut self,
        meaning: Meaning<'a>,
        ty: ir::Type,
        span: Span,
        operands: &[Operand<'a>],
        goal: Goal,
    ) -> Atom {
        let callee = match meaning {
            Meaning::Callee(callee) => callee,
            Meaning::Value(held) => {
                let origin = self.origin("value", span);
                let name = match held {
                    Held::Lazy(Atom::Var(var)) => origin.renamed(var.origin.name()),
                    _ => origin,
                };
                let function = self.force(held, name);
                return self.apply_closure(function, operands, goal, origin);
            }
        };
        let origin = self.origin(callee.result_name(), span);
        let arity = self.arity(&callee);
        let (parameters, result) = peel(ty, arity);
        let mut call = Call {
            operands,
            result,
            goal,
            span,
            origin,
        };
        if operands.len() < arity {
            return self.partial(&callee, &parameters[operands.len()..], &call);
        }
        if operands.len() == arity {
            return self.call(&callee, &call);
        }
        let extra;
        (call.operands, extra) = operands.split_at(arity);
        call.goal = Goal::Value;
        let function = self.call(&callee, &call);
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

    /// Closures that collect arguments of the `missing` types, and then complete the call.
    fn partial(&mut self, callee: &Callee<'a>, missing: &[ir::Type], call: &Call<'a, '_>) -> Atom {
        // A monomorphic closure of one parameter is a function value as it stands.
        if let Callee::Function {
            target: ir::Callee::Closure(closure),
            types,
            dictionaries,
            definition,
        } = callee
            && types.is_empty()
            && dictionaries.is_empty()
            && definition.parameters.len() == 1
        {
            return *closure;
        }
        let new_param = |&ty| Var::new(call.origin.renamed("argument"), ty);
        let params: Vec<Var> = missing.iter().map(new_param).collect();
        // The given arguments are suspended outside the closures, so that all calls share them.
        let mut operands = Vec::with_capacity(call.operands.len() + params.len());
        for &operand in call.operands {
            operands.push(Operand::Lazy(self.delay(operand)));
        }
        operands.extend(params.iter().map(|&param| Operand::Lazy(param.into())));
        let complete = Call {
            operands: &operands,
            goal: Goal::Value,
            ..*call
        };
        self.curried(call.origin, &params, |this| this.call(callee, &complete))
    }

    fn call(&mut self, callee: &Callee<'a>, call: &Call<'a, '_>) -> Atom {
        let origin = call.origin;
        let value = match callee {
            Callee::Primitive(primitive) => return self.primitive(*primitive, call),
            Callee::Identity => return self.evaluate(call.operands[0], call.goal, origin),
            Callee::Coerced(newtype, wrapped) => self.coerced(*newtype, wrapped, call),
            Callee::Constructor {
                variant,
                hidden,
                dictionaries,
            } => self.construct(*variant, hidden, dictionaries, call),
            Callee::Function {
                definition,
                target,
                types,
                dictionaries,
            } => {
                let mut arguments = match target {
                    ir::Callee::Closure(_) => Vec::new(),
                    ir::Callee::Global(_) => self.message_arguments(definition, call.span),
                };
                arguments.extend(self.arguments(dictionaries, call));
                let op = Op::Call(*target, types.clone(), arguments);
                self.builder.bind(origin, call.result, op)
            }
            Callee::Selected(selection) => {
                let arguments = self.arguments(&selection.dictionaries, call);
                let method = self.select(selection.dictionary, selection.method, origin);
                if method.ty().forced().is_some() {
                    self.builder.force(origin, method)
                } else {
                    let types = selection.types.clone();
                    self.builder.apply(origin, method, types, arguments)
                }
            }
            Callee::Missing(name, instance) => self.nest(origin, call.result, |this| {
                this.missing_method(*name, *instance)
            }),
        };
        self.deliver(value, call.goal, origin)
    }

    /// The dictionaries and then the operands, all as `Lazy`s.
    fn arguments(&mut self, dictionaries: &[Dictionary], call: &Call<'a, '_>) -> Vec<Atom> {
        let mut arguments = self.pass_all(dictionaries);
        for &operand in call.operands {
            arguments.push(self.delay(operand));
        }
        arguments
    }
}

/// The first `count` parameters of a curried function's type, and what it gives for them.
fn peel(mut ty: ir::Type, count: usize) -> (Vec<ir::Type>, ir::Type) {
    let mut parameters = Vec::with_capacity(count);
    for _ in 0..count {
        let signature = ty
            .signature()
            .expect("a callee's type shows its parameters");
        parameters.push(signature.params[0]);
        ty = signature.result;
    }
    (parameters, ty)
}
