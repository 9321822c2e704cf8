//! Primitive operations: one of the IR in, the G-code that computes its words out.
//!
//! Those on arrays, records, lazy values and descriptors are only handed on from here.

use super::Lowering;
use super::code::{Operand, Words, bits, int, word_at};
use crate::ir::{Atom, Prim, Type, TypeKind, Var};
use lazyc_gcode::{Comparison, Counter, Instruction, Kind, Operator, Place, Region};
use lazyc_runtime::layout::{EVALUATED, ObjectKind, WORD};
use lazyc_runtime::service::{Service, Value};
use smallvec::smallvec;

/// Of a closure, from its pointer word.
const HEADER: Place = word_at(-(EVALUATED as i32), Region::ANY);

/// The `t` of `Array t` or `Descriptor t`.
fn only_child(ty: Type) -> Type {
    ty.kind()
        .children()
        .next()
        .expect("the type has an argument")
}

impl Lowering<'_> {
    /// The words for the variable `result`.
    pub fn primitive(&mut self, prim: Prim, args: &[Atom], result: Var) -> Words {
        let ty = result.ty;
        let word = match prim {
            Prim::Operate(operator) => self.operator(operator, args),
            Prim::Calculate(calculation) => self.calculate(calculation, args),
            Prim::Service(service) => return self.service(service, args),
            Prim::Ord | Prim::Chr => self.word(args[0]),
            Prim::StringLength | Prim::ArrayLength => self.length(args[0]),
            Prim::StringByte => self.string_byte(args[0], args[1]),
            Prim::Ready => self.hold(args[0]),
            Prim::IsReady => self.is_ready(args[0]),
            Prim::TakeReady => return self.take_ready(args[0], ty),
            Prim::Cast => self.word(args[0]),
            Prim::Recall => self.recall(args[0], args[1]),
            Prim::Catch => self.catch(args[0], args[1], args[2]),
            Prim::Fence | Prim::Perform => return Words::new(),
            Prim::NewArray => self.new_array(args[0], only_child(ty)),
            Prim::GetElement => return self.get_element(args[0], args[1], ty),
            Prim::SetElement => {
                self.set_element(args[0], args[1], args[2]);
                return Words::new();
            }
            Prim::GetField(index) => return self.get_field(args[0], index, result),
            Prim::SetField(index) => {
                self.set_field(args[0], index, args[1]);
                return Words::new();
            }
            Prim::Same => {
                let [a, b] = self.addresses(args);
                self.code.compare(Comparison::Equal, a, b)
            }
            Prim::Wrap { coercion } => self.wrap(args[0], ty, coercion),
            Prim::Unwrap { coercion } => return self.unwrap(args[0], ty, coercion),
            Prim::WrapSmall => self.wrap_small(args[0]),
            Prim::UnwrapSmall => self.unwrap_small(args[0]),
            Prim::Wraps(key) => self.wraps(args[0], key),
            Prim::Original => {
                let wrapper = self.word(args[0]);
                self.read_object(wrapper, EVALUATED, &[ty])[0][0]
            }
            Prim::Describe => self.describe(only_child(ty)),
        };
        smallvec![word]
    }

    fn operator(&mut self, operator: Operator, args: &[Atom]) -> Operand {
        let operands: Words = args.iter().map(|arg| self.word(*arg)).collect();
        if let [a, b] = operands[..] {
            return self.code.operate(operator, a, b);
        }
        let (_, results) = operator.signature();
        self.code
            .compute(&operands, Instruction::Operate(operator), results[0])
    }

    fn service(&mut self, service: Service, args: &[Atom]) -> Words {
        let kind = |value: &Value| match value {
            Value::Int | Value::Char => Kind::Int,
            Value::Float => Kind::Float,
            Value::String | Value::Array | Value::Object => Kind::Pointer,
        };
        let words: Words = args.iter().map(|arg| self.word(*arg)).collect();
        let results: Vec<Kind> = service.results().iter().map(kind).collect();
        self.code
            .run(&words, Instruction::Service(service), &results)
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
        // A constant is wrapped at compile time, and so costs nothing.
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

    fn wrap_small(&mut self, integer: Atom) -> Operand {
        let raw = self.word(integer);
        let doubled = self.code.operate(Operator::ShiftLeft, raw, int(1));
        let word = self.code.operate(Operator::Or, doubled, int(1));
        self.code.cast(word, Kind::Pointer)
    }

    fn unwrap_small(&mut self, immediate: Atom) -> Operand {
        let word = self.word(immediate);
        let word = self.code.cast(word, Kind::Int);
        self.code.operate(Operator::ShiftRight, word, int(1))
    }

    /// Whether the closure is a wrapper, and has this key. Any other closure has no key to read.
    fn wraps(&mut self, closure: Atom, key: u32) -> Operand {
        let closure = self.word(closure);
        let kind_byte = Place { bytes: 1, ..HEADER };
        let kind = self.code.load(Kind::Int, closure, int(0), kind_byte);
        let is_wrapper =
            self.code
                .compare(Comparison::Equal, kind, int(ObjectKind::Wrapper as i64));
        let has_key = |this: &mut Self| {
            let found = this.key_of(closure);
            smallvec![
                this.code
                    .compare(Comparison::Equal, found, bits(key.into()))
            ]
        };
        self.choose(is_wrapper, &[Kind::Int], has_key, |_| smallvec![int(0)])[0]
    }

    /// A wrapper's key is its first raw word, and its header says how many pointers come before
    /// that.
    fn key_of(&mut self, wrapper: Operand) -> Operand {
        let header = self.code.load(Kind::Int, wrapper, int(0), HEADER);
        let first_word = int(i64::from(HEADER.offset) + WORD as i64);
        let cursor = self.cursor_at(wrapper, first_word, header, Region::ANY);
        self.code
            .load(Kind::Int, wrapper, cursor.raws, word_at(0, Region::ANY))
    }
}
