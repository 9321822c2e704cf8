//! One bit for each word of a space, set for every word of each live object.

use super::space::Span;
use crate::layout::WORD;

/// The words that one element of a bitmap covers.
const GROUP: usize = u64::BITS as usize;

pub struct Bitmap {
    pub span: Span,
    groups: Vec<u64>,
}

impl Bitmap {
    pub fn new(span: Span) -> Self {
        Self {
            span,
            groups: vec![0; span.bytes / WORD / GROUP + 1],
        }
    }

    /// The group of an address in the span, and its bit there.
    #[inline]
    fn locate(&self, address: usize) -> (usize, usize) {
        let word = (address - self.span.start) / WORD;
        (word / GROUP, word % GROUP)
    }

    #[inline]
    pub fn is_marked(&self, address: usize) -> bool {
        let (group, bit) = self.locate(address);
        self.groups[group] >> bit & 1 == 1
    }

    #[inline]
    pub fn mark(&mut self, object: usize, bytes: usize) {
        let (mut group, mut bit) = self.locate(object);
        let mut words = bytes / WORD;
        while words > 0 {
            let here = words.min(GROUP - bit);
            self.groups[group] |= u64::MAX >> (GROUP - here) << bit;
            words -= here;
            group += 1;
            bit = 0;
        }
    }

    /// The first marked word at or after an address, which may be the end of the span.
    #[inline]
    pub fn next_marked(&self, address: usize) -> Option<usize> {
        let (mut group, bit) = self.locate(address);
        let mut bits = self.groups[group] >> bit << bit;
        while bits == 0 {
            group += 1;
            bits = *self.groups.get(group)?;
        }
        Some(self.span.start + (group * GROUP + bits.trailing_zeros() as usize) * WORD)
    }
}

/// Answers in constant time how many marked bytes lie below an address. That is where its object
/// goes when the gaps are closed.
pub struct Offsets<'a> {
    bitmap: &'a Bitmap,
    /// For each group, the marked words in those before it.
    before: Vec<usize>,
}

impl<'a> Offsets<'a> {
    pub fn new(bitmap: &'a Bitmap) -> Self {
        let mut before = Vec::with_capacity(bitmap.groups.len());
        let mut words = 0;
        for group in &bitmap.groups {
            before.push(words);
            words += group.count_ones() as usize;
        }
        Self { bitmap, before }
    }

    #[inline]
    pub fn marked_bytes_below(&self, address: usize) -> usize {
        let (group, bit) = self.bitmap.locate(address);
        let in_group = self.bitmap.groups[group] & ((1 << bit) - 1);
        (self.before[group] + in_group.count_ones() as usize) * WORD
    }
}
