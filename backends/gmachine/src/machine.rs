//! The state of a run, and the operations that are too rare or too long to stand in the dispatch loop.
//!
//! Each `unsafe` method takes the operation being executed and the top frame, and needs the heap's pointer up to date.

use crate::frames::{Frame, Stack};
use crate::op::{Code, Op};
use crate::{Outcome, trace};
use lazyc_runtime::layout::Header;
use lazyc_runtime::service::Service;
use lazyc_runtime::{Console, Heap, Host, Settings, Stop};
use std::io::Write;

pub struct Machine<'a> {
    pub code: &'a Code<'a>,
    pub heap: Heap,
    pub stack: Stack,
    pub sites: Vec<u64>,
    /// Left by the last return of two results.
    pub second_result: u64,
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
        Ok(Self {
            code,
            heap: Heap::new(settings)?,
            stack: Stack::new(settings.stack_limit(), code.largest_frame)?,
            sites: vec![0; code.program.sites.len()],
            second_result: 0,
            host: Host::new(console),
            trace,
        })
    }

    pub fn finish(mut self, result: Result<(), Stop>) -> Outcome {
        if let Some(trace) = self.trace {
            // A trace that nobody reads to its end is no failure of the program.
            let _ = trace.flush();
        }
        Outcome { result: self.host.finish(result), statistics: self.heap.statistics(self.sites) }
    }

    /// Counts an object whose size was not known in advance.
    #[inline(always)]
    pub fn count(&mut self, bytes: usize) {
        if self.code.program.counting {
            self.heap.count(1, bytes as u64);
        }
    }

    #[cold]
    #[inline(never)]
    pub unsafe fn collect(&mut self, op: *const Op, frame: Frame, bytes: usize) -> Result<(), Stop> {
        // SAFETY: the operation's safepoint lists the live pointers.
        unsafe { self.heap.collect(bytes, &mut self.stack.roots(self.code, op, frame)) }
    }

    #[inline(never)]
    pub unsafe fn array(&mut self, op: *const Op, frame: Frame, header: Header, length: u64) -> Result<u64, Stop> {
        // SAFETY: as in `collect`.
        unsafe { self.heap.allocate_array(header, length, &mut self.stack.roots(self.code, op, frame)) }
    }

    #[inline(never)]
    pub unsafe fn serve(&mut self, op: *const Op, frame: Frame, service: Service, with: [u64; 3]) -> Result<u64, Stop> {
        // SAFETY: as in `collect`, and the arguments have the kinds of the service's signature.
        unsafe { self.host.perform(service, with, &mut self.heap, &mut self.stack.roots(self.code, op, frame)) }
    }

    /// The run ends quietly when the trace cannot be written, as it does when its output is closed.
    #[cold]
    #[inline(never)]
    pub unsafe fn trace(&mut self, step: u32, frame: Frame) -> Result<(), Stop> {
        // SAFETY: the frame stands at this step.
        let line = unsafe { trace::line(self.code, self.code.steps[step as usize], frame) };
        self.trace.as_mut().map_or(Ok(()), |trace| trace.write_all(line.as_bytes())).map_err(|_| Stop::Exit(0))
    }
}
