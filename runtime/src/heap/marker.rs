//! The first half of a compaction: finds what is alive, and moves nothing.
//!
//! It keeps exactly what the [copier](super::copier) would. Each pointer to an indirection is made
//! to skip it, and selectors are reduced, so neither holds anything alive.

use super::bitmap::Bitmap;
use super::constants::Constants;
use super::large::LargeArrays;
use super::roots::scratch_object;
use super::selectors::{reduce_selector, skip_indirection};
use super::space::Span;
use super::{Collector, ConstantSet, Heap, Roots};
use crate::layout::{Header, ObjectKind};
use crate::object::{address, for_each_pointer_slot, load, object_bytes, store};

/// The live objects of the spaces whose objects can move.
pub struct Marks {
    pub old: Bitmap,
    pub survivors: Bitmap,
    pub nursery: Bitmap,
    /// Of all three together.
    pub bytes: usize,
}

impl Marks {
    /// The bitmap of an object's space, if the object is in one and is not yet marked.
    #[inline]
    fn lacking(&mut self, object: usize) -> Option<&mut Bitmap> {
        let bitmaps = [&mut self.old, &mut self.survivors, &mut self.nursery];
        let bitmap = bitmaps.into_iter().find(|it| it.span.holds(object))?;
        (!bitmap.is_marked(object)).then_some(bitmap)
    }
}

/// Marks the objects, the large arrays and the constants that are alive.
///
/// # Safety
/// As for [`Heap::collect`]. That is the reason for every `unsafe` block here.
pub unsafe fn mark(heap: &mut Heap, roots: &mut dyn Roots) -> Marks {
    heap.large.unscanned.clear();
    let lasting_values = heap.constants.start_tracing();
    let mut marker = Marker {
        marks: Marks {
            old: Bitmap::new(heap.old.used()),
            survivors: Bitmap::new(heap.young.survivors),
            nursery: Bitmap::new(heap.allocated()),
            bytes: 0,
        },
        large_extent: heap.large.extent(),
        large: &mut heap.large,
        constants: &mut heap.constants,
        unscanned: Vec::new(),
        selectors: Vec::new(),
    };
    unsafe {
        for slot in lasting_values {
            marker.trace(slot);
        }
        roots.scan(&mut marker);
        marker.finish();
    }
    marker.marks
}

struct Marker<'a> {
    marks: Marks,
    large_extent: Span,
    large: &'a mut LargeArrays,
    constants: &'a mut Constants,
    /// Marked objects whose pointers have yet to be followed.
    unscanned: Vec<usize>,
    selectors: Vec<(usize, Header)>,
}

impl Collector for Marker<'_> {
    fn is_major(&self) -> bool {
        true
    }

    unsafe fn visit(&mut self, slot: *mut u64) -> bool {
        unsafe {
            match scratch_object(*slot) {
                Some(scratch) => self.scan(scratch),
                None => self.trace(slot as usize),
            }
        }
        // The minor collection that ends a compaction decides which roots are settled.
        true
    }

    fn keep_constants(&mut self, set: ConstantSet) {
        self.constants.reach(set);
    }
}

impl Marker<'_> {
    /// Scans until all that can be reached is marked. It goes breadth first, so that few objects
    /// wait at a time whichever way a list is linked.
    unsafe fn finish(&mut self) {
        let mut level = Vec::new();
        loop {
            while let Some(slot) = self.constants.next_live_value() {
                unsafe { self.trace(slot) };
            }
            std::mem::swap(&mut level, &mut self.unscanned);
            level.append(&mut self.large.unscanned);
            if level.is_empty() {
                return;
            }
            for object in level.drain(..) {
                unsafe { self.scan(object) };
            }
        }
    }

    unsafe fn scan(&mut self, object: usize) {
        unsafe { for_each_pointer_slot(object, |slot| self.trace(slot)) }
    }

    /// Marks what a slot points to.
    #[inline]
    unsafe fn trace(&mut self, slot: usize) {
        loop {
            let word = unsafe { load(slot) };
            if word & 1 == 1 {
                return;
            }
            let object = address(word);
            if self.marks.lacking(object).is_none() {
                if self.large_extent.holds(object) {
                    self.large.mark(object);
                }
                return self.constants.reach_static(object);
            }
            unsafe {
                let header = Header(load(object));
                if header.is(ObjectKind::Indirection) {
                    store(slot, skip_indirection(object));
                } else if header.is(ObjectKind::Selector) {
                    self.reduce(object);
                } else {
                    return self.keep(object);
                }
            }
        }
    }

    /// Either turns a selector into an indirection or marks it.
    unsafe fn reduce(&mut self, selector: usize) {
        let is_untried = |object| self.marks.lacking(object).is_some();
        unsafe { reduce_selector(selector, &mut self.selectors, is_untried) };
        while let Some((stuck, _)) = self.selectors.pop() {
            unsafe { self.keep(stuck) };
        }
    }

    #[inline]
    unsafe fn keep(&mut self, object: usize) {
        let (header, bytes) = unsafe { (Header(load(object)), object_bytes(object)) };
        if let Some(bitmap) = self.marks.lacking(object) {
            bitmap.mark(object, bytes);
            self.marks.bytes += bytes;
        }
        self.constants.reach_code(header);
        if header.shape().pointers > 0 {
            self.unscanned.push(object);
        }
    }
}
