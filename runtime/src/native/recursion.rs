//! Finds out from a sample of a deep stack how many calls it holds, and of which functions.
//!
//! There are no stack maps, so frames cannot be walked. But each stack has one telling word for
//! each frame, and counting those is enough.

use crate::abi::{FrameMark, FunctionName};
use crate::layout::WORD;
use crate::nesting::Nesting;
use crate::object::load;
use std::ops::Range;

/// The distances, in words, at which a stack may be sampled. They are prime, so that a sample does
/// not fall in step with the frames.
const STRIDES: [usize; 2] = [4093, 251];
/// Enough words to count a function's frames to within a few per cent.
const MIN_SAMPLE: usize = 1 << 14;

/// Counts the frames that `function_of` recognises by one of their words.
unsafe fn sample(stack: Range<usize>, function_of: impl Fn(u64) -> Option<usize>) -> Nesting {
    let leaves_enough = |stride: &usize| stack.len() / WORD / stride >= MIN_SAMPLE;
    let stride = STRIDES.into_iter().find(leaves_enough).unwrap_or(1);
    let mut nesting = Nesting::default();
    for slot in stack.step_by(stride * WORD) {
        // SAFETY: the callers' promise that the stack can be read.
        if let Some(function) = function_of(unsafe { load(slot) }) {
            nesting.add(function, stride);
        }
    }
    nesting
}

/// Counts frames by their marks. This misses those that have none, but never counts one that
/// is not there, so it is fit to end a program.
///
/// # Safety
/// The range is the occupied part of the root stack.
pub unsafe fn nesting_of_roots(roots: Range<usize>) -> Nesting {
    let function_of = |word| FrameMark::in_word(word).map(FrameMark::function_hash);
    // SAFETY: the caller's promise.
    unsafe { sample(roots, function_of) }
}

/// The source functions that most return addresses lead into. An integer or a stale word may look
/// like one, which is good enough for a message.
///
/// # Safety
/// The range is the occupied part of the call stack.
pub unsafe fn culprits(calls: Range<usize>, functions: &[FunctionName]) -> Vec<&'static str> {
    let functions = by_address(functions);
    // SAFETY: the caller's promise.
    let nesting = unsafe { sample(calls, |word| function_at(&functions, word)) };
    nesting.culprits(|index| functions[index].name())
}

/// The place in the user's program of the innermost return address that leads to one.
///
/// # Safety
/// As for [`culprits`].
pub unsafe fn innermost_place(
    calls: Range<usize>,
    functions: &[FunctionName],
) -> Option<&'static str> {
    let functions = by_address(functions);
    calls.step_by(WORD).find_map(|slot| {
        // SAFETY: the caller's promise.
        let index = function_at(&functions, unsafe { load(slot) })?;
        functions[index].place()
    })
}

fn by_address(functions: &[FunctionName]) -> Vec<FunctionName> {
    let mut functions = functions.to_vec();
    functions.sort_unstable_by_key(|function| function.address);
    functions
}

/// The index of the source function that a return address leads into.
fn function_at(functions: &[FunctionName], word: u64) -> Option<usize> {
    let later = functions.partition_point(|function| function.address < word as usize);
    let index = later.checked_sub(1)?;
    // The last function has no known end. It is the glue's, and has no name.
    (later < functions.len() && !functions[index].name().is_empty()).then_some(index)
}
