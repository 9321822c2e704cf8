//! The one copy of the code that boxes an integer which needs all 64 bits.
//!
//! Most programs never run it, but every `Tag` must be ready to. It preserves the caller's
//! registers, so a `Tag` pays for it only with a call on its cold path.

use crate::code::{ANY_OBJECT, Built, Code, Memory, Odds, pointer_type};
use crate::glue::{Foreign, PRESERVE_ALL, SECTION};
use crate::symbols::Symbols;
use inkwell::IntPredicate;
use inkwell::values::{FunctionValue, PointerValue};
use lazyc_runtime::abi::Machine;
use lazyc_runtime::layout::{EVALUATED, Header, ObjectKind, Shape, WORD};
use std::mem::offset_of;

pub const BOX: Header = Header::new(ObjectKind::Data, Shape::new(0, 1), 0);
pub const BOX_BYTES: usize = 2 * WORD;

impl<'c> Symbols<'_, 'c> {
    /// `(integer, unused, heap, roots) -> (box, heap, roots)`. The unused parameter puts the two
    /// pointers in the registers where compiled code keeps them on x86-64.
    pub fn box_integer(&self) -> FunctionValue<'c> {
        let pointer = pointer_type(self.context);
        let word = self.context.i64_type();
        let results = self
            .context
            .struct_type(&[word.into(), pointer.into(), pointer.into()], false);
        let params = [word.into(), word.into(), pointer.into(), pointer.into()];
        self.declare_own("box.integer", results.fn_type(&params, false), PRESERVE_ALL)
    }

    pub fn define_box_integer(&self) -> FunctionValue<'c> {
        let function = self.box_integer();
        function.set_section(Some(SECTION));
        let code = Code::new(self.context, function);
        let params = function.get_params();
        let [heap, roots] = self.make_room(
            &code,
            [params[2], params[3]].map(|param| param.into_pointer_value()),
        );
        code.store(heap, code.int(BOX.0), ANY_OBJECT);
        code.store(code.nth_word(heap, 1), params[0], ANY_OBJECT);
        if self.program.counting {
            let objects = (offset_of!(Machine, objects_allocated), 1);
            let bytes = (offset_of!(Machine, bytes_allocated), BOX_BYTES as u64);
            for (offset, amount) in [objects, bytes] {
                let counter = code.offset(self.machine(), offset as i64);
                let count = code.load_word(counter, Memory::Machine);
                code.store(counter, code.add(count, code.int(amount)), Memory::Machine);
            }
        }
        let word = code.as_word(code.offset(heap, EVALUATED.into()));
        code.give(&[
            word.into(),
            code.offset(heap, BOX_BYTES as i64).into(),
            roots.into(),
        ]);
        function
    }

    /// Collects if a box does not fit, and gives the two pointers as they are then.
    fn make_room(
        &self,
        code: &Code<'c>,
        [heap, roots]: [PointerValue<'c>; 2],
    ) -> [PointerValue<'c>; 2] {
        let limit = code.offset(self.machine(), offset_of!(Machine, heap_limit) as i64);
        let limit = code
            .load(pointer_type(self.context), limit, Memory::Machine)
            .into_pointer_value();
        let end = code.offset(heap, BOX_BYTES as i64);
        let is_full = code
            .builder
            .build_int_compare(IntPredicate::UGT, end, limit, "");
        let start = code.here();
        let fits = code.when(is_full.built(), Some(Odds::RARE));
        let arguments = [heap.into(), roots.into(), code.int(BOX_BYTES as u64).into()];
        let reply = code.call(self.bridge(Foreign::Collect), &arguments);
        let collected = code.here();
        code.rejoin(fits);
        [(heap, reply[0]), (roots, reply[1])].map(|(before, after)| {
            code.merge(&[(before.into(), start), (after, collected)])
                .into_pointer_value()
        })
    }
}
