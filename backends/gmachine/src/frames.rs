//! The interpreter's stack of frames, as the collector sees it, and the scratch objects that frames
//! own.
//!
//! Frames below the watermark have not run since a collection left them with no young pointers, so
//! a minor collection stops there. A return lowers the watermark.

use crate::op::{Code, Op, Register};
use crate::registers::Analysis;
use lazyc_gcode::{FunctionId, ValueSet};
use lazyc_runtime::layout::{Header, WORD};
use lazyc_runtime::nesting::{FIRST_COUNT_BYTES, MAX_CALLS, Nesting};
use lazyc_runtime::scratch::ScratchStack;
use lazyc_runtime::{Collector, ConstantSet, Mapping, Roots, Settings, Stop};
use std::cell::OnceCell;
use std::rc::Rc;

/// The bits of a scratch object's rank that hold its index. The rest hold the depth of its frame.
const SCRATCH_INDEX_BITS: u32 = 24;

/// What the default stack allows for each nested call. It can be generous, because a runaway
/// recursion is ended by counting its calls.
const CALL_BYTES: usize = 800;

/// What a frame holds during one operation: the registers with live pointers, and the constants
/// that the rest of its call needs.
pub struct Safepoint {
    function: FunctionId,
    constants: ConstantSet,
    live: ValueSet,
    roots: Rc<[Option<Register>]>,
    /// That of the thunk which the frame evaluates, in a program that catches.
    own_thunk: Option<Register>,
    /// Listed only when a collection happens here: all the lists of a long function would take
    /// quadratic space.
    registers: OnceCell<Box<[Register]>>,
}

impl Safepoint {
    pub fn new(
        function: FunctionId,
        constants: ConstantSet,
        live: ValueSet,
        analysis: &Analysis,
    ) -> Self {
        let own_thunk = analysis.body.own_thunk;
        Self {
            function,
            constants,
            live,
            roots: analysis.roots.clone(),
            own_thunk: own_thunk.and_then(|thunk| analysis.roots[thunk.index()]),
            registers: OnceCell::new(),
        }
    }

    fn registers(&self) -> &[Register] {
        self.registers.get_or_init(|| {
            self.live
                .to_vec()
                .iter()
                .filter_map(|value| self.roots[value.index()])
                .collect()
        })
    }
}

/// The registers of one call. Every method needs a frame of the stack, and a register that its
/// function uses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Frame(*mut u64);

impl Frame {
    #[inline(always)]
    pub unsafe fn get(self, register: Register) -> u64 {
        // SAFETY: the caller's promise.
        unsafe { *self.0.add(register as usize) }
    }

    #[inline(always)]
    pub unsafe fn set(self, register: Register, word: u64) {
        // SAFETY: the caller's promise.
        unsafe { *self.0.add(register as usize) = word }
    }

    /// Where [`Self::push`] would start a frame.
    #[inline(always)]
    pub fn above(self, words: u32) -> Self {
        Self(self.0.wrapping_add(words as usize))
    }

    /// Starts a frame so many words further up.
    #[inline(always)]
    pub unsafe fn push(self, words: u32, call: *const Op) -> Self {
        // SAFETY: the last of the words is the caller's, and is kept for this.
        unsafe {
            let frame = self.0.add(words as usize);
            *frame.sub(1) = call as u64;
            Self(frame)
        }
    }

    /// Gives the call that made this frame, the caller's frame, and the register for the result.
    #[inline(always)]
    pub unsafe fn pop(self) -> (*const Op, Self, Register) {
        // SAFETY: `push` stored the address of a call.
        unsafe {
            let call = *self.0.sub(1) as *const Op;
            let resume = (*call).resume();
            (call, Self(self.0.sub(resume.frame as usize)), resume.result)
        }
    }
}

pub struct Stack {
    frames: Mapping,
    /// A call that starts a frame above this one must wait for [`Self::allow`].
    pub last: Frame,
    pub watermark: Frame,
    limit: usize,
    scratch: ScratchStack,
}

impl Stack {
    pub fn new(settings: &Settings, largest_frame: u32) -> Result<Self, Stop> {
        let limit = settings.stack_limit(CALL_BYTES);
        let frames = Mapping::growing(limit + (2 * largest_frame as usize + 16) * WORD)?;
        let unchecked_bytes = match settings.max_stack {
            Some(_) => limit,
            None => limit.min(FIRST_COUNT_BYTES),
        };
        Ok(Self {
            last: Frame((frames.start() + unchecked_bytes) as *mut u64),
            watermark: Frame(frames.start() as *mut u64),
            frames,
            limit,
            scratch: ScratchStack::EMPTY,
        })
    }

    /// The frame that calls `main`.
    pub fn bottom(&self) -> Frame {
        Frame(self.frames.start() as *mut u64)
    }

    /// Lets the stack grow past [`Self::last`], unless it is full or its calls are too many.
    ///
    /// # Safety
    /// The frame is the top one, and stands at this call of the code.
    pub unsafe fn allow(&mut self, code: &Code, op: *const Op, frame: Frame) -> Result<(), Stop> {
        let bytes = self.last.0 as usize - self.frames.start();
        // SAFETY: the caller's promise.
        let nesting = unsafe { nesting(code, op, frame) };
        if bytes >= self.limit {
            return Err(Stop::stack_exhausted(self.limit, &culprits(code, &nesting)));
        }
        if nesting.calls() > MAX_CALLS {
            return Err(Stop::nested_too_deeply(&culprits(code, &nesting)));
        }
        let bytes = nesting.next_count_bytes(bytes).min(self.limit);
        self.last = Frame((self.frames.start() + bytes) as *mut u64);
        Ok(())
    }

    /// Makes a scratch object for the top frame.
    ///
    /// # Safety
    /// The frame is the top one, and is running this code.
    pub unsafe fn scratch(
        &mut self,
        code: &Code,
        frame: Frame,
        index: u32,
        header: Header,
    ) -> Result<u64, Stop> {
        let depth = (frame.0 as usize - self.frames.start()) / WORD;
        let rank = u64::MAX - (((depth as u64) << SCRATCH_INDEX_BITS) + u64::from(index));
        if let Some(object) = self.scratch.push(rank, header, self.limit)? {
            return Ok(object as u64);
        }
        // SAFETY: a frame that runs a function was made by a call.
        let nesting = unsafe {
            let (call, caller, _) = frame.pop();
            nesting(code, call, caller)
        };
        Err(Stop::stack_exhausted(self.limit, &culprits(code, &nesting)))
    }

    /// # Safety
    /// The frame is the top one, and stands at this operation of the code.
    pub unsafe fn roots<'s>(
        &'s mut self,
        code: &'s Code,
        op: *const Op,
        frame: Frame,
    ) -> impl Roots + 's {
        Frames {
            stack: self,
            // SAFETY: the caller's promise.
            top: unsafe { Walk::new(code, op, frame) },
        }
    }
}

/// The place in the user's program of the innermost call that has one.
///
/// # Safety
/// As for [`Walk::new`].
pub unsafe fn innermost_place<'a>(code: &Code<'a>, op: *const Op, frame: Frame) -> Option<&'a str> {
    let functions = &code.program.functions;
    // SAFETY: the caller's promise.
    let mut frames = unsafe { Walk::new(code, op, frame) };
    frames.find_map(|(_, safepoint)| functions[safepoint.function.index()].place.as_deref())
}

/// The thunks that are being evaluated by the frames from this one down to just above `last`.
///
/// # Safety
/// As for [`Walk::new`].
pub unsafe fn thunks_above(
    code: &Code,
    op: *const Op,
    frame: Frame,
    last: Frame,
) -> impl Iterator<Item = u64> {
    // SAFETY: the caller's promise, and a frame keeps its own thunk throughout.
    unsafe {
        Walk::new(code, op, frame)
            .take_while(move |&(frame, _)| frame > last)
            .filter_map(|(frame, safepoint)| Some(frame.get(safepoint.own_thunk?)))
    }
}

/// # Safety
/// As for [`Walk::new`].
unsafe fn nesting(code: &Code, op: *const Op, frame: Frame) -> Nesting {
    let mut nesting = Nesting::default();
    // SAFETY: the caller's promise.
    for (_, safepoint) in unsafe { Walk::new(code, op, frame) } {
        nesting.add(safepoint.function.index(), 1);
    }
    nesting
}

fn culprits<'a>(code: &Code<'a>, nesting: &Nesting) -> Vec<&'a str> {
    nesting.culprits(|function| &code.program.functions[function].definition)
}

/// The frames from some frame down, each with the safepoint at which it stands.
#[derive(Clone)]
struct Walk<'s> {
    ops: *const Op,
    safepoints: &'s [Option<Box<Safepoint>>],
    op: *const Op,
    frame: Frame,
}

impl<'s> Walk<'s> {
    /// # Safety
    /// The frame is on the stack, and stands at this operation of the code.
    unsafe fn new(code: &'s Code, op: *const Op, frame: Frame) -> Self {
        Self {
            ops: code.ops.as_ptr(),
            safepoints: &code.safepoints,
            op,
            frame,
        }
    }
}

impl<'s> Iterator for Walk<'s> {
    type Item = (Frame, &'s Safepoint);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let frame = self.frame;
        // SAFETY: the promise of `new`. Each frame but the bottom one, which has no safepoint, was
        // made by a call.
        unsafe {
            let safepoint = self.safepoints[self.op.offset_from_unsigned(self.ops)].as_deref()?;
            (self.op, self.frame, _) = frame.pop();
            Some((frame, safepoint))
        }
    }
}

struct Frames<'s> {
    stack: &'s mut Stack,
    top: Walk<'s>,
}

impl Roots for Frames<'_> {
    fn scan(&mut self, collector: &mut dyn Collector) {
        let is_major = collector.is_major();
        let lowest = if is_major {
            self.stack.bottom()
        } else {
            self.stack.watermark
        };
        self.stack.watermark = self.top.frame;
        for (frame, safepoint) in self.top.clone().take_while(|&(frame, _)| frame >= lowest) {
            if is_major {
                collector.keep_constants(safepoint.constants);
            }
            for &register in safepoint.registers() {
                // SAFETY: the safepoint lists the registers that hold live pointers.
                if unsafe { collector.visit(frame.0.add(register as usize)) } {
                    self.stack.watermark = frame;
                }
            }
        }
    }
}
