//! Primitive operations.

use super::Lowering;
use super::code::{Operand, Words, bits, int, word_at};
use crate::ir::{Atom, Prim, Type, TypeKind};
use lazyc_gcode::{Comparison, Counter, Exit, Instruction, Kind, Operator, Place, Region};
use lazyc_runtime::layout::{EVALUATED, ObjectKind, WORD};
use lazyc_runtime::service::{Service, Value};
use smallvec::smallvec;

impl Lowering<'_> {
    pub fn primitive(&mut self, prim: Prim, args: &[Atom], ty: Type) -> Words {
        smallvec![match prim {
            Prim::Operate(operator) =>
                match args.iter().map(|arg| self.word(*arg)).collect::<Words>()[..] {
                    [a, b] => self.code.operate(operator, a, b),
                    ref operands => self.code.compute(
                        operands,
                        Instruction::Operate(operator),
                        operator.signature().1[0]
                    ),
                },
            Prim::Service(service) => return self.service(service, args),
            Prim::Ord | Prim::Chr => self.word(args[0]),
            Prim::StringLength | Prim::ArrayLength => self.length(args[0]),
            Prim::StringByte => self.string_byte(args[0], args[1]),
            Prim::Ready => self.hold(args[0]),
            Prim::IsReady => self.is_ready(args[0]),
            Prim::TakeReady => return self.take_ready(args[0], ty),
            Prim::NewArray => self.new_array(
                args[0],
                ty.kind()
                    .children()
                    .next()
                    .expect("an array has an element type")
            ),
            Prim::GetElement => return self.get_element(args[0], args[1], ty),
            Prim::SetElement => {
                self.set_element(args[0], args[1], args[2]);
                return Words::new();
            }
            Prim::GetField(index) => {
                let mut cursor = self.record_cursor(args[0], index);
                return self.read_field(&mut cursor, ty);
            }
            Prim::SetField(index) => {
                let (mut cursor, value) = (self.record_cursor(args[0], index), self.field(args[1]));
                self.write_field(&mut cursor, &value);
                return Words::new();
            }
            Prim::Same => {
                let [a, b] = self.addresses(args);
                self.code.compare(Comparison::Equal, a, b)
            }
            Prim::Wrap { coercion } => self.wrap(args[0], ty, coercion),
            Prim::Unwrap { coercion } => return self.unwrap(args[0], ty, coercion),
            Prim::OperateTagged(operator) => self.operate_tagged(operator, args),
            Prim::Wraps(key) => self.wraps(args[0], key),
            Prim::Original => {
                let wrapper = self.word(args[0]);
                self.read_object(wrapper, EVALUATED, &[ty])[0][0]
            }
            Prim::Describe => self.describe(
                ty.kind()
                    .children()
                    .next()
                    .expect("a descriptor has a type")
            ),
        }]
    }

    fn service(&mut self, service: Service, args: &[Atom]) -> Words {
        let kind = |value: &Value| match value {
            Value::Int | Value::Char => Kind::Int,
            Value::Float => Kind::Float,
            Value::String | Value::Array => Kind::Pointer,
        };
        let words: Words = args.iter().map(|arg| self.word(*arg)).collect();
        self.code.run(
            &words,
            Instruction::Service(service),
            &service.results().iter().map(kind).collect::<Vec<_>>(),
        )
    }

    /// The bits of two pointer words.
    fn addresses(&mut self, args: &[Atom]) -> [Operand; 2] {
        [args[0], args[1]].map(|arg| {
            let word = self.word(arg);
            self.code.cast(word, Kind::Int)
        })
    }

    fn wrap(&mut self, value: Atom, wrapped: Type, is_coercion: bool) -> Operand {
        let word = if let TypeKind::Tagged(inner) = wrapped.kind() {
            let raw = self.word(value);
            self.tag(raw, *inner)
        } else {
            self.put_in_box(value)
        };
        if is_coercion && word.as_static().is_none() {
            self.count(Counter::Coercions);
        }
        word
    }

    fn unwrap(&mut self, wrapped: Atom, ty: Type, is_coercion: bool) -> Words {
        if is_coercion {
            self.count(Counter::Coercions);
        }
        let word = self.word(wrapped);
        if let TypeKind::Tagged(_) = wrapped.ty().kind() {
            smallvec![self.untag(word, ty)]
        } else {
            self.take_from_box(word, ty)
        }
    }

    /// Works on the immediates `2a + 1` and `2b + 1`, and on raw integers only after a box or an overflow.
    fn operate_tagged(&mut self, operator: Operator, args: &[Atom]) -> Operand {
        let is_comparison = matches!(operator, Operator::Compare(_));
        let kind = if is_comparison {
            Kind::Int
        } else {
            Kind::Pointer
        };
        let (slow, after) = (self.code.label(&[]), self.code.label(&[kind]));
        let go_on_unless = |this: &mut Self, condition| {
            let (detour, fast) = (this.code.label(&[]), this.code.label(&[]));
            this.code.exit(
                &[condition],
                Exit::Branch {
                    then: detour,
                    otherwise: fast,
                    rare: true,
                },
            );
            this.code.enter(detour);
            this.code.exit(&[], Exit::Goto(slow));
            this.code.enter(fast);
        };
        let [a, b] = self.addresses(args);
        let both = self.code.operate(Operator::And, a, b);
        let low_bit = self.code.mask(both, 1);
        let is_boxed = self.code.compare(Comparison::Equal, low_bit, int(0));
        go_on_unless(self, is_boxed);
        let result = if is_comparison {
            self.code.operate(operator, a, b)
        } else {
            let doubled = self.code.add(b, int(-1));
            let (checked, left, low_bit) = match operator {
                Operator::Add => (Operator::CheckedAdd, a, 0),
                Operator::Subtract => (Operator::CheckedSubtract, a, 0),
                _ => (
                    Operator::CheckedMultiply,
                    self.code.operate(Operator::ShiftRight, a, int(1)),
                    1,
                ),
            };
            let outcome = self.code.run(
                &[left, doubled],
                Instruction::Operate(checked),
                &[Kind::Int; 2],
            );
            go_on_unless(self, outcome[1]);
            let word = self.code.add(outcome[0], int(low_bit));
            self.code.cast(word, Kind::Pointer)
        };
        self.code.exit(&[result], Exit::Goto(after));

        self.code.enter(slow);
        let [a, b] = [args[0], args[1]].map(|arg| self.unwrap(arg, Type::int(), false)[0]);
        let raw = self.code.operate(operator, a, b);
        let result = if is_comparison {
            raw
        } else {
            self.tag(raw, Type::int())
        };
        self.code.exit(&[result], Exit::Goto(after));
        self.code.enter(after)[0]
    }

    fn wraps(&mut self, closure: Atom, key: u32) -> Operand {
        let (closure, header) = (self.word(closure), -i32::from(EVALUATED));
        let kind = self.code.load(
            Kind::Int,
            closure,
            int(0),
            Place {
                bytes: 1,
                ..word_at(header, Region::ANY)
            },
        );
        let is_wrapper =
            self.code
                .compare(Comparison::Equal, kind, int(ObjectKind::Wrapper as i64));
        let has_key = |this: &mut Self| {
            let shape = this
                .code
                .load(Kind::Int, closure, int(0), word_at(header, Region::ANY));
            let cursor = this.cursor_at(
                closure,
                int(i64::from(header) + WORD as i64),
                shape,
                Region::ANY,
            );
            let found = this
                .code
                .load(Kind::Int, closure, cursor.raws, word_at(0, Region::ANY));
            smallvec![
                this.code
                    .compare(Comparison::Equal, found, bits(key.into()))
            ]
        };
        self.choose(is_wrapper, &[Kind::Int], has_key, |_| smallvec![int(0)])[0]
    }
}
