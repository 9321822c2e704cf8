//! The HTML page in headless Chromium: what is shown, where, and in which colours.

use crate::common::NATIVE;
use crate::{Folder, STORED, has};
use lazyc_compare::listing::{Row, Stage};
use lazyc_compare::{Line, Listing, Report, SourceFile};
use serde_json::{Value, json};
use std::os::unix::fs::MetadataExt;

const MARKUP: &str = "</pre></svg></script><img src=x onerror=alert(1)>&amp;<!--<script>";

/// A width in pixels, and Chromium's number for a colour scheme.
type Screen = (u32, u8);
const WIDE_AND_LIGHT: Screen = (1800, 1);
const NARROW_AND_DARK: Screen = (340, 0);

/// What `visitor.js` sees at first, and after each step.
fn visit(page: &str, (width, scheme): Screen, steps: &[[&str; 3]]) -> Vec<Value> {
    let visitor = format!(
        r#"<body data-steps='{}'><script src="visitor.js"></script>
        <iframe style="width: {width}px; height: 800px; border: 0" src="page.html"></iframe>"#,
        json!(steps)
    );
    let folder = Folder::with(&[
        ("page.html", page),
        ("visitor.html", &visitor),
        ("visitor.js", include_str!("visitor.js")),
    ]);
    let mut chromium = crate::common::command("chromium");
    let options = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                   --disable-component-update --disable-sync --allow-file-access-from-files --dump-dom";
    chromium
        .args(options.split_whitespace())
        .arg(format!("--blink-settings=preferredColorScheme={scheme}"));
    // Chromium's sandbox does not start for root.
    if folder.0.path().metadata().unwrap().uid() == 0 {
        chromium.arg("--no-sandbox");
    }
    chromium.arg(format!(
        "--user-data-dir={}/profile",
        folder.0.path().display()
    ));
    let dump = chromium
        .arg(folder.0.path().join("visitor.html"))
        .output()
        .unwrap()
        .stdout;
    let dump = String::from_utf8(dump).unwrap();
    let seen = dump
        .split("SEEN")
        .nth(1)
        .unwrap()
        .replace("&lt;", "<")
        .replace("&gt;", ">")
        .replace("&amp;", "&");
    serde_json::from_str(&seen).unwrap()
}

fn stored() -> Report {
    Report::from_json(&std::fs::read(STORED).unwrap()).unwrap()
}

fn texts(seen: &Value) -> Vec<&str> {
    let texts = seen.as_array().unwrap().iter();
    texts.map(|text| text.as_str().unwrap()).collect()
}

#[test]
fn a_report_of_the_first_release_shows_its_code_on_a_narrow_screen() {
    if !has("chromium") {
        return;
    }
    let mut report = stored();
    report.programs[0].name = MARKUP.repeat(4);
    let good = &mut report.programs[1];
    good.entries[0].lines[0].text = MARKUP.repeat(4);
    good.entries[0].code.get_mut("times").unwrap().ir = MARKUP.into();
    let steps = [
        ["choose", ".left .strategy", "boxed"],
        ["choose", ".definition", "times"],
        ["choose", ".right .strategy", "mono"],
        ["choose", ".stage", "assembly"],
    ];
    // The visitor reads the first program that has code.
    for entry in &mut report.programs[0].entries {
        entry.code.clear();
    }
    let seen = visit(&report.to_html(), NARROW_AND_DARK, &steps);
    assert!(texts(&seen[2]["left"]["rows"]).contains(&MARKUP));
    let last = &seen[4];
    for (side, name) in [("left", "boxed"), ("right", "mono")] {
        let code = &report.programs[1].entry(name).unwrap().code["times"].assembly;
        let start: Vec<&str> = code.lines().take(3).collect();
        let rows = texts(&last[side]["rows"]);
        assert!(rows.windows(start.len()).any(|it| it == start), "{rows:?}");
    }
    assert_eq!(last["heading"], MARKUP.repeat(4));
    assert_eq!(
        [&last["foreign"], &last["overflow"], &last["charts"]],
        [0, 0, 5]
    );
    assert_eq!(
        last["colours"],
        json!(["rgb(230, 234, 239)", "rgb(20, 24, 30)"])
    );
}

/// Compares the first file's program, and gives the page.
fn page_of(files: &[(&str, &str)], options: &str) -> String {
    let folder = Folder::with(files);
    let main = files[0].0;
    let ran = folder.lazyc(&format!("compare {main} --runs=1 --html r.html {options}"));
    assert_eq!(ran.status, Some(0), "{ran:#?}");
    folder.read("r.html")
}

const TIGER: &str = "let
  function triple(n: int): int =
    n * 3
  var total := 0
in
  for i := 1 to 1000 do
    total := triple(total) / 7777 + i;
  exit(total / 5555)
end
";

#[test]
fn a_line_of_tiger_leads_to_its_own_code_at_every_stage() {
    if !has("chromium") {
        return;
    }
    let page = page_of(&[("a.tig", TIGER)], "--repr=boxed,mono --no-counters");
    let last_stage = if NATIVE { "assembly" } else { "G-code" };
    let steps = [
        ["click", ".program .row", "/ 7777"],
        ["click", ".only", ""],
        ["choose", ".stage", "G-code"],
        ["choose", ".stage", last_stage],
        ["press", ".program .view", "Home"],
        ["press", ".program .view", "ArrowDown"],
        ["press", ".program .view", "End"],
    ];
    let seen = visit(&page, WIDE_AND_LIGHT, &steps);
    assert_eq!(seen[1]["source"]["numbers"], json!(["7"]));
    for side in ["left", "right"] {
        for stage in &seen[1..=4] {
            let numbers = texts(&stage[side]["numbers"]);
            assert!(!numbers.is_empty() && numbers.iter().all(|&it| it == "7"));
        }
        for stage in &seen[2..=3] {
            let rows = texts(&stage[side]["chosen"]).join("\n");
            assert!(rows.contains("7777") && !rows.contains("1000"), "{rows}");
        }
        assert_eq!(seen[7][side]["status"], "No code from this line.");
    }
    for (step, line) in [(5, "1"), (6, "2"), (7, "9")] {
        assert_eq!(seen[step]["source"]["numbers"], json!([line]));
    }
    assert_eq!(seen[0]["overflow"], 0);
    assert_eq!(
        seen[0]["colours"],
        json!(["rgb(28, 33, 40)", "rgb(255, 255, 255)"])
    );
}

const MAIN: &str = "import Twice
main :: IO ()
main = print (twice 10 (1.5 :: Double), twice 3 (1 :: Int))
";

const TWICE: &str = "module Twice where
twice :: Num a => Int -> a -> a
twice n x = if n == 0 then x else fst (pair (twice (n - 1) (x + x), x) n)
pair :: a -> Int -> a
pair p n = if n == 0 then p else pair p (n - 1)
";

#[test]
fn every_module_is_there_as_text_and_its_code_is_marked() {
    if !has("chromium") {
        return;
    }
    let comment = format!("-- {MARKUP}\u{2028}\u{2029}\t\"\\ 𝛌");
    let files = [
        ("Main.hs", &format!("{comment}\n{MAIN}")[..]),
        ("Twice.hs", TWICE),
    ];
    let options = "--repr=coerce,typepass --generics=opaque --classes=dictionary \
                   --backend=gmachine --no-counters";
    let steps = [
        ["choose", ".left .strategy", "coerce+opaque+dictionary"],
        ["choose", ".right .strategy", "typepass+opaque+dictionary"],
        ["choose", ".stage", "G-code"],
        ["click", ".program .row", "main = "],
        ["choose", ".file", "Twice.hs"],
        ["click", ".program .row", "twice n x"],
        ["click", ".left .next", ""],
        ["click", ".left .previous", ""],
    ];
    let seen = visit(&page_of(&files, options), NARROW_AND_DARK, &steps);
    assert_eq!(seen[0]["source"]["rows"][0], comment);
    assert_eq!(
        texts(&seen[6]["source"]["rows"]),
        TWICE.lines().collect::<Vec<_>>()
    );
    let status = |step: usize, side: &str| seen[step][side]["status"].as_str().unwrap();
    assert!(status(4, "left").contains("wrap"), "{seen:#?}");
    assert!(status(6, "left").contains("dictionary"), "{seen:#?}");
    assert!(status(6, "right").contains("descriptor"), "{seen:#?}");
    assert!(!status(6, "left").contains("descriptor"));
    assert!(texts(&seen[6]["left"]["badges"]).contains(&"dictionary"));
    assert_ne!(seen[7]["left"]["rows"], seen[6]["left"]["rows"]);
    assert_eq!(seen[8]["left"]["rows"], seen[6]["left"]["rows"]);
    assert_eq!([&seen[6]["foreign"], &seen[6]["overflow"]], [0, 0]);
}

/// A program of 10,000 lines with 18 MB of distinct code, whose line 9,000 makes all the boxes.
fn long_report() -> Report {
    let mut report = stored();
    let mut program = report.programs.swap_remove(1);
    program.sources = vec![SourceFile {
        name: "long.tig".into(),
        text: (1..=10_000).map(|line| format!("line {line}\n")).collect(),
    }];
    let padding = "x".repeat(300);
    for entry in &mut program.entries {
        let mut listing = Listing::default();
        for line in 1..=10_000 {
            let text = format!("code of {line} under {} {padding}", entry.name);
            let (first, second) = (format!("{text} begins"), format!("{text} ends"));
            let rows = [&first, &second].map(|text| Row {
                text,
                place: Some(("long.tig", line)),
                mark: None,
            });
            listing.add_function(Stage::Ir, rows);
        }
        entry.code = [("main".into(), listing)].into();
        entry.lines = vec![Line {
            shared: 0,
            counter: "boxes_allocated".into(),
            file: "long.tig".into(),
            line: 9000,
            text: "line 9000".into(),
            count: 1234,
        }];
    }
    report.programs = vec![program];
    report
}

#[test]
fn a_long_program_keeps_its_costliest_code_and_draws_only_what_is_in_view() {
    let page = long_report().to_html();
    assert!((6_000_000..10_000_000).contains(&page.len()));
    assert!(page.contains("rows of code are left out"));
    if !has("chromium") {
        return;
    }
    let steps = [
        ["click", ".left .row", "code of 9003 "],
        ["scroll", ".program .view", "0.5"],
        ["press", ".program .view", "Home"],
        ["scroll", ".left .view", "1"],
        ["press", ".left .view", "Enter"],
        ["click", ".costliest button", "line 9000"],
    ];
    let seen = visit(&page, WIDE_AND_LIGHT, &steps);
    for costliest in [&seen[0], &seen[6]] {
        assert_eq!(costliest["source"]["chosen"], json!(["line 9000"]));
        assert_eq!(costliest["source"]["costs"], json!(["1234", "1234"]));
        assert_eq!(costliest["right"]["numbers"], json!(["9000", "9000"]));
    }
    assert_eq!(seen[1]["source"]["chosen"], json!(["line 9003"]));
    assert_eq!(seen[1]["right"]["numbers"], json!(["9003", "9003"]));
    assert_eq!(seen[2]["source"]["rows"][0], "line 5001");

    // The code that is nearest to line 1 comes just after the gap.
    assert_eq!(seen[3]["left"]["status"], "This line's code was left out.");
    assert!(texts(&seen[3]["left"]["rows"])[1].ends_with("rows left out"));

    let line = texts(&seen[5]["source"]["numbers"])[0];
    assert!(texts(&seen[4]["left"]["rows"])[0].starts_with(&format!("code of {line} ")));
    assert!(seen.iter().all(|it| it["drawn"].as_u64() < Some(200)));
}
