//! The code that a counting build adds. In any other build these functions write nothing.
//!
//! If lines are followed, each count is charged to a line of the user's, its *payer*. That is known
//! at compile time for the user's code, and for library code that just one line leads to. For code
//! that several lines share, it is handed over in a static word at run time:
//!
//! ```text
//! 7  main = ... insert k m ...      payer := the row of line 7; Call insert
//!
//!    insert k m = ...               mine := payer
//!      ... compare k other ...      payer := mine; Call compare
//!      ... Node left right ...      add 1 to the column of thunks in row `mine`
//! ```
//!
//! A *row* is a site for each counter. Nothing is kept in the heap, so allocation stays the same,
//! and a shared thunk or closure is paid for by the line that forces or calls it, as its time is.

use super::Lowering;
use super::code::{Operand, int, word_at};
use crate::ir::{Origin, Type, Var, is_dictionary};
use lazyc_gcode::{Counter, Instruction, Kind, Operator, Place, Region, Site, SiteId, StaticWord};
use lazyc_runtime::layout::{Header, ObjectKind, Shape, WORD};

/// Of the payer's row, in its static object.
const PAYER_PLACE: Place = word_at(WORD as i32, Region::ANY);

enum Payer {
    Line(Origin),
    /// The number of the first site in the row that this call was handed.
    Row(Operand),
}

/// Who pays.
impl Lowering<'_> {
    /// Comes before any code is written.
    pub fn prepare_counting(&mut self) {
        if !self.output.counting || self.marks.is_none() {
            return;
        }
        // The first row is for what runs before any line of the user's has called anything.
        let first_row = self.row(Origin::generated("nobody"));
        let header = Header::new(ObjectKind::Data, Shape::new(0, 1), 0);
        let words = [header.0, first_row.0.into()].map(StaticWord::Raw);
        self.shared.payer = Some(Operand::Address(self.writable(words.into()), 0));
    }

    /// Comes at the start of a supercombinator.
    pub fn receive_payer(&mut self) {
        if let (Some(object), Some(mark)) = (self.shared.payer, self.code.mark)
            && mark.origin.user_frame().is_none()
        {
            self.code.payer = Some(self.code.load(Kind::Int, object, int(0), PAYER_PLACE));
        }
    }

    /// Comes before each call or evaluation, since the one before it may have left any other payer.
    pub fn hand_over_payer(&mut self) {
        let Some(object) = self.shared.payer else {
            return;
        };
        let row = match self.payer() {
            Payer::Line(line) => int(self.row(line).0.into()),
            Payer::Row(row) => row,
        };
        self.code.store(object, int(0), PAYER_PLACE, row, false);
    }

    fn payer(&self) -> Payer {
        let Some(mark) = self.code.mark else {
            return Payer::Line(self.origin);
        };
        match (mark.origin.user_frame(), self.code.payer) {
            (Some(line), _) => Payer::Line(line),
            (None, Some(row)) => Payer::Row(row),
            (None, None) => Payer::Line(Origin::generated("nobody")),
        }
    }

    fn site(&mut self, counter: Counter, line: Origin, is_shared: bool) -> SiteId {
        let (index, _) = self.shared.sites.insert_full(Site {
            counter,
            file: line.file().to_string(),
            line: line.line(),
            is_shared,
        });
        SiteId(index as u32)
    }

    /// The first site of a line's row. A row's sites are made together, so they are consecutive.
    fn row(&mut self, line: Origin) -> SiteId {
        Counter::ALL.map(|counter| self.site(counter, line, true))[0]
    }
}

/// What is counted.
impl Lowering<'_> {
    fn count_by(&mut self, counter: Counter, amount: Operand) {
        let (site, distance) = match self.payer() {
            Payer::Line(line) => (self.site(counter, line, false), int(0)),
            Payer::Row(row) => (self.site(counter, Origin::generated("nobody"), true), row),
        };
        if (distance, amount) == (int(0), int(1)) {
            self.code.run(&[], Instruction::Count(site), &[]);
        } else {
            self.code
                .run(&[distance, amount], Instruction::CountBy(site), &[]);
        }
    }

    pub fn count(&mut self, counter: Counter) {
        if self.output.counting {
            self.count_by(counter, int(1));
        }
    }

    /// Tags an integer, and counts the box if it needs one.
    pub fn tag_and_count(&mut self, raw: Operand) -> Operand {
        let tag = |this: &mut Self, site| {
            this.code
                .compute(&[raw], Instruction::Tag(site), Kind::Pointer)
        };
        if !self.output.counting {
            return tag(self, None);
        }
        if let Payer::Line(line) = self.payer() {
            let site = self.site(Counter::Boxes, line, false);
            return tag(self, Some(site));
        }
        let word = tag(self, None);
        let bits = self.code.cast(word, Kind::Int);
        let is_immediate = self.code.mask(bits, 1);
        let boxes = self.code.operate(Operator::Subtract, int(1), is_immediate);
        self.count_by(Counter::Boxes, boxes);
        word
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
        if self.output.counting {
            let words = self.word_count(descriptor);
            self.count_by(Counter::WordsMoved, words);
        }
    }

    /// Counts the use of a size or descriptor to find offsets, unless the compiler can do that.
    pub fn count_layout(&mut self, size: Operand) {
        if size.constant().is_none() {
            self.count(Counter::Layouts);
        }
    }
}
