//! What is known about values at a point in a function, and the operations that it makes needless.

use crate::ir::layout::Layouts;
use crate::ir::*;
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
}

/// An operation that gives the same value each time, its type and its operands.
type Expression = (Head, Type, SmallVec<[Atom; 2]>);

pub struct Facts<'a> {
    program: &'a Program,
    layouts: &'a Layouts,
    /// The function that is being simplified, which is not in the program meanwhile.
    own: (Global, Effect),
    shapes: ScopedMap<Var, Shape>,
    /// With the depth at which each was computed.
    computed: ScopedMap<Expression, (Atom, u32)>,
    /// The number of lambdas and thunks around this point.
    pub depth: u32,
}

const WRAP: Head = Head::Prim(Prim::Wrap { coercion: false });
const UNWRAP: Head = Head::Prim(Prim::Unwrap { coercion: false });

impl<'a> Facts<'a> {
    pub fn new(program: &'a Program, layouts: &'a Layouts, own: (Global, Effect)) -> Self {
        Self {
            program,
            layouts,
            own,
            shapes: ScopedMap::default(),
            computed: ScopedMap::default(),
            depth: 0,
        }
    }

    /// A call counts only if it gives a scalar, for a shared list would stay alive between its uses.
    fn expression(&self, op: &Op, ty: Type) -> Option<Expression> {
        let head = match op {
            Op::Prim(Prim::Wrap { .. }, _) => WRAP,
            Op::Prim(Prim::Unwrap { .. }, _) => UNWRAP,
            Op::Prim(Prim::TakeReady, _) | Op::Force(_) => Head::Force,
            Op::Prim(prim, _) if prim.purity() == Purity::Total => Head::Prim(*prim),
            Op::Construct(index, _) => Head::Construct(*index),
            Op::Call(Callee::Global(callee), ..) if ty.is_scalar() && self.is_pure(*callee) => {
                Head::Call(*callee)
            }
            _ => return None,
        };
        Some((head, ty, op.atoms().copied().collect()))
    }

    fn is_pure(&self, function: Global) -> bool {
        let effect = self
            .program
            .functions
            .get(&function)
            .map(|found| found.lambda.effect);
        effect == Some(Effect::Pure) || (function, Effect::Pure) == self.own
    }

    pub fn mark(&self) -> [Mark; 2] {
        [self.shapes.mark(), self.computed.mark()]
    }

    pub fn restore(&mut self, [shapes, computed]: [Mark; 2]) {
        self.shapes.restore(shapes);
        self.computed.restore(computed);
    }

    pub fn shape(&self, atom: Atom) -> Option<Shape> {
        let constant = |key| Some(Shape::Constructor(key, Rc::new([])));
        match atom {
            Atom::Var(var) => self.shapes.get(&var).cloned(),
            Atom::Int(value) => constant(value),
            Atom::Char(value) => constant(u32::from(value).into()),
            Atom::Nullary(_, index) => constant(index.into()),
            _ => None,
        }
    }

    /// Whether a function that is given this could do something with it at compile time.
    pub fn is_promising(&self, atom: Atom) -> bool {
        match atom.as_var().and_then(|var| self.shapes.get(&var)) {
            Some(Shape::Holding(inner)) => self.is_promising(*inner),
            Some(Shape::Constructor(_, fields)) => !fields.is_empty(),
            Some(Shape::Lambda(_)) => true,
            Some(Shape::Thunk(_)) | None => false,
        }
    }

    pub fn learn_shape(&mut self, var: Var, shape: Shape) {
        self.shapes.insert(var, shape);
    }

    /// Learns that a value was made by this constructor from these fields.
    pub fn learn_constructor(&mut self, var: Var, key: i64, fields: Vec<Atom>) {
        let is_mutable = data_of(&self.program.datas, var.ty).is_some_and(|data| data.mutable);
        if !is_mutable && !fields.is_empty() {
            self.computed.insert(
                (Head::Construct(key as u32), var.ty, fields[..].into()),
                (var.into(), self.depth),
            );
        }
        self.shapes.insert(
            var,
            Shape::Constructor(
                key,
                if is_mutable {
                    Rc::new([])
                } else {
                    fields.into()
                },
            ),
        );
    }

    pub fn learn(&mut self, var: Var, op: &Op) {
        if let Op::Delay(_) = op {
            self.shapes.insert(var, Shape::Thunk(self.depth));
        }
        if let Op::Prim(Prim::NewArray, length) = op {
            self.learn_inverse(Head::Prim(Prim::ArrayLength), var, length[0]);
        }
        let Some(found @ (head, ..)) = self.expression(op, var.ty) else {
            return;
        };
        let operands = found.2.to_vec();
        match head {
            Head::Construct(index) => return self.learn_constructor(var, index.into(), operands),
            Head::Prim(Prim::Ready) | WRAP => {
                self.shapes.insert(var, Shape::Holding(operands[0]));
                self.learn_inverse(
                    if head == WRAP { UNWRAP } else { Head::Force },
                    var,
                    operands[0],
                );
            }
            Head::Force if self.allocates_when_ready(var.ty) => {
                self.learn_inverse(Head::Prim(Prim::Ready), var, operands[0])
            }
            UNWRAP => self.learn_inverse(WRAP, var, operands[0]),
            Head::Prim(Prim::Chr) => self.learn_inverse(Head::Prim(Prim::Ord), var, operands[0]),
            _ => {}
        }
        self.computed.insert(found, (var.into(), self.depth));
    }

    fn learn_inverse(&mut self, head: Head, of: Var, result: Atom) {
        self.computed.insert(
            (head, result.ty(), [of.into()][..].into()),
            (result, self.depth),
        );
    }

    fn allocates_when_ready(&self, ty: Type) -> bool {
        self.layouts
            .of(ty)
            .is_none_or(|layout| layout.descriptor.held() == Held::InBox)
    }

    /// An operand that has the value of the operation.
    pub fn value_of(&self, op: &Op, ty: Type) -> Option<Atom> {
        if let Op::Prim(prim, args) = op
            && let Some(folded) = self.fold(*prim, args, ty)
        {
            return Some(folded);
        }
        self.lookup(&self.expression(op, ty)?)
    }

    /// A closure captures a value from outside only if that saves it an evaluation or an allocation.
    fn lookup(&self, expression: &Expression) -> Option<Atom> {
        let (value, depth) = *self.computed.get(expression)?;
        if depth == self.depth || value.as_var().is_none() {
            return Some(value);
        }
        let saves = match expression.0 {
            Head::Force | Head::Call(_) | UNWRAP => true,
            Head::Construct(_) => self.layouts.is_word(value.ty()),
            Head::Prim(Prim::Ready) => self.allocates_when_ready(expression.2[0].ty()),
            WRAP => {
                matches!(value.ty().kind(), TypeKind::Boxed(_))
                    && expression.2[0].as_var().is_some()
            }
            Head::Prim(_) => false,
        };
        let is_allowed = !self.program.uniform
            || self.layouts.form(value.ty()) != Some(layout::Form::Product)
                && self.layouts.is_word(value.ty());
        (saves && is_allowed).then_some(value)
    }

    /// The raw integer in a tagged one, if it is at hand because the tagged one was made from it.
    pub fn untagged(&self, tagged: Atom) -> Option<Atom> {
        let is_made = matches!(self.shape(tagged), Some(Shape::Holding(_)));
        self.lookup(&(UNWRAP, Type::int(), [tagged][..].into()))
            .filter(|_| is_made)
    }

    fn fold(&self, prim: Prim, args: &[Atom], ty: Type) -> Option<Atom> {
        use Operator::*;
        Some(match (prim, args) {
            (Prim::Operate(Divide | Remainder), [_, Atom::Int(0)]) => return None,
            (Prim::Operate(Add | Subtract), [same, Atom::Int(0)])
            | (Prim::Operate(Multiply | Divide), [same, Atom::Int(1)])
            | (Prim::Operate(Add), [Atom::Int(0), same])
            | (Prim::Operate(Multiply), [Atom::Int(1), same]) => *same,
            (Prim::Operate(operator), [first, rest @ ..]) => {
                let result = operator.apply(
                    literal_bits(*first)?,
                    rest.first().map_or(Some(0), |atom| literal_bits(*atom))?,
                );
                match ty.kind() {
                    TypeKind::Int => Atom::Int(result as i64),
                    TypeKind::Float => Atom::Float(result),
                    _ => Atom::bool(result != 0),
                }
            }
            (Prim::Ord, [Atom::Char(value)]) => Atom::Int(u32::from(*value).into()),
            (Prim::Chr, [Atom::Int(value)]) => {
                Atom::Char(char::from_u32(u32::try_from(*value).ok()?)?)
            }
            (Prim::StringLength, [Atom::String(bytes)]) => Atom::Int(bytes.len() as i64),
            (Prim::StringByte, [Atom::String(bytes), Atom::Int(index)]) => {
                Atom::Int((*bytes.get(*index as usize)?).into())
            }
            (Prim::IsReady, [lazy])
                if self
                    .computed
                    .get(&(Head::Force, lazy.ty().forced()?, [*lazy][..].into()))
                    .is_some() =>
            {
                Atom::bool(true)
            }
            (Prim::IsReady, [lazy]) if matches!(self.shape(*lazy), Some(Shape::Thunk(depth)) if depth == self.depth) => {
                Atom::bool(false)
            }
            (Prim::Wraps(_), [closure])
                if matches!(self.shape(*closure), Some(Shape::Lambda(_))) =>
            {
                Atom::bool(false)
            }
            _ => return None,
        })
    }
}

fn literal_bits(atom: Atom) -> Option<u64> {
    match atom {
        Atom::Int(value) => Some(value as u64),
        Atom::Float(bits) => Some(bits),
        _ => None,
    }
}
