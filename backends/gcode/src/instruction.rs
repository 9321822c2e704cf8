//! The instructions of the G-machine. Each takes its operands from the top of the stack, deepest first.
//!
//! # Where objects move
//!
//! A collection can happen only in an instruction that allocates, in `Eval`, in a call, and in a service that
//! collects. It updates the live slots of kind [`Kind::Pointer`], and no others. Between two such points an address
//! may therefore sit in an `Int` slot, and a fresh object may be unfilled. A back end may make room for several
//! allocations at the first of them, but never earlier.

use crate::{FunctionId, Label, SiteId, StaticId};
use lazyc_runtime::layout::Header;
use lazyc_runtime::service::Service;

/// What a stack slot holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    /// A self-describing word, which the collector follows.
    Pointer,
    Int,
    Float,
}

#[derive(Clone, Debug, PartialEq)]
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
    /// `condition: Int, a, b` gives `a` if the condition is not zero, else `b`.
    Select,

    /// Pops `fields` slots into a new evaluated object, and pushes its address plus `tag`.
    Pack {
        header: Header,
        fields: u32,
        tag: u8,
    },
    /// Pops `fields` slots (at least one) into one node for a whole suspended call, and pushes its address.
    MkApp {
        header: Header,
        fields: u32,
    },
    /// `header: Int` gives an unfilled object of that header's shape, with this tag.
    Alloc {
        tag: u8,
    },
    /// `header: Int, length: Int` gives an array filled with zeros. The length is not negative.
    AllocArray,
    /// Pushes the untagged address of this call's scratch object with this index: room for a header and
    /// [`FLAT_WORDS`](lazyc_runtime::layout::FLAT_WORDS) words. It is rarely reached, and should cost nothing until then.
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
    /// `to, to_offset: Int, from, from_offset: Int, words: Int` copies a few words. Offsets are in bytes and allow for
    /// tags. If `shared`, the words are pointers and the target may be old.
    Copy {
        shared: bool,
    },

    /// Pops a pointer word and pushes it evaluated. A thunk's code takes the thunk and returns that word.
    Eval,
    /// Pops a thunk whose captured values have been read, and marks it as under evaluation.
    BlackHole,
    /// `thunk, value` overwrites a black hole with an indirection to an evaluated word.
    Update,
    /// Pops the arguments and pushes the results, read as these kinds whatever kinds they were returned as.
    Call(Callee, Vec<Kind>),
    Service(Service),
    /// Adds one to a counter.
    Count(SiteId),
}

/// Who is called, and with what.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callee {
    /// With slots of exactly the kinds of its parameters.
    Global(FunctionId),
    /// `closure, words...` calls entry `code + entry` of the code table with all of these. Each word is a `Pointer` or
    /// an `Int`, and the callee may declare it as either.
    Closure { entry: u8, words: u32 },
}

/// A place in an object, at a fixed number of bytes from its pointer word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
#[derive(Clone, Debug, PartialEq)]
pub enum Exit {
    /// Pops the target's parameters, and drops the stack to the target's base.
    Goto(Label),
    /// Pops a value and goes to the block for its case. The targets have no parameters. With no default, one of the
    /// cases applies.
    Jump {
        on: Scrutinee,
        cases: Vec<(i64, Label)>,
        default: Option<Label>,
    },
    /// Pops an `Int` and goes to one of two blocks without parameters. If `rare`, it is nearly always zero.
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
    /// Pops a string and ends the program with it as the message.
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scrutinee {
    Int,
    /// An evaluated pointer word. Case `i < nullary` is the immediate `i`. Case `nullary + i` is an object with code
    /// `i`, whose tag is [`constructor_tag`].
    Constructor {
        nullary: u32,
        with_fields: u32,
    },
}

/// The pointer tag of constructor `index`, out of the `with_fields` of its type that have fields.
pub const fn constructor_tag(index: u32, with_fields: u32) -> u8 {
    use lazyc_runtime::layout::{EVALUATED, TAGGED_CONSTRUCTORS};
    if with_fields <= TAGGED_CONSTRUCTORS {
        EVALUATED * (index as u8 + 1)
    } else {
        EVALUATED
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Comparison {
    pub const ALL: [Self; 6] = [
        Self::Equal,
        Self::NotEqual,
        Self::Less,
        Self::LessOrEqual,
        Self::Greater,
        Self::GreaterOrEqual,
    ];

    #[inline]
    pub fn holds<T: PartialOrd>(self, a: T, b: T) -> bool {
        match self {
            Self::Equal => a == b,
            Self::NotEqual => a != b,
            Self::Less => a < b,
            Self::LessOrEqual => a <= b,
            Self::Greater => a > b,
            Self::GreaterOrEqual => a >= b,
        }
    }
}

/// Arithmetic on raw slots. Integers wrap, and a comparison gives the `Int` 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    /// Truncates. The divisor is not zero; it may be -1 whatever the dividend.
    Divide,
    /// Takes the dividend's sign. The divisor is as for `Divide`.
    Remainder,
    And,
    Or,
    Xor,
    /// Shift counts are taken modulo 64.
    ShiftLeft,
    /// Copies the sign.
    ShiftRight,
    Compare(Comparison),
    /// Less, without signs.
    Below,
    /// These three push the wrapped result, then whether it overflowed.
    CheckedAdd,
    CheckedSubtract,
    CheckedMultiply,
    FloatAdd,
    FloatSubtract,
    FloatMultiply,
    FloatDivide,
    FloatNegate,
    SquareRoot,
    /// Only `NotEqual` holds of a NaN.
    FloatCompare(Comparison),
    ToFloat,
    /// Rounds towards zero and saturates; a NaN gives 0.
    Truncate,
}

impl Operator {
    /// The kinds that it pops, and those that it pushes.
    pub const fn signature(self) -> (&'static [Kind], &'static [Kind]) {
        use Kind::{Float, Int};
        match self {
            Self::CheckedAdd | Self::CheckedSubtract | Self::CheckedMultiply => {
                (&[Int, Int], &[Int, Int])
            }
            Self::FloatAdd | Self::FloatSubtract | Self::FloatMultiply | Self::FloatDivide => {
                (&[Float, Float], &[Float])
            }
            Self::FloatNegate | Self::SquareRoot => (&[Float], &[Float]),
            Self::FloatCompare(_) => (&[Float, Float], &[Int]),
            Self::ToFloat => (&[Int], &[Float]),
            Self::Truncate => (&[Float], &[Int]),
            _ => (&[Int, Int], &[Int]),
        }
    }

    /// The first result, from the bits of the operands. `b` is ignored if there is one operand.
    #[inline(always)]
    pub fn apply(self, a: u64, b: u64) -> u64 {
        let (i, j, x, y) = (a as i64, b as i64, f64::from_bits(a), f64::from_bits(b));
        match self {
            Self::Add | Self::CheckedAdd => a.wrapping_add(b),
            Self::Subtract | Self::CheckedSubtract => a.wrapping_sub(b),
            Self::Multiply | Self::CheckedMultiply => a.wrapping_mul(b),
            Self::Divide => i.wrapping_div(j) as u64,
            Self::Remainder => i.wrapping_rem(j) as u64,
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::ShiftLeft => a.wrapping_shl(b as u32),
            Self::ShiftRight => i.wrapping_shr(b as u32) as u64,
            Self::Compare(comparison) => comparison.holds(i, j).into(),
            Self::Below => (a < b).into(),
            Self::FloatAdd => (x + y).to_bits(),
            Self::FloatSubtract => (x - y).to_bits(),
            Self::FloatMultiply => (x * y).to_bits(),
            Self::FloatDivide => (x / y).to_bits(),
            Self::FloatNegate => (-x).to_bits(),
            Self::SquareRoot => x.sqrt().to_bits(),
            Self::FloatCompare(comparison) => comparison.holds(x, y).into(),
            Self::ToFloat => (i as f64).to_bits(),
            Self::Truncate => x as i64 as u64,
        }
    }
}
