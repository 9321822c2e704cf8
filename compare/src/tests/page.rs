//! The data that the page's script gets. `tests/compare/browser.rs` tests what the script does.

use super::{entry, report};
use crate::listing::{Mark, Row, Stage};
use crate::{Activity, Cost, Listing, Profile, Report, SourceFile};
use serde_json::{Value, json};

const ROWS: [Row; 3] = [
    Row {
        text: "",
        place: None,
        mark: Some(Mark::Dictionary),
    },
    Row {
        text: "</script><!--\u{2028}",
        place: Some(("a", 2)),
        mark: Some(Mark::Wrap),
    },
    Row {
        text: "  return",
        place: Some(("b c:1", 7)),
        mark: None,
    },
];

/// A run of two seconds, of a program of two lines whose only definition has this code.
fn report_with(listing: Listing) -> Report {
    let mut report = report(vec![vec![entry("mono", &[2.0])]]);
    let program = &mut report.programs[0];
    program.sources = vec![SourceFile {
        name: "a".into(),
        text: "one\ntwo\u{202e}\n".into(),
    }];
    program.entries[0].code.insert("main".into(), listing);
    report
}

fn listing() -> Listing {
    let mut listing = Listing::default();
    listing.add_function(Stage::Gcode, ROWS);
    listing
}

fn data(report: &Report) -> Value {
    let page = report.to_html();
    let (_, rest) = page.split_once(r#"application/json">"#).unwrap();
    let (json, _) = rest.split_once("</script>").unwrap();
    assert!(!json.contains(['<', '\u{2028}']));
    serde_json::from_str(json).unwrap()
}

#[test]
fn a_listing_gives_back_its_rows() {
    let mut listing = listing();
    listing.add_function(Stage::Gcode, ROWS);
    let expected = [&ROWS[..], &[Row::default()], &ROWS].concat();
    assert_eq!(listing.rows(Stage::Gcode).collect::<Vec<_>>(), expected);
    let words = listing.origins.unwrap().gcode;
    assert_eq!(words, "-d 0:2w 1:7 - -d 0:2w 1:7");
}

#[test]
fn foreign_text_cannot_leave_the_data() {
    let data = data(&report_with(listing()));
    assert_eq!(data["texts"], json!(ROWS.map(|row| row.text)));
    assert_eq!(data["files"][0]["lines"], json!(["one", "two\u{fffd}"]));
}

#[test]
fn a_line_costs_its_share_of_the_time() {
    let cost = |(activity, line, samples)| Cost {
        activity,
        function: "main".into(),
        file: "a".into(),
        line,
        samples,
    };
    let costs = [
        (Activity::Program, 2, 50),
        (Activity::Collector, 2, 25),
        (Activity::Runtime, 0, 20),
        (Activity::Library, 3, 5),
    ];
    let mut report = report_with(listing());
    report.programs[0].entries[0].profile = Some(Profile {
        runs: 1,
        costs: costs.map(cost).into(),
    });
    let data = data(&report);
    assert_eq!(data["sites"][1], json!([0, 2]));
    assert_eq!(
        data["entries"][0]["costs"],
        json!([[
            { "site": 0, "value": 0.5, "label": "500 ms" },
            { "site": 1, "value": 1.5, "label": "1.50 s" },
        ]])
    );
}

#[test]
fn damaged_origins_lose_no_code() {
    for words in ["", "9:1 0:0 0:3", "0:99999999999 : é", "- - - - - 0:1"] {
        let mut listing = listing();
        listing.origins.as_mut().unwrap().gcode = words.into();
        let data = data(&report_with(listing));
        assert_eq!(data["texts"], json!(ROWS.map(|row| row.text)), "{words}");
        assert_eq!(data["sites"], json!([[0, 0]]), "{words}");
    }
}

#[test]
fn a_huge_line_is_kept_in_part_but_old_code_is_kept_whole() {
    let texts: Vec<String> = (0..1000).map(|row| format!("{row:10000}")).collect();
    let mut listing = Listing::default();
    let rows = texts.iter().map(|text| Row { text, ..ROWS[1] });
    listing.add_function(Stage::Ir, rows);
    let kept = |listing: &Listing| {
        let data = data(&report_with(listing.clone()));
        data["texts"].as_array().unwrap().len()
    };
    assert_eq!(kept(&listing), 750);
    listing.origins = None;
    assert_eq!(kept(&listing), 1000);
}
