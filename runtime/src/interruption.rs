//! Requests to stop: SIGHUP, SIGINT and SIGTERM.
//!
//! A process that catches one may tidy up, but it still ends by that signal, so that a shell or a
//! supervisor sees what happened. A signal that the process was started to ignore, as under
//! `nohup`, stays ignored. Everything that a handler calls here is safe in a handler.

use std::ffi::{c_int, c_uint};
use std::io;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus};
use std::sync::atomic::AtomicI32;
use std::sync::atomic::Ordering::SeqCst;

const LINUX: bool = cfg!(target_os = "linux");
const SIGHUP: c_int = 1;
const SIGINT: c_int = 2;
const SIGALRM: c_int = 14;
const SIGTERM: c_int = 15;
const REQUESTS: [c_int; 3] = [SIGHUP, SIGINT, SIGTERM];

const DEFAULT: usize = 0;
const IGNORE: usize = 1;
/// The program's own stack may be all but full.
const SA_ONSTACK: c_int = if LINUX { 0x0800_0000 } else { 0x1 };
pub(crate) const SA_RESTART: c_int = if LINUX { 0x1000_0000 } else { 0x2 };
/// A handler ends the process by raising its own signal, which must therefore not be blocked.
const SA_NODEFER: c_int = if LINUX { 0x4000_0000 } else { 0x10 };

/// How long tidying up may take. More would suit a slower reader of the output; less would sooner
/// end a process whose reader has stopped reading.
const GRACE_SECONDS: c_uint = 2;

/// The first request that was caught, or zero.
static RECEIVED: AtomicI32 = AtomicI32::new(0);
/// The process that requests are passed on to, or zero.
static CHILD: AtomicI32 = AtomicI32::new(0);

/// A `struct sigaction`.
#[repr(C)]
#[derive(Default)]
struct Action {
    handler: usize,
    mask: [u32; if LINUX { 32 } else { 1 }],
    flags: c_int,
    restorer: usize,
}

unsafe extern "C" {
    fn sigaction(signal: c_int, action: Option<&Action>, previous: Option<&mut Action>) -> c_int;
    safe fn alarm(seconds: c_uint) -> c_uint;
    safe fn kill(process: c_int, signal: c_int) -> c_int;
    safe fn raise(signal: c_int) -> c_int;
    safe fn _exit(status: c_int) -> !;
}

type Handler = extern "C" fn(c_int);

/// With no handler, the signal does what it does by default.
fn handle(signal: c_int, handler: Option<Handler>) {
    let handler = handler.map_or(DEFAULT, |function| function as usize);
    // SAFETY: without `SA_SIGINFO`, a handler takes only the number of the signal.
    unsafe { set_handler(signal, handler, SA_ONSTACK | SA_RESTART | SA_NODEFER) };
}

/// # Safety
/// `handler` is the address of a function of the type that `flags` call for, or a default.
pub(crate) unsafe fn set_handler(signal: c_int, handler: usize, flags: c_int) {
    let action = Action {
        handler,
        flags,
        ..Action::default()
    };
    // SAFETY: the structure has the system's layout.
    unsafe { sigaction(signal, Some(&action), None) };
}

/// Sends each request that is not ignored to `handler`, on any thread; or back to its default.
pub(crate) fn catch_requests(handler: Option<Handler>) {
    for signal in REQUESTS {
        let mut current = Action::default();
        // SAFETY: the structure has the system's layout, and nothing is changed.
        unsafe { sigaction(signal, None, Some(&mut current)) };
        if current.handler != IGNORE {
            handle(signal, handler);
        }
    }
}

/// Notes a request, and sees to it that the process ends by it even if tidying up blocks.
///
/// A second request cannot serve for that, because tools such as `timeout` send two at once.
pub(crate) fn begin_to_end(signal: c_int) {
    extern "C" fn on_alarm(_: c_int) {
        end_if_requested();
    }
    if RECEIVED.compare_exchange(0, signal, SeqCst, SeqCst).is_ok() {
        handle(SIGALRM, Some(on_alarm));
        alarm(GRACE_SECONDS);
    }
}

/// Ends the process if a request has been noted.
pub(crate) fn end_if_requested() {
    let signal = RECEIVED.load(SeqCst);
    if signal != 0 {
        end_by(signal);
    }
}

fn end_by(signal: c_int) -> ! {
    handle(signal, None);
    raise(signal);
    // The first process of a container is immune to its own signals.
    _exit(128 + signal)
}

/// Runs a command to its end. Meanwhile a request to stop this process goes to the command instead.
pub fn run_in_our_place(command: &mut Command) -> io::Result<ExitStatus> {
    extern "C" fn pass_on(signal: c_int) {
        RECEIVED.store(signal, SeqCst);
        let child = CHILD.load(SeqCst);
        if child != 0 {
            kill(child, signal);
        }
    }
    catch_requests(Some(pass_on));
    let status = command.spawn().and_then(|mut child| {
        CHILD.store(child.id() as c_int, SeqCst);
        // A request may have come while there was nobody to pass it on to.
        let early = RECEIVED.load(SeqCst);
        if early != 0 {
            pass_on(early);
        }
        child.wait()
    });
    CHILD.store(0, SeqCst);
    catch_requests(None);
    status
}

/// If a request to stop ended a child with this status, ends this process in the same way.
pub fn end_if_interrupted(status: ExitStatus) {
    if let Some(signal) = status.signal()
        && REQUESTS.contains(&signal)
    {
        end_by(signal);
    }
}
