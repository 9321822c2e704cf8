//! Writes the blocks of one supercombinator. A computed value stays in its slot, and is pushed again for each use.

use lazyc_gcode::{
    Block, Comparison, Exit, Instruction, Kind, Label, Operator, Place, Region, StaticId,
    StaticWord,
};
use smallvec::SmallVec;

/// One word, wherever it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
}

impl Code {
    /// A block that inherits the present stack. It is written once it is entered.
    pub fn label(&mut self, params: &[Kind]) -> Label {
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
        let block = &self.blocks[label.index()];
        self.depth = block.base + block.params.len() as u32;
        (block.base..)
            .zip(&block.params)
            .map(|(slot, kind)| Operand::Slot(slot, *kind))
            .collect()
    }

    fn current(&mut self) -> &mut Block {
        &mut self.blocks[self.order.last().expect("a block has been entered").index()]
    }

    fn push_all(&mut self, operands: &[Operand]) {
        self.current()
            .code
            .extend(operands.iter().map(|operand| match *operand {
                Operand::Slot(slot, _) => Instruction::Push(slot),
                Operand::Constant(kind, value) => Instruction::PushConstant(kind, value),
                Operand::Address(object, tag) => Instruction::PushGlobal(object, tag),
            }));
    }

    /// Writes an instruction that pops `operands` and pushes slots of the kinds in `results`.
    pub fn run(
        &mut self,
        operands: &[Operand],
        instruction: Instruction,
        results: &[Kind],
    ) -> Words {
        self.push_all(operands);
        self.current().code.push(instruction);
        let first = self.depth;
        self.depth += results.len() as u32;
        (first..)
            .zip(results)
            .map(|(slot, kind)| Operand::Slot(slot, *kind))
            .collect()
    }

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
        self.current().exit = exit;
    }

    pub fn operate(&mut self, operator: Operator, a: Operand, b: Operand) -> Operand {
        let result = operator.signature().1[0];
        match (operator, a.constant(), b.constant()) {
            (Operator::Divide | Operator::Remainder, _, Some(0)) => b,
            (_, Some(a), Some(b)) => Operand::Constant(result, operator.apply(a, b)),
            (Operator::Add, _, Some(0)) => a,
            (Operator::Add, Some(0), _) => b,
            _ => self.compute(&[a, b], Instruction::Operate(operator), result),
        }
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

    /// The operands that name a place in `object`, which is `at.offset` bytes further than `offset`.
    fn locate(object: Operand, offset: Operand, at: Place) -> (Words, Place) {
        match offset
            .constant()
            .and_then(|bytes| i32::try_from(bytes as i64).ok()?.checked_add(at.offset))
        {
            Some(offset) => (
                Words::from_slice(&[object]),
                Place {
                    offset,
                    indexed: false,
                    ..at
                },
            ),
            None => (
                Words::from_slice(&[object, offset]),
                Place {
                    indexed: true,
                    ..at
                },
            ),
        }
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
        let needs_barrier = shared && matches!(value, Operand::Slot(_, Kind::Pointer));
        self.run(
            &operands,
            if needs_barrier {
                Instruction::StoreShared(place)
            } else {
                Instruction::Store(place)
            },
            &[],
        );
    }

    /// The blocks that were entered, in that order.
    pub fn finish(self) -> Vec<Block> {
        let mut renamed = vec![Label(0); self.blocks.len()];
        (0..)
            .zip(&self.order)
            .for_each(|(new, old)| renamed[old.index()] = Label(new));
        let mut blocks: Vec<Option<Block>> = self.blocks.into_iter().map(Some).collect();
        let mut blocks: Vec<Block> = self
            .order
            .iter()
            .filter_map(|label| blocks[label.index()].take())
            .collect();
        let rename = |label: &mut Label| *label = renamed[label.index()];
        for block in &mut blocks {
            match &mut block.exit {
                Exit::Goto(target) => rename(target),
                Exit::Branch {
                    then, otherwise, ..
                } => [then, otherwise].into_iter().for_each(rename),
                Exit::Jump { cases, default, .. } => cases
                    .iter_mut()
                    .map(|case| &mut case.1)
                    .chain(default)
                    .for_each(rename),
                _ => {}
            }
        }
        blocks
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
