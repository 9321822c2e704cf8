//! Calculations on machine words: how an integer of any size is held in one.
//!
//! | the integer | its word |
//! |---|---|
//! | fits in 63 bits | an immediate, always, so it equals another integer only if their words do |
//! | fits in 64 bits | may refer to a box of one raw word, so that `Tag` makes an integer of an `Int` |
//! | any other | refers to a string: the words of its magnitude, lowest first, and one more byte if it is negative |
//!
//! An operand is read where it lies. A result is built outside the heap and then copied in, so the
//! operands need not be roots.

use super::{Answer, Calculation, Integer, Operand, Refusal, Sort};
use crate::layout::{ARRAY_ELEMENTS, Header, ObjectKind, WORD, fits_immediate, immediate};
use crate::object::{STRING, address, contents, load, untag};
use crate::slot::Operator;
use crate::{Heap, Roots, Stop};
use dashu_int::Sign;
use dashu_int::ops::Gcd;
use std::mem::ManuallyDrop;

/// The contents of the string that holds an integer which is no immediate.
pub fn bytes_of(integer: &Integer) -> Vec<u8> {
    let (sign, magnitude) = integer.as_sign_words();
    let mut bytes = Vec::new();
    for word in magnitude {
        bytes.extend(word.to_le_bytes());
    }
    if sign == Sign::Negative {
        bytes.push(0);
    }
    bytes
}

impl Calculation {
    /// The word of the result, for the common calculations, if no integer among the operands and
    /// the result is an object.
    #[inline(always)]
    pub fn on_immediates(self, [a, b]: [u64; 2]) -> Option<u64> {
        for (sort, word) in self.params().iter().zip([a, b]) {
            if *sort == Sort::Integer && word & 1 == 0 {
                return None;
            }
        }
        let (x, y) = (a as i64 >> 1, b as i64 >> 1);
        if let Some(comparison) = self.comparison() {
            return Some(comparison.holds(x, y).into());
        }
        let operate = |operator: Operator| operator.apply(x as u64, y as u64);
        let result = match self {
            Self::IntegerToInt => return Some(x as u64),
            Self::IntegerToFloat => return Some(operate(Operator::ToFloat)),
            Self::IntegerToSingle => return Some(operate(Operator::ToSingle)),
            Self::IntegerFromUnsigned => i64::try_from(a).ok()?,
            Self::IntegerAdd => x + y,
            Self::IntegerSubtract => x - y,
            Self::IntegerMultiply => x.checked_mul(y)?,
            Self::IntegerDivide if y != 0 => x / y,
            Self::IntegerRemainder if y != 0 => x % y,
            Self::IntegerFloorDivide if y != 0 => operate(Operator::FloorDivide) as i64,
            Self::IntegerModulo if y != 0 => operate(Operator::Modulo) as i64,
            Self::IntegerGcd if y != 0 => x.unsigned_abs().gcd(y.unsigned_abs()) as i64,
            Self::IntegerAnd => x & y,
            Self::IntegerOr => x | y,
            Self::IntegerXor => x ^ y,
            Self::IntegerShiftRight => x >> (b as i64).clamp(0, 63),
            _ => return None,
        };
        fits_immediate(result).then(|| immediate(result))
    }

    /// The word of the result. The second operand is ignored if there is only one.
    ///
    /// # Safety
    /// The operands have the calculation's sorts. If it collects, the heap and roots are as
    /// [`Heap::collect`] needs.
    #[inline(always)]
    pub unsafe fn perform(
        self,
        [a, b]: [u64; 2],
        heap: &mut Heap,
        roots: &mut dyn Roots,
    ) -> Result<u64, Stop> {
        let first = self.params()[0];
        let second = self.params().get(1).copied().unwrap_or(Sort::Int);
        // SAFETY: the caller's promises. No answer refers to an operand, and no operand is read
        // once the allocation has begun.
        unsafe {
            let (a, b) = (View::of(a, first), View::of(b, second));
            match self.apply(a.operand(), b.operand(), heap.max_bytes()) {
                Ok(Answer::Bits(bits)) => Ok(bits),
                Ok(Answer::Integer(integer)) => store(&integer, heap, roots),
                Ok(Answer::String(text)) => heap.allocate_string(text.as_bytes(), roots),
                Err(Refusal::TooLarge) => Err(Stop::heap_exhausted(heap.max_bytes())),
                Err(Refusal::ZeroDivisor) => Err(Stop::Failure("division by zero".into())),
            }
        }
    }
}

/// An operand, which is good until the next collection.
enum View<'a> {
    Bits(u64),
    /// Its words may belong to the heap, so it is never changed or dropped.
    Integer(ManuallyDrop<Integer>),
    String(&'a [u8]),
}

impl View<'_> {
    /// # Safety
    /// The word has this sort, and the view is not used after a collection.
    #[inline(always)]
    unsafe fn of(word: u64, sort: Sort) -> Self {
        // SAFETY: the caller's promise.
        unsafe {
            match sort {
                Sort::Integer => Self::Integer(borrow(word)),
                Sort::String => Self::String(contents(word)),
                Sort::Int | Sort::Float | Sort::Char | Sort::Bool => Self::Bits(word),
            }
        }
    }

    #[inline(always)]
    fn operand(&self) -> Operand<'_> {
        match self {
            Self::Bits(bits) => Operand::Bits(*bits),
            Self::Integer(integer) => Operand::Integer(integer),
            Self::String(bytes) => Operand::String(bytes),
        }
    }
}

/// # Safety
/// The word is an integer's. The result is not changed, dropped, or used after a collection.
#[inline]
pub(super) unsafe fn borrow(word: u64) -> ManuallyDrop<Integer> {
    // SAFETY: the caller's promise, which is also what `from_static_words` asks. The elements of a
    // string are aligned to a word, and `store` and `bytes_of` write no zero as the top word.
    ManuallyDrop::new(unsafe {
        if word & 1 == 1 || !Header(load(address(word))).is(ObjectKind::Array) {
            Integer::from(untag(word) as i64)
        } else {
            let bytes = contents(word);
            let sign = match bytes.len() % WORD {
                0 => Sign::Positive,
                _ => Sign::Negative,
            };
            let magnitude = std::slice::from_raw_parts(bytes.as_ptr().cast(), bytes.len() / WORD);
            Integer::from_static_words(sign, magnitude)
        }
    })
}

/// # Safety
/// As for [`Heap::collect`].
pub(super) unsafe fn store(
    integer: &Integer,
    heap: &mut Heap,
    roots: &mut dyn Roots,
) -> Result<u64, Stop> {
    let (sign, magnitude) = integer.as_sign_words();
    if magnitude.len() <= 1
        && let Ok(small) = i64::try_from(integer)
        && fits_immediate(small)
    {
        return Ok(immediate(small));
    }
    let length = magnitude.len() * WORD + usize::from(sign == Sign::Negative);
    // SAFETY: the caller's promise, and the new string has room for the magnitude.
    unsafe {
        let string = heap.allocate_array(STRING, length as u64, roots)?;
        let elements = (address(string) + ARRAY_ELEMENTS) as *mut u64;
        elements.copy_from_nonoverlapping(magnitude.as_ptr(), magnitude.len());
        Ok(string)
    }
}
