//! A process that generates and checks programs on request, and is replaced when it crashes or hangs.
//!
//! It is the test binary itself, running the same test with [`WORKER`] set. Each message is a line of JSON.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::checks::{self, Failure, Findings};
use super::{Configuration, Language, Random};

const WORKER: &str = "LAZYC_PROPERTY_WORKER";

/// A worker that is silent for so long has hung. A step takes well under a second.
const PATIENCE: Duration = Duration::from_secs(30);

/// Interned types are never freed, so a worker retires after so many requests.
const LIFETIME: usize = 500;

#[derive(Serialize, Deserialize)]
enum Request {
    Generate(u64),
    Examine(String, Vec<Configuration>),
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
pub fn serve_if_asked(language: &'static Language) {
    if std::env::var_os(WORKER).is_none() {
        return;
    }
    let reply = |reply| {
        println!(
            "\n{}",
            serde_json::to_string::<Reply>(&reply).expect("a reply is plain data")
        )
    };
    lazyc::testing::on_large_stack(|| {
        for line in std::io::stdin().lines().map_while(Result::ok) {
            reply(
                match serde_json::from_str(&line).expect("a request is well formed") {
                    Request::Generate(seed) => {
                        Reply::Generated((language.generate)(&mut Random::new(seed)))
                    }
                    Request::Examine(source, plan) => {
                        let starting = |configuration: &Configuration| {
                            reply(Reply::Starting(configuration.clone()))
                        };
                        checks::examine(language, &source, &plan, starting)
                            .map_or_else(Reply::Failed, Reply::Examined)
                    }
                },
            );
        }
    });
    std::process::exit(0);
}

pub struct Worker {
    test: String,
    process: Child,
    /// Of its standard output and standard error.
    lines: Receiver<String>,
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
        let (sender, lines) = mpsc::channel();
        std::thread::spawn(move || {
            BufReader::new(reader)
                .lines()
                .map_while(Result::ok)
                .try_for_each(|line| sender.send(line))
        });
        Self {
            test: test.to_owned(),
            process,
            lines,
            requests: 0,
        }
    }

    pub fn generate(&mut self, seed: u64) -> Result<String, Failure> {
        let Reply::Generated(draft) = self.ask(&Request::Generate(seed))? else {
            unreachable!("replies are in order")
        };
        Ok(draft)
    }

    pub fn examine(&mut self, source: &str, plan: &[Configuration]) -> Result<Findings, Failure> {
        let request = Request::Examine(source.to_owned(), plan.to_vec());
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
        let (mut configuration, mut details) = (None, String::new());
        let property = loop {
            match self
                .lines
                .recv_timeout(PATIENCE)
                .map(|line| serde_json::from_str(&line).map_err(|_| line))
            {
                Ok(Ok(Reply::Starting(next))) => {
                    (configuration, details) = (Some(next), String::new())
                }
                Ok(Ok(Reply::Failed(failure))) => {
                    return Err(Failure {
                        configuration,
                        ..failure
                    });
                }
                Ok(Ok(reply)) => return Ok(reply),
                Ok(Err(line)) if line.is_empty() => {}
                Ok(Err(line)) => details += &(line + "\n"),
                Err(RecvTimeoutError::Timeout) => break "nothing hangs",
                Err(RecvTimeoutError::Disconnected) => break "nothing crashes",
            }
        };
        *self = Self::new(&self.test);
        Err(Failure {
            property: property.to_owned(),
            configuration,
            details,
        })
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
