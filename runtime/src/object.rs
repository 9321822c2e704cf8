//! Reading and writing objects through raw addresses, as [`layout`](crate::layout) describes them.

use crate::layout::{ARRAY_ELEMENTS, ARRAY_LENGTH, Header, ObjectKind, Shape, TAG_MASK, WORD};

/// The header of every string.
pub const STRING: Header = Header::new(ObjectKind::Array, Shape::new(0, 0), 1);

/// The object that a pointer word refers to.
#[inline(always)]
pub const fn address(word: u64) -> usize {
    (word & !TAG_MASK) as usize
}

/// # Safety
/// The address is that of a readable, aligned word.
#[inline(always)]
pub unsafe fn load(address: usize) -> u64 {
    // SAFETY: the caller's promise.
    unsafe { *(address as *const u64) }
}

/// # Safety
/// The address is that of a writable, aligned word.
#[inline(always)]
pub unsafe fn store(address: usize, word: u64) {
    // SAFETY: the caller's promise.
    unsafe { *(address as *mut u64) = word }
}

/// The bytes of an object with this header, which is neither an array nor a selector.
#[inline(always)]
pub const fn plain_bytes(header: Header) -> usize {
    (1 + header.shape().words()) * WORD
}

/// The bytes of an array, or `None` if no address space could hold it.
#[inline]
pub fn array_bytes(header: Header, length: u64) -> Option<usize> {
    let elements = (length as usize)
        .checked_mul(header.code() as usize)
        .filter(|&bytes| bytes < 1 << 60)?;
    Some(ARRAY_ELEMENTS + elements.next_multiple_of(WORD))
}

/// The bytes of an object of any kind.
///
/// # Safety
/// The address is that of an object.
#[inline(always)]
pub(crate) unsafe fn object_bytes(object: usize) -> usize {
    // SAFETY: every object has a header, and every array a length.
    unsafe {
        let header = Header(load(object));
        if header.is(ObjectKind::Array) {
            let elements = load(object + ARRAY_LENGTH) as usize * header.code() as usize;
            ARRAY_ELEMENTS + elements.next_multiple_of(WORD)
        } else if header.is(ObjectKind::Selector) {
            2 * WORD
        } else {
            plain_bytes(header)
        }
    }
}

/// Passes the address of each pointer word of an object of any kind.
///
/// # Safety
/// The address is that of an object.
#[inline(always)]
pub(crate) unsafe fn for_each_pointer_slot(object: usize, mut visit: impl FnMut(usize)) {
    // SAFETY: the caller's promise.
    let header = Header(unsafe { load(object) });
    let pointers = header.shape().pointers as usize;
    if pointers == 0 {
        return;
    }
    // An array has its header's shape once for each element, and any other object just once.
    let (first, records) = if header.is(ObjectKind::Array) {
        // SAFETY: every array has a length.
        (ARRAY_ELEMENTS, unsafe { load(object + ARRAY_LENGTH) })
    } else {
        (WORD, 1)
    };
    let mut record = object + first;
    for _ in 0..records {
        for index in 0..pointers {
            visit(record + index * WORD);
        }
        record += header.code() as usize;
    }
}

/// The bytes of an array's elements; of a string, its text.
///
/// # Safety
/// The word refers to an array, and the slice is dropped before the next collection.
#[inline]
pub unsafe fn contents<'a>(array: u64) -> &'a [u8] {
    let array = address(array);
    // SAFETY: an array holds as many elements as its length says, each as long as its header says.
    unsafe {
        let bytes = load(array + ARRAY_LENGTH) as usize * Header(load(array)).code() as usize;
        std::slice::from_raw_parts((array + ARRAY_ELEMENTS) as *const u8, bytes)
    }
}

/// The elements of an array of scalars or of pointers, each widened to a word.
///
/// # Safety
/// As for [`contents`].
pub(crate) unsafe fn elements(array: u64) -> impl Iterator<Item = u64> {
    // SAFETY: the caller's promise.
    let (header, bytes) = unsafe { (Header(load(address(array))), contents(array)) };
    bytes
        .chunks_exact((header.code() as usize).max(1))
        .map(|element| match *element {
            [a, b, c, d, e, f, g, h] => u64::from_ne_bytes([a, b, c, d, e, f, g, h]),
            [a, b, c, d] => u32::from_ne_bytes([a, b, c, d]).into(),
            _ => element[0].into(),
        })
}

/// Undoes `Tag`.
///
/// # Safety
/// The word is an immediate or refers to a box of one raw word.
#[inline(always)]
pub unsafe fn untag(word: u64) -> u64 {
    // SAFETY: the caller's promise.
    if word & 1 == 1 {
        (word as i64 >> 1) as u64
    } else {
        unsafe { load(address(word) + WORD) }
    }
}
