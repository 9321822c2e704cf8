//! The stack of scratch objects, in which generic code keeps values whose size only a descriptor
//! tells. It lies apart from the frames, so that every frame has a fixed size, and so that code
//! which meets only one-word values pays nothing for it.
//!
//! A return frees nothing. Instead each object has a *rank*, which is lower the deeper its frame
//! is, and within a frame the later it is made. A live object outranks every object that is yet to
//! be made, so making one first pops all those that do not outrank it.
//!
//! ```text
//!  ... | header | words ... | start | rank | header | words ... | start | rank |
//!      ^________________________|          ^________________________|          ^ top
//! ```

use crate::layout::{Header, WORD};
use crate::object::{load, plain_bytes, store};
use crate::{Mapping, Stop};

/// The symbol of a native program's one [`ScratchStack`].
pub const STACK_SYMBOL: &str = "lazyc_scratch_stack";
/// The symbol of `(rank, header) -> address`, which is [`ScratchStack::push`] on that stack.
pub const PUSH_SYMBOL: &str = "lazyc_scratch";

/// How far below the end of an entry its rank is.
pub const RANK_BELOW: usize = WORD;
/// How far below the end of an entry the address of its start is.
pub const START_BELOW: usize = 2 * WORD;
/// The bytes of an entry that follow its object.
pub const FOOTER_BYTES: usize = 2 * WORD;

/// The footer under an empty stack. Nothing outranks it, so popping stops there.
static FLOOR: [u64; 2] = [0, u64::MAX];

/// Native code pushes by itself while the new top is not past `end`.
#[repr(C)]
pub struct ScratchStack {
    pub top: *const u64,
    pub end: usize,
    /// Reserved on first use, since most programs never need it.
    memory: Option<Mapping>,
}

impl ScratchStack {
    pub const EMPTY: Self = Self {
        top: FLOOR.as_ptr_range().end,
        end: 0,
        memory: None,
    };

    /// Gives an unfilled object with this header, and ends the life of all that do not outrank
    /// it. Gives none if the stack would grow past `limit` bytes.
    pub fn push(&mut self, rank: u64, header: Header, limit: usize) -> Result<Option<usize>, Stop> {
        if self.memory.is_none() {
            self.reserve(limit)?;
        }
        let mut start = self.top as usize;
        // SAFETY: a footer lies under the top and under the start of every entry, and the new
        // entry is written only if it ends within the mapping.
        unsafe {
            while load(start - RANK_BELOW) <= rank.min(u64::MAX - 1) {
                start = load(start - START_BELOW) as usize;
            }
            let top = start + plain_bytes(header) + FOOTER_BYTES;
            if top > self.end {
                return Ok(None);
            }
            store(start, header.0);
            store(top - START_BELOW, start as u64);
            store(top - RANK_BELOW, rank);
            self.top = top as *const u64;
        }
        Ok(Some(start))
    }

    fn reserve(&mut self, limit: usize) -> Result<(), Stop> {
        let memory = Mapping::growing(limit.saturating_add(FOOTER_BYTES))?;
        let top = memory.start() + FOOTER_BYTES;
        // SAFETY: the mapping has room for this footer.
        unsafe { store(top - RANK_BELOW, u64::MAX) };
        self.top = top as *const u64;
        self.end = memory.end();
        self.memory = Some(memory);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::ScratchStack;
    use crate::layout::{Header, ObjectKind, Shape};

    const LIMIT: usize = 1 << 10;

    fn header(raws: u16) -> Header {
        Header::new(ObjectKind::Scratch, Shape::new(0, raws), 0)
    }

    #[test]
    fn an_object_takes_the_place_of_those_that_do_not_outrank_it() {
        let mut stack = ScratchStack::EMPTY;
        let mut push = |rank, raws| stack.push(rank, header(raws), LIMIT).unwrap().unwrap();
        let [outer, middle, inner] = [push(30, 2), push(20, 3), push(10, 2)];
        assert!(outer < middle && middle < inner);
        assert_eq!(push(10, 9), inner);
        assert_eq!(push(25, 0), middle);
        assert_eq!(push(40, 2), outer);
    }

    #[test]
    fn only_live_objects_count_towards_the_limit() {
        let mut stack = ScratchStack::EMPTY;
        for turn in 0..LIMIT as u64 {
            let object = stack.push(100 + turn % 3, header(16), LIMIT);
            assert!(matches!(object, Ok(Some(_))));
        }
        let mut deeper = (0..100)
            .rev()
            .map(|rank| stack.push(rank, header(16), LIMIT));
        assert!(deeper.any(|object| object == Ok(None)));
    }
}
