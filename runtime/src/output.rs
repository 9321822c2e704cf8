//! The standard output of this process, with a buffer that a request to stop does not lose.
//!
//! A program may be in a loop that never calls the runtime, so the signal's handler itself sends
//! what is in the buffer. It may interrupt the program anywhere, or run beside it on another
//! thread. Two rules make that safe, and neither costs a write anything:
//!
//! - Bytes are copied in first and counted in [`FILLED`] afterwards, so those counted are complete.
//! - Only the holder of [`SENDING`] sends bytes or empties the buffer, so none is sent twice. A
//!   handler that finds it taken returns, and the holder ends the process when it has finished.

use crate::interruption;
use std::ffi::{OsStr, c_int};
use std::io::{self, IsTerminal, StdoutLock, Write};
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// Larger would save few system calls; half of a pipe's capacity lets the reader work meanwhile.
const CAPACITY: usize = 1 << 15;
const DESCRIPTOR: c_int = 1;
const EBADF: c_int = 9;

static mut BUFFER: [u8; CAPACITY] = [0; CAPACITY];
static FILLED: AtomicUsize = AtomicUsize::new(0);
static SENDING: AtomicBool = AtomicBool::new(false);

unsafe extern "C" {
    fn write(descriptor: c_int, bytes: *const u8, count: usize) -> isize;
}

/// The standard output of this process: line by line on a terminal, and in large blocks elsewhere.
///
/// From now on SIGHUP, SIGINT and SIGTERM flush it before they end the process.
pub fn standard_output() -> Box<dyn Write> {
    let lock = io::stdout().lock();
    interruption::catch_requests(Some(on_request));
    Box::new(StandardOutput {
        by_lines: lock.is_terminal(),
        _lock: lock,
    })
}

/// Writes a whole file, for which `-` is standard output.
pub(crate) fn write_to(path: &OsStr, contents: &[u8]) -> io::Result<()> {
    if path != "-" {
        return std::fs::write(path, contents);
    }
    let mut output = standard_output();
    output.write_all(contents)?;
    output.flush()
}

struct StandardOutput {
    by_lines: bool,
    /// Keeps all writers to the buffer on one thread.
    _lock: StdoutLock<'static>,
}

impl Write for StandardOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // Flushing early keeps a short piece, and so a character, whole if the process is stopped.
        if bytes.len() > CAPACITY - FILLED.load(Relaxed) {
            self.flush()?;
        }
        let filled = FILLED.load(Relaxed);
        let taken = &bytes[..bytes.len().min(CAPACITY - filled)];
        // SAFETY: the bytes fit, no other thread writes, and a handler reads only below `filled`.
        unsafe {
            let end = (&raw mut BUFFER).cast::<u8>().add(filled);
            end.copy_from_nonoverlapping(taken.as_ptr(), taken.len());
        }
        FILLED.store(filled + taken.len(), Release);
        if self.by_lines && taken.contains(&b'\n') {
            self.flush()?;
        }
        Ok(taken.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        while SENDING.swap(true, SeqCst) {
            // A handler on another thread has the buffer, and is about to end the process.
            std::thread::park();
        }
        let result = send();
        FILLED.store(0, Release);
        SENDING.store(false, SeqCst);
        interruption::end_if_requested();
        result
    }
}

impl Drop for StandardOutput {
    fn drop(&mut self) {
        // Whoever cares about a failure has flushed already.
        let _ = self.flush();
    }
}

extern "C" fn on_request(signal: c_int) {
    interruption::begin_to_end(signal);
    if !SENDING.swap(true, SeqCst) {
        // The signal is the reason that the process gives for ending, whether or not this works.
        let _ = send();
        interruption::end_if_requested();
    }
}

/// Writes out the buffer, for a process that is about to end and cannot allocate.
pub(crate) fn send_before_ending() {
    if !SENDING.swap(true, SeqCst) {
        // The process has a worse failure to report.
        let _ = send();
    }
}

/// Writes out the buffer. The caller holds [`SENDING`]. Nothing here allocates or takes a lock.
fn send() -> io::Result<()> {
    let filled = FILLED.load(Acquire);
    let mut sent = 0;
    while sent < filled {
        // SAFETY: the bytes below `filled` do not change until the holder empties the buffer.
        let count = unsafe {
            let rest = (&raw const BUFFER).cast::<u8>().add(sent);
            write(DESCRIPTOR, rest, filled - sent)
        };
        match count {
            1.. => sent += count as usize,
            0 => return Err(io::ErrorKind::WriteZero.into()),
            _ => {
                let error = io::Error::last_os_error();
                // A program that is started without a standard output is not meant to be heard.
                if error.raw_os_error() == Some(EBADF) {
                    break;
                }
                if error.kind() != io::ErrorKind::Interrupted {
                    return Err(error);
                }
            }
        }
    }
    Ok(())
}
