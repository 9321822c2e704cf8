//! A G-code program: supercombinators made of blocks, static objects, and the table that headers
//! index.

use crate::{Exit, Instruction, Kind, Lines};

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub u32);

        impl $name {
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// An index into [`Program::functions`].
    FunctionId;
    /// An index into [`Program::statics`].
    StaticId;
    /// An index into [`Function::blocks`].
    Label;
    /// An index into [`Program::sites`].
    SiteId;
}

#[derive(Clone, Debug)]
pub struct Program {
    pub functions: Vec<Function>,
    pub statics: Vec<Static>,
    /// What the code field of a thunk's or closure's header indexes. Entry 0 is never used by a
    /// program's objects, and is the code of black holes and indirections.
    pub code_table: Vec<Option<FunctionId>>,
    /// Takes no parameters. Its results are ignored.
    pub main: FunctionId,
    /// Whether it has an [`Instruction::Catch`]. If not, no failure needs to be ready for one.
    pub catches: bool,
    /// Whether to count. If so, back ends also count each object and its bytes.
    pub counting: bool,
    /// One counter each. Empty unless counting.
    pub sites: Vec<Site>,
    /// Where the code came from, if that was asked for. Native code then has debug information.
    pub lines: Option<Lines>,
}

/// A supercombinator. It starts in block 0, whose parameters are its own.
#[derive(Clone, Debug)]
pub struct Function {
    /// Unique, and any text at all.
    pub name: String,
    /// The name of the source definition that it came from. Empty for support code.
    pub definition: String,
    /// A `file:line` in the user's program that its code came from, if any did.
    pub place: Option<String>,
    /// The number of words that it returns: at most [`MAX_RESULTS`]. `None` for the code that
    /// applies any closure, which ends in a tail call and so returns whatever that does.
    pub results: Option<u8>,
    /// The number of objects that [`Instruction::Scratch`] may ask for.
    pub scratch: u32,
    pub blocks: Vec<Block>,
}

impl Function {
    pub fn params(&self) -> &[Kind] {
        self.blocks.first().map_or(&[], |entry| &entry.params)
    }

    /// Whether it is the code of a thunk, which starts by making that a black hole.
    pub fn is_thunk(&self) -> bool {
        let mut instructions = self.blocks.iter().flat_map(|block| &block.code);
        instructions.any(|instruction| matches!(instruction, Instruction::BlackHole))
    }

    /// The blocks, each before its successors except along the edges that close loops.
    pub fn reverse_postorder(&self) -> Vec<Label> {
        let targets = |label: Label| (label, self.blocks[label.index()].exit.targets());
        let mut seen = vec![false; self.blocks.len()];
        seen[0] = true;
        let (mut order, mut path) = (Vec::new(), vec![targets(Label(0))]);
        while let Some((label, rest)) = path.last_mut() {
            match rest.find(|next| !seen[next.index()]) {
                Some(next) => {
                    seen[next.index()] = true;
                    path.push(targets(next));
                }
                None => {
                    order.push(*label);
                    path.pop();
                }
            }
        }
        order.reverse();
        order
    }
}

/// The most words that a function returns in registers.
pub const MAX_RESULTS: usize = 2;

/// Straight-line code. Its stack starts as `base` inherited slots with `params` on top.
///
/// Every path into a block brings the same values in the inherited slots, so they need no merging.
/// Each block but the first is the target of an exit in an earlier block.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Block {
    pub base: u32,
    pub params: Vec<Kind>,
    pub code: Vec<Instruction>,
    pub exit: Exit,
}

/// An object outside the heap, header first.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Static {
    pub words: Vec<StaticWord>,
    /// True for the thunk of a top-level constant, and for memory that carries wide arguments.
    pub writable: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StaticWord {
    Raw(u64),
    /// The address of a static object, plus a tag.
    Address(StaticId, u8),
}

/// A source line where something is counted.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    pub counter: Counter,
    pub file: String,
    pub line: u32,
    /// Whether it counts what happens, for that line, in code that several lines share.
    pub is_shared: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Counter {
    Boxes,
    Thunks,
    Coercions,
    Descriptors,
    /// Calls of a function that has a type parameter, or of a closure inside one.
    GenericCalls,
    /// Words read, written or copied by code that has their number from a descriptor.
    WordsMoved,
    /// Objects and elements whose offsets are worked out from descriptors.
    Layouts,
    /// Dictionaries of classes that are made at run time.
    Dictionaries,
    /// Calls of a method that was read from a dictionary.
    MethodCalls,
}

impl Counter {
    pub const ALL: [Self; 9] = [
        Self::Boxes,
        Self::Thunks,
        Self::Coercions,
        Self::Descriptors,
        Self::GenericCalls,
        Self::WordsMoved,
        Self::Layouts,
        Self::Dictionaries,
        Self::MethodCalls,
    ];
}
