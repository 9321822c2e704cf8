//! What `lazyc compare` does when it is interrupted, or cannot write.

use crate::Folder;
use std::fs::{self, File};
use std::os::unix::process::{CommandExt, ExitStatusExt};

/// A twin in C. It and a child of its own share a lock, interrupt the comparison, and leave a file
/// if they are then allowed ten seconds of processor time.
const INTERRUPTING_TWIN: &str = r#"
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/file.h>
#include <time.h>
#include <unistd.h>
int main(int count, char **arguments) {
    flock(open("lock", O_RDONLY), LOCK_EX);
    if (fork() > 0) kill(getppid(), atoi(arguments[1]));
    while (clock() < 10 * CLOCKS_PER_SEC) {}
    creat("survived", 0600);
}"#;

/// Stands in for a compiler that is caught with a temporary file.
const INTERRUPTING_COMPILER: &str = r#"#!/bin/sh
test "$1" = --version && exit
touch "$TMPDIR/half-built"
kill -TERM $PPID
while :; do :; done
"#;

const WORDS: &str = "compare a.lazy --repr=mono --backend=gmachine --peer=c --runs=1 --stdin=lock";

fn folder_with(twin: &str) -> Folder {
    let folder = Folder::with(&[
        ("a.lazy", "defn main = { 1 }"),
        ("a.c", twin),
        ("lock", "an input, which is copied"),
        ("compiler", INTERRUPTING_COMPILER),
    ]);
    fs::create_dir(folder.path("tmp")).unwrap();
    folder
}

fn temporary_files(folder: &Folder) -> usize {
    fs::read_dir(folder.path("tmp")).unwrap().count()
}

#[test]
fn an_interrupted_comparison_leaves_no_folder_and_no_process() {
    for signal in [libc::SIGINT, libc::SIGTERM] {
        let folder = folder_with(INTERRUPTING_TWIN);
        let mut command = folder.command(&format!("{WORDS} -- {signal}"));
        // A shell starts its background jobs with SIGINT ignored, and these tests may be one.
        // SAFETY: between fork and exec this makes one system call.
        unsafe {
            command.pre_exec(move || {
                libc::signal(signal, libc::SIG_DFL);
                Ok(())
            });
        }
        let ended = command.env("TMPDIR", folder.path("tmp")).output().unwrap();
        assert_eq!(ended.status.signal(), Some(signal), "{ended:?}");
        assert_eq!(temporary_files(&folder), 0);
        // The lock is free once both processes have gone.
        File::open(folder.path("lock")).unwrap().lock().unwrap();
        assert!(!folder.path("survived").exists());
    }
}

#[test]
fn an_interrupted_compiler_leaves_no_file() {
    let folder = folder_with("");
    // A file that this process wrote could still be open in another test's child, and not start.
    let mut install = crate::common::command("install");
    install.args(["compiler", "cc"]).current_dir(&folder.0);
    assert!(install.status().unwrap().success());
    let search = format!(
        "{}:{}",
        folder.0.path().display(),
        std::env::var("PATH").unwrap()
    );
    let mut command = folder.command(WORDS);
    command.env("TMPDIR", folder.path("tmp"));
    let ended = command.env("PATH", search).output().unwrap();
    assert_eq!(ended.status.signal(), Some(libc::SIGTERM), "{ended:?}");
    assert_eq!(temporary_files(&folder), 0);
}

#[test]
fn a_missing_temporary_folder_is_named() {
    let folder = folder_with("");
    let ended = folder
        .command(WORDS)
        .env("TMPDIR", "gone")
        .output()
        .unwrap();
    let errors = String::from_utf8_lossy(&ended.stderr);
    assert_eq!(ended.status.code(), Some(1));
    assert!(
        errors.contains("`gone`, which TMPDIR names: it does not exist"),
        "{errors}"
    );
}

#[test]
fn a_report_that_cannot_be_written_is_found_before_measuring() {
    let folder = Folder::with(&[("a.lazy", "defn main = { writeFile \"ran\" \"\" }")]);
    let too_long = "x".repeat(300);
    // Not even root can make a file in /proc.
    let places = ["/proc/report", "a.lazy/report", "absent/", &too_long];
    for (option, place) in ["html", "json", "csv", "html"].into_iter().zip(places) {
        let ran = folder.lazyc(&format!("compare a.lazy --{option}={place}"));
        assert!(
            ran.status == Some(1) && ran.errors.contains("cannot write"),
            "{ran:#?}"
        );
        assert!(!folder.path("ran").exists(), "{place}");
    }
    folder.lazyc("compare a.lazy --repr=mono --backend=gmachine --runs=1 --html=report");
    assert!(folder.path("ran").exists());
}
