//! What each operation does. Those that are rare or slow pause the dispatch, and are done in
//! `machine`.

use crate::dispatch::{Cursor, Pause};
use crate::machine::Machine;
use crate::op::{Op, Pack, Slow, Target};
use lazyc_gcode::Operator;
use lazyc_runtime::abi::{BLACK_HOLE, INDIRECTION};
use lazyc_runtime::layout::{
    EVALUATED, Header, ObjectKind, Shape, TAG_MASK, WORD, fits_immediate, immediate,
};
use lazyc_runtime::object::{address, load, plain_bytes, store, untag};

/// The header of the box for an integer that is too wide for an immediate.
const BOX: Header = Header::new(ObjectKind::Data, Shape::new(0, 1), 0);

impl Machine<'_> {
    /// Executes one operation, and moves the cursor to the next.
    ///
    /// # Safety
    /// The program reads and writes only within its objects, and keeps the rules of G-code about
    /// collections. That, and the translator's promise that registers and targets are in range,
    /// justify everything in here.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub unsafe fn step(&mut self, Cursor { op, frame, free }: &mut Cursor) -> Result<(), Pause> {
        macro_rules! get {
            ($register:expr) => {
                frame.get($register)
            };
        }
        macro_rules! apply {
            ($operator:expr, $to:expr, $a:expr, $b:expr) => {
                frame.set($to, $operator.apply(get!($a), get!($b)))
            };
        }
        macro_rules! at {
            ($object:expr $(, $index:expr)?; $offset:expr) => {
                (get!($object)$(.wrapping_add(get!($index)))? as usize).wrapping_add_signed($offset as isize)
            };
        }
        macro_rules! goto {
            ($target:expr) => {{
                let target: Target = $target;
                *op = self.ops.byte_add(target.0 as usize);
                return Ok(());
            }};
        }
        macro_rules! branch {
            ($holds:expr, $targets:expr) => {{
                if $holds {
                    goto!($targets[0])
                }
                // Without this the choice becomes a conditional move, which the processor cannot
                // predict.
                std::arch::asm!("", options(nomem, nostack, preserves_flags));
                goto!($targets[1])
            }};
        }
        /// Goes to the code of a thunk or closure.
        macro_rules! enter {
            ($header:expr, $entry:expr) => {
                goto!(
                    *self
                        .entries
                        .add(Header($header).code() as usize + $entry as usize)
                )
            };
        }
        macro_rules! push {
            ($resume:expr) => {{
                if frame.above($resume.frame) > self.stack.last {
                    return Err(Pause::Deep);
                }
                *frame = frame.push($resume.frame, *op);
            }};
        }
        /// Reads the arguments, pushes a frame unless it is a tail call, and gives the first
        /// argument.
        macro_rules! pass {
            ($arguments:expr $(, $resume:expr)?) => {{
                let [a, b, c, d] = $arguments;
                let (a, b, c, d) = (get!(a), get!(b), get!(c), get!(d));
                $(push!($resume);)?
                frame.set(0, a);
                frame.set(1, b);
                frame.set(2, c);
                frame.set(3, d);
                a
            }};
        }
        macro_rules! give {
            ($word:expr) => {{
                let (word, result);
                word = $word;
                (*op, *frame, result) = frame.pop();
                frame.set(result, word);
                if *frame < self.stack.watermark {
                    std::hint::cold_path();
                    self.stack.watermark = *frame;
                }
            }};
        }
        macro_rules! allocate {
            ($header:expr, $bytes:expr) => {{
                if *free + $bytes > self.heap.limit {
                    return Err(Pause::Collect($bytes));
                }
                let object = *free;
                *free += $bytes;
                store(object, $header.0);
                object
            }};
        }
        /// Updates a thunk, and then finishes the operation with what follows.
        macro_rules! update {
            ($thunk:expr, $value:expr $(, $rest:expr)?) => {{
                let thunk = get!($thunk) as usize;
                store(thunk, INDIRECTION.0);
                store(thunk + WORD, get!($value));
                $($rest;)?
                if !self.heap.is_young(thunk as u64) {
                    return Err(Pause::Updated(thunk));
                }
            }};
        }
        macro_rules! pack {
            ($pack:expr, $tag:expr, $($field:literal)*) => {{
                let pack: &Pack<_> = $pack;
                let object = allocate!({ pack.header }, (1 + pack.fields.len()) * WORD);
                $(store(object + (1 + $field) * WORD, get!(pack.fields[$field]));)*
                frame.set(pack.to, object as u64 + u64::from($tag));
            }};
        }

        // SAFETY: the caller's promise.
        unsafe {
            match **op {
                Op::Constant { to, bits } => frame.set(to, bits),
                Op::Move { to, from } => frame.set(to, get!(from)),
                Op::Select {
                    to,
                    condition,
                    a,
                    b,
                } => frame.set(to, get!(if get!(condition) != 0 { a } else { b })),

                Op::Operate { operator, to, a, b } => apply!(operator, to, a, b),
                Op::OperateConstant { operator, to, a, b } => {
                    frame.set(to, operator.apply(get!(a), b))
                }
                Op::Checked {
                    operator,
                    to,
                    overflow,
                    a,
                    b,
                } => {
                    let (result, overflowed) = checked(operator, get!(a) as i64, get!(b) as i64);
                    frame.set(to, result as u64);
                    frame.set(overflow, overflowed.into());
                }
                Op::Slow(Slow::Calculate {
                    calculation,
                    to,
                    operands: [a, b],
                }) => match calculation.on_immediates([get!(a), get!(b)]) {
                    Some(word) => frame.set(to, word),
                    None => return Err(Pause::Slow),
                },
                Op::Add { to, a, b } => apply!(Operator::Add, to, a, b),
                Op::Subtract { to, a, b } => apply!(Operator::Subtract, to, a, b),
                Op::Multiply { to, a, b } => apply!(Operator::Multiply, to, a, b),
                Op::FloatAdd { to, a, b } => apply!(Operator::FloatAdd, to, a, b),
                Op::FloatSubtract { to, a, b } => apply!(Operator::FloatSubtract, to, a, b),
                Op::FloatMultiply { to, a, b } => apply!(Operator::FloatMultiply, to, a, b),
                Op::Linear {
                    to,
                    a,
                    factor,
                    term,
                } => frame.set(to, get!(a).wrapping_mul(factor).wrapping_add(term)),
                Op::Mask { to, a, mask } => frame.set(to, get!(a) & mask),

                Op::Pack1 { tag, ref pack } => pack!(pack, tag, 0),
                Op::Pack2 { tag, ref pack } => pack!(pack, tag, 0 1),
                Op::Pack3 { tag, ref pack } => pack!(pack, tag, 0 1 2),
                Op::Pack4 { tag, ref pack } => pack!(pack, tag, 0 1 2 3),
                Op::IsFull { to, words } => {
                    let bytes = (1 + get!(words) as usize) * WORD;
                    frame.set(to, (*free + bytes > self.heap.limit).into());
                }
                Op::Allocate { tag, to, header } => {
                    let header = Header(get!(header));
                    let bytes = if header.is(ObjectKind::Selector) {
                        2 * WORD
                    } else {
                        plain_bytes(header)
                    };
                    let object = allocate!(header, bytes);
                    frame.set(to, object as u64 + u64::from(tag));
                    self.count(bytes);
                }
                Op::Tag { to, from, site } => {
                    let value = get!(from);
                    if fits_immediate(value as i64) {
                        frame.set(to, immediate(value as i64));
                    } else {
                        let object = allocate!(BOX, 2 * WORD);
                        store(object + WORD, value);
                        frame.set(to, object as u64 + u64::from(EVALUATED));
                        self.count(2 * WORD);
                        if let Some(site) = site {
                            *self.sites.get_unchecked_mut(site as usize) += 1;
                        }
                    }
                }
                Op::Untag { to, from } => frame.set(to, untag(get!(from))),

                Op::Load { to, object, offset } => frame.set(to, load(at!(object; offset))),
                Op::Load2 {
                    object,
                    to,
                    offsets: [i, j],
                } => {
                    let (a, b) = (load(at!(object; i)), load(at!(object; j)));
                    frame.set(to[0], a);
                    frame.set(to[1], b);
                }
                Op::Load3 {
                    object,
                    to,
                    offsets: [i, j, k],
                } => {
                    let (a, b, c) = (
                        load(at!(object; i)),
                        load(at!(object; j)),
                        load(at!(object; k)),
                    );
                    frame.set(to[0], a);
                    frame.set(to[1], b);
                    frame.set(to[2], c);
                }
                Op::LoadIndexed {
                    to,
                    object,
                    index,
                    offset,
                } => frame.set(to, load(at!(object, index; offset))),
                Op::LoadNarrow {
                    bytes,
                    to,
                    object,
                    index,
                    offset,
                } => {
                    let place = at!(object, index; offset);
                    frame.set(
                        to,
                        if bytes == 1 {
                            (*(place as *const u8)).into()
                        } else {
                            (*(place as *const u32)).into()
                        },
                    );
                }
                Op::Store {
                    from,
                    object,
                    offset,
                } => store(at!(object; offset), get!(from)),
                Op::StoreIndexed {
                    from,
                    object,
                    index,
                    offset,
                } => store(at!(object, index; offset), get!(from)),
                Op::StoreNarrow {
                    bytes,
                    from,
                    object,
                    index,
                    offset,
                } => match at!(object, index; offset) {
                    place if bytes == 1 => *(place as *mut u8) = get!(from) as u8,
                    place => *(place as *mut u32) = get!(from) as u32,
                },
                Op::StoreShared {
                    from,
                    object,
                    index,
                    offset,
                } => {
                    self.heap
                        .store_shared(at!(object, index; offset), get!(from));
                }
                Op::Copy {
                    shared,
                    to,
                    from,
                    words,
                } => {
                    let (to, from, words) = (
                        at!(to[0], to[1]; 0),
                        at!(from[0], from[1]; 0),
                        get!(words) as usize,
                    );
                    if shared {
                        self.heap.copy_shared(to, from, words);
                    } else {
                        (to as *mut u8).copy_from(from as *const u8, words * WORD);
                    }
                }
                Op::BlackHole { thunk } => store(get!(thunk) as usize, BLACK_HOLE.0),
                Op::Update { thunk, value } => update!(thunk, value),

                Op::Eval { resume, from } => match evaluated(get!(from)) {
                    Ok(word) => frame.set(resume.result, word),
                    Err((thunk, header)) => {
                        push!(resume);
                        frame.set(0, thunk);
                        enter!(header, 0)
                    }
                },
                Op::Call {
                    resume,
                    target,
                    arguments,
                } => {
                    pass!(arguments, resume);
                    goto!(target)
                }
                Op::CallClosure {
                    resume,
                    entry,
                    arguments,
                } => {
                    enter!(load(address(pass!(arguments, resume))), entry)
                }
                Op::SecondResult { to } => frame.set(to, self.second_result),

                Op::Goto { target } => goto!(target),
                Op::MoveAndGoto {
                    target,
                    to,
                    from: [a, b, c],
                } => {
                    let (a, b, c) = (get!(a), get!(b), get!(c));
                    frame.set(to[0], a);
                    frame.set(to[1], b);
                    frame.set(to[2], c);
                    goto!(target)
                }
                Op::IfEqual { ref targets, a, b } => branch!(get!(a) == get!(b), targets),
                Op::IfLess { ref targets, a, b } => {
                    branch!((get!(a) as i64) < get!(b) as i64, targets)
                }
                Op::IfBelow { ref targets, a, b } => branch!(get!(a) < get!(b), targets),
                Op::IfWithin {
                    ref targets,
                    a,
                    low,
                    span,
                } => branch!(get!(a).wrapping_sub(low) <= span, targets),
                Op::IfBits {
                    ref targets,
                    a,
                    mask,
                    bits,
                } => branch!(get!(a) & mask == bits, targets),
                Op::Switch { on, table } => goto!(
                    self.code
                        .tables
                        .get_unchecked(table as usize)
                        .find(get!(on) as i64)
                ),
                Op::SwitchConstructor {
                    in_header,
                    on,
                    table,
                    nullary,
                } => {
                    goto!(
                        self.code
                            .tables
                            .get_unchecked(table as usize)
                            .find(constructor(get!(on), nullary, in_header))
                    )
                }

                Op::Return { value } => give!(get!(value)),
                Op::Return2 {
                    values: [first, second],
                } => {
                    self.second_result = get!(second);
                    give!(get!(first));
                }
                Op::UpdateAndReturn { thunk, value } => update!(thunk, value, give!(get!(value))),
                Op::TailCall { target, arguments } => {
                    pass!(arguments);
                    goto!(target)
                }
                Op::TailCallClosure { entry, arguments } => {
                    enter!(load(address(pass!(arguments))), entry)
                }
                Op::Unwind { from } => match evaluated(get!(from)) {
                    Ok(word) => give!(word),
                    Err((thunk, header)) => {
                        frame.set(0, thunk);
                        enter!(header, 0)
                    }
                },

                Op::CountSite { site } => *self.sites.get_unchecked_mut(site as usize) += 1,
                Op::CountSiteBy {
                    site,
                    distance,
                    amount,
                } => {
                    let site = site as usize + get!(distance) as usize;
                    *self.sites.get_unchecked_mut(site) += get!(amount)
                }
                Op::CountObject { bytes } => self.heap.count(1, bytes.into()),
                Op::Halt => return Err(Pause::Halt),
                Op::Slow(_) => return Err(Pause::Slow),
            }
            *op = op.add(1);
        }
        Ok(())
    }
}

/// The value of a valid pointer word, or else the thunk to enter and its header.
#[inline(always)]
unsafe fn evaluated(word: u64) -> Result<u64, (u64, u64)> {
    if word & TAG_MASK != 0 {
        return Ok(word);
    }
    // SAFETY: an untagged word points to a thunk, a black hole or an indirection, and each has two
    // words.
    unsafe {
        match Header(load(word as usize)) {
            header if header.is(ObjectKind::Indirection) => Ok(load(word as usize + WORD)),
            header => Err((word, header.0)),
        }
    }
}

/// The case that a valid evaluated word selects.
#[inline(always)]
unsafe fn constructor(word: u64, nullary: u32, in_header: bool) -> i64 {
    if word & 1 == 1 {
        return word as i64 >> 1;
    }
    // SAFETY: the word points to an object.
    let index = if in_header {
        Header(unsafe { load(address(word)) }).code()
    } else {
        (word & TAG_MASK) as u32 / 2 - 1
    };
    (nullary + index).into()
}

#[inline(always)]
fn checked(operator: Operator, a: i64, b: i64) -> (i64, bool) {
    match operator {
        Operator::CheckedAdd => a.overflowing_add(b),
        Operator::CheckedSubtract => a.overflowing_sub(b),
        _ => a.overflowing_mul(b),
    }
}
