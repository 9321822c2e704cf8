//! Each option does what it says, and a wrong one is a usage error.

use super::common::NATIVE;
use super::{ANSWER, Folder, runners};

const PIPELINE: &str =
    "defn total n = { sum (map (\\x -> { x * x }) (range 1 n)) }\ndefn main = { total 1000 }";

#[test]
fn a_wrong_command_line_has_status_two() {
    let folder = Folder::with(ANSWER);
    let cases = [
        ("", "Usage"),
        ("run", "<FILE>"),
        ("--repr=box main.lazy", "boxed"),
        ("-O3 main.lazy", "0..=2"),
        ("--emit=c main.lazy", "gcode"),
        ("--no-pass=fuse,unheard-of main.lazy", "strictness"),
        ("--specialise-budget=much main.lazy", "much"),
        ("--backend=gmachine main.lazy", "lazyc run"),
        ("run --trace --backend=llvm main.lazy", "--backend=gmachine"),
        ("run main.lazy extra", "extra"),
        ("main.lazy -o .", "folder"),
        ("--emit=poly-tiger main.lazy", "Tiger"),
    ];
    for (arguments, words) in cases {
        folder.fails(&format!("lazyc {arguments}"), 2, words);
    }
    folder.fails("LAZYC_MAX_HEAP=plenty lazyc run main.lazy", 2, "256m");
}

#[test]
fn without_llvm_only_native_code_is_missing() {
    let folder = Folder::with(ANSWER);
    assert_eq!(
        folder.output("PATH=/nowhere $(command -v lazyc) run --backend=gmachine main.lazy"),
        "Result: 42\n"
    );
    assert_eq!(folder.output("lazyc run main.lazy"), "Result: 42\n");
    let build = folder.shell("lazyc main.lazy");
    assert_eq!(
        (build.status, build.errors.contains("without LLVM")),
        (Some(if NATIVE { 0 } else { 2 }), !NATIVE)
    );
}

#[test]
fn a_warning_does_not_stop_the_program() {
    let folder = Folder::with("defn main = { case Just 1 of { Just n -> { n } } }");
    let outcome = folder.shell("lazyc run --backend=gmachine main.lazy");
    assert_eq!(
        (outcome.status, outcome.output.as_str()),
        (Some(0), "Result: 1\n")
    );
    assert!(
        outcome.errors.starts_with("warning") && outcome.errors.contains("Nothing"),
        "{outcome:?}"
    );
}

#[test]
fn each_stage_can_be_printed() {
    let folder = Folder::with(PIPELINE);
    let stages = [
        ("ast", "defn total"),
        ("ir", "fun @map<"),
        ("repr", "#multiply"),
        ("gcode", "Multiply"),
        ("haskell", "main :: IO ()"),
    ];
    for (stage, words) in stages {
        let text = folder.output(&format!("lazyc --emit={stage} -O0 main.lazy"));
        assert!(text.contains(words), "{text}");
        assert_eq!(
            folder.output(&format!(
                "lazyc --emit={stage} -O0 main.lazy -o out && cat out"
            )),
            text
        );
    }
}

#[test]
fn timings_list_the_passes_that_ran() {
    let folder = Folder::with(PIPELINE);
    let ran = |options: &str, pass: &str| {
        let errors = folder.fails(
            &format!("lazyc --emit=gcode --timings {options} main.lazy"),
            0,
            "lower",
        );
        errors
            .lines()
            .any(|line| line.split(' ').next() == Some(pass))
    };
    assert!(
        ran("", "fuse")
            && ran("", "hybrid")
            && ran("--repr=mono", "mono")
            && ran("-O1", "strictness")
    );
    assert!(!ran("--no-pass=sink,fuse", "fuse") && !ran("-O0", "simplify"));
}

#[test]
fn the_ir_can_be_dumped_after_a_pass() {
    let folder = Folder::with(PIPELINE);
    assert!(
        folder
            .fails(
                "lazyc --emit=gcode --repr=boxed --dump-after=boxed main.lazy",
                0,
                "-- after boxed"
            )
            .contains("Boxed Int")
    );
    folder.fails(
        "lazyc --emit=gcode -O0 --dump-after=fuse main.lazy",
        0,
        "fuse did not run",
    );
}

#[test]
fn a_trace_goes_to_standard_error() {
    let outcome = Folder::with("defn times a b = { a * b } defn main = { times 6 7 }")
        .shell("lazyc run -O0 --backend=gmachine --trace main.lazy");
    assert_eq!(outcome.output, "Result: 42\n");
    assert!(
        outcome
            .errors
            .lines()
            .any(|line| line.contains("Multiply") && line.contains('6') && line.contains('7')),
        "{}",
        outcome.errors
    );
}

#[test]
fn counters_are_written_even_after_a_failure() {
    let folder = Folder::with("defn main = { nth (reverse (range 1 1000)) 1000 + 1 }");
    for run in runners() {
        folder.fails(
            &format!("rm -f stats.json; {run} --stats=stats.json main.lazy"),
            3,
            "nth",
        );
        let counters: serde_json::Value = serde_json::from_str(&folder.read("stats.json")).unwrap();
        assert!(
            counters["objects_allocated"].as_u64().unwrap() >= 1000,
            "{counters}"
        );
    }
}

#[test]
fn completions_know_the_options() {
    let folder = Folder::with(ANSWER);
    for shell in ["bash", "zsh", "fish"] {
        let script = folder.output(&format!("lazyc completions {shell}"));
        assert!(
            ["typepass", "specialise-budget", "check"]
                .iter()
                .all(|word| script.contains(word)),
            "{shell}"
        );
    }
}

/// `script` gives the command a terminal.
#[cfg(target_os = "linux")]
#[test]
fn messages_are_coloured_only_on_a_terminal() {
    let folder = Folder::with("defn main = { unknown }");
    let is_coloured = |script: &str| {
        let outcome = folder.shell(script);
        assert!(outcome.output.contains("unknown name"), "{outcome:?}");
        outcome.output.contains('\x1b')
    };
    assert!(is_coloured(
        "TERM=xterm script -qc 'lazyc check main.lazy' /dev/null"
    ));
    assert!(!is_coloured(
        "TERM=xterm NO_COLOR=1 script -qc 'lazyc check main.lazy' /dev/null"
    ));
    assert!(!is_coloured("TERM=xterm lazyc check main.lazy 2>&1"));
}
