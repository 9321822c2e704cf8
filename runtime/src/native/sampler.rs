//! Notes where the program is at each tick of a timer that counts processor time.
//!
//! Unless [`SAMPLES_VARIABLE`](crate::SAMPLES_VARIABLE) is set, there is no timer, handler or
//! buffer. The handler only reads the stack and fills room that was reserved for it. Addresses get
//! their meaning later, from the executable's line tables.

use super::Process;
use super::signals::{self, Context, Fault};
use crate::layout::WORD;
use crate::object::load;
use crate::{StackSample, StackWord};
use std::ffi::{c_int, c_long};
use std::ops::Range;
use std::sync::atomic::{Ordering, compiler_fence};

const ITIMER_PROF: c_int = 2;
/// The system rounds this up to its own tick, which is often four times as long.
const INTERVAL_MICROSECONDS: c_long = 1000;

/// A longer run is sampled more thinly.
const MAX_SAMPLES: usize = 1 << 12;
/// These two bound the handler's work, however deep the stack is.
const MAX_CALLERS: usize = 48;
const SCANNED_WORDS: usize = 1 << 11;

#[derive(Clone, Copy)]
struct Record {
    is_collecting: bool,
    address: usize,
    callers: [StackWord; MAX_CALLERS],
    caller_count: usize,
}

struct Sampler {
    /// It never grows beyond its first capacity, since a handler must not allocate.
    records: Vec<Record>,
    ticks: usize,
    ticks_per_record: usize,
}

static mut SAMPLER: Option<Sampler> = None;

unsafe extern "C" {
    /// A timer is its interval and its first delay, each in seconds and microseconds.
    fn setitimer(which: c_int, timer: &[c_long; 4], previous: Option<&mut [c_long; 4]>) -> c_int;
}

/// Zero stops it.
fn set_timer(microseconds: c_long) {
    // SAFETY: the structure has the system's layout.
    unsafe { setitimer(ITIMER_PROF, &[0, microseconds, 0, microseconds], None) };
}

/// # Safety
/// The process is set up, and this is its only thread.
#[cold]
pub unsafe fn start() {
    let sampler = Sampler {
        records: Vec::with_capacity(MAX_SAMPLES),
        ticks: 0,
        ticks_per_record: 1,
    };
    // SAFETY: the handler is not yet installed.
    unsafe { SAMPLER = Some(sampler) };
    signals::catch_ticks(on_tick);
    set_timer(INTERVAL_MICROSECONDS);
}

/// Stops sampling, and gives the text of the file.
///
/// # Safety
/// As for [`start`].
#[cold]
pub unsafe fn finish() -> String {
    set_timer(0);
    compiler_fence(Ordering::SeqCst);
    // SAFETY: no tick comes any more.
    let sampler = unsafe { (&raw mut SAMPLER).replace(None) };
    let mut text = String::new();
    for record in sampler.iter().flat_map(|sampler| &sampler.records) {
        let sample = StackSample {
            is_collecting: record.is_collecting,
            address: record.address as u64,
            callers: record.callers[..record.caller_count].to_vec(),
        };
        text += &format!("{sample}\n");
    }
    text
}

extern "C" fn on_tick(_: c_int, _: &Fault, context: Context) {
    let (Some(address), Some(top)) = (context.program_counter(), context.stack_pointer()) else {
        return;
    };
    let sampler = &raw mut SAMPLER;
    // SAFETY: while the timer runs only this handler uses the sampler, and it does not nest.
    let Some(sampler) = (unsafe { &mut *sampler }) else {
        return;
    };
    // SAFETY: the process is set up. Of the two fields read, one is atomic and one never changes.
    let (is_collecting, stack) = unsafe {
        let process = (&raw const super::PROCESS).cast::<Process>();
        let is_collecting = (*process).heap.is_collecting.load(Ordering::Relaxed);
        (is_collecting, (*process).calls.occupied(top))
    };
    let mut record = Record {
        is_collecting,
        address,
        callers: [StackWord::default(); MAX_CALLERS],
        caller_count: 0,
    };
    let code = code();
    for slot in stack.clone().step_by(WORD).take(SCANNED_WORDS) {
        // SAFETY: the slot is on the call stack.
        let word = unsafe { load(slot) } as usize;
        if code.contains(&word) && record.caller_count < MAX_CALLERS {
            // The executable is not position-independent, so its addresses are small.
            record.callers[record.caller_count] = StackWord {
                offset: (slot - stack.start) as u32,
                address: word as u32,
            };
            record.caller_count += 1;
        }
    }
    sampler.add(record);
}

impl Sampler {
    /// When the buffer fills, every other record goes and the rate is halved, so that the records
    /// stay spread evenly over the whole run.
    fn add(&mut self, record: Record) {
        if self.ticks.is_multiple_of(self.ticks_per_record) {
            self.records.push(record);
        }
        self.ticks += 1;
        if self.records.len() == MAX_SAMPLES {
            for index in 0..MAX_SAMPLES / 2 {
                self.records[index] = self.records[2 * index];
            }
            self.records.truncate(MAX_SAMPLES / 2);
            self.ticks_per_record *= 2;
        }
    }
}

/// The addresses of the executable's own code, which the linker marks.
#[cfg(target_os = "linux")]
fn code() -> Range<usize> {
    unsafe extern "C" {
        static __executable_start: u8;
        static etext: u8;
    }
    &raw const __executable_start as usize..&raw const etext as usize
}

#[cfg(not(target_os = "linux"))]
fn code() -> Range<usize> {
    0..0
}

#[cfg(test)]
mod tests {
    use super::{MAX_CALLERS, MAX_SAMPLES, Record, Sampler};
    use crate::StackWord;

    #[test]
    fn a_long_run_is_sampled_evenly_without_growing_the_buffer() {
        let mut sampler = Sampler {
            records: Vec::with_capacity(MAX_SAMPLES),
            ticks: 0,
            ticks_per_record: 1,
        };
        for address in 0..3 * MAX_SAMPLES {
            sampler.add(Record {
                is_collecting: false,
                address,
                callers: [StackWord::default(); MAX_CALLERS],
                caller_count: 0,
            });
        }
        let kept = sampler.records.iter().map(|record| record.address);
        assert!(kept.eq((0..3 * MAX_SAMPLES).step_by(4)));
        assert_eq!(sampler.records.capacity(), MAX_SAMPLES);
    }
}
