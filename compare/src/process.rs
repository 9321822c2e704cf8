//! Runs a command under a time limit, and says how long it took and what it wrote.

use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Read};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus, Stdio};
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
    pub seconds: f64,
    pub processor_seconds: f64,
    pub output: Stream,
    pub errors: Stream,
}

impl Finished {
    pub fn timed_out(&self) -> bool {
        self.status.signal() == Some(libc::SIGALRM)
    }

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

/// The limit is an alarm in the child itself, so an endless program ends even if this process is killed first.
pub fn run(command: &mut Command, input: Stdio, limit: Duration) -> io::Result<Finished> {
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
    let start = Instant::now();
    let mut child = command
        .stdin(input)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()?;
    let (output, errors) = child
        .stdout
        .take()
        .zip(child.stderr.take())
        .expect("both streams are piped");
    std::thread::scope(|scope| {
        let (output, errors) = (
            scope.spawn(|| Stream::read(output)),
            scope.spawn(|| Stream::read(errors)),
        );
        let (status, processor_seconds) = wait(child.id())?;
        let seconds = start.elapsed().as_secs_f64();
        let [output, errors] =
            [output, errors].map(|reader| reader.join().expect("reading does not panic"));
        Ok(Finished {
            status,
            seconds,
            processor_seconds,
            output: output?,
            errors: errors?,
        })
    })
}

/// Gives the child's status and its processor time, which the standard library does not.
fn wait(child: u32) -> io::Result<(ExitStatus, f64)> {
    // SAFETY: `rusage` holds only integers.
    let (mut status, mut usage) = (0, unsafe { std::mem::zeroed::<libc::rusage>() });
    // SAFETY: both pointers are to live values of the right types.
    while unsafe { libc::wait4(child as _, &mut status, 0, &mut usage) } < 0 {
        let error = io::Error::last_os_error();
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    Ok((
        ExitStatus::from_raw(status),
        seconds(usage.ru_utime) + seconds(usage.ru_stime),
    ))
}
