//! Takes the work on descriptors out of the loops of generic code. A descriptor never changes, so
//! its sizes are worked out before the loop, and a small loop also tests it there:
//!
//! ```text
//! loop {                              if a is wide {
//!   if a is wide { A } else { B }       loop { A; C }
//!   C                           =>    } else {
//! }                                     loop { B; C }
//!                                     }
//! ```
//!
//! With several types, one side knows that all are one word, and the other knows nothing. So a loop
//! is written at most twice, whatever the types and however deeply it is nested, and both sides
//! share the code of its closures.

use super::Lowering;
use super::code::{Operand, Words, int};
use super::control::Sink;
use crate::ir::{Atom, Block, End, Join, OrderedSet, Statement, Type};
use lazyc_gcode::{Exit, Operator};
use lazyc_runtime::layout::Descriptor;

/// The most IR nodes in a loop that is written twice. In a larger one the tests are a smaller share
/// of the time, and a second copy would be a larger share of the code. Its inner loops may qualify.
const LARGEST_LOOP: usize = 100;

/// What the code being written knows of its descriptors.
#[derive(Default)]
pub struct Assumptions {
    /// Whether it is inside a loop that is written twice.
    is_repeated: bool,
    /// Descriptors, and whether each is wide.
    sizes: Vec<(Operand, bool)>,
}

impl Lowering<'_> {
    /// Whether the value is wide, which is a constant if the code can know.
    pub fn is_wide(&mut self, descriptor: Operand) -> Operand {
        for (known, is_wide) in &self.assumptions.sizes {
            if *known == descriptor {
                return int((*is_wide).into());
            }
        }
        self.code.mask(descriptor, Descriptor::IS_WIDE)
    }

    /// Writes code that is reached only if the value is wide, or only if it is not.
    pub fn assuming(
        &mut self,
        descriptor: Operand,
        is_wide: bool,
        inside: impl FnOnce(&mut Self) -> Words,
    ) -> Words {
        self.assumptions.sizes.push((descriptor, is_wide));
        let words = inside(self);
        self.assumptions.sizes.pop();
        words
    }

    pub fn generic_loop(&mut self, join: &Join, sink: Sink) {
        let is_small = join.entry.is_within(LARGEST_LOOP) && join.body.is_within(LARGEST_LOOP);
        if self.assumptions.is_repeated || !is_small {
            return self.join(join, sink);
        }
        let mut types = OrderedSet::default();
        self.types_moved(&join.body, &mut types);
        if types.is_empty() {
            return self.join(join, sink);
        }
        let mut descriptors = Vec::new();
        let mut all_flags = int(0);
        for ty in types {
            let descriptor = self.descriptor(ty);
            descriptors.push(descriptor);
            all_flags = self.code.operate(Operator::Or, all_flags, descriptor);
        }
        let any_is_wide = self.code.mask(all_flags, Descriptor::IS_WIDE);
        let (wide, single) = (self.code.label(&[]), self.code.label(&[]));
        let exit = Exit::Branch {
            then: wide,
            otherwise: single,
            rare: false,
        };
        self.code.exit(&[any_is_wide], exit);

        self.assumptions.is_repeated = true;
        self.code.enter(single);
        self.assumptions.sizes = descriptors.iter().map(|known| (*known, false)).collect();
        self.scoped(|this| this.join(join, sink));

        self.code.enter(wide);
        self.assumptions.sizes = match descriptors[..] {
            [only] => vec![(only, true)],
            _ => Vec::new(),
        };
        for descriptor in descriptors {
            self.measure_ahead(descriptor);
        }
        self.scoped(|this| this.join(join, sink));
        self.assumptions = Assumptions::default();
    }

    /// Adds the types of the dynamic values that the block passes to an operation or a jump, apart
    /// from those in its closures.
    fn types_moved(&self, block: &Block, types: &mut OrderedSet<Type>) {
        let mut operands: Vec<Atom> = Vec::new();
        for (_, op) in block.statements.iter().flat_map(Statement::bindings) {
            operands.extend(op.atoms());
        }
        if let End::Jump(_, args) = &block.end {
            operands.extend(args);
        }
        for operand in operands {
            if self.layouts.is_dynamic(operand.ty()) {
                types.insert(operand.ty());
            }
        }
        for inner in block.end.blocks() {
            self.types_moved(inner, types);
        }
    }

    /// Works out the sizes that moving a wide value needs, so that the turns find them ready.
    fn measure_ahead(&mut self, descriptor: Operand) {
        let words = self.word_count(descriptor);
        self.in_bytes(words);
        let pointers = self.pointer_count(descriptor);
        self.in_bytes(pointers);
        self.shape_in(descriptor);
    }
}
