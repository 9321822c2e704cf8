//! The `lazyc` command as a user meets it, each test in an empty folder of its own.

mod classes;
#[path = "../common/mod.rs"]
mod common;
#[cfg(target_os = "linux")]
mod conversation;
#[cfg(feature = "llvm")]
mod debugging;
mod files;
mod handles;
mod haskell;
mod haskell_input;
mod manual;
mod memory;
#[cfg(feature = "llvm")]
mod native;
mod options;
mod scale;
mod strategies;
mod surroundings;
mod type_passing;

use common::{LAZYC, NATIVE, Outcome, command, finish};
use std::path::{Path, PathBuf};

const ANSWER: &str = "defn main = { 6 * 7 }\n";

struct Folder(tempfile::TempDir);

impl Folder {
    /// It holds `main.lazy`.
    fn with(source: impl AsRef<[u8]>) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("main.lazy", source);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs a script in which `lazyc` is the compiler under test.
    fn shell(&self, script: &str) -> Outcome {
        let inherited = std::env::var_os("PATH").unwrap();
        let folders = Path::new(LAZYC)
            .parent()
            .map(Path::to_owned)
            .into_iter()
            .chain(std::env::split_paths(&inherited));
        let path = std::env::join_paths(folders).unwrap();
        finish(
            command("/bin/sh")
                .args(["-c", script])
                .current_dir(&self.0)
                .env("PATH", path),
            b"",
        )
    }

    /// The output of a script that succeeds.
    #[track_caller]
    fn output(&self, script: &str) -> String {
        let outcome = self.shell(script);
        assert_eq!(outcome.status, Some(0), "{script}: {}", outcome.errors);
        outcome.output
    }

    /// The script ends with this status, and says these words.
    #[track_caller]
    fn fails(&self, script: &str, status: i32, words: &str) -> String {
        let outcome = self.shell(script);
        assert!(
            outcome.status == Some(status) && outcome.errors.contains(words),
            "{script}: {outcome:#?}"
        );
        outcome.errors
    }

    /// The counters of a run of `main.lazy`.
    #[track_caller]
    fn counters(&self, options: &str) -> std::collections::BTreeMap<String, u64> {
        self.output(&format!(
            "lazyc run --lint --stats=stats.json {options} main.lazy"
        ));
        self.read_counters()
    }

    /// The counters that a run has left in `stats.json`.
    fn read_counters(&self) -> std::collections::BTreeMap<String, u64> {
        serde_json::from_str(&self.read("stats.json")).unwrap()
    }
}

/// `lazyc run` on each back end.
fn runners() -> impl Iterator<Item = &'static str> {
    ["lazyc run --lint --backend=gmachine"]
        .into_iter()
        .chain(NATIVE.then_some("lazyc run --lint --backend=llvm"))
}
