//! The allocation of arrays and strings: small ones in the nursery, large ones apart.
//!
//! Only a major collection frees a large array. Most long strings are intermediate results that die
//! at once, so a string stays in the nursery for as long as two of its size would fit there.

use super::large::LARGE_BYTES;
use super::{Collector, Heap, Roots};
use crate::Stop;
use crate::layout::{ARRAY_ELEMENTS, ARRAY_LENGTH, EVALUATED, Header};
use crate::object::{STRING, address, array_bytes, contents, store};
use std::ops::Range;

/// The program's roots, and a few valid pointer words besides.
struct Extended<'a, const N: usize> {
    words: [u64; N],
    roots: &'a mut dyn Roots,
}

impl<const N: usize> Roots for Extended<'_, N> {
    fn scan(&mut self, collector: &mut dyn Collector) {
        for word in &mut self.words {
            // SAFETY: the words are valid.
            unsafe { collector.visit(word) };
        }
        self.roots.scan(collector);
    }
}

impl Heap {
    /// Gives the pointer word of an array of zeros.
    ///
    /// # Safety
    /// As for [`collect`](Self::collect).
    pub unsafe fn allocate_array(
        &mut self,
        header: Header,
        length: u64,
        roots: &mut dyn Roots,
    ) -> Result<u64, Stop> {
        let bytes = array_bytes(header, length).filter(|&bytes| bytes <= self.max_bytes());
        let bytes = bytes.ok_or_else(|| Stop::heap_exhausted(self.max_bytes()))?;
        self.count(1, bytes as u64);
        // SAFETY: the caller's promise allows a collection, and either way there is then room for
        // `bytes`.
        unsafe {
            let is_small =
                bytes < LARGE_BYTES || (header == STRING && self.policy.admits_string(bytes));
            let array = if is_small {
                self.small(bytes, roots)?
            } else {
                self.large(bytes, roots)?
            };
            store(array, header.0);
            store(array + ARRAY_LENGTH, length);
            Ok(array as u64 + u64::from(EVALUATED))
        }
    }

    /// # Safety
    /// As for [`collect`](Self::collect). The text is not in the heap.
    pub(crate) unsafe fn allocate_string(
        &mut self,
        text: &[u8],
        roots: &mut dyn Roots,
    ) -> Result<u64, Stop> {
        // SAFETY: the caller's promise, and the new string is as long as the text.
        unsafe {
            let string = self.allocate_array(STRING, text.len() as u64, roots)?;
            ((address(string) + ARRAY_ELEMENTS) as *mut u8)
                .copy_from_nonoverlapping(text.as_ptr(), text.len());
            Ok(string)
        }
    }

    /// Gives a new string made of pieces of others, which it keeps alive meanwhile.
    ///
    /// # Safety
    /// As for [`collect`](Self::collect). Each word is a string.
    pub(crate) unsafe fn join<const N: usize>(
        &mut self,
        pieces: [(u64, Range<usize>); N],
        roots: &mut dyn Roots,
    ) -> Result<u64, Stop> {
        let length: usize = pieces.iter().map(|(_, range)| range.len()).sum();
        let mut roots = Extended {
            words: pieces.each_ref().map(|&(string, _)| string),
            roots,
        };
        // SAFETY: the caller's promise, and the new string is as long as the pieces together.
        unsafe {
            let string = self.allocate_array(STRING, length as u64, &mut roots)?;
            let mut end = (address(string) + ARRAY_ELEMENTS) as *mut u8;
            for (source, (_, range)) in roots.words.into_iter().zip(pieces) {
                let piece = &contents(source)[range];
                end.copy_from_nonoverlapping(piece.as_ptr(), piece.len());
                end = end.add(piece.len());
            }
            Ok(string)
        }
    }

    unsafe fn small(&mut self, bytes: usize, roots: &mut dyn Roots) -> Result<usize, Stop> {
        // SAFETY: the caller allows a collection, after which the bytes at `pointer` are free.
        unsafe {
            if self.pointer + bytes > self.limit {
                self.collect(bytes, roots)?;
            }
            (self.pointer as *mut u8).write_bytes(0, bytes);
        }
        self.pointer += bytes;
        Ok(self.pointer - bytes)
    }

    unsafe fn large(&mut self, bytes: usize, roots: &mut dyn Roots) -> Result<usize, Stop> {
        let major = self.wants_major(bytes);
        if major || self.policy.stress {
            // SAFETY: the caller allows a collection.
            unsafe { self.run_collection(major, 0, roots)? };
        }
        if major && self.retained() + bytes > self.max_bytes() {
            return Err(Stop::heap_exhausted(self.max_bytes()));
        }
        self.large.allocate(bytes)
    }
}
