//! The entry points of [`abi`](crate::abi), and the life of a native process.
//!
//! Only compiled code calls these functions, on one thread and after `lazyc_main` has set the
//! process up. Each is sound if that code keeps to the convention, which is the reason for every
//! `unsafe` block here.

mod catches;
mod recursion;
mod sampler;
mod scratch;
mod signals;
mod stacks;

use crate::abi::{Machine, Program, Reply};
use crate::layout::Header;
use crate::nesting::{FIRST_COUNT_BYTES, MAX_CALLS};
use crate::object::contents;
use crate::output::write_to;
use crate::service::Service;
use crate::{
    Console, ConstantSets, Heap, Host, SAMPLES_VARIABLE, STATISTICS_VARIABLE, Settings, Stop,
    standard_output,
};
use stacks::{CallStack, RootStack};
use std::ffi::{CStr, OsStr, OsString, c_char, c_int};
use std::mem::MaybeUninit;

/// The exit status when the environment's settings make no sense.
const USAGE_STATUS: u8 = 2;
/// More than a service, or the report of an overflow, needs of the call stack.
const SERVICE_STACK: usize = 1 << 15;

struct Process {
    program: &'static Program,
    heap: Heap,
    host: Host<'static>,
    calls: CallStack,
    roots: RootStack,
    /// The innermost is last.
    catches: Vec<catches::Catch>,
    stack_limit: usize,
    /// The nested calls are counted once the top of the root stack is past here.
    next_count: usize,
}

#[unsafe(export_name = "lazyc_machine")]
static mut MACHINE: Machine = Machine {
    heap_limit: 0,
    young_start: 0,
    young_bytes: 0,
    objects_allocated: 0,
    bytes_allocated: 0,
    failure_heap: 0,
    failure_roots: 0,
    failure_thunk: 0,
    thrown: 0,
};
static mut PROCESS: MaybeUninit<Process> = MaybeUninit::uninit();

unsafe extern "C" {
    safe fn _exit(status: c_int) -> !;
}

impl Process {
    unsafe fn new(
        program: &'static Program,
        settings: &Settings,
        mut command: impl Iterator<Item = Vec<u8>>,
    ) -> Result<Self, Stop> {
        let (input, output) = (
            Box::leak(Box::new(std::io::stdin())),
            Box::leak(standard_output()),
        );
        let stack_limit = settings.stack_limit(program.call_bytes);
        let calls = CallStack::new(stack_limit)?;
        let roots = RootStack::new(stack_limit, settings.stress)?;
        let mut heap = Heap::new(settings)?;
        let sets = ConstantSets {
            of_code: program.sets_of_code.items().to_vec(),
            of_statics: program.sets_of_statics.items().to_vec(),
            bounds: program.set_bounds.items().to_vec(),
            parts: program.set_parts.items().to_vec(),
        };
        unsafe { heap.track_constants(sets, program.statics.items()) };
        Ok(Self {
            program,
            heap,
            host: Host::new(Console {
                input,
                output,
                name: command.next().unwrap_or_default(),
                arguments: command.collect(),
            }),
            next_count: match settings.max_stack {
                Some(_) => usize::MAX,
                None => roots.bottom() + FIRST_COUNT_BYTES,
            },
            calls,
            roots,
            catches: Vec::new(),
            stack_limit,
        })
    }

    unsafe fn get() -> &'static mut Self {
        unsafe { &mut *(&raw mut PROCESS).cast() }
    }

    /// Starts a call from compiled code. If the call stack is nearly full it overflows now, and not
    /// later with the output or the allocator half changed.
    #[inline(always)]
    unsafe fn enter() -> &'static mut Self {
        let process = unsafe { Self::get() };
        if stack_pointer() < process.calls.floor() + SERVICE_STACK {
            unsafe { process.overflow(stack_pointer()) }
        }
        process
    }

    /// Ends a runaway recursion. Only one that allocates comes here, but only that is slow to fill
    /// its stack.
    #[inline(always)]
    unsafe fn limit_nesting(&mut self, roots: usize) {
        if roots > self.next_count {
            unsafe { self.count_calls(roots) }
        }
    }

    #[cold]
    unsafe fn count_calls(&mut self, roots: usize) {
        let bottom = self.roots.bottom();
        let nesting = unsafe { recursion::nesting_of_roots(bottom..roots) };
        if nesting.calls() > MAX_CALLS {
            let culprits = self.culprits(stack_pointer());
            unsafe { self.finish(Err(Stop::nested_too_deeply(&culprits))) }
        }
        self.next_count = bottom + nesting.next_count_bytes(roots - bottom);
    }

    /// Ends the process because one of its stacks is full. `top` is that of the call stack.
    #[cold]
    unsafe fn overflow(&mut self, top: usize) -> ! {
        let stop = Stop::stack_exhausted(self.stack_limit, &self.culprits(top));
        unsafe { self.finish(Err(stop)) }
    }

    fn culprits(&self, top: usize) -> Vec<&'static str> {
        unsafe { recursion::culprits(self.calls.occupied(top), self.program.functions.items()) }
    }

    /// Hands the heap back to compiled code, or ends the process.
    unsafe fn reply(&mut self, result: Result<u64, Stop>) -> Reply {
        unsafe {
            MACHINE.heap_limit = self.heap.limit as u64;
            match result {
                Ok(value) => Reply {
                    heap: self.heap.pointer as u64,
                    value,
                },
                Err(stop) => self.finish(Err(stop)),
            }
        }
    }

    unsafe fn finish(&mut self, result: Result<(), Stop>) -> ! {
        let stop = self.host.finish(result).err().unwrap_or(Stop::Exit(0));
        if let Some(path) = file_named_by(SAMPLES_VARIABLE) {
            save("samples", &path, &unsafe { sampler::finish() });
        }
        if let Some(path) = file_named_by(STATISTICS_VARIABLE) {
            let sites = self.program.site_counts.items().to_vec();
            unsafe {
                self.heap
                    .count(MACHINE.objects_allocated, MACHINE.bytes_allocated)
            };
            let figures = self.heap.statistics(sites).to_string();
            save("statistics", &path, &figures);
        }
        end(&stop)
    }
}

fn file_named_by(variable: &str) -> Option<OsString> {
    std::env::var_os(variable).filter(|path| !path.is_empty())
}

/// A failure is reported, but leaves the exit status as the program made it.
fn save(what: &str, path: &OsStr, text: &str) {
    if let Err(error) = write_to(path, text.as_bytes()) {
        Stop::Failure(format!("cannot write {what} to {path:?}: {error}"))
            .report(&mut std::io::stderr());
    }
}

fn end(stop: &Stop) -> ! {
    _exit(stop.report(&mut std::io::stderr()).into())
}

#[unsafe(no_mangle)]
unsafe extern "C" fn lazyc_main(
    count: c_int,
    arguments: *const *const c_char,
    program: &'static Program,
) -> ! {
    let settings = Settings::from_environment().unwrap_or_else(|message| {
        Stop::Failure(message).report(&mut std::io::stderr());
        _exit(USAGE_STATUS.into())
    });
    unsafe {
        let command = (0..count as usize)
            .map(|index| CStr::from_ptr(*arguments.add(index)).to_bytes().to_vec());
        let process = Process::new(program, &settings, command).unwrap_or_else(|stop| end(&stop));
        MACHINE.heap_limit = process.heap.limit as u64;
        let young = process.heap.young_range();
        MACHINE.young_start = young.start as u64;
        MACHINE.young_bytes = young.len() as u64;
        PROCESS = MaybeUninit::new(process);
        signals::install(on_fault);
        if file_named_by(SAMPLES_VARIABLE).is_some() {
            sampler::start();
        }
        Process::get().calls.enter(run)
    }
}

unsafe extern "C" fn run() -> ! {
    unsafe {
        let Process {
            program,
            heap,
            roots,
            ..
        } = Process::get();
        (program.entry)(heap.pointer as u64, roots.bottom() as *mut u64);
        Process::get().finish(Ok(()))
    }
}

extern "C" fn on_fault(signal: c_int, fault: &signals::Fault, context: signals::Context) {
    let process = unsafe { Process::get() };
    if process.calls.is_guard(fault.address) || process.roots.is_guard(fault.address) {
        unsafe { process.overflow(context.stack_pointer().unwrap_or(fault.address)) }
    }
    signals::give_up(signal);
}

/// An address at the top of the call stack.
#[inline(always)]
fn stack_pointer() -> usize {
    let here = 0u8;
    &raw const here as usize
}

#[unsafe(no_mangle)]
unsafe extern "C" fn lazyc_collect(heap: usize, roots: usize, bytes: usize) -> u64 {
    unsafe {
        let process = Process::enter();
        process.heap.pointer = heap;
        process.limit_nesting(roots);
        let result = process.heap.collect(bytes, &mut process.roots.up_to(roots));
        process.reply(result.map(|()| 0)).heap
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn lazyc_allocate_array(
    heap: usize,
    roots: usize,
    header: u64,
    length: u64,
) -> Reply {
    unsafe {
        let process = Process::enter();
        process.heap.pointer = heap;
        process.limit_nesting(roots);
        let result =
            process
                .heap
                .allocate_array(Header(header), length, &mut process.roots.up_to(roots));
        process.reply(result)
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn lazyc_service(
    heap: usize,
    roots: usize,
    service: usize,
    a: u64,
    b: u64,
    c: u64,
) -> Reply {
    unsafe {
        let process = Process::enter();
        process.heap.pointer = heap;
        let service = Service::ALL[service];
        if service.collects() {
            process.limit_nesting(roots);
        }
        let result = process.host.perform(
            service,
            [a, b, c],
            &mut process.heap,
            &mut process.roots.up_to(roots),
        );
        process.reply(result)
    }
}

/// The body of each calculation's entry point.
#[cfg(native_program)]
#[inline(always)]
pub(crate) unsafe fn calculate(
    calculation: crate::calculation::Calculation,
    heap: usize,
    roots: usize,
    operands: [u64; 2],
) -> Reply {
    if let Some(value) = calculation.on_immediates(operands) {
        let heap = heap as u64;
        return Reply { heap, value };
    }
    unsafe {
        let process = Process::enter();
        if calculation.collects() {
            process.heap.pointer = heap;
            process.limit_nesting(roots);
        }
        let result =
            calculation.perform(operands, &mut process.heap, &mut process.roots.up_to(roots));
        process.reply(result)
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn lazyc_updated(thunk: usize) {
    unsafe { Process::enter().heap.updated(thunk) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn lazyc_remember(slot: usize) {
    unsafe { Process::enter().heap.remember(slot) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn lazyc_compare_strings(a: u64, b: u64) -> i64 {
    unsafe { contents(a).cmp(contents(b)) as i64 }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn lazyc_put_char(character: u64) -> u64 {
    /// Apart, so that the usual path saves no registers. The service reads no heap and no roots.
    #[cold]
    #[inline(never)]
    unsafe fn by_service(character: u64) -> u64 {
        unsafe {
            let heap = Process::get().heap.pointer;
            lazyc_service(heap, 0, Service::PutChar as usize, character, 0, 0).value
        }
    }
    unsafe {
        if Process::get().host.outside.put_plain(character) {
            return 0;
        }
        by_service(character)
    }
}
