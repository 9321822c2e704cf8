//! The instructions of the G-machine. Each takes its operands from the top of the stack, deepest
//! first.
//!
//! # Where objects move
//!
//! A collection can happen only in an instruction that allocates, in `Eval`, in a call, and in a
//! service or calculation that collects. It updates the live slots of kind [`Kind::Pointer`] only.
//! Between two such points an address may therefore sit in an `Int` slot, and a fresh object may be
//! unfilled. A back end may make room for several allocations at the first of them, but never
//! earlier.

use crate::{Calculation, FunctionId, Kind, Label, Operator, SiteId, StaticId};
use lazyc_runtime::layout::Header;
use lazyc_runtime::service::Service;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Instruction {
    /// Pushes these bits. As a `Pointer` they are null or an immediate.
    PushConstant(Kind, u64),
    /// Pushes the address of a static object, plus a tag, as a `Pointer`.
    PushGlobal(StaticId, u8),
    /// Pushes a copy of the slot with this index, counting from the bottom of the frame.
    Push(u32),
    /// Removes `drop` slots from under the top `keep`.
    Slide {
        keep: u32,
        drop: u32,
    },
    /// Reads the top slot's bits as another kind.
    Cast(Kind),
    Operate(Operator),
    Calculate(Calculation),
    /// `condition: Int, a, b` gives `a` if the condition is not zero, else `b`.
    Select,

    /// Pops `fields` slots into a new evaluated object, and pushes its address plus `tag`.
    Pack {
        header: Header,
        fields: u32,
        tag: u8,
    },
    /// Pops `fields` slots (at least one) into one node for a whole suspended call, and pushes its
    /// address.
    MkApp {
        header: Header,
        fields: u32,
    },
    /// `header: Int, words: Int` gives an unfilled object of that header's shape, which has so many
    /// words, with this tag. For a thunk or closure the header is a sum, with its kind and code in
    /// a constant term, so that [`Reach`](crate::Reach) can tell whose code it is.
    Alloc {
        tag: u8,
    },
    /// `words: Int` gives whether an `Alloc` of so many would collect now. If not, and nothing else
    /// allocates or calls first, objects do not move in that `Alloc`.
    IsFull,
    /// `header: Int, length: Int` gives an array filled with zeros. The length is not negative.
    AllocArray,
    /// `header: Int, words: Int` gives the untagged address of an unfilled object as for `Alloc`,
    /// but outside the heap. It never moves, and making it never collects. It lives until this call
    /// ends, by a return or a tail call, or until this call makes another with the same or a lower
    /// index.
    Scratch(u32),
    /// `Int` gives an immediate, or a new box if it does not fit; the site counts those boxes.
    Tag(Option<SiteId>),
    /// Undoes `Tag`.
    Untag,

    /// Pops an object with this tag, and pushes its first words, which have these kinds.
    Split {
        tag: u8,
        fields: Vec<Kind>,
    },
    /// `object, [offset: Int]` gives what is there.
    Load(Kind, Place),
    /// `object, [offset: Int], value` writes the value.
    Store(Place),
    /// As `Store`, for a pointer written to an object that may be old.
    StoreShared(Place),
    /// `to, to_offset: Int, from, from_offset: Int, words: Int` copies a few words. Offsets are in
    /// bytes and allow for tags. If `shared`, the words are pointers and the target may be old. The
    /// two may overlap only if `to` is not past `from`.
    Copy {
        shared: bool,
    },

    /// Pops a pointer word and pushes it evaluated. A thunk's code takes the thunk and returns that
    /// word.
    Eval,
    /// Pops a thunk whose captured values have been read, and marks it as under evaluation.
    BlackHole,
    /// `thunk, value` overwrites a black hole with an indirection to an evaluated word.
    Update,
    /// Pops the arguments and pushes the results, read as these kinds whatever kinds they were
    /// returned as.
    Call(Callee, Vec<Kind>),
    /// Pops a closure without parameters and calls it. Pushes the pointer word that it returns and
    /// the `Int` 0, or else what a [`Exit::Fail`] inside it has thrown and 1.
    Catch,
    Service(Service),
    /// Adds one to a counter.
    Count(SiteId),
    /// `distance: Int, amount: Int` adds the amount to the counter that is so many past this one.
    CountBy(SiteId),
}

/// Who is called, and with what.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    /// With slots of exactly the kinds of its parameters.
    Global(FunctionId),
    /// `closure, words...` calls entry `code + entry` of the code table with all of these. Each
    /// word is a `Pointer` or an `Int`, and the callee may declare it as either.
    Closure { entry: u8, words: u32 },
}

/// A place in an object, at a fixed number of bytes from its pointer word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    /// With the tag already subtracted.
    pub offset: i32,
    /// Whether a further offset, in bytes, is on the stack.
    pub indexed: bool,
    /// 1, 4 or 8. Narrow values are `Int`s without a sign.
    pub bytes: u8,
    pub region: Region,
}

/// Places in two different regions never overlap, unless one is [`Region::ANY`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Region(pub u32);

impl Region {
    pub const ANY: Self = Self(0);
    /// Words that are written only when their object is made. `Split` reads from here.
    pub const IMMUTABLE: Self = Self(1);
    /// The first number free for other regions.
    pub const FIRST_MUTABLE: u32 = 2;
}

/// How a block ends.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Exit {
    /// Pops the target's parameters, and drops the stack to the target's base.
    Goto(Label),
    /// Pops a value and goes to the block for its case. The targets have no parameters. With no
    /// default, one of the cases applies.
    Jump {
        on: Scrutinee,
        cases: Vec<(i64, Label)>,
        default: Option<Label>,
    },
    /// Pops an `Int` and goes to one of two blocks without parameters. If `rare`, it is nearly
    /// always zero.
    Branch {
        then: Label,
        otherwise: Label,
        rare: bool,
    },
    /// Returns the top slots.
    Return,
    /// A call that replaces this one, and takes no stack.
    TailCall(Callee),
    /// `Eval` and `Return` in one, taking no stack.
    Unwind,
    /// Pops an evaluated object and throws it to the innermost [`Instruction::Catch`]. The thunks
    /// whose evaluation this ends will throw it again. With no catch the program ends, and if the
    /// object is a string, that is the message.
    Fail,
}

impl Exit {
    /// The blocks that it may go to, perhaps with repeats.
    pub fn targets(&self) -> impl Iterator<Item = Label> {
        let (cases, others): (&[_], _) = match self {
            Self::Goto(label) => (&[], [Some(*label), None]),
            Self::Jump { cases, default, .. } => (cases, [*default, None]),
            Self::Branch {
                then, otherwise, ..
            } => (&[], [Some(*then), Some(*otherwise)]),
            Self::Return | Self::TailCall(_) | Self::Unwind | Self::Fail => (&[], [None, None]),
        };
        cases
            .iter()
            .map(|&(_, label)| label)
            .chain(others.into_iter().flatten())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scrutinee {
    Int,
    /// An evaluated pointer word. Case `i < nullary` is the immediate `i`. Case `nullary + i` is an
    /// object with code `i`, whose tag is [`constructor_tag`](crate::constructor_tag).
    Constructor {
        nullary: u32,
        with_fields: u32,
    },
}
