//! Runs a command under a time limit, and says how long it took and what it wrote.
//!
//! The child leads a process group of its own, and that whole group ends with it. The terminal's
//! signals do not reach such a group, so a caller needs [`leftovers::clear_when_interrupted`].

use crate::leftovers;
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Read};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

/// How much of a stream is kept. The rest only goes into its digest.
const KEPT_BYTES: u64 = 1 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stream {
    start: Vec<u8>,
    digest: u64,
}

impl Stream {
    fn read(mut source: impl Read) -> io::Result<Self> {
        let (mut start, mut chunk, mut hasher) = (Vec::new(), Vec::new(), DefaultHasher::new());
        source.by_ref().take(KEPT_BYTES).read_to_end(&mut start)?;
        while source.by_ref().take(KEPT_BYTES).read_to_end(&mut chunk)? > 0 {
            hasher.write(&chunk);
            chunk.clear();
        }
        Ok(Self {
            start,
            digest: hasher.finish(),
        })
    }

    /// The first megabyte.
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.start).into_owned()
    }
}

pub struct Finished {
    pub status: ExitStatus,
    pub timed_out: bool,
    pub seconds: f64,
    pub processor_seconds: f64,
    pub output: Stream,
    pub errors: Stream,
}

impl Finished {
    /// What it said on standard error, or else how it ended.
    pub fn complaint(&self) -> String {
        let said = self.errors.text();
        let said: Vec<&str> = said.trim().lines().take(30).collect();
        if said.is_empty() {
            format!("it ended with {}", self.status)
        } else {
            said.join("\n")
        }
    }
}

pub fn run(command: &mut Command, input: Stdio, limit: Duration) -> io::Result<Finished> {
    command
        .process_group(0)
        .stdin(input)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    set_alarm(command, limit);

    let mut listed = leftovers::lock();
    let start = Instant::now();
    let mut child = command.spawn()?;
    let id = child.id();
    listed.children.push(id);
    drop(listed);

    let output = child.stdout.take().expect("the output is piped");
    let errors = child.stderr.take().expect("the errors are piped");
    std::thread::scope(|scope| {
        let output = scope.spawn(|| Stream::read(output));
        let errors = scope.spawn(|| Stream::read(errors));
        let (running, ended) = mpsc::channel::<()>();
        let watchdog = scope.spawn(move || {
            let is_late = ended.recv_timeout(limit) == Err(RecvTimeoutError::Timeout);
            if is_late {
                kill_group(id);
            }
            is_late
        });
        wait_for_end(id);
        let seconds = start.elapsed().as_secs_f64();
        drop(running);
        let was_late = watchdog.join().expect("the watchdog does not panic");

        // Descendants would hold the pipes open, and disturb the next run.
        let mut listed = leftovers::lock();
        kill_group(id);
        let reaped = reap(id);
        listed.children.retain(|&child| child != id);
        drop(listed);

        let (status, processor_seconds) = reaped?;
        let timed_out = match status.signal() {
            Some(libc::SIGALRM) => true,
            Some(libc::SIGKILL) => was_late,
            _ => false,
        };
        Ok(Finished {
            status,
            timed_out,
            seconds,
            processor_seconds,
            output: output.join().expect("reading does not panic")?,
            errors: errors.join().expect("reading does not panic")?,
        })
    })
}

/// An alarm in the child itself ends an endless program even if this process is killed outright.
fn set_alarm(command: &mut Command, limit: Duration) {
    let time = |span: Duration| libc::timeval {
        tv_sec: span.as_secs() as _,
        tv_usec: span.subsec_micros() as _,
    };
    let alarm = libc::itimerval {
        it_interval: time(Duration::ZERO),
        it_value: time(limit),
    };
    // SAFETY: between fork and exec this makes two system calls, and neither allocates nor locks.
    unsafe {
        command.pre_exec(move || {
            libc::signal(libc::SIGALRM, libc::SIG_DFL);
            let result = libc::setitimer(libc::ITIMER_REAL, &alarm, std::ptr::null_mut());
            if result == 0 {
                Ok(())
            } else {
                Err(io::Error::last_os_error())
            }
        });
    }
}

/// Kills a child and its descendants. The child must not have been reaped yet: until then the
/// system gives its number to no other process or group.
pub(crate) fn kill_group(child: u32) {
    // SAFETY: neither call takes a pointer.
    unsafe {
        libc::killpg(child as _, libc::SIGKILL);
        // It may have moved to another group.
        libc::kill(child as _, libc::SIGKILL);
    }
}

/// Returns when the child has ended, and leaves it to [`reap`], which reports any error.
fn wait_for_end(child: u32) {
    // SAFETY: all zeros are a valid `siginfo_t`.
    let mut news = unsafe { std::mem::zeroed::<libc::siginfo_t>() };
    let options = libc::WEXITED | libc::WNOWAIT;
    // SAFETY: the pointer is to a live value of the right type.
    let _ = uninterrupted(|| unsafe { libc::waitid(libc::P_PID, child as _, &mut news, options) });
}

/// Gives the child's status and its processor time, which the standard library does not.
pub(crate) fn reap(child: u32) -> io::Result<(ExitStatus, f64)> {
    // SAFETY: `rusage` holds only integers.
    let (mut status, mut usage) = (0, unsafe { std::mem::zeroed::<libc::rusage>() });
    // SAFETY: both pointers are to live values of the right types.
    uninterrupted(|| unsafe { libc::wait4(child as _, &mut status, 0, &mut usage) })?;
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    Ok((
        ExitStatus::from_raw(status),
        seconds(usage.ru_utime) + seconds(usage.ru_stime),
    ))
}

/// Repeats a system call for as long as signals cut it short.
fn uninterrupted(mut call: impl FnMut() -> libc::c_int) -> io::Result<()> {
    while call() < 0 {
        let error = io::Error::last_os_error();
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
    Ok(())
}
