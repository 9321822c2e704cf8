//! The interpreter's stack of frames, as the collector sees it, and the scratch objects that frames own.
//!
//! Frames below the watermark have not run since a collection left them with no young pointers, so a minor collection
//! stops there. A return lowers the watermark.

use crate::op::{Code, Op, Register};
use lazyc_gcode::ValueSet;
use lazyc_runtime::layout::{Header, WORD};
use lazyc_runtime::scratch::ScratchStack;
use lazyc_runtime::{Collector, Mapping, Roots, Stop};
use std::cell::OnceCell;
use std::rc::Rc;

/// The bits of a scratch object's rank that hold its index. The rest hold the depth of its frame.
const SCRATCH_INDEX_BITS: u32 = 24;

/// The registers that hold live pointers during one operation.
pub struct Safepoint {
    live: ValueSet,
    roots: Rc<[Option<Register>]>,
    /// Listed only when a collection happens here: all the lists of a long function would take quadratic space.
    registers: OnceCell<Box<[Register]>>,
}

impl Safepoint {
    pub fn new(live: ValueSet, roots: Rc<[Option<Register>]>) -> Self {
        Self {
            live,
            roots,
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

/// The registers of one call. Every method needs a frame of the stack, and a register that its function uses.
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
    /// No frame may start above this one.
    pub last: Frame,
    pub watermark: Frame,
    limit: usize,
    scratch: ScratchStack,
}

impl Stack {
    pub fn new(limit: usize, largest_frame: u32) -> Result<Self, Stop> {
        let frames =
            Mapping::growing(limit.saturating_add((2 * largest_frame as usize + 16) * WORD))?;
        let (bottom, last) = (
            Frame(frames.start() as *mut u64),
            Frame((frames.start() + limit) as *mut u64),
        );
        Ok(Self {
            frames,
            last,
            watermark: bottom,
            limit,
            scratch: ScratchStack::EMPTY,
        })
    }

    /// The frame that calls `main`.
    pub fn bottom(&self) -> Frame {
        Frame(self.frames.start() as *mut u64)
    }

    #[cold]
    pub fn exhausted(&self) -> Stop {
        Stop::stack_exhausted(self.limit)
    }

    /// Makes a scratch object for the top frame.
    pub fn scratch(&mut self, frame: Frame, index: u32, header: Header) -> Result<u64, Stop> {
        let depth = (frame.0 as usize - self.frames.start()) / WORD;
        let rank = u64::MAX - (((depth as u64) << SCRATCH_INDEX_BITS) + u64::from(index));
        Ok(self.scratch.push(rank, header, self.limit)? as u64)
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
            ops: code.ops.as_ptr(),
            safepoints: &code.safepoints,
            op,
            frame,
        }
    }
}

struct Frames<'s> {
    stack: &'s mut Stack,
    ops: *const Op,
    safepoints: &'s [Option<Box<Safepoint>>],
    op: *const Op,
    frame: Frame,
}

impl Roots for Frames<'_> {
    fn scan(&mut self, collector: &mut Collector) {
        let lowest = if collector.is_major() {
            self.stack.bottom()
        } else {
            self.stack.watermark
        };
        let (mut op, mut frame) = (self.op, self.frame);
        self.stack.watermark = frame;
        // SAFETY: the promise of `roots`. Each frame but the bottom one, which has no safepoint, was made by a call.
        unsafe {
            while frame >= lowest
                && let Some(safepoint) = &self.safepoints[op.offset_from_unsigned(self.ops)]
            {
                for &register in safepoint.registers() {
                    if collector.visit(frame.0.add(register as usize)) {
                        self.stack.watermark = frame;
                    }
                }
                (op, frame, _) = frame.pop();
            }
        }
    }
}
