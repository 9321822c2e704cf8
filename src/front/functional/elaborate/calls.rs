//! Applications. A known function with enough arguments is called directly, and a constructor or primitive is
//! expanded in place. With too few arguments, either is wrapped in closures that collect the rest.

use super::{Elaborator, Goal, Local, is_shared};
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
    /// A definition at type arguments, with its closure if it is local.
    Function(&'a Definition, &'a [Type], Option<Var>),
    Constructor(VariantId),
    Primitive(Primitive),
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
    /// What `head` is and how many arguments it takes, if that is known.
    pub fn callee(&self, head: &'a Expr) -> Option<(Callee<'a>, usize)> {
        let primitive = |primitive: Primitive| (Callee::Primitive(primitive), primitive.arity());
        let (definition, arguments, closure) = match &head.kind {
            ExprKind::Constructor(variant) => {
                return Some((
                    Callee::Constructor(*variant),
                    self.program.variant(*variant).fields.len(),
                ));
            }
            ExprKind::Primitive(it) => return Some(primitive(*it)),
            ExprKind::Variable(binder, arguments) if self.tied(*binder, arguments).is_some() => {
                return None;
            }
            ExprKind::Variable(binder, arguments) => match self.locals.get(binder) {
                Some(&Local::Function(closure, definition)) => {
                    (definition, arguments, Some(closure))
                }
                Some(Local::Value(_)) => return None,
                None => (self.program.definitions.get(binder)?, arguments, None),
            },
            _ => return None,
        };
        if let Some(it) = definition.primitive {
            return Some(primitive(it));
        }
        let arguments = if arguments.is_empty() {
            &definition.type_parameters
        } else {
            arguments
        };
        (!is_shared(definition)).then_some((
            Callee::Function(definition, arguments, closure),
            definition.parameters.len(),
        ))
    }

    pub fn application(&mut self, head: &'a Expr, operands: Vec<Operand<'a>>, goal: Goal) -> Atom {
        if let ExprKind::Apply(inner, arguments) = &head.kind {
            return self.application(
                inner,
                arguments
                    .iter()
                    .map(Operand::Source)
                    .chain(operands)
                    .collect(),
                goal,
            );
        }
        let callee = self.callee(head);
        let origin = self.origin(
            callee.map_or("value", |(callee, _)| self.name_of(callee)),
            head.span,
        );
        let (mut value, extra) = match callee {
            Some((callee, arity)) if operands.len() < arity => {
                return self.partial(head, callee, arity, operands, origin);
            }
            Some((callee, arity)) => {
                let (operands, extra) = operands.split_at(arity);
                let (_, result) = self.peel(head.ty, arity);
                let call = Call {
                    operands,
                    result,
                    goal: if extra.is_empty() { goal } else { Goal::Value },
                    span: head.span,
                    origin,
                };
                let value = self.call(callee, &call);
                if extra.is_empty() {
                    return value;
                }
                (value, extra)
            }
            None => (self.function_value(head, origin), &operands[..]),
        };
        for &operand in extra {
            let argument = self.delay(operand);
            value = self
                .builder
                .apply(origin, value, Vec::new(), vec![argument]);
        }
        self.deliver(value, goal, origin)
    }

    fn function_value(&mut self, head: &'a Expr, origin: Origin) -> Atom {
        match self.held(head) {
            Some(super::Held::Lazy(Atom::Var(var))) => self
                .builder
                .force(origin.renamed(var.origin.name()), var.into()),
            Some(held) => self.force(held, origin),
            None => self.produce(head, Goal::Value),
        }
    }

    /// A name for the variable that holds a callee's result.
    fn name_of(&self, callee: Callee<'a>) -> &'a str {
        match callee {
            Callee::Function(definition, ..) => &definition.binder.name.text,
            Callee::Constructor(_) => "data",
            Callee::Primitive(_) => "result",
        }
    }

    /// The first `count` parameters of a function type, and what it gives for them.
    fn peel(&self, mut ty: Type, count: usize) -> (Vec<Type>, Type) {
        let parameters = (0..count).map_while(|_| {
            let (parameter, result) = self.program.arrow(ty)?;
            ty = result;
            Some(parameter)
        });
        (parameters.collect(), ty)
    }

    fn partial(
        &mut self,
        head: &Expr,
        callee: Callee<'a>,
        arity: usize,
        given: Vec<Operand<'a>>,
        origin: Origin,
    ) -> Atom {
        if let (Callee::Function(_, [], Some(closure)), 1) = (callee, arity) {
            return closure.into();
        }
        let (types, result) = self.peel(head.ty, arity);
        let argument = origin.renamed("argument");
        let params: Vec<Var> = types[given.len()..]
            .iter()
            .map(|&ty| Var::new(argument, self.types.translate(ty).lazy()))
            .collect();
        let given = given.into_iter().map(|operand| self.delay(operand));
        let operands: Vec<Operand> = given
            .chain(ir::atoms_of(&params))
            .map(Operand::Lazy)
            .collect();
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
            Callee::Constructor(variant) => {
                let fields = self
                    .program
                    .variant(variant)
                    .fields
                    .iter()
                    .zip(call.operands)
                    .map(|(field, &operand)| {
                        if field.strict {
                            self.evaluate(operand, Goal::Value, call.origin)
                        } else {
                            self.delay(operand)
                        }
                    });
                let fields = fields.collect();
                self.builder.construct(
                    call.origin,
                    self.types.translate(call.result),
                    variant.index,
                    fields,
                )
            }
            Callee::Function(definition, types, closure) => {
                let arguments = call
                    .operands
                    .iter()
                    .map(|&operand| self.delay(operand))
                    .collect();
                let callee = closure.map_or_else(
                    || ir::Callee::Global(self.global(definition)),
                    |var| ir::Callee::Closure(var.into()),
                );
                let op = Op::Call(callee, self.types.translate_all(types), arguments);
                let value = self
                    .builder
                    .bind(call.origin, self.types.translate(call.result), op);
                self.deliver(value, call.goal, call.origin)
            }
        }
    }
}
