//! `lazyc compare` and `lazyc report`, as a user runs them.

mod browser;
#[path = "../common/mod.rs"]
mod common;
mod haskell;
mod profile;
mod surroundings;

use common::{LAZYC, NATIVE, Outcome, ROOT, STRATEGIES};
use lazyc_compare::{Entry, Program, Report};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;

const STORED: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/compare/src/tests/version1.json"
);

const ECHO: &str = "defn main = { do { text <- getContents; arguments <- getArgs;
    when (text != \"in\" || unwords arguments != \"-a b\") (error \"not the input\") } }";

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::with_prefix("a folder ").unwrap());
        for (name, text) in files {
            fs::write(folder.path(name), text).unwrap();
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// A comparison limits elapsed time, which a busy machine stretches. So unless the words set
    /// that limit it is lifted, and only processor time is bounded.
    fn command(&self, words: &str) -> Command {
        let mut words: Vec<&str> = words.split(' ').collect();
        if words[0] == "compare" && !words.iter().any(|word| word.starts_with("--timeout")) {
            words.insert(1, "--timeout=1000000");
        }
        let mut command = common::command(LAZYC);
        command.current_dir(&self.0).args(words);
        command
    }

    fn piped(&self, input: &str, words: &str, more: &[&str]) -> Outcome {
        common::finish(self.command(words).args(more), input.as_bytes())
    }

    fn lazyc(&self, words: &str) -> Outcome {
        self.piped("", words, &[])
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn report(&self) -> Report {
        Report::from_json(self.read("r.json").as_bytes()).unwrap()
    }
}

/// A test that needs a tool is skipped without it, except in CI.
fn has(tool: &str) -> bool {
    let found = Command::new(tool).arg("--version").output().is_ok();
    assert!(
        found || std::env::var_os("CI").is_none(),
        "CI needs `{tool}`"
    );
    if !found {
        eprintln!("skipped: `{tool}` is not installed");
    }
    found
}

fn labels(program: &Program) -> Vec<&'static str> {
    let label = |entry: &Entry| {
        entry
            .problem
            .as_ref()
            .map_or("measured", |problem| problem.kind.label())
    };
    program.entries.iter().map(label).collect()
}

#[test]
fn a_saved_run_in_which_nothing_was_built_is_shown_without_an_error() {
    let folder = Folder::with(&[("bad.lazy", "defn")]);
    assert_eq!(
        folder.lazyc("compare bad.lazy --json r.json").status,
        Some(1)
    );
    let shown = folder.lazyc("report r.json");
    assert_eq!((shown.status, shown.errors.as_str()), (Some(0), ""));
}

#[test]
fn a_mixed_folder_gives_a_complete_report_that_renders_again() {
    let (folder, mixed) = (Folder::with(&[]), format!("{ROOT}/tests/compare/mixed"));
    let words = "compare --repr=boxed,mono --runs=2 --json r.json --csv r.csv --html r.html";
    let ran = folder.piped("", words, &[&mixed]);
    assert_eq!((ran.status, ran.errors.as_str()), (Some(0), ""));
    let report = folder.report();
    let [failing, good, ill_typed, nested] = &report.programs[..] else {
        panic!("{}", ran.output)
    };
    assert_eq!(labels(failing), ["failed"; 2]);
    assert_eq!(labels(good), ["measured"; 2]);
    assert_eq!(labels(nested), ["measured", "refused"]);
    assert!(
        ill_typed
            .error
            .as_ref()
            .unwrap()
            .contains("ill_typed.lazy:1:")
    );

    let (boxed, mono) = (&good.entries[0], &good.entries[1]);
    assert!(
        boxed.counters["boxes_allocated"] >= 2_000_000 && mono.counters["boxes_allocated"] < 100
    );
    assert!(
        boxed.lines[0].file.ends_with("good.lazy") && boxed.lines[0].text.starts_with("defn t")
    );
    assert!(boxed.collector_seconds() > Some(0.0) && boxed.code() > Some(0.0));
    let code = &boxed.code["times"];
    assert!(code.ir.contains("@times") && code.gcode.contains("times"));
    assert_eq!(code.assembly.contains("times"), NATIVE);

    assert_eq!(
        folder.lazyc("report r.json --html again.html").output,
        ran.output
    );
    assert_eq!(folder.read("again.html"), folder.read("r.html"));
    assert_eq!(
        folder.lazyc("report r.json --csv -").output,
        folder.read("r.csv")
    );
}

#[test]
fn a_report_of_the_first_release_opens_with_any_baseline_and_beside_another() {
    let stored = fs::read_to_string(STORED).unwrap();
    let moved = stored.replace("AMD EPYC", "another processor");
    let unrelated = stored.replace("mixed/", "other/");
    let files = [
        ("old.json", &stored),
        ("new.json", &moved),
        ("far.json", &unrelated),
    ];
    let folder = Folder::with(&files.map(|(name, text)| (name, text.as_str())));

    let rebased = folder.lazyc("report old.json --baseline=boxed --markdown -");
    assert!(
        rebased
            .output
            .contains("## All programs: geometric means of the ratios to boxed")
    );

    let ran = folder.lazyc("report old.json new.json --json j --csv c --html h --markdown m");
    assert_eq!(ran.status, Some(0), "{ran:#?}");
    for text in [
        ran.output,
        folder.read("j"),
        folder.read("h"),
        folder.read("m"),
    ] {
        assert!(text.contains("The machines differ") && text.contains("mixed/good.lazy"));
    }
    assert!(folder.read("c").contains("\"different\""));

    for (words, status, complaint) in [
        ("old.json --baseline=ghc", 2, "not among those compared"),
        (
            "old.json new.json --baseline=mono",
            2,
            "cannot be used with",
        ),
        ("old.json new.json --json new.json", 2, "would overwrite"),
        ("old.json far.json", 1, "no program in common"),
        ("old.json j", 1, "no `format_version`"),
    ] {
        let ran = folder.lazyc(&format!("report {words}"));
        assert!(
            ran.status == Some(status) && ran.errors.contains(complaint),
            "{ran:#?}"
        );
    }
}

#[test]
fn an_endless_program_times_out_and_the_comparison_goes_on() {
    let endless = "defn spin n = { if (n == 1) 0 (spin (n + 2)) } defn main = { spin 0 }";
    let folder = Folder::with(&[("endless.lazy", endless)]);
    let ran = folder.lazyc("compare . --repr=boxed,mono --timeout=0.2 --json r.json");
    assert_eq!(ran.status, Some(3), "{ran:#?}");
    assert_eq!(labels(&folder.report().programs[0]), ["timed out"; 2]);
}

const GENERIC: &str = "data Pair = { Pair !Float !Float }
    defn times : Int -> (a -> a) -> a -> a
    defn times n f !x = { if (n == 0) (f x) (times (n - 1) f (times (n - 1) f x)) }
    defn main = { times 9 (\\(Pair x y) -> { Pair y (x + 1.0) }) (Pair 0.0 0.0) }";

#[test]
fn each_strategy_is_measured_in_each_regime() {
    let folder = Folder::with(&[("a.lazy", GENERIC)]);
    let words = "compare a.lazy --backend=gmachine --runs=1 --json r.json";
    let ran = folder.lazyc(&format!(
        "{words} --generics=visible,opaque --csv r.csv --html r.html"
    ));
    let report = folder.report();
    let opaque = STRATEGIES.map(|strategy| format!("{strategy}+opaque"));
    assert_eq!(report.names()[..6], STRATEGIES);
    assert_eq!(report.names()[6..], opaque);
    assert_eq!(report.settings.baseline, "hybrid");

    let count = |entry, name: &str| report.programs[0].entry(entry).unwrap().counters[name];
    for name in [
        "generic_functions",
        "generic_calls",
        "descriptor_words_moved",
    ] {
        assert!(count("typepass+opaque", name) > 0, "{name}");
        assert_eq!(count("mono+opaque", name), 0, "{name}");
    }
    assert!(count("mono", "optimiser_copies") > count("mono+opaque", "optimiser_copies"));
    assert!(folder.read("r.csv").contains("\"layouts_computed\""));
    for text in [ran.output, folder.read("r.html")] {
        assert!(text.contains("optimiser copies") && text.contains("typepass+opaque"));
    }

    for (options, baseline) in [("", "hybrid+opaque"), (" --baseline=mono", "mono+opaque")] {
        folder.lazyc(&format!(
            "{words} --repr=mono,hybrid --generics=opaque{options}"
        ));
        assert_eq!(folder.report().settings.baseline, baseline);
    }
}

#[test]
fn every_run_gets_the_input_and_the_arguments() {
    let folder = Folder::with(&[("echo.lazy", ECHO), ("given", "in")]);
    let run = |input, options: &str| {
        folder.piped(
            input,
            &format!("compare echo.lazy --repr=mono --runs=2 {options}"),
            &[],
        )
    };
    assert_eq!(run("in", "-- -a b").status, Some(0));
    let interpreted = run("", "--backend=gmachine --stdin given -- -a b");
    assert!(
        interpreted.status == Some(0) && interpreted.output.contains("interpreter"),
        "{}",
        interpreted.output
    );
    let starved = run("", "--backend=gmachine -- -a b");
    assert!(
        starved.status == Some(3) && starved.output.contains("failed: echo.lazy:2:"),
        "{}",
        starved.output
    );
    fs::write(folder.0.path().join("echo.in"), "in").unwrap();
    assert!(
        run("", "--backend=gmachine -- -a b")
            .output
            .starts_with("echo.lazy < echo.in\n")
    );
}

#[test]
fn a_search_leaves_out_modules_and_takes_any_name() {
    let files = [
        ("Part.lazy", "defn one = { 1 }"),
        ("-$(x) é.LAZY", "import Part\ndefn main = { one }"),
        ("notes.txt", ""),
    ];
    let folder = Folder::with(&files);
    assert_eq!(
        folder
            .lazyc("compare . --repr=mono,mono --runs=1 --json r.json")
            .status,
        Some(0)
    );
    let report = folder.report();
    assert_eq!(
        report
            .programs
            .iter()
            .map(|program| &program.name)
            .collect::<Vec<_>>(),
        [files[1].0]
    );
    assert_eq!(report.names(), ["mono", "mono#2"]);
}

#[test]
fn a_twin_that_prints_something_else_is_loud() {
    let twin = "#include <stdio.h>\nint main(void) { puts(\"Result: 2\"); }";
    let files = [
        ("right.lazy", "defn main = { 2 }"),
        ("right.c", twin),
        ("wrong.lazy", "defn main = { 3 }"),
        ("wrong.c", twin),
    ];
    let folder = Folder::with(&files);
    let ran = folder
        .lazyc("compare . --repr=mono --peer=c --runs=1 --no-counters --no-code --json r.json");
    assert_eq!(ran.status, Some(4));
    assert!(ran.errors.contains(
        r#"wrong.lazy under c: on line 1 it prints "Result: 2\n" where mono prints "Result: 3\n""#
    ));
    assert_eq!(labels(&folder.report().programs[0]), ["measured"; 2]);
    assert_eq!(folder.lazyc("report r.json").status, Some(4));
}

#[test]
fn ghc_gets_the_same_input_and_is_measured_alike() {
    if !has("ghc") {
        return;
    }
    let folder = Folder::with(&[("echo.lazy", ECHO), ("echo.in", "in")]);
    let ran =
        folder.lazyc("compare echo.lazy --repr=mono --peer=ghc --runs=1 --no-counters --no-code --json r.json -- -a b");
    let report = folder.report();
    let ghc = report.programs[0]
        .entry("ghc")
        .unwrap_or_else(|| panic!("{}", ran.output));
    assert!(matches!(
        ghc.peer_options.as_deref(),
        Some("-O2 -A4m" | "-O2 -A32m")
    ));
    assert!(ghc.counters["bytes_allocated"] > 0);
    assert_eq!(
        ghc.peak_bytes().is_some(),
        Path::new("/proc/self/status").exists()
    );
}

#[test]
fn the_prelude_means_the_same_in_haskell() {
    if !has("ghc") {
        return;
    }
    let programs = ["prelude_lists", "prelude_scalars"];
    let programs =
        programs.map(|name| format!("{}/tests/programs/{name}.lazy", env!("CARGO_MANIFEST_DIR")));
    let (folder, words) = (
        Folder::with(&[]),
        "compare --repr=boxed -O0 --peer=ghc --runs=1 --no-counters --no-code --json r.json",
    );
    let ran = folder.piped("", words, &programs.each_ref().map(String::as_str));
    assert_eq!(
        folder
            .report()
            .programs
            .iter()
            .map(labels)
            .collect::<Vec<_>>(),
        [["measured"; 2]; 2],
        "{}",
        ran.output
    );
}

#[test]
fn bad_requests_are_refused_before_any_work() {
    let folder = Folder::with(&[
        ("a.lazy", "defn main = { 1 }"),
        ("a.in", ""),
        ("b.json", "{}"),
        ("bad.lazy", "defn"),
    ]);
    fs::create_dir(folder.0.path().join("empty")).unwrap();
    for (words, status, complaint) in [
        ("compare missing.lazy", 1, "cannot read `missing.lazy`"),
        ("compare empty", 2, "there is no program in `empty`"),
        ("compare -", 2, "save the program to a file"),
        ("compare bad.lazy", 1, "no program could be built"),
        ("compare a.lazy --stdin missing", 1, "cannot read `missing`"),
        ("compare a.lazy --html a.lazy", 2, "would overwrite"),
        ("compare a.lazy --html bad.lazy", 2, "would overwrite"),
        ("compare a.lazy --csv a.in", 2, "would overwrite"),
        (
            "compare a.lazy --stdin b.json --json b.json",
            2,
            "would overwrite",
        ),
        ("compare a.lazy --csv x --json ./x", 2, "two reports"),
        ("compare a.lazy --csv no/x", 1, "cannot write `no/x`"),
        (
            "compare a.lazy --baseline ghc",
            2,
            "not among those compared",
        ),
        ("compare a.lazy --runs 0", 2, "--runs"),
        ("compare a.lazy --timeout nan", 2, "give a number"),
        ("report b.json", 1, "no `format_version`"),
        ("report a.lazy", 1, "is not JSON"),
    ] {
        let ran = folder.lazyc(words);
        assert!(
            ran.status == Some(status) && ran.errors.contains(complaint),
            "{words}: {:?} {}",
            ran.status,
            ran.errors
        );
    }
}
