//! Judges a deep stack by how many of its frames belong to each function: whether the recursion has
//! run away, and whom to blame.
//!
//! A limit in bytes alone cannot stop a runaway quickly. It must hold ten million calls with large
//! frames, and then holds hundreds of millions with small ones. So unless the user has chosen a
//! size, a stack that has grown large is also asked how many calls it holds.

use crate::layout::WORD;

/// The most nested calls, by default. More would delay the message for a runaway recursion; fewer
/// would leave less margin over the ten million that the language promises.
pub const MAX_CALLS: usize = 20_000_000;
/// Each frame that is counted takes at least a word, so a smaller stack needs no count.
pub const FIRST_COUNT_BYTES: usize = WORD * MAX_CALLS;
/// A function takes part in the recursion if it has at least this fraction of the frames of the
/// function that has most.
const PART: usize = 16;
/// The most functions that a message names.
const MOST_CULPRITS: usize = 3;

/// The frames of a stack, by the number of their function.
#[derive(Default)]
pub struct Nesting {
    frames: Vec<usize>,
}

impl Nesting {
    #[inline]
    pub fn add(&mut self, function: usize, frames: usize) {
        if function >= self.frames.len() {
            self.frames.resize(function + 1, 0);
        }
        self.frames[function] += frames;
    }

    /// The functions that take part in the recursion, those with most frames first.
    fn participants(&self) -> Vec<usize> {
        let most = self.frames.iter().copied().max().unwrap_or(0);
        let takes_part = |&function: &usize| self.frames[function] > most / PART;
        let mut functions: Vec<usize> = (0..self.frames.len()).filter(takes_part).collect();
        functions.sort_by_key(|&function| std::cmp::Reverse(self.frames[function]));
        functions
    }

    /// The depth of the recursion, as its author would count it. One call in the source may take
    /// several frames, even of one library function, so the participant with fewest decides.
    pub fn calls(&self) -> usize {
        let rarest = self.participants().pop();
        rarest.map_or(0, |function| self.frames[function])
    }

    /// The size at which to count again a stack that has this many bytes: just past where it would
    /// have too many calls if it went on as it is, but soon enough to notice if it does not.
    pub fn next_count_bytes(&self, bytes: usize) -> usize {
        let growth = 1.05 * MAX_CALLS as f64 / self.calls().max(1) as f64;
        (bytes as f64 * growth.min(3.0)) as usize
    }

    /// The source functions to name in a message. Support code has an empty name.
    pub fn culprits<'a>(&self, name_of: impl Fn(usize) -> &'a str) -> Vec<&'a str> {
        let mut names = Vec::new();
        for name in self.participants().into_iter().map(name_of) {
            if !name.is_empty() && !names.contains(&name) && names.len() < MOST_CULPRITS {
                names.push(name);
            }
        }
        names
    }
}

#[cfg(test)]
mod tests {
    use super::Nesting;

    #[test]
    fn a_recursion_is_as_deep_as_its_rarest_participant() {
        let mut nesting = Nesting::default();
        assert_eq!(nesting.calls(), 0);
        let functions = [("main", 1), ("walk", 1000), ("map", 3000), ("", 2000)];
        for (function, (_, frames)) in functions.into_iter().enumerate() {
            nesting.add(function, frames);
        }
        assert_eq!(nesting.calls(), 1000);
        let culprits = nesting.culprits(|function| functions[function].0);
        assert_eq!(culprits, ["map", "walk"]);
    }
}
