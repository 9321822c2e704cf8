//! The code that a counting build adds. Each count is charged to the source line being lowered. In
//! any other build these functions write nothing.

use super::Lowering;
use super::code::Operand;
use crate::ir::{Type, Var, is_dictionary};
use lazyc_gcode::{Counter, Instruction, Site, SiteId};

impl Lowering<'_> {
    pub fn site(&mut self, counter: Counter) -> Option<SiteId> {
        if !self.output.counting {
            return None;
        }
        let (index, _) = self.shared.sites.insert_full(Site {
            counter,
            file: self.origin.file().to_string(),
            line: self.origin.line(),
        });
        Some(SiteId(index as u32))
    }

    pub fn count(&mut self, counter: Counter) {
        if let Some(site) = self.site(counter) {
            self.code.run(&[], Instruction::Count(site), &[]);
        }
    }

    /// Comes at the start of a function or lambda.
    pub fn count_call(&mut self) {
        if self.is_generic {
            self.count(Counter::GenericCalls);
        }
    }

    /// Comes before a call that binds this variable. See [`super::mark_method_calls`].
    pub fn count_method_call(&mut self, result: Var) {
        if result.origin.is_method_call() {
            self.count(Counter::MethodCalls);
        }
    }

    /// Counts a new object if it is a dictionary, and not a static one.
    pub fn count_dictionary(&mut self, ty: Type, object: Operand) {
        if is_dictionary(&self.program.datas, ty) && object.as_static().is_none() {
            self.count(Counter::Dictionaries);
        }
    }

    /// Counts the move of a value with this descriptor.
    pub fn count_move(&mut self, descriptor: Operand) {
        if let Some(site) = self.site(Counter::WordsMoved) {
            let words = self.word_count(descriptor);
            self.code.run(&[words], Instruction::CountBy(site), &[]);
        }
    }

    /// Counts the use of a size or descriptor to find offsets, unless the compiler can do that.
    pub fn count_layout(&mut self, size: Operand) {
        if size.constant().is_none() {
            self.count(Counter::Layouts);
        }
    }
}
