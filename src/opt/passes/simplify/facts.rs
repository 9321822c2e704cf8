//! What is known about values at a point in a function, and the operations that this makes
//! needless.
//!
//! ```text
//! let a = force x
//! let b = force x          =>     (b is a)
//! let r = #ready(a)
//! let c = force r          =>     (c is a)
//! ```
//!
//! **Why it is sound.** A fact is learnt from an operation that has run on the way to this point,
//! and is forgotten at the end of its block. Only operations that give the same value each time are
//! remembered.

use super::calculations::{WIDENINGS, narrowed, on_words};
use super::folding::fold;
use crate::ir::layout::{Form, Layouts};
use crate::ir::{
    Atom, Calculation, Callee, Effect, Global, Inlining, Lambda, Mark, Op, Prim, Program, Purity,
    ScopedMap, Type, TypeKind, Var, is_mutable,
};
use crate::opt::fairness::may_copy_for;
use lazyc_runtime::layout::Held;
use smallvec::SmallVec;
use std::rc::Rc;

#[derive(Clone)]
pub enum Shape {
    /// The key that a case would choose, and the fields.
    Constructor(i64, Rc<[Atom]>),
    /// A `Ready` or `Wrap` of this.
    Holding(Atom),
    /// A lambda that is no wrapper, and a copy of it if it is small.
    Lambda(Option<Rc<Lambda>>),
    /// A thunk that was made at this depth.
    Thunk(u32),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Head {
    Prim(Prim),
    Construct(u32),
    Force,
    Call(Global),
    /// Of the closure that is the first operand.
    Apply,
    /// The word of which this calculation made an integer.
    Source(Calculation),
}

/// Whether they are counted as coercions makes no difference to their values.
const WRAP: Head = Head::Prim(Prim::Wrap { coercion: false });
const UNWRAP: Head = Head::Prim(Prim::Unwrap { coercion: false });
const READY: Head = Head::Prim(Prim::Ready);

/// An operation that gives the same value each time.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Expression {
    head: Head,
    ty: Type,
    operands: SmallVec<[Atom; 2]>,
}

impl Expression {
    fn new(head: Head, ty: Type, operands: &[Atom]) -> Self {
        let operands = operands.into();
        Self { head, ty, operands }
    }
}

#[derive(Clone, Copy)]
struct Computed {
    value: Atom,
    depth: u32,
}

/// A point that the facts can go back to.
pub struct Scope {
    shapes: Mark,
    computed: Mark,
}

pub struct Facts<'a> {
    program: &'a Program,
    layouts: &'a Layouts,
    shapes: ScopedMap<Var, Shape>,
    computed: ScopedMap<Expression, Computed>,
    /// The number of lambdas and thunks around this point.
    pub depth: u32,
}

impl<'a> Facts<'a> {
    pub fn new(program: &'a Program, layouts: &'a Layouts) -> Self {
        Self {
            program,
            layouts,
            shapes: ScopedMap::default(),
            computed: ScopedMap::default(),
            depth: 0,
        }
    }

    pub fn scope(&self) -> Scope {
        Scope {
            shapes: self.shapes.mark(),
            computed: self.computed.mark(),
        }
    }

    pub fn restore(&mut self, scope: Scope) {
        self.shapes.restore(scope.shapes);
        self.computed.restore(scope.computed);
    }

    fn expression(&self, op: &Op, ty: Type) -> Option<Expression> {
        let head = match op {
            Op::Prim(Prim::Wrap { .. }, _) => WRAP,
            Op::Prim(Prim::Unwrap { .. }, _) => UNWRAP,
            Op::Prim(Prim::TakeReady, _) | Op::Force(_) => Head::Force,
            Op::Prim(prim, _) if prim.purity() == Purity::Total => Head::Prim(*prim),
            Op::Construct(index, _) => Head::Construct(*index),
            // A call counts only if it gives a scalar, for a shared list would stay alive between
            // its uses.
            Op::Call(callee, ..) if ty.is_scalar() && self.may_share(*callee) => match callee {
                Callee::Global(function) => Head::Call(*function),
                Callee::Closure(_) => Head::Apply,
            },
            _ => return None,
        };
        let operands = op.atoms().copied().collect();
        Some(Expression { head, ty, operands })
    }

    /// Whether one call may stand for another with the same arguments.
    fn may_share(&self, callee: Callee) -> bool {
        match callee {
            // A copy that is still being made is not in the program, and so does not count.
            Callee::Global(global) => self.program.functions.get(&global).is_some_and(|it| {
                it.lambda.effect == Effect::Pure && it.lambda.inlining != Inlining::Never
            }),
            Callee::Closure(closure) => {
                let signature = closure.ty().signature();
                signature.is_some_and(|signature| signature.effect == Effect::Pure)
            }
        }
    }

    pub fn shape(&self, atom: Atom) -> Option<Shape> {
        let key = match atom {
            Atom::Var(var) => return self.shapes.get(&var).cloned(),
            Atom::Int(value) => value,
            Atom::Char(value) => value.into(),
            Atom::Nullary(_, index) => index.into(),
            _ => return None,
        };
        Some(Shape::Constructor(key, Rc::new([])))
    }

    /// Whether a function that is given this could do something with it at compile time.
    pub fn is_promising(&self, atom: Atom) -> bool {
        match atom.as_var().and_then(|var| self.shapes.get(&var)) {
            Some(Shape::Holding(inner)) => self.is_promising(*inner),
            Some(Shape::Constructor(_, fields)) => {
                !fields.is_empty() && may_copy_for(self.program, atom.ty())
            }
            Some(Shape::Lambda(_)) => true,
            Some(Shape::Thunk(_)) | None => false,
        }
    }

    pub fn learn_shape(&mut self, var: Var, shape: Shape) {
        self.shapes.insert(var, shape);
    }

    /// Learns that a value was made by this constructor from these fields.
    pub fn learn_constructor(&mut self, var: Var, key: i64, fields: &[Atom]) {
        // The fields of a mutable record may change, and another with the same fields is not the
        // same.
        let fields = if is_mutable(&self.program.datas, var.ty) {
            &[]
        } else {
            fields
        };
        if !fields.is_empty() {
            let expression = Expression::new(Head::Construct(key as u32), var.ty, fields);
            self.remember(expression, var.into());
        }
        self.shapes
            .insert(var, Shape::Constructor(key, fields.into()));
    }

    /// Learns that `var` is the result of `op`.
    pub fn learn(&mut self, var: Var, op: &Op) {
        match op {
            Op::Delay(_) => self.shapes.insert(var, Shape::Thunk(self.depth)),
            Op::Prim(Prim::NewArray, length) => {
                self.learn_inverse(Head::Prim(Prim::ArrayLength), var, length[0]);
            }
            Op::Construct(index, fields) => self.learn_constructor(var, (*index).into(), fields),
            _ => {
                if let Some(expression) = self.expression(op, var.ty) {
                    self.learn_expression(var, expression);
                }
            }
        }
    }

    fn learn_expression(&mut self, var: Var, expression: Expression) {
        let inverse = match expression.head {
            READY => Some(Head::Force),
            WRAP => Some(UNWRAP),
            UNWRAP => Some(WRAP),
            // Where `ready` costs nothing, it is better than keeping the old word in a register.
            Head::Force if self.allocates_when_ready(var.ty) => Some(READY),
            Head::Prim(Prim::Chr) => Some(Head::Prim(Prim::Ord)),
            Head::Prim(Prim::Calculate(widening)) if WIDENINGS.contains(&widening) => {
                self.learn_inverse(Head::Source(widening), var, expression.operands[0]);
                Some(Head::Prim(Prim::Calculate(Calculation::IntegerToInt)))
            }
            _ => None,
        };
        if let Some(inverse) = inverse {
            self.learn_inverse(inverse, var, expression.operands[0]);
        }
        if matches!(expression.head, READY | WRAP) {
            self.shapes
                .insert(var, Shape::Holding(expression.operands[0]));
        }
        self.remember(expression, var.into());
    }

    /// Learns that applying `head` to `operand` gives `result`.
    fn learn_inverse(&mut self, head: Head, operand: Var, result: Atom) {
        self.remember(
            Expression::new(head, result.ty(), &[operand.into()]),
            result,
        );
    }

    fn remember(&mut self, expression: Expression, value: Atom) {
        let depth = self.depth;
        self.computed.insert(expression, Computed { value, depth });
    }

    /// Whether a value of the type may need a box to go inside a `Lazy`.
    fn allocates_when_ready(&self, ty: Type) -> bool {
        let layout = self.layouts.of(ty);
        layout.is_none_or(|layout| layout.descriptor.held() == Held::InBox)
    }

    /// An operand that has the value of the operation.
    pub fn value_of(&self, op: &Op, ty: Type) -> Option<Atom> {
        if let Op::Prim(prim, args) = op
            && let Some(value) = fold(*prim, args, ty).or_else(|| self.answer(*prim, args))
        {
            return Some(value);
        }
        let expression = self.expression(op, ty)?;
        let Computed { value, depth } = *self.computed.get(&expression)?;
        let is_at_hand = depth == self.depth || value.as_var().is_none();
        (is_at_hand || self.is_worth_capturing(&expression, value)).then_some(value)
    }

    /// An operator that gives what a calculation on integers does, if they were all made of words
    /// that are still at hand.
    pub fn cheaper(&self, op: &Op) -> Option<Op> {
        let Op::Prim(Prim::Calculate(calculation), args) = op else {
            return None;
        };
        WIDENINGS.into_iter().find_map(|widening| {
            let operator = on_words(*calculation, widening)?;
            let words = args.iter().map(|arg| self.source(*arg, widening));
            Some(Op::Prim(
                Prim::Operate(operator),
                words.collect::<Option<_>>()?,
            ))
        })
    }

    fn source(&self, integer: Atom, widening: Calculation) -> Option<Atom> {
        let source = Expression::new(Head::Source(widening), Type::int(), &[integer]);
        match self.computed.get(&source) {
            Some(word) if word.depth == self.depth => Some(word.value),
            _ => narrowed(integer, widening),
        }
    }

    /// The answer to a test of a value's state, where its origin is known.
    fn answer(&self, test: Prim, args: &[Atom]) -> Option<Atom> {
        match (test, args) {
            (Prim::IsReady, [lazy]) => {
                let forced = Expression::new(Head::Force, lazy.ty().forced()?, args);
                if self.computed.get(&forced).is_some() {
                    return Some(Atom::bool(true));
                }
                // The test may always say no. Inside a closure, which runs later, that would be a
                // loss.
                let is_new =
                    matches!(self.shape(*lazy), Some(Shape::Thunk(at)) if at == self.depth);
                is_new.then(|| Atom::bool(false))
            }
            (Prim::Wraps(_), [closure]) => {
                let is_plain = matches!(self.shape(*closure), Some(Shape::Lambda(_)));
                is_plain.then(|| Atom::bool(false))
            }
            _ => None,
        }
    }

    /// A closure captures a value from outside only if that saves it an evaluation or an
    /// allocation.
    fn is_worth_capturing(&self, expression: &Expression, value: Atom) -> bool {
        let ty = value.ty();
        let saves = match expression.head {
            Head::Force | Head::Call(_) | Head::Apply | UNWRAP => true,
            Head::Construct(_) => self.layouts.is_word(ty),
            READY => self.allocates_when_ready(expression.operands[0].ty()),
            // A literal has a static box.
            WRAP => {
                matches!(ty.kind(), TypeKind::Boxed(_)) && expression.operands[0].as_var().is_some()
            }
            Head::Prim(_) | Head::Source(_) => false,
        };
        // Under a uniform strategy a closure may not capture anything raw.
        let is_raw = || self.layouts.form(ty) == Some(Form::Product) || !self.layouts.is_word(ty);
        saves && !(self.program.uniform && is_raw())
    }
}
