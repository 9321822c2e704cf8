//! The main figures in sentences, for the README and the first page of the results. They are read
//! from what the suites last measured.

use crate::bench::{Bench, Result};
use crate::document::table;
use crate::figures::{BUILD_TIME, DEFAULT, entry_name, mean, strategies, worst};
use crate::haskell::{in_grid, with_dictionaries};
use crate::peers::floored_mean;
use crate::regimes::{Suites, YARDSTICK, cost_chart, rivals};
use lazyc::Generics::{self, Opaque, Visible};
use lazyc_compare::units;
use lazyc_compare::{Entry, Report};

pub fn headline(bench: &Bench) -> Result {
    let (all, haskell) = (Suites::stored(bench)?.all, bench.stored("haskell")?);
    bench
        .document
        .fill("answers", &[answers(bench, &all, &haskell)?])?;
    let sentences = format!(
        "Where generic code stays generic, as behind a library's boundary, {} programs take this \
         many times as long as under `{YARDSTICK}`:\n{}.\nWhere the optimiser may copy that code, \
         the figures are {}.\nIn Haskell, passing dictionaries takes {} times as long as \
         specialising classes.",
        all.programs.len(),
        costs(&all, Opaque),
        costs(&all, Visible),
        mean(
            &haskell,
            &with_dictionaries(DEFAULT),
            DEFAULT,
            Entry::seconds
        ),
    );
    let parts = [sentences, cost_chart(bench, &all, Opaque)?];
    bench.document.fill("headline", &parts)
}

/// Each strategy's mean time as a ratio to the yardstick's.
fn costs(all: &Report, regime: Generics) -> String {
    let mut costs = Vec::new();
    for strategy in rivals() {
        let [name, baseline] = [strategy, YARDSTICK].map(|it| entry_name(it, regime));
        let cost = mean(all, &name, &baseline, Entry::seconds);
        costs.push(format!("`{strategy}` {cost}"));
    }
    costs.join(", ")
}

/// The least and the greatest mean ratio of times, of some pairs of entries.
fn range(report: &Report, pair: impl Fn(&str) -> [String; 2]) -> String {
    let mut ratios = Vec::new();
    for strategy in strategies() {
        let [name, baseline] = pair(strategy);
        if let Some(ratio) = report.overall_ratio(&name, &baseline, Entry::seconds) {
            ratios.push((ratio, strategy));
        }
    }
    ratios.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (Some(least), Some(most)) = (ratios.first(), ratios.last()) else {
        return units::ABSENT.into();
    };
    let shown =
        |&(ratio, strategy): &(f64, &str)| format!("{} (`{strategy}`)", units::ratio(ratio));
    format!("{} to {}", shown(least), shown(most))
}

fn answers(bench: &Bench, all: &Report, haskell: &Report) -> Result<String> {
    let (grid, passing) = (in_grid(haskell), with_dictionaries(DEFAULT));
    let in_grid = |regime| range(&grid, |it| [it, DEFAULT].map(|it| entry_name(it, regime)));
    let to_peer = |report: &Report, peer: &str| {
        let worst = worst(report, DEFAULT, peer, Entry::seconds);
        format!("{}; at worst {worst}", floored_mean(report, DEFAULT, peer))
    };
    let rows = [
        ("Each strategy to `mono`, opaque", costs(all, Opaque)),
        ("Each strategy to `mono`, visible", costs(all, Visible)),
        (
            "Opaque to visible",
            range(all, |it| [entry_name(it, Opaque), it.into()]),
        ),
        ("Haskell: strategies to `hybrid`, opaque", in_grid(Opaque)),
        ("Haskell: strategies to `hybrid`, visible", in_grid(Visible)),
        (
            "Haskell: dictionaries to specialised classes",
            mean(haskell, &passing, DEFAULT, Entry::seconds),
        ),
        (
            "Haskell: the code and the build time of specialised classes, to dictionaries",
            [Entry::code, BUILD_TIME]
                .map(|figure| mean(haskell, DEFAULT, &passing, figure))
                .join(" and "),
        ),
        ("Haskell to `ghc -O2`", to_peer(haskell, "ghc")),
        ("Haskell to `ghc-tuned`", to_peer(haskell, "ghc-tuned")),
        (
            "Lazy programs to `ghc -O2`",
            to_peer(&bench.stored("lazy")?, "ghc"),
        ),
        ("Tiger to C", to_peer(&bench.stored("tiger")?, "c")),
    ];
    let rows = rows.map(|(question, answer)| vec![question.into(), answer]);
    Ok(table(
        &["", "ratio of times, unless it says otherwise"],
        rows,
    ))
}
