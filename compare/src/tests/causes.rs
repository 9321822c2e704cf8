//! Explanations from profiles: recorded ones of programs with one known cost, and made-up ones for
//! what is hard to record.

use super::{entry, report};
use crate::attribution::call_stack;
use crate::{Activity, Cost, Entry, Line, Profile, Report};

/// Everything that an explanation can blame.
const CAUSES: [&str; 13] = [
    "more boxes",
    "more coercions",
    "more descriptors",
    "more thunks",
    "more generic calls",
    "more words moved",
    "more layouts computed",
    "more dictionaries",
    "more dictionary calls",
    "in the collector",
    "in the runtime",
    "off the processor",
    "unexplained",
];

fn recorded_findings(name: &str) -> String {
    let path = format!(
        "{}/src/tests/causes/{name}.json",
        env!("CARGO_MANIFEST_DIR")
    );
    let mut report = Report::from_json(&std::fs::read(path).unwrap()).unwrap();
    for entry in &mut report.programs[0].entries {
        assert!(entry.profile.as_ref().unwrap().samples() > 50);
        for sample in &mut entry.samples {
            sample.seconds = sample.processor_seconds;
        }
    }
    report.findings(&report.programs[0]).join("\n")
}

fn blamed(text: &str) -> Vec<&'static str> {
    CAUSES.into_iter().filter(|it| text.contains(it)).collect()
}

#[test]
fn the_one_slow_thing_is_named_and_no_other() {
    for (name, cause, place) in [
        ("boxes", "more boxes", "(in `spread`)"),
        ("coercions", "more coercions", "% is at coercions.tig:7"),
        (
            "moves",
            "more words moved",
            "% is at moves.tig:6 (in `rotate`)",
        ),
        (
            "dictionaries",
            "more dictionary calls",
            "% is at dictionaries.hs:21 (in `spin`)",
        ),
        ("collector", "in the collector", "boxed takes"),
    ] {
        let text = recorded_findings(name);
        assert_eq!(blamed(&text), [cause], "{text}");
        assert!(text.contains(place), "{text}");
    }
}

#[test]
fn where_nothing_is_slow_nothing_is_blamed() {
    let text = recorded_findings("nothing");
    assert!(
        blamed(&text).is_empty() && !text.contains("times as long"),
        "{text}"
    );
    assert!(text.contains("try --generics=opaque"), "{text}");
}

/// An entry with these samples on lines of `a.hs`.
fn sampled(name: &str, seconds: f64, costs: &[(Activity, u32, u64)]) -> Entry {
    let cost = |&(activity, line, samples): &(Activity, u32, u64)| Cost {
        activity,
        function: "f".into(),
        file: "a.hs".into(),
        line,
        samples,
    };
    let costs = costs.iter().map(cost).collect();
    Entry {
        profile: Some(Profile { runs: 1, costs }),
        counters: [("boxes_allocated".into(), 0)].into(),
        ..entry(name, &[seconds; 6])
    }
}

/// Why an entry is slower than one that spends 0.1 s on line 1.
fn explained(slow: &Entry) -> String {
    let fast = sampled("mono", 0.1, &[(Activity::Program, 1, 400)]);
    let report = report(vec![vec![fast.clone()]]);
    report.explanation(slow, &fast).unwrap()
}

#[test]
fn the_extra_time_is_placed_and_not_the_time_that_both_take() {
    let costs = [
        (Activity::Program, 1, 200),
        (Activity::Library, 2, 120),
        (Activity::Runtime, 2, 80),
    ];
    assert_eq!(
        explained(&sampled("boxed", 0.2, &costs)),
        "boxed takes 2.00 times as long as mono. It spends the extra time 60% in compiled code and \
         40% in the runtime (in `f`). Of what the code loses, 100% is at a.hs:2 (in the library's \
         `f`). No counter accounts for what the code loses: it is unexplained."
    );
}

#[test]
fn events_on_a_line_that_takes_little_time_are_not_blamed() {
    let count = 50_000_000;
    // The samples of shared code may have gone to another line.
    for (line, shared, cause) in [
        (1, 0, "more boxes"),
        (2, 0, "unexplained"),
        (7, 0, "unexplained"),
        (7, count, "more boxes"),
    ] {
        let costs = [(Activity::Program, 1, 390), (Activity::Program, 2, 10)];
        let mut slow = sampled("boxed", 0.2, &costs);
        let counter = String::from("boxes_allocated");
        slow.counters.insert(counter.clone(), count);
        slow.lines.push(Line {
            counter,
            file: "a.hs".into(),
            line,
            text: String::new(),
            count,
            shared,
        });
        assert_eq!(blamed(&explained(&slow)), [cause]);
    }
}

#[test]
fn a_few_samples_prove_nothing_and_waiting_is_not_blamed_on_code() {
    let costs = [(Activity::Program, 1, 4), (Activity::Collector, 1, 1)];
    let slow = sampled("boxed", 0.12, &costs);
    assert_eq!(blamed(&explained(&slow)), ["unexplained"]);

    let mut slow = sampled("boxed", 0.1, &[(Activity::Program, 1, 400)]);
    for sample in &mut slow.samples {
        sample.seconds = 0.3;
    }
    assert_eq!(blamed(&explained(&slow)), ["off the processor"]);
}

#[test]
fn a_stale_return_address_inside_a_frame_is_no_caller() {
    let sample = "running 100 8:991 18:201 28:301".parse().unwrap();
    let frame_bytes = |address| (address == 0x100).then_some(0x20);
    assert_eq!(call_stack(&sample, frame_bytes), [0x100, 0x200, 0x300]);
}
