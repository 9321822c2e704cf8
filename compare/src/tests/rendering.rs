use super::{entry, report};
use crate::counters::{GENERIC, SITED};
use crate::{Change, Entry, ProblemKind, Report};
use serde_json::{Value, json};

const STORED: &[u8] = include_bytes!("version1.json");

pub fn stored() -> Report {
    Report::from_json(STORED).unwrap()
}

#[test]
fn the_stored_report_renders_as_it_did() {
    insta::assert_snapshot!("table", stored().to_text());
    insta::assert_snapshot!("markdown", stored().to_markdown());
    insta::assert_snapshot!("csv", stored().to_csv());
    assert_eq!(
        Report::from_json(stored().to_json().as_bytes()),
        Ok(stored())
    );
}

#[test]
fn a_report_opens_in_any_encoding_of_windows() {
    let mut report = stored();
    report.programs[0].name = "é 𝛌".into();
    for mark in ["", "\u{feff}"] {
        let text = format!("{mark}{}", report.to_json().replace('\n', "\r\n"));
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [text.as_bytes(), &little, &big] {
            assert_eq!(Report::from_json(bytes).as_ref(), Ok(&report));
        }
        let cut_short = Report::from_json(&little[..101]);
        assert!(cut_short.unwrap_err().contains("UTF-16"));
    }
}

#[test]
fn a_counter_that_a_report_lacks_is_not_shown_as_zero() {
    let mut report = stored();
    for (_, heading) in GENERIC {
        assert!(!(report.to_text() + &report.to_html()).contains(heading));
    }
    let counters = &mut report.programs[1].entries[0].counters;
    counters.insert("generic_calls".into(), 0);
    let text = report.to_text();
    let mut table = text
        .lines()
        .skip_while(|line| !line.contains("generic calls"));
    let cells: Vec<&str> = table.nth(1).unwrap().split_whitespace().collect();
    assert_eq!(cells, ["boxed", "-", "-", "0", "-", "-"]);
    assert!(report.to_html().contains("<td>-</td><td>-</td><td>0</td>"));
    assert!(report.to_csv().contains(",\"\",\"\",0,\"\",\"\","));
}

#[test]
fn several_choices_are_laid_out_as_a_grid() {
    let timed = |(name, seconds)| entry(name, &[seconds; 6]);
    let mut entries = Vec::from(
        [
            ("mono", 1.0),
            ("boxed", 2.0),
            ("mono+opaque", 1.01),
            ("boxed+opaque", 4.0),
            ("boxed+opaque+O0", 8.0),
            ("ghc", 0.5),
        ]
        .map(timed),
    );
    entries.push(Entry {
        problem: Some(ProblemKind::Refused.because("no")),
        ..entry("mono+opaque+O0", &[])
    });
    let grid = report(vec![entries]);
    let text = grid.to_text();
    let expected = [
        "  Time, as a ratio to mono (~ marks no shown difference)",
        "         default  +opaque  +opaque+O0",
        "  mono         1    ~1.01     refused",
        "  boxed     2.00     4.00        8.00",
        "  ghc       0.50",
    ];
    assert_eq!(text.lines().skip(1).take(5).collect::<Vec<_>>(), expected);
    assert_eq!(grid.to_html().matches("<svg").count(), 3);

    let mut mixed = grid.clone();
    mixed.programs.push(grid.programs[0].clone());
    mixed.programs[1].entries.truncate(3);
    let text = mixed.to_text();
    assert!(
        text.contains("4.00 (1 of 2)") && !text.contains("2.00 ("),
        "{text}"
    );

    let list = [("mono", 1.0), ("mono+opaque", 2.0), ("ghc", 1.0)].map(timed);
    assert!(!report(vec![list.into()]).to_text().contains("default"));
}

#[test]
fn the_page_explains_each_strategy_and_counter_that_it_shows() {
    let mut report = stored();
    for (counter, _) in GENERIC {
        report.programs[1].entries[0]
            .counters
            .insert(counter.into(), 1);
    }
    let page = report.to_html();
    let explains = |title: &str| page.contains(&format!("<dt>{title}</dt>"));
    assert!(
        SITED
            .iter()
            .chain(&GENERIC)
            .all(|(_, title)| explains(title))
    );
    assert!(report.names().into_iter().all(explains) && !explains("tagged"));
}

#[test]
fn long_names_push_no_figure_out_of_the_table() {
    let mut report = stored();
    report.programs[1].entries[0].name = "typepass+opaque+and+more#2".into();
    let text = report.to_text();
    assert!(text.lines().all(|line| line.len() <= 100));
    assert!(text.contains("693 B") && text.contains("552 ms"), "{text}");
}

#[test]
fn foreign_text_stays_text() {
    let text = format!(
        "=1+1;=2,\"\r\n\u{1b}[2J\u{202e}<script>{}",
        "漢".repeat(150)
    );
    let mut report = stored();
    report.machine.processor.clone_from(&text);
    report.programs[2].error = Some(text.clone());
    for program in &mut report.programs {
        program.name.clone_from(&text);
        for entry in &mut program.entries {
            if let Some(problem) = &mut entry.problem {
                *problem = ProblemKind::Disagrees.because(&text);
            }
        }
    }
    for line in report.to_text().lines() {
        assert!(
            textwrap::core::display_width(line) <= 100
                && !line.contains(['\u{1b}', '\r', '\u{202e}']),
            "{line}"
        );
    }
    assert!(!report.to_html().contains("<script>漢"));
    let change = Change::between(&report, &report).unwrap();
    assert!(!change.to_html().contains("<script"));
    for markdown in [report.to_markdown(), change.to_markdown()] {
        for line in markdown.lines().filter(|line| !line.starts_with("    ")) {
            assert!(!line.replace("\\<", "").contains(['<', '\u{1b}']), "{line}");
        }
    }
    let csv = report.to_csv();
    let rows: Vec<_> = csv::Reader::from_reader(csv.as_bytes())
        .records()
        .map(Result::unwrap)
        .collect();
    assert_eq!(rows.len(), 10);
    assert!(
        rows.iter().all(|row| row[0].starts_with("'=1+1;=2,\"")
            && row.iter().all(|cell| !cell.starts_with('=')))
    );
}

#[test]
fn a_damaged_report_is_refused_or_rendered() {
    let changed = |pointer: &str, new: Value| {
        let mut value: Value = serde_json::from_slice(STORED).unwrap();
        *value.pointer_mut(pointer).unwrap() = new;
        Report::from_json(value.to_string().as_bytes())
    };
    let entry = |rest: &str| format!("/programs/1/entries/0/{rest}");
    assert!(
        changed("/format_version", json!(2))
            .unwrap_err()
            .contains("version 2")
    );
    for (pointer, new) in [
        (entry("samples"), json!([])),
        (entry("samples/0/seconds"), json!(0)),
        (entry("name"), json!(1)),
    ] {
        assert!(
            changed(&pointer, new)
                .unwrap_err()
                .starts_with("is damaged"),
            "{pointer}"
        );
    }
    for (pointer, new) in [
        ("/programs".into(), json!([])),
        ("/programs/1/entries".into(), json!([])),
        ("/settings/baseline".into(), json!("none")),
        (entry("name"), json!("é".repeat(300))),
        (entry("code_size"), json!(u64::MAX)),
        (entry("code_size"), json!(0)),
        (entry("counters"), json!({})),
        (entry("build_seconds"), json!(-1e300)),
        (entry("samples/0/seconds"), json!(9e8)),
    ] {
        let report = changed(&pointer, new).unwrap();
        assert!(
            report
                .to_text()
                .lines()
                .all(|line| line.chars().count() <= 100),
            "{pointer}"
        );
        let stored = stored();
        let change = Change::between(&stored, &report).map(|one| one.to_html() + &one.to_csv());
        assert!(
            !(report.to_html() + &report.to_csv() + &change.unwrap_or_default()).contains("NaN"),
            "{pointer}"
        );
    }
}
