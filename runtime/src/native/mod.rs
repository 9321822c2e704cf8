//! The entry points of [`abi`](crate::abi), and the life of a native process.
//!
//! Only compiled code calls these functions, on one thread and after `lazyc_main` has set the process up. Each is
//! sound if that code keeps to the convention, which is the reason for every `unsafe` block here.

mod scratch;
mod signals;
mod stacks;

use crate::abi::{Machine, Program, Reply};
use crate::layout::Header;
use crate::object::contents;
use crate::output::write_to;
use crate::service::Service;
use crate::{Console, Heap, Host, STATISTICS_VARIABLE, Settings, Stop, standard_output};
use stacks::{CallStack, RootStack};
use std::ffi::{CStr, c_char, c_int};
use std::mem::MaybeUninit;

/// The exit status when the environment's settings make no sense.
const USAGE_STATUS: u8 = 2;
/// More than a service needs of the call stack.
const SERVICE_STACK: usize = 1 << 14;

struct Process {
    program: &'static Program,
    heap: Heap,
    host: Host<'static>,
    calls: CallStack,
    roots: RootStack,
    stack_limit: usize,
}

#[unsafe(export_name = "lazyc_machine")]
static mut MACHINE: Machine = Machine {
    heap_limit: 0,
    young_start: 0,
    objects_allocated: 0,
    bytes_allocated: 0,
};
static mut PROCESS: MaybeUninit<Process> = MaybeUninit::uninit();

unsafe extern "C" {
    safe fn _exit(status: c_int) -> !;
}

impl Process {
    fn new(
        program: &'static Program,
        settings: &Settings,
        arguments: Vec<Vec<u8>>,
    ) -> Result<Self, Stop> {
        let (input, output) = (
            Box::leak(Box::new(std::io::stdin())),
            Box::leak(standard_output()),
        );
        let stack_limit = settings.stack_limit();
        Ok(Self {
            program,
            heap: Heap::new(settings)?,
            host: Host::new(Console {
                input,
                output,
                arguments,
            }),
            calls: CallStack::new(stack_limit)?,
            roots: RootStack::new(stack_limit)?,
            stack_limit,
        })
    }

    unsafe fn get() -> &'static mut Self {
        unsafe { &mut *(&raw mut PROCESS).cast() }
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
        if let Some(path) = std::env::var_os(STATISTICS_VARIABLE).filter(|path| !path.is_empty()) {
            let sites =
                (0..self.program.sites).map(|site| unsafe { *self.program.site_counts.add(site) });
            unsafe {
                self.heap
                    .count(MACHINE.objects_allocated, MACHINE.bytes_allocated)
            };
            let figures = self.heap.statistics(sites.collect()).to_string();
            if let Err(error) = write_to(&path, figures.as_bytes()) {
                Stop::Failure(format!("cannot write statistics to {path:?}: {error}"))
                    .report(&mut std::io::stderr());
            }
        }
        end(&stop)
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
        let arguments = (1..count as usize)
            .map(|index| CStr::from_ptr(*arguments.add(index)).to_bytes().to_vec());
        let process =
            Process::new(program, &settings, arguments.collect()).unwrap_or_else(|stop| end(&stop));
        MACHINE.heap_limit = process.heap.limit as u64;
        MACHINE.young_start = process.heap.young_start() as u64;
        PROCESS = MaybeUninit::new(process);
        signals::install(on_fault);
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

extern "C" fn on_fault(signal: c_int, fault: &signals::Fault) {
    let process = unsafe { Process::get() };
    if process.calls.is_guard(fault.address) || process.roots.is_guard(fault.address) {
        unsafe { process.finish(Err(Stop::stack_exhausted(process.stack_limit))) }
    }
    if !process.roots.allow_write(fault.address) {
        signals::give_up(signal);
    }
}

/// Overflows the call stack now if it is nearly full, and not later with the output or the allocator half changed.
#[inline(always)]
unsafe fn probe_stack() {
    let here = 0u8;
    unsafe { ((&raw const here as usize - SERVICE_STACK) as *const u8).read_volatile() };
}

#[unsafe(no_mangle)]
unsafe extern "C" fn lazyc_collect(heap: usize, roots: usize, bytes: usize) -> u64 {
    unsafe {
        probe_stack();
        let process = Process::get();
        process.heap.pointer = heap;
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
        probe_stack();
        let process = Process::get();
        process.heap.pointer = heap;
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
        probe_stack();
        let process = Process::get();
        process.heap.pointer = heap;
        let service = Service::ALL[service];
        let result = process.host.perform(
            service,
            [a, b, c],
            &mut process.heap,
            &mut process.roots.up_to(roots),
        );
        process.reply(result)
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn lazyc_updated(thunk: usize) {
    unsafe {
        probe_stack();
        Process::get().heap.updated(thunk)
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn lazyc_remember(slot: usize) {
    unsafe {
        probe_stack();
        Process::get().heap.remember(slot)
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn lazyc_compare_strings(a: u64, b: u64) -> i64 {
    unsafe { contents(a).cmp(contents(b)) as i64 }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn lazyc_fail(message: u64) -> ! {
    unsafe {
        probe_stack();
        Process::get().finish(Err(Stop::Failure(
            String::from_utf8_lossy(contents(message)).into_owned(),
        )))
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn lazyc_infinite_loop() -> ! {
    unsafe {
        probe_stack();
        Process::get().finish(Err(Stop::infinite_loop()))
    }
}
