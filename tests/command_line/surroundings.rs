//! Input as other systems save it, and the names and folders that a command is given.

use super::common::{NATIVE, ROOT};
use super::{ANSWER, Folder, runners};

fn every_runner() -> impl Iterator<Item = &'static str> {
    runners().chain(["lazyc run --backend=reference"])
}

/// The text with each kind of line end, and in each encoding.
fn resaved(text: &str) -> [Vec<u8>; 5] {
    let marked = format!("\u{FEFF}{text}");
    let windows = marked.replace('\n', "\r\n");
    [
        text.into(),
        text.replace('\n', "\r").into(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        windows.into(),
    ]
}

#[test]
fn input_may_be_saved_as_a_source_may() {
    let folder = Folder::with(
        "defn show texts = { putStrLn (join \"|\" texts) }
         defn main = { do {
             file <- readFile \"input\"; show (lines file);
             first <- getLine; rest <- getContents; show (first :: lines rest)
         } }",
    );
    for input in resaved("12\n\nλ𝄞\n34\n") {
        folder.write("input", &input);
        for run in every_runner() {
            let output = folder.output(&format!("{run} -O0 main.lazy < input"));
            assert_eq!(output, "12||λ𝄞|34\n".repeat(2), "{run} on {input:?}");
        }
    }
}

#[test]
fn text_in_no_known_encoding_is_a_failure() {
    let folder = Folder::with("defn main = { getLines >>= mapM_ putStrLn }");
    folder.write("latin", b"fine\nd\xE9j\xE0\n");
    folder.write("cut", b"\xFF\xFEa\0b");
    for run in every_runner() {
        let outcome = folder.shell(&format!("{run} main.lazy < latin"));
        assert_eq!(
            (outcome.status, outcome.output.as_str()),
            (Some(3), "fine\n")
        );
        assert!(outcome.errors.contains("invalid UTF-8"), "{outcome:?}");
        folder.fails(&format!("{run} main.lazy < cut"), 3, "invalid UTF-16");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_reference_evaluator_notices_a_full_disk() {
    let script = "lazyc run --backend=reference main.lazy > /dev/full";
    Folder::with(ANSWER).fails(script, 3, "cannot write");
}

#[test]
fn tiger_reads_bytes() {
    let folder = Folder::with(ANSWER);
    folder.write(
        "bytes.tig",
        "for i := 1 to 5 do (printi(ord(getchar())); print(\" \"))",
    );
    folder.write("input", b"\xFF\xFE\r\n");
    for run in every_runner() {
        let output = folder.output(&format!("{run} bytes.tig < input"));
        assert_eq!(output, "255 254 13 10 -1 ", "{run}");
    }
}

#[test]
fn lazy_lines_stream_in_constant_space() {
    let folder = Folder::with(
        "defn main = { do { all <- getLines; putStrLn (showInt (sum (mapMaybe readInt all))) } }",
    );
    folder.write("input", "1000000\n".repeat(300_000));
    for run in runners() {
        let script = format!("LAZYC_MAX_HEAP=1m {run} main.lazy < input");
        assert_eq!(folder.output(&script), "300000000000\n");
    }
}

#[test]
fn the_examples_take_any_line_ends_and_blank_lines_at_the_end() {
    for (name, language) in [
        ("calculator", "tig"),
        ("concordance", "itig"),
        ("frequencies", "lazy"),
        ("json", "lazy"),
    ] {
        let [input, expected] = ["in", "out"]
            .map(|end| std::fs::read_to_string(format!("{ROOT}/examples/{name}.{end}")).unwrap());
        let folder = Folder::with(ANSWER);
        for line_end in ["\r", "\r\n"] {
            folder.write(
                "input",
                format!("\u{FEFF}{input}\n \n").replace('\n', line_end),
            );
            let script = format!(
                "lazyc run -O0 --backend=gmachine '{ROOT}/examples/{name}.{language}' < input"
            );
            assert_eq!(folder.output(&script), expected, "{name} with {line_end:?}");
        }
    }
}

#[test]
fn a_dash_is_standard_output_and_never_a_file() {
    let folder = Folder::with(ANSWER);
    for run in runners() {
        let output = folder.output(&format!("{run} --stats=- main.lazy"));
        let counters = output.strip_prefix("Result: 42\n").unwrap();
        let counters: serde_json::Value = serde_json::from_str(counters).unwrap();
        assert!(counters["bytes_allocated"].is_u64(), "{output}");
    }
    assert!(
        folder
            .output("lazyc --emit=ir main.lazy -o -")
            .contains("@main")
    );
    folder.fails("lazyc main.lazy -o -", 2, "standard output");
    if NATIVE {
        let output = folder.output("LAZYC_STATS=- lazyc run --backend=llvm main.lazy");
        assert!(output.starts_with("Result: 42\n") && output.contains("bytes_allocated"));
    }
    assert_eq!(folder.output("ls -A"), "main.lazy\n");
}

#[test]
fn a_file_for_counters_is_tried_before_the_program_runs() {
    let outcome = Folder::with(ANSWER).shell("lazyc run --stats=absent/counters main.lazy");
    assert_eq!((outcome.status, outcome.output.as_str()), (Some(1), ""));
    assert!(outcome.errors.contains("cannot write `absent/counters`"));
}

#[test]
fn build_is_a_command_and_may_be_a_file() {
    let folder = Folder::with(ANSWER);
    folder.fails("lazyc build", 2, "no file");
    let answer = folder.output("lazyc --emit=ast main.lazy");
    assert_eq!(folder.output("lazyc build --emit=ast main.lazy"), answer);
    folder.write("build", "defn main = { 'b' }");
    let namesake = folder.output("lazyc --emit=ast ./build");
    for words in [
        "build --emit=ast",
        "--emit=ast build",
        "build build --emit=ast",
    ] {
        assert_eq!(folder.output(&format!("lazyc {words}")), namesake);
    }
    assert_eq!(folder.output("lazyc build --emit=ast main.lazy"), answer);
    if NATIVE {
        let script = "lazyc build -O1 main.lazy && lazyc build -o other && ./main && ./other";
        assert_eq!(folder.output(script), "Result: 42\nResult: 'b'\n");
    }
}

#[test]
fn a_bad_temporary_folder_is_named_as_the_cause() {
    let folder = Folder::with(ANSWER);
    let mut commands = vec!["compare"];
    if NATIVE {
        commands.extend(["build", "run --backend=llvm"]);
    }
    for words in commands {
        let script = |parent| format!("TMPDIR={parent} lazyc {words} main.lazy");
        folder.fails(
            &script("absent"),
            1,
            "`absent`, which TMPDIR names: it does not exist",
        );
        folder.fails(&script("main.lazy"), 1, "TMPDIR names: not a directory");
    }
}
