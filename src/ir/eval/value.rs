//! The values of the reference evaluator. Asking one for what its type does not have is a fault of
//! the compiler.

use crate::ir::{Block, Lambda, Var};
use std::cell::Cell;

/// A lazy value is a `Thunk`, or any other value if it was made ready.
#[derive(Clone, Copy)]
pub enum Value<'a> {
    /// The bits of a number or character, or the index of a constructor without fields.
    Word(u64),
    /// Also an `Integer`.
    String(&'a [u8]),
    Object(&'a Object<'a>),
    Closure(&'a Closure<'a>),
    Thunk(&'a Cell<Thunk<'a>>),
}

/// What a failure carries to whoever catches it.
#[derive(Clone, Copy)]
pub enum Thrown<'a> {
    Message(&'a [u8]),
    Value(Value<'a>),
}

/// A constructor with fields, a tuple or an array.
pub struct Object<'a> {
    pub constructor: u32,
    pub fields: &'a [Cell<Value<'a>>],
}

pub type Captured<'a> = &'a [(Var, Value<'a>)];

pub struct Closure<'a> {
    pub lambda: &'a Lambda,
    pub captured: Cell<Captured<'a>>,
}

#[derive(Clone, Copy)]
pub enum Thunk<'a> {
    Waiting(&'a Block, Captured<'a>),
    BlackHole,
    Done(Value<'a>),
    Abandoned(Thrown<'a>),
}

impl<'a> Value<'a> {
    pub const UNIT: Self = Self::Word(0);

    pub fn int(value: i64) -> Self {
        Self::Word(value as u64)
    }

    pub fn bool(value: bool) -> Self {
        Self::Word(value.into())
    }

    pub fn word(self) -> u64 {
        if let Self::Word(bits) = self {
            bits
        } else {
            panic!("the value is not a scalar")
        }
    }

    pub fn index(self) -> usize {
        self.word() as usize
    }

    pub fn bytes(self) -> &'a [u8] {
        if let Self::String(bytes) = self {
            bytes
        } else {
            panic!("the value is not a string")
        }
    }

    pub fn fields(self) -> &'a [Cell<Self>] {
        if let Self::Object(object) = self {
            object.fields
        } else {
            panic!("the value has no fields")
        }
    }

    pub fn closure(self) -> &'a Closure<'a> {
        if let Self::Closure(closure) = self {
            closure
        } else {
            panic!("the value is not a closure")
        }
    }

    /// What a case compares with the keys of its arms.
    pub fn key(self) -> i64 {
        if let Self::Object(object) = self {
            object.constructor.into()
        } else {
            self.word() as i64
        }
    }

    /// The value of a lazy one, if forcing it would do no work.
    pub fn ready(self) -> Option<Self> {
        let Self::Thunk(thunk) = self else {
            return Some(self);
        };
        if let Thunk::Done(value) = thunk.get() {
            Some(value)
        } else {
            None
        }
    }

    /// Gives a new closure or thunk its free variables.
    pub fn capture(self, captured: Captured<'a>) {
        match self {
            Self::Thunk(thunk) if let Thunk::Waiting(body, _) = thunk.get() => {
                thunk.set(Thunk::Waiting(body, captured))
            }
            _ => self.closure().captured.set(captured),
        }
    }
}
