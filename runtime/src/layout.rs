//! How values and objects look in memory. The collector, both back ends and the compiler all read
//! this one file.
//!
//! An object is a [`Header`], then its pointer words, then its raw words. Since pointers always
//! come first, two counts ([`Shape`]) are a complete pointer map, and the map of a record is the
//! sum of the maps of its fields.
//!
//! A pointer word describes itself by its low three bits:
//!
//! | bits | meaning |
//! |---|---|
//! | `xx1` | an immediate: a 63-bit integer, or a constructor without fields |
//! | `000` | a thunk, black hole or indirection (or null, or a [`ObjectKind::Scratch`] object) |
//! | `010` `100` `110` | an evaluated object; the bits may say which constructor built it |
//!
//! Every object is 8-byte aligned, and the word after the last object of any area may be read.

/// Bytes in a word.
pub const WORD: usize = 8;
/// The bits of a pointer word that are not address.
pub const TAG_MASK: u64 = 7;
/// The tag of every evaluated object but the second and third constructors of a small family.
pub const EVALUATED: u8 = 2;
/// The most constructors with fields that pointer tags tell apart. In a larger family the header
/// does.
pub const TAGGED_CONSTRUCTORS: u32 = 3;
/// The most words that a tuple or record may have and still be flattened into its container.
pub const FLAT_WORDS: usize = 16;
/// The byte offset of an array's length.
pub const ARRAY_LENGTH: usize = WORD;
/// The byte offset of an array's first element.
pub const ARRAY_ELEMENTS: usize = 2 * WORD;
/// The position of the pointer count in a header and in a descriptor.
pub const POINTERS_SHIFT: u32 = 8;
/// The position of the raw count in a header and in a descriptor.
pub const RAWS_SHIFT: u32 = 24;
/// The position of [`Header::code`].
pub const CODE_SHIFT: u32 = 40;
/// The bits of a header or descriptor that hold its [`Shape`].
pub const SHAPE_MASK: u64 = (1 << CODE_SHIFT) - (1 << POINTERS_SHIFT);

/// The pointer word for an integer that fits in 63 bits.
#[inline]
pub const fn immediate(value: i64) -> u64 {
    ((value as u64) << 1) | 1
}

/// Whether [`immediate`] keeps every bit of `value`. Other integers go in a box of one raw word.
#[inline]
pub const fn fits_immediate(value: i64) -> bool {
    (value << 1) >> 1 == value
}

/// The pointer tag of constructor `index`, out of the `with_fields` of its type that have fields.
pub const fn constructor_tag(index: u32, with_fields: u32) -> u8 {
    if with_fields <= TAGGED_CONSTRUCTORS {
        EVALUATED * (index as u8 + 1)
    } else {
        EVALUATED
    }
}

/// So many pointer words followed by so many raw words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Shape {
    pub pointers: u16,
    pub raws: u16,
}

impl Shape {
    #[inline]
    pub const fn new(pointers: u16, raws: u16) -> Self {
        Self { pointers, raws }
    }

    #[inline]
    pub const fn words(self) -> usize {
        self.pointers as usize + self.raws as usize
    }

    /// The shape as it stands in a header or descriptor.
    #[inline]
    pub const fn bits(self) -> u64 {
        (self.pointers as u64) << POINTERS_SHIFT | (self.raws as u64) << RAWS_SHIFT
    }

    #[inline]
    pub const fn from_bits(bits: u64) -> Self {
        Self {
            pointers: (bits >> POINTERS_SHIFT) as u16,
            raws: (bits >> RAWS_SHIFT) as u16,
        }
    }
}

/// What an object is. All values are odd, so that a header is never mistaken for a forwarding
/// address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum ObjectKind {
    /// A constructor or a box. The code is the constructor's index among those of its type that
    /// have fields.
    Data = 1,
    /// A function value. Entries `code`, `code + 1`, ... of the code table apply it to 1, 2, ...
    /// arguments.
    Closure = 3,
    /// A closure that adapts the closure in its first pointer word. Its first raw word names the
    /// adaptation.
    Wrapper = 5,
    /// A suspended computation, at least two words long. Entry `code` of the code table evaluates
    /// it.
    Thunk = 7,
    /// A two-word thunk whose value is that of pointer word `raws` of the object that its one
    /// pointer word evaluates to. The collector does the selection itself once that object is
    /// evaluated.
    Selector = 9,
    /// A thunk under evaluation: two words, of which the second is dead. If the evaluation fails,
    /// the header comes to count that word as a pointer, to what was thrown.
    BlackHole = 11,
    /// A thunk after evaluation: two words, of which the second is the evaluated pointer word.
    Indirection = 13,
    /// A length and that many elements of the header's shape, each `code` bytes long. A string has
    /// one-byte elements.
    Array = 15,
    /// A value of a size known only at run time, which a call owns. Only roots point to it, and it
    /// never moves.
    Scratch = 17,
}

/// The first word of an object: kind (8 bits), pointer count (16), raw count (16) and code (24),
/// lowest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Header(pub u64);

impl Header {
    #[inline]
    pub const fn new(kind: ObjectKind, shape: Shape, code: u32) -> Self {
        Self(kind as u64 | shape.bits() | (code as u64) << CODE_SHIFT)
    }

    #[inline]
    pub const fn is(self, kind: ObjectKind) -> bool {
        self.0 as u8 == kind as u8
    }

    /// Whether the object is a closure or a thunk that has not started, so that its code is an
    /// entry of the code table which may yet run.
    #[inline]
    pub const fn has_code(self) -> bool {
        self.is(ObjectKind::Closure)
            || self.is(ObjectKind::Wrapper)
            || self.is(ObjectKind::Thunk)
            || self.is(ObjectKind::Selector)
    }

    #[inline]
    pub const fn shape(self) -> Shape {
        Shape::from_bits(self.0)
    }

    #[inline]
    pub const fn code(self) -> u32 {
        (self.0 >> CODE_SHIFT) as u32
    }
}

/// How an evaluated value is held in the one pointer word of a `Lazy` slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(u8)]
pub enum Held {
    /// In a [`ObjectKind::Data`] object of the value's shape.
    InBox = 0,
    /// As it is: it is an evaluated pointer word already.
    Itself = 4,
    /// As an [`immediate`], or in a box if it does not fit.
    Immediate = 8,
}

/// All that generic code must know of a type. It fits in a word, so building one allocates nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Descriptor(pub u64);

impl Descriptor {
    /// Set if the value is exactly one word, and that word is a pointer.
    pub const IS_POINTER: u64 = 1;
    /// Set unless the value is exactly one word.
    pub const IS_WIDE: u64 = 2;
    /// The bits that hold a [`Held`].
    pub const HELD_MASK: u64 = 12;
    /// The position of the four bits that give an array element's bytes, if fewer than a word;
    /// otherwise zero.
    pub const NARROW_SHIFT: u32 = 4;
    /// The position of the number of words. It is the sum of the shape's two counts, and saves
    /// generic code that addition before every copy.
    pub const WORDS_SHIFT: u32 = CODE_SHIFT;
    /// The bits that hold the shape and the number of words. These add up over fields.
    pub const SIZE_MASK: u64 = !0 << POINTERS_SHIFT;
    /// An evaluated pointer word.
    pub const POINTER: Self = Self::new(Shape::new(1, 0), Held::Itself, 0);

    pub const fn new(shape: Shape, held: Held, narrow_bytes: u8) -> Self {
        let size = match (shape.pointers, shape.raws) {
            (1, 0) => Self::IS_POINTER,
            (0, 1) => 0,
            _ => Self::IS_WIDE,
        };
        let flags = size | held as u64 | (narrow_bytes as u64) << Self::NARROW_SHIFT;
        Self(flags | shape.bits() | (shape.words() as u64) << Self::WORDS_SHIFT)
    }

    pub const fn shape(self) -> Shape {
        Shape::from_bits(self.0)
    }

    pub const fn held(self) -> Held {
        match self.0 & Self::HELD_MASK {
            0 => Held::InBox,
            4 => Held::Itself,
            _ => Held::Immediate,
        }
    }

    /// The bytes that a value takes in an array.
    pub const fn stride(self) -> usize {
        match (self.0 as u8 >> Self::NARROW_SHIFT) as usize {
            0 => self.shape().words() * WORD,
            bytes => bytes,
        }
    }
}
