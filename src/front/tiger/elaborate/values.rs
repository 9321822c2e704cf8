//! The value of each kind of term, with its operands evaluated from left to right and its checks
//! made explicit.

use super::Elaborator;
use super::types::{NIL, RECORD};
use crate::front::source::Span;
use crate::front::tiger::syntax::{Arithmetic, Literal, Operator};
use crate::front::tiger::typed::{Kind, Role, Term};
use crate::ir::{self, Arm, Atom, Builder, End, Label, Op, Origin, Prim, Var};

impl Elaborator<'_> {
    pub(super) fn value(&mut self, term: &Term) -> Atom {
        match &term.kind {
            Kind::Literal(Literal::Int(value)) => Atom::Int(*value),
            Kind::Literal(Literal::Float(value)) => Atom::float(*value),
            Kind::Literal(Literal::Char(value)) => Atom::Char((*value).into()),
            Kind::Literal(Literal::String(bytes)) => Atom::string(bytes.clone()),
            Kind::Nil => Atom::Nullary(self.types.ty(term.ty), NIL),
            &Kind::Name(id) if matches!(self.program.bindings[id].role, Role::Library(_)) => {
                self.closure(term)
            }
            &Kind::Name(id) if self.is_in_cell(id) => self.make(
                term,
                &self.program.bindings[id].name.symbol,
                Op::Prim(Prim::GetField(0), vec![self.current(id)]),
            ),
            &Kind::Name(id) => self.current(id),
            Kind::Recursive(_) | Kind::Instantiate(..) => self.closure(term),
            Kind::Field(record, index) => {
                let (record, name) = self.record(record, *index, term.span);
                self.make(
                    term,
                    name,
                    Op::Prim(Prim::GetField(*index as u32), vec![record]),
                )
            }
            Kind::Component(tuple, index) => {
                let tuple = self.value(tuple);
                self.unpack(tuple, self.origin("component", term.span))[*index].into()
            }
            Kind::Subscript(array, index) => {
                let place = self.element(array, index, term.span);
                self.make(term, "element", Op::Prim(Prim::GetElement, place))
            }
            Kind::Call(callee, arguments) => self.call(callee, arguments, term.span),
            Kind::Negate(operand) => self.negate(operand, term.span),
            Kind::Binary {
                operator: Operator::Arithmetic(operator),
                at,
                left,
                right,
            } => {
                let operands = vec![self.value(left), self.value(right)];
                self.arithmetic(*operator, operands, *at)
            }
            Kind::Binary { .. } | Kind::If { .. } => self.merged(term),
            Kind::Record(fields) => {
                let fields = if fields.is_empty() {
                    vec![Atom::unit()]
                } else {
                    self.all(fields)
                };
                self.make(term, "record", Op::Construct(RECORD, fields))
            }
            Kind::Array { size, initial } => self.new_array(term, size, initial),
            Kind::Tuple(components) => {
                let components = self.all(components);
                self.make(term, "tuple", Op::Construct(0, components))
            }
            Kind::Sequence(items) => items.iter().fold(Atom::unit(), |_, item| self.value(item)),
            Kind::Assign(place, value) => self.assign(place, value),
            Kind::While { condition, body } => self.while_loop(term, condition, body),
            Kind::For {
                counter,
                low,
                high,
                body,
            } => self.for_loop(*counter, low, high, body),
            Kind::Break => self.leave_loop(),
            Kind::Let(definitions, body) => {
                for definition in definitions {
                    self.define(definition);
                }
                self.value(body)
            }
        }
    }

    pub(super) fn all(&mut self, terms: &[Term]) -> Vec<Atom> {
        terms.iter().map(|term| self.value(term)).collect()
    }

    fn make(&mut self, term: &Term, name: &str, op: Op) -> Atom {
        self.builder
            .bind(self.origin(name, term.span), self.types.ty(term.ty), op)
    }

    fn negate(&mut self, operand: &Term, span: Span) -> Atom {
        match self.value(operand) {
            float if float.ty() == ir::Type::float() => self.builder.operate(
                self.origin("number", span),
                ir::Operator::FloatNegate,
                vec![float],
            ),
            int => self.arithmetic(Arithmetic::Subtract, vec![Atom::Int(0), int], span),
        }
    }

    fn arithmetic(&mut self, operator: Arithmetic, operands: Vec<Atom>, at: Span) -> Atom {
        let (on_ints, on_floats) = match operator {
            Arithmetic::Add => (ir::Operator::Add, ir::Operator::FloatAdd),
            Arithmetic::Subtract => (ir::Operator::Subtract, ir::Operator::FloatSubtract),
            Arithmetic::Multiply => (ir::Operator::Multiply, ir::Operator::FloatMultiply),
            Arithmetic::Divide => (ir::Operator::Divide, ir::Operator::FloatDivide),
        };
        let operator = if operands[0].ty() == ir::Type::float() {
            on_floats
        } else {
            on_ints
        };
        if operator == ir::Operator::Divide
            && !matches!(operands[1], Atom::Int(divisor) if divisor != 0)
        {
            self.builder
                .require_nonzero(operands[1], &self.located(at, "division by zero"));
        }
        self.builder
            .operate(self.origin("number", at), operator, operands)
    }

    fn unpack(&mut self, product: Atom, origin: Origin) -> Vec<Var> {
        let types = ir::field_types(&self.types.datas, product.ty(), 0);
        let fields: Vec<Var> = types.into_iter().map(|ty| Var::new(origin, ty)).collect();
        self.builder.unpack(product, fields.clone());
        fields
    }

    /// A record as it is, and an array without its wrapper.
    pub(super) fn unwrapped(&mut self, object: Atom, origin: Origin) -> Atom {
        let is_wrapped =
            ir::data_of(&self.types.datas, object.ty()).is_some_and(|data| !data.mutable);
        if is_wrapped {
            self.unpack(object, origin)[0].into()
        } else {
            object
        }
    }

    /// A record that is not `nil`, and the name of its field.
    fn record(&mut self, term: &Term, field: usize, span: Span) -> (Atom, &'static str) {
        let name = self.program.field_name(term.ty, field).as_ref();
        let record = self.value(term);
        let failure = End::fail(&self.located(
            span,
            &format!("the record is nil, so it has no field `{name}`"),
        ));
        let arm = |key: u32, body| Arm {
            key: key.into(),
            fields: Vec::new(),
            body,
        };
        self.builder.enter(move |rest| {
            End::case(
                record,
                vec![arm(RECORD, rest), arm(NIL, failure.into())],
                None,
            )
        });
        (record, name)
    }

    /// An array and an index that lies in it.
    fn element(&mut self, array: &Term, index: &Term, span: Span) -> Vec<Atom> {
        let (array, index, origin) = (
            self.value(array),
            self.value(index),
            self.origin("array", span),
        );
        let array = self.unwrapped(array, origin);
        self.builder.require_index(
            origin,
            array,
            index,
            &self.located(span, "array index out of range"),
        );
        vec![array, index]
    }

    fn assign(&mut self, place: &Term, value: &Term) -> Atom {
        let (prim, mut operands) = match &place.kind {
            Kind::Field(record, index) => (
                Prim::SetField(*index as u32),
                vec![self.record(record, *index, place.span).0],
            ),
            Kind::Subscript(array, index) => {
                (Prim::SetElement, self.element(array, index, place.span))
            }
            &Kind::Name(id) if self.is_in_cell(id) => (Prim::SetField(0), vec![self.current(id)]),
            &Kind::Name(id) => {
                let value = self.value(value);
                self.values.insert(id, value);
                return Atom::unit();
            }
            _ => unreachable!("the checker admits no other place"),
        };
        operands.push(self.value(value));
        self.builder
            .prim(self.origin("stored", place.span), prim, operands);
        Atom::unit()
    }

    fn new_array(&mut self, term: &Term, size: &Term, initial: &Term) -> Atom {
        let (length, initial, origin) = (
            self.value(size),
            self.value(initial),
            self.origin("array", term.span),
        );
        let compare = ir::Operator::Compare;
        let is_valid = self.builder.operate(
            origin,
            compare(ir::Comparison::GreaterOrEqual),
            vec![length, Atom::Int(0)],
        );
        self.builder.require(
            is_valid,
            &self.located(size.span, "the size of an array is negative"),
        );
        let ty = self.types.ty(term.ty);
        let bare = self.types.bare_array(ty);
        let new = Op::Prim(Prim::NewArray, vec![length]);
        let array = self.builder.bind(origin, bare, new);

        let (label, index) = (
            Label::fresh(),
            Var::new(origin.renamed("index"), ir::Type::int()),
        );
        let (mut head, mut step) = (Builder::new(), Builder::new());
        step.prim(origin, Prim::SetElement, vec![array, index.into(), initial]);
        let next = step.operate(origin, ir::Operator::Add, vec![index.into(), Atom::Int(1)]);
        let more = head.operate(
            origin,
            compare(ir::Comparison::Less),
            vec![index.into(), length],
        );
        let body = head.finish(End::branch(
            more,
            step.finish(End::Jump(label, vec![next])),
            ir::Block::default(),
        ));
        let fill = End::join(
            label,
            vec![index],
            true,
            body,
            End::Jump(label, vec![Atom::Int(0)]).into(),
        );
        self.builder
            .nest(Var::new(origin, ir::Type::unit()), fill.into());

        if ty == bare {
            array
        } else {
            self.builder.construct(origin, ty, 0, vec![array])
        }
    }
}
