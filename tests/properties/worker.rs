//! A process that generates and checks programs on request, and is replaced when it crashes or
//! hangs.
//!
//! It is the test binary itself, running the same test with [`WORKER`] set. Each message is a line
//! of JSON.

use std::io::{BufRead, BufReader, PipeReader, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};

use serde::{Deserialize, Serialize};

use super::checks::{self, Failure, Findings, Plan};
use super::{Configuration, Language, Random};

const WORKER: &str = "LAZYC_PROPERTY_WORKER";

/// A step that takes so many seconds of processor time has hung. Most take well under one.
/// Elapsed time would not do, as it depends on what else the machine is running.
const PATIENCE: libc::time_t = 60;

/// The property that a worker breaks by running out of [`PATIENCE`].
pub const NOTHING_HANGS: &str = "nothing hangs";

/// Interned types are never freed, so a worker retires after so many requests.
const LIFETIME: usize = 500;

#[derive(Serialize, Deserialize)]
enum Request {
    Generate(u64),
    Examine(String, Plan),
}

#[derive(Serialize, Deserialize)]
enum Reply {
    /// What a crash from now on is blamed on.
    Starting(Configuration),
    Generated(String),
    Examined(Findings),
    Failed(Failure),
}

/// In a worker process, answers requests until there are no more, and exits.
pub fn serve_if_asked(language: &Language) {
    if std::env::var_os(WORKER).is_none() {
        return;
    }
    lazyc::testing::on_large_stack(|| {
        for line in std::io::stdin().lines().map_while(Result::ok) {
            let request = serde_json::from_str(&line).expect("a request is well formed");
            send(&answer(language, request));
        }
    });
    std::process::exit(0);
}

fn answer(language: &Language, request: Request) -> Reply {
    begin_step();
    match request {
        Request::Generate(seed) => Reply::Generated((language.generate)(&mut Random::new(seed))),
        Request::Examine(source, plan) => {
            let starting = |configuration: &Configuration| {
                begin_step();
                send(&Reply::Starting(configuration.clone()));
            };
            match checks::examine(language, &source, &plan, starting) {
                Ok(findings) => Reply::Examined(findings),
                Err(failure) => Reply::Failed(failure),
            }
        }
    }
}

/// A reply has a line to itself, whatever else has been printed.
fn send(reply: &Reply) {
    let line = serde_json::to_string(reply).expect("a reply is plain data");
    println!("\n{line}");
}

/// Has the system end this process with `SIGPROF` if it runs out of [`PATIENCE`] from here on.
fn begin_step() {
    let time = |tv_sec| libc::timeval { tv_sec, tv_usec: 0 };
    let timer = libc::itimerval {
        it_interval: time(0),
        it_value: time(PATIENCE),
    };
    // SAFETY: the pointer is to a live timer, and the old one is not asked for.
    let result = unsafe { libc::setitimer(libc::ITIMER_PROF, &timer, std::ptr::null_mut()) };
    assert_eq!(result, 0, "the timer is set");
}

pub struct Worker {
    test: String,
    process: Child,
    /// Its standard output and standard error.
    output: BufReader<PipeReader>,
    requests: usize,
}

impl Worker {
    pub fn new(test: &str) -> Self {
        let (reader, writer) = std::io::pipe().expect("a pipe opens");
        let process = Command::new(std::env::current_exe().expect("the test binary has a path"))
            .args([test, "--exact", "--nocapture"])
            .env(WORKER, "1")
            .stdin(Stdio::piped())
            .stderr(writer.try_clone().expect("a pipe can be shared"))
            .stdout(writer)
            .spawn()
            .expect("the test binary starts");
        Self {
            test: test.to_owned(),
            process,
            output: BufReader::new(reader),
            requests: 0,
        }
    }

    pub fn generate(&mut self, seed: u64) -> Result<String, Failure> {
        let Reply::Generated(draft) = self.ask(&Request::Generate(seed))? else {
            unreachable!("replies are in order")
        };
        Ok(draft)
    }

    pub fn examine(&mut self, source: &str, plan: &Plan) -> Result<Findings, Failure> {
        let request = Request::Examine(source.to_owned(), plan.clone());
        let Reply::Examined(findings) = self.ask(&request)? else {
            unreachable!("replies are in order")
        };
        Ok(findings)
    }

    fn ask(&mut self, request: &Request) -> Result<Reply, Failure> {
        if self.requests == LIFETIME {
            *self = Self::new(&self.test);
        }
        self.requests += 1;
        let line = serde_json::to_string(request).expect("a request is plain data") + "\n";
        // If the worker has died, its output ends, and that is reported below.
        _ = self
            .process
            .stdin
            .as_ref()
            .expect("the input is a pipe")
            .write_all(line.as_bytes());
        let (mut culprits, mut details) = (Vec::new(), String::new());
        for line in self.output.by_ref().split(b'\n').map_while(Result::ok) {
            match serde_json::from_slice(&line) {
                Ok(Reply::Starting(configuration)) => {
                    culprits = vec![configuration];
                    details.clear();
                }
                Ok(Reply::Failed(failure)) if failure.culprits.is_empty() => {
                    return Err(Failure {
                        culprits,
                        ..failure
                    });
                }
                Ok(Reply::Failed(failure)) => return Err(failure),
                Ok(reply) => return Ok(reply),
                Err(_) if line.is_empty() => {}
                Err(_) => details += &format!("{}\n", String::from_utf8_lossy(&line)),
            }
        }
        let status = self.process.wait().expect("the worker has ended");
        let property = match status.signal() {
            Some(libc::SIGPROF) => NOTHING_HANGS,
            _ => "nothing crashes",
        };
        *self = Self::new(&self.test);
        Err(Failure {
            property: property.to_owned(),
            culprits,
            details: format!("{details}{status}"),
        })
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
