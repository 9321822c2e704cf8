//! What a failure throws, for both back ends: one evaluated object, which is a string if it is a
//! message.

use crate::Stop;
use crate::abi::ABANDONED;
use crate::layout::{EVALUATED, Header, WORD};
use crate::object::{STRING, address, contents, load};
use crate::stop::INFINITE_LOOP;

/// A string outside the heap.
#[repr(C)]
struct StaticString<const BYTES: usize> {
    header: u64,
    length: usize,
    text: [u8; BYTES],
}

static LOOP_MESSAGE: StaticString<{ INFINITE_LOOP.len() }> = StaticString {
    header: STRING.0,
    length: INFINITE_LOOP.len(),
    text: *INFINITE_LOOP.as_bytes().first_chunk().unwrap(),
};

/// What is thrown on entering a thunk that was abandoned, or one that is still being evaluated.
///
/// # Safety
/// The word points to such a thunk.
pub unsafe fn thrown_by(thunk: u64) -> u64 {
    // SAFETY: either has two words.
    unsafe {
        if load(thunk as usize) == ABANDONED.0 {
            return load(thunk as usize + WORD);
        }
    }
    &raw const LOOP_MESSAGE as u64 + u64::from(EVALUATED)
}

/// How a program ends if nothing catches this. A message has its place in it already, but for that
/// of an infinite loop, which asks for the `place` of the innermost call that has one.
///
/// # Safety
/// The word points to an object.
pub unsafe fn uncaught<'a>(thrown: u64, place: impl FnOnce() -> Option<&'a str>) -> Stop {
    if address(thrown) == &raw const LOOP_MESSAGE as usize
        && let Some(place) = place()
    {
        return Stop::Failure(format!("{place}: {INFINITE_LOOP}"));
    }
    // SAFETY: the caller's promise, and only a string is read as one.
    unsafe {
        if Header(load(address(thrown))) != STRING {
            return Stop::Failure("an exception was not caught".into());
        }
        Stop::Failure(String::from_utf8_lossy(contents(thrown)).into_owned())
    }
}
