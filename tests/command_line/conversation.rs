//! A program while it runs: the replies that it gives, and the signals that stop it.
//!
//! Nothing here waits for a length of time. A test waits for output, or for processor time to be
//! used.

use super::Folder;
use super::common::{LAZYC, NATIVE, command};
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ChildStdout, Stdio};

struct Running {
    child: Child,
    output: BufReader<ChildStdout>,
}

impl Running {
    /// Starts `lazyc run` on `main.lazy`. `signals` is an option of `env`, which sets them up.
    fn start(folder: &Folder, signals: &str, options: &str) -> Self {
        let mut child = command("env")
            .args([signals, LAZYC, "run", "main.lazy"])
            .args(options.split(' '))
            .current_dir(&folder.0)
            .env("TMPDIR", folder.path("."))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let output = BufReader::new(child.stdout.take().unwrap());
        Self { child, output }
    }

    fn say(&mut self, text: &str) {
        let input = self.child.stdin.as_mut().unwrap();
        input.write_all(text.as_bytes()).unwrap();
    }

    fn line(&mut self) -> String {
        let mut line = String::new();
        self.output.read_line(&mut line).unwrap();
        line
    }

    /// The number of the process that runs a program which began with [`INTRODUCTION`].
    fn introduced(&mut self) -> String {
        self.line().trim().to_owned()
    }

    fn signal(&self, name: &str) {
        let script = format!("kill -{name} {}", self.child.id());
        assert!(
            command("sh")
                .args(["-c", &script])
                .status()
                .unwrap()
                .success()
        );
    }

    /// The rest of the output, and the signal that ended the process.
    fn end(mut self) -> (String, Option<i32>) {
        drop(self.child.stdin.take());
        let mut rest = String::new();
        self.output.read_to_string(&mut rest).unwrap();
        (rest, self.child.wait().unwrap().signal())
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // After a failed assertion the program may still be in its endless loop.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

const USUAL_SIGNALS: &str = "--default-signal=HUP,INT,TERM";
const INTRODUCTION: &str =
    "status <- readFile \"/proc/self/stat\"; putStrLn (head (words status)); flush";

fn backends() -> Vec<&'static str> {
    let mut backends = vec!["--backend=reference", "--backend=gmachine"];
    if NATIVE {
        backends.push("--backend=llvm");
    }
    backends
}

/// A field of the process's status, counted from the one after its name.
fn status_field(process: &str, index: usize) -> String {
    let status = std::fs::read_to_string(format!("/proc/{process}/stat")).unwrap();
    let mut fields = status.rsplit(") ").next().unwrap().split(' ');
    fields.nth(index).unwrap().to_owned()
}

fn wait_until(condition: impl Fn() -> bool) {
    while !condition() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
}

/// Waits until the process has computed for three more ticks of the clock.
fn let_it_compute(process: &str) {
    let ticks = || status_field(process, 11).parse::<u64>().unwrap();
    let before = ticks();
    wait_until(|| ticks() >= before + 3);
}

#[test]
fn a_request_to_stop_loses_no_output() {
    let folder = Folder::with(format!(
        "defn spin !n = {{ if (n == 0) \"never\" (spin (bitOr 1 (n * 3))) }}
         defn main = {{ do {{ {INTRODUCTION}; putStr \"kept\"; putStr (spin 1) }} }}"
    ));
    let mut ways = backends();
    if NATIVE {
        // Here the program is a child of `lazyc`, to which the signal is sent.
        ways.push("--backend=llvm --stats=/dev/null");
    }
    for options in ways {
        for (name, number) in [("HUP", 1), ("INT", 2), ("TERM", 15)] {
            let mut running = Running::start(&folder, USUAL_SIGNALS, options);
            let_it_compute(&running.introduced());
            running.signal(name);
            assert_eq!(running.end(), ("kept".into(), Some(number)), "{options}");
            assert_eq!(folder.output("ls -A"), "main.lazy\n", "{options}");
        }
    }
}

#[test]
fn output_that_is_interrupted_has_no_gap_and_no_repeat() {
    let folder =
        Folder::with("defn main = { mapM_ (compose putStrLn showInt) (iterate ((+) 1) 0) }");
    for options in backends() {
        let mut running = Running::start(&folder, USUAL_SIGNALS, options);
        let first = running.line();
        running.signal("TERM");
        let (rest, signal) = running.end();
        assert_eq!(signal, Some(15), "{options}");
        for (expected, line) in (first + &rest).lines().enumerate() {
            assert_eq!(line, expected.to_string(), "{options}");
        }
    }
}

#[test]
fn a_reader_that_does_not_read_cannot_keep_a_program_alive() {
    let folder = Folder::with(format!(
        "defn main = {{ do {{ {INTRODUCTION}; mapM_ putStrLn (repeat \"yes\") }} }}"
    ));
    let mut running = Running::start(&folder, USUAL_SIGNALS, backends().pop().unwrap());
    let process = running.introduced();
    wait_until(|| status_field(&process, 0) == "S");
    running.signal("TERM");
    assert_eq!(running.child.wait().unwrap().signal(), Some(15));
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let folder = Folder::with("defn main = { do { putStrLn \"name?\"; getLine >>= putStr } }");
    for options in backends() {
        let mut running = Running::start(&folder, "--ignore-signal=HUP", options);
        assert_eq!(running.line(), "name?\n");
        running.signal("HUP");
        running.say("Ada\n");
        assert_eq!(running.end(), ("Ada".into(), None), "{options}");
    }
}

/// Each piece of input stops short of the next line, or of the rest of a line end. A program that
/// held its reply back, or that read ahead, would never be heard.
fn converse(source: &str) {
    let folder = Folder::with(source);
    for options in backends() {
        let mut running = Running::start(&folder, USUAL_SIGNALS, options);
        assert_eq!(running.line(), "ready\n", "{options}");
        for (piece, reply) in [("1\n2", "<1>\n"), ("2\r", "<22>\n"), ("\n\n3", "<>\n")] {
            running.say(piece);
            assert_eq!(running.line(), reply, "{options}");
        }
        assert_eq!(running.end(), ("<3>\n".into(), None), "{options}");
    }
}

#[test]
fn a_reply_is_sent_before_the_program_waits() {
    converse(
        "defn serve = { do {
             done <- isEOF;
             unless done (do { line <- getLine; putStrLn (\"<\" <> line <> \">\"); serve })
         } }
         defn main = { putStrLn \"ready\" >> serve }",
    );
}

#[test]
fn lazy_lines_are_read_only_as_they_are_needed() {
    converse(
        "defn main = { do {
             requests <- getLines;
             mapM_ putStrLn (\"ready\" :: map (\\line -> { \"<\" <> line <> \">\" }) requests)
         } }",
    );
}
