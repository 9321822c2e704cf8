//! The functions of the library, as primitives and services of the runtime.

use super::Elaborator;
use crate::front::source::Span;
use crate::front::tiger::library::Builtin;
use crate::ir::{Arm, Atom, Block, Comparison, End, Operator, Origin, Prim, Service, Var};

impl Elaborator<'_> {
    pub(super) fn builtin(&mut self, builtin: Builtin, arguments: Vec<Atom>, span: Span) -> Atom {
        let origin = self.origin("result", span);
        let service = |this: &mut Self, service, arguments| {
            this.builder.prim(origin, Prim::Service(service), arguments)
        };
        let show = |this: &mut Self, showing, arguments| {
            let text = service(this, showing, arguments);
            service(this, Service::Write, vec![text])
        };
        match builtin {
            Builtin::Print => service(self, Service::Write, arguments),
            Builtin::PrintInt => show(self, Service::ShowInt, arguments),
            Builtin::PrintFloat => show(self, Service::ShowFloat, arguments),
            Builtin::PrintChar => show(self, Service::CharString, arguments),
            Builtin::Flush => service(self, Service::Flush, arguments),
            Builtin::Concat => service(self, Service::Append, arguments),
            Builtin::Exit => service(self, Service::Exit, arguments),
            Builtin::Random => service(self, Service::Random, arguments),
            Builtin::Size => self.builder.prim(origin, Prim::StringLength, arguments),
            Builtin::ToFloat => self.builder.operate(origin, Operator::ToFloat, arguments),
            Builtin::Truncate => self.builder.operate(origin, Operator::Truncate, arguments),
            Builtin::SquareRoot => self
                .builder
                .operate(origin, Operator::SquareRoot, arguments),
            Builtin::Not => self.unless((arguments[0], 0), Atom::Int(1), origin, |_| Atom::Int(0)),
            Builtin::GetChar => {
                let byte = service(self, Service::ReadByte, arguments);
                self.unless((byte, -1), Atom::string(""), origin, |this| {
                    service(this, Service::ByteString, vec![byte])
                })
            }
            Builtin::Ord => {
                let length = self
                    .builder
                    .prim(origin, Prim::StringLength, arguments.clone());
                let first = |this: &mut Self| {
                    this.builder
                        .prim(origin, Prim::StringByte, vec![arguments[0], Atom::Int(0)])
                };
                self.unless((length, 0), Atom::Int(-1), origin, first)
            }
            Builtin::Chr => {
                let is_byte = self.builder.operate(
                    origin,
                    Operator::Below,
                    vec![arguments[0], Atom::Int(256)],
                );
                self.builder.require(
                    is_byte,
                    &self.located(span, "chr: the number is out of range, 0 to 255"),
                );
                service(self, Service::ByteString, arguments)
            }
            Builtin::Substring => {
                self.require_range(&arguments, origin, span);
                service(self, Service::Substring, arguments)
            }
        }
    }

    /// `special` if the integer equals the key, and otherwise what `usual` computes.
    fn unless(
        &mut self,
        (int, key): (Atom, i64),
        special: Atom,
        origin: Origin,
        usual: impl FnOnce(&mut Self) -> Atom,
    ) -> Atom {
        let usual: Block = self.block(|this| End::Return(usual(this)));
        let arm = Arm {
            key,
            fields: Vec::new(),
            body: End::Return(special).into(),
        };
        self.builder.nest(
            Var::new(origin, special.ty()),
            End::case(int, vec![arm], Some(usual)).into(),
        )
    }

    fn require_range(&mut self, arguments: &[Atom], origin: Origin, span: Span) {
        let (first, count) = (arguments[1], arguments[2]);
        let message = self.located(span, "substring: the index or length is out of range");
        let length = self
            .builder
            .prim(origin, Prim::StringLength, vec![arguments[0]]);
        let left = self
            .builder
            .operate(origin, Operator::Subtract, vec![length, first]);
        for (low, high) in [(Atom::Int(0), first), (Atom::Int(0), count), (count, left)] {
            let holds = self.builder.operate(
                origin,
                Operator::Compare(Comparison::LessOrEqual),
                vec![low, high],
            );
            self.builder.require(holds, &message);
        }
    }
}
