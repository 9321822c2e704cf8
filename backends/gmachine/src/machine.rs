//! The state of a run, and its outer loop, which does whatever is too rare or too slow for the
//! dispatch.

use crate::dispatch::{Pause, dispatch};
use crate::frames::{Frame, Stack, innermost_place, thunks_above};
use crate::op::{Code, Op, Slow, Target};
use crate::{Outcome, trace};
use lazyc_runtime::failure;
use lazyc_runtime::layout::Header;
use lazyc_runtime::{Console, Heap, Host, Settings, Stop};
use std::io::Write;

pub struct Machine<'a> {
    pub code: &'a Code<'a>,
    /// Short cuts to the code's operations and entries.
    pub ops: *const Op,
    pub entries: *const Target,
    /// Where the dispatch last paused.
    pub op: *const Op,
    pub frame: Frame,
    pub heap: Heap,
    pub stack: Stack,
    pub sites: Vec<u64>,
    /// Left by the last return of two results.
    pub second_result: u64,
    /// For each catch under way, its frame and the call that it has made. The innermost is last.
    catches: Vec<(Frame, *const Op)>,
    host: Host<'a>,
    trace: Option<&'a mut dyn Write>,
}

impl<'a> Machine<'a> {
    pub fn new(
        code: &'a Code<'a>,
        settings: &Settings,
        console: Console<'a>,
        trace: Option<&'a mut dyn Write>,
    ) -> Result<Self, Stop> {
        let stack = Stack::new(settings, code.largest_frame)?;
        Ok(Self {
            code,
            ops: code.ops.as_ptr(),
            entries: code.entries.as_ptr(),
            op: code.ops.as_ptr(),
            frame: stack.bottom(),
            heap: Heap::new(settings)?,
            stack,
            sites: vec![0; code.program.sites.len()],
            second_result: 0,
            catches: Vec::new(),
            host: Host::new(console),
            trace,
        })
    }

    pub fn finish(mut self, result: Result<(), Stop>) -> Outcome {
        if let Some(trace) = self.trace {
            // A trace that nobody reads to its end is no failure of the program.
            let _ = trace.flush();
        }
        Outcome {
            result: self.host.finish(result),
            statistics: self.heap.statistics(self.sites),
        }
    }

    /// Counts an object whose size was not known in advance.
    #[inline(always)]
    pub fn count(&mut self, bytes: usize) {
        if self.code.program.counting {
            self.heap.count(1, bytes as u64);
        }
    }

    /// Runs the program to its end.
    ///
    /// # Safety
    /// As for [`step`](Self::step).
    pub unsafe fn run(&mut self) -> Result<(), Stop> {
        // SAFETY: the caller's promise. An operation that may collect has a safepoint, which lists
        // the live pointers.
        unsafe {
            loop {
                match dispatch(self) {
                    Pause::Rest => continue,
                    Pause::Deep => {
                        self.stack.allow(self.code, self.op, self.frame)?;
                        continue;
                    }
                    Pause::Collect(bytes) => {
                        self.heap.collect(
                            bytes,
                            &mut self.stack.roots(self.code, self.op, self.frame),
                        )?;
                        continue;
                    }
                    Pause::Updated(thunk) => self.heap.updated(thunk),
                    Pause::Slow => self.perform()?,
                    Pause::Halt => return Ok(()),
                }
                self.op = self.op.add(1);
            }
        }
    }

    unsafe fn perform(&mut self) -> Result<(), Stop> {
        let Self {
            code, op, frame, ..
        } = *self;
        // SAFETY: as in `run`.
        unsafe {
            let Op::Slow(slow) = *op else {
                unreachable!("only a slow operation pauses as one")
            };
            match slow {
                Slow::Calculate {
                    calculation,
                    to,
                    operands,
                } => {
                    let operands = operands.map(|from| frame.get(from));
                    let roots = &mut self.stack.roots(code, op, frame);
                    frame.set(to, calculation.perform(operands, &mut self.heap, roots)?);
                }
                Slow::AllocateArray { to, header, length } => {
                    let roots = &mut self.stack.roots(code, op, frame);
                    frame.set(
                        to,
                        self.heap.allocate_array(
                            Header(frame.get(header)),
                            frame.get(length),
                            roots,
                        )?,
                    );
                }
                Slow::Scratch { to, index, header } => {
                    let header = Header(frame.get(header));
                    frame.set(to, self.stack.scratch(code, frame, index, header)?);
                }
                Slow::Service {
                    service,
                    to,
                    arguments,
                } => {
                    let (arguments, roots) = (
                        arguments.map(|from| frame.get(from)),
                        &mut self.stack.roots(code, op, frame),
                    );
                    frame.set(
                        to,
                        self.host
                            .perform(service, arguments, &mut self.heap, roots)?,
                    );
                }
                Slow::Trace { step } => {
                    let line = trace::line(code, code.steps[step as usize], frame);
                    // The run ends quietly when the trace cannot be written, as it does when its
                    // output is closed.
                    if let Some(trace) = &mut self.trace
                        && trace.write_all(line.as_bytes()).is_err()
                    {
                        return Err(Stop::Exit(0));
                    }
                }
                Slow::EnterCatch => {
                    self.catches.push((frame, op.add(1)));
                    self.host.outside.enter_catch();
                }
                Slow::LeaveCatch { has_thrown } => {
                    self.leave_catch();
                    frame.set(has_thrown, 0);
                }
                Slow::Fail { thrown } => self.throw(frame.get(thrown), op, frame)?,
                Slow::Revisit => {
                    let (call, caller, _) = frame.pop();
                    self.throw(failure::thrown_by(frame.get(0)), call, caller)?;
                }
            }
        }
        Ok(())
    }

    fn leave_catch(&mut self) -> Option<(Frame, *const Op)> {
        self.host.outside.leave_catch();
        self.catches.pop()
    }

    /// Drops the frames above the innermost catch, and leaves the machine at the last operation of
    /// that, with its results in place. The top frame stands at `op`.
    unsafe fn throw(&mut self, thrown: u64, op: *const Op, top: Frame) -> Result<(), Stop> {
        // SAFETY: the frames are the stack's, and the call of a catch is followed by its end.
        unsafe {
            let Some((frame, call)) = self.leave_catch() else {
                let place = || innermost_place(self.code, op, top);
                return Err(failure::uncaught(thrown, place));
            };
            for thunk in thunks_above(self.code, op, top, frame) {
                self.heap.abandon(thunk, thrown);
            }
            (self.frame, self.op) = (frame, call.add(1));
            self.stack.watermark = self.stack.watermark.min(frame);
            let Op::Slow(Slow::LeaveCatch { has_thrown }) = *self.op else {
                unreachable!("the call of a catch is followed by its end")
            };
            frame.set((*call).resume().result, thrown);
            frame.set(has_thrown, 1);
        }
        Ok(())
    }
}
