//! Writes the blocks of one supercombinator. A computed value stays in its slot, and is pushed
//! again for each use, so the rest of lowering can name values as if G-code had registers:
//!
//! ```text
//! let sum = code.add(a, int(1));      Push a; PushConstant int 1; Add     the sum is in slot 3
//! code.exit(&[sum], Exit::Return);    Push 3; Return
//! ```

use super::lines::Mark;
use indexmap::IndexMap;
use lazyc_gcode::{
    Block, Comparison, Exit, Instruction, Kind, Label, Operator, Place, Region, StaticId,
    StaticWord,
};
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

/// One word, wherever it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Slot(u32, Kind),
    Constant(Kind, u64),
    /// A static object and a tag.
    Address(StaticId, u8),
}

pub type Words = SmallVec<[Operand; 2]>;

pub const NULL: Operand = Operand::Constant(Kind::Pointer, 0);

pub const fn int(value: i64) -> Operand {
    Operand::Constant(Kind::Int, value as u64)
}

/// An `Int` with these bits.
pub const fn bits(value: u64) -> Operand {
    Operand::Constant(Kind::Int, value)
}

impl Operand {
    pub fn kind(self) -> Kind {
        match self {
            Self::Slot(_, kind) | Self::Constant(kind, _) => kind,
            Self::Address(..) => Kind::Pointer,
        }
    }

    pub fn constant(self) -> Option<u64> {
        if let Self::Constant(_, value) = self {
            Some(value)
        } else {
            None
        }
    }

    /// The word as part of a static object, if it is known at compile time.
    pub fn as_static(self) -> Option<StaticWord> {
        match self {
            Self::Slot(..) => None,
            Self::Constant(_, value) => Some(StaticWord::Raw(value)),
            Self::Address(object, tag) => Some(StaticWord::Address(object, tag)),
        }
    }
}

#[derive(Default)]
pub struct Code {
    blocks: Vec<Block>,
    /// The blocks in the order in which they were entered. The last is being written.
    order: Vec<Label>,
    depth: u32,
    /// The number of scratch objects handed out.
    pub scratch: u32,
    /// The results of [`Self::reuse`] that are still on the stack, oldest first.
    reusable: IndexMap<(Operator, Operand, Operand), Reusable, FxBuildHasher>,
    /// Where the code being written comes from, if lines are wanted.
    pub mark: Option<Mark>,
    /// Then the mark of each instruction and exit, for each block that has been entered.
    pub marks: Vec<Vec<Mark>>,
    /// And the mark with which each block starts, which is that of the place that made its label.
    first_marks: Vec<Mark>,
    /// Who pays for this call, if the code is shared. See [`super::counting`].
    pub payer: Option<Operand>,
}

#[derive(Clone, Copy)]
struct Reusable {
    result: Operand,
    /// The first label to be made after it. That block and later ones inherit its slot.
    first_heir: Label,
}

/// Consecutive slots of these kinds.
fn slots_from(first: u32, kinds: &[Kind]) -> Words {
    let mut words = Words::new();
    for (slot, kind) in (first..).zip(kinds) {
        words.push(Operand::Slot(slot, *kind));
    }
    words
}

impl Code {
    /// A block that inherits the present stack. It is written once it is entered.
    pub fn label(&mut self, params: &[Kind]) -> Label {
        self.first_marks.extend(self.mark);
        self.blocks.push(Block {
            base: self.depth,
            params: params.to_vec(),
            code: Vec::new(),
            exit: Exit::Return,
        });
        Label(self.blocks.len() as u32 - 1)
    }

    /// Whether some block goes to this one.
    pub fn is_target(&self, label: Label) -> bool {
        self.blocks
            .iter()
            .any(|block| block.exit == Exit::Goto(label))
    }

    /// Starts to write a block, and gives its parameters.
    pub fn enter(&mut self, label: Label) -> Words {
        self.order.push(label);
        if let Some(mark) = &mut self.mark {
            *mark = self.first_marks[label.index()];
            self.marks.push(Vec::new());
        }
        while let Some((_, newest)) = self.reusable.last()
            && newest.first_heir > label
        {
            self.reusable.pop();
        }
        let block = &self.blocks[label.index()];
        self.depth = block.base + block.params.len() as u32;
        slots_from(block.base, &block.params)
    }

    fn current(&mut self) -> &mut Block {
        let label = self.order.last().expect("a block has been entered");
        &mut self.blocks[label.index()]
    }

    /// Gives the present mark to so many more instructions or exits.
    fn mark_next(&mut self, count: usize) {
        if let (Some(mark), Some(marks)) = (self.mark, self.marks.last_mut()) {
            marks.resize(marks.len() + count, mark);
        }
    }

    fn push_all(&mut self, operands: &[Operand]) {
        for operand in operands {
            self.current().code.push(match *operand {
                Operand::Slot(slot, _) => Instruction::Push(slot),
                Operand::Constant(kind, value) => Instruction::PushConstant(kind, value),
                Operand::Address(object, tag) => Instruction::PushGlobal(object, tag),
            });
        }
    }

    /// Writes an instruction that pops `operands` and pushes slots of the kinds in `results`.
    pub fn run(
        &mut self,
        operands: &[Operand],
        instruction: Instruction,
        results: &[Kind],
    ) -> Words {
        self.push_all(operands);
        self.mark_next(operands.len() + 1);
        self.current().code.push(instruction);
        let first = self.depth;
        self.depth += results.len() as u32;
        slots_from(first, results)
    }

    /// As [`Self::run`], with one result.
    pub fn compute(
        &mut self,
        operands: &[Operand],
        instruction: Instruction,
        result: Kind,
    ) -> Operand {
        self.run(operands, instruction, &[result])[0]
    }

    pub fn exit(&mut self, operands: &[Operand], exit: Exit) {
        self.push_all(operands);
        self.mark_next(operands.len() + 1);
        self.current().exit = exit;
    }

    /// Folds what is known at compile time.
    pub fn operate(&mut self, operator: Operator, a: Operand, b: Operand) -> Operand {
        let result = operator.signature().1[0];
        match (operator, a.constant(), b.constant()) {
            // The test of the divisor has failed before this, so any result will do.
            (_, _, Some(0)) if operator.divides() => b,
            (_, Some(a), Some(b)) => Operand::Constant(result, operator.apply(a, b)),
            (Operator::Add, _, Some(0)) => a,
            (Operator::Add | Operator::Or, Some(0), _) => b,
            _ => self.compute(&[a, b], Instruction::Operate(operator), result),
        }
    }

    /// As [`Self::operate`], but gives the result of the same earlier call if every path to here
    /// has made it. The arithmetic on descriptors repeats itself, and the optimiser never sees it.
    pub fn reuse(&mut self, operator: Operator, a: Operand, b: Operand) -> Operand {
        if let Some(known) = self.reusable.get(&(operator, a, b)) {
            return known.result;
        }
        let result = self.operate(operator, a, b);
        if result.constant().is_none() {
            let first_heir = Label(self.blocks.len() as u32);
            let reusable = Reusable { result, first_heir };
            self.reusable.insert((operator, a, b), reusable);
        }
        result
    }

    pub fn add(&mut self, a: Operand, b: Operand) -> Operand {
        self.operate(Operator::Add, a, b)
    }

    pub fn mask(&mut self, value: Operand, mask: u64) -> Operand {
        self.operate(Operator::And, value, bits(mask))
    }

    pub fn compare(&mut self, comparison: Comparison, a: Operand, b: Operand) -> Operand {
        self.operate(Operator::Compare(comparison), a, b)
    }

    pub fn select(&mut self, condition: Operand, a: Operand, b: Operand) -> Operand {
        match condition.constant() {
            Some(0) => b,
            Some(_) => a,
            None => self.compute(&[condition, a, b], Instruction::Select, a.kind()),
        }
    }

    pub fn cast(&mut self, operand: Operand, kind: Kind) -> Operand {
        match operand {
            _ if operand.kind() == kind => operand,
            Operand::Constant(_, value) => Operand::Constant(kind, value),
            _ => self.compute(&[operand], Instruction::Cast(kind), kind),
        }
    }

    /// The operands that name a place in `object`, which is `at.offset` bytes further than
    /// `offset`.
    fn locate(object: Operand, offset: Operand, at: Place) -> (Words, Place) {
        if let Some(bytes) = offset.constant()
            && let Ok(bytes) = i32::try_from(bytes as i64)
            && let Some(offset) = bytes.checked_add(at.offset)
        {
            return (smallvec![object], Place { offset, ..at });
        }
        let place = Place {
            indexed: true,
            ..at
        };
        (smallvec![object, offset], place)
    }

    pub fn load(&mut self, kind: Kind, object: Operand, offset: Operand, at: Place) -> Operand {
        let (operands, place) = Self::locate(object, offset, at);
        self.compute(&operands, Instruction::Load(kind, place), kind)
    }

    /// If `shared`, the object may be old.
    pub fn store(
        &mut self,
        object: Operand,
        offset: Operand,
        at: Place,
        value: Operand,
        shared: bool,
    ) {
        let (mut operands, place) = Self::locate(object, offset, at);
        operands.push(value);
        // A constant or a static object is never young.
        let needs_barrier = shared && matches!(value, Operand::Slot(_, Kind::Pointer));
        let instruction = if needs_barrier {
            Instruction::StoreShared(place)
        } else {
            Instruction::Store(place)
        };
        self.run(&operands, instruction, &[]);
    }

    /// The blocks that were entered, in that order, and numbered afresh.
    pub fn finish(self) -> Vec<Block> {
        let mut renamed = vec![Label(0); self.blocks.len()];
        for (new, old) in self.order.iter().enumerate() {
            renamed[old.index()] = Label(new as u32);
        }
        let mut unplaced: Vec<Option<Block>> = self.blocks.into_iter().map(Some).collect();
        let mut blocks = Vec::new();
        for label in self.order {
            let block = unplaced[label.index()].take();
            let mut block = block.expect("a block is entered once");
            for target in targets_mut(&mut block.exit) {
                *target = renamed[target.index()];
            }
            blocks.push(block);
        }
        blocks
    }
}

fn targets_mut(exit: &mut Exit) -> Vec<&mut Label> {
    match exit {
        Exit::Goto(target) => vec![target],
        Exit::Branch {
            then, otherwise, ..
        } => vec![then, otherwise],
        Exit::Jump { cases, default, .. } => {
            let targets = cases.iter_mut().map(|(_, target)| target);
            targets.chain(default).collect()
        }
        Exit::Return | Exit::TailCall(_) | Exit::Unwind | Exit::Fail => Vec::new(),
    }
}

/// The word that is `offset` bytes along.
pub const fn word_at(offset: i32, region: Region) -> Place {
    Place {
        offset,
        indexed: false,
        bytes: 8,
        region,
    }
}
