//! `make bench`: measures, and rewrites the generated blocks and the charts of the docs.
//!
//! Its arguments name the sections to run, by default all. Under `cargo test` it only checks the
//! docs' markers and the generated programs.
//!
//! | flag | meaning |
//! |---|---|
//! | `--quick` | Tries the driver on a few small programs with one run each, and leaves the docs alone |
//! | `--thorough` | Takes several times as long, for a confidence interval on every time, and more programs |
//! | `--resume` | Uses again each comparison that an earlier run finished |

mod bench;
mod claims;
mod compiler;
mod counters;
mod document;
mod figures;
mod haskell;
mod headline;
mod passes;
mod peers;
mod programs;
mod regimes;
mod suites;
mod sweeps;
mod witnesses;

use bench::{Bench, Effort, Result};
use document::Document;
use libtest_mimic::{Arguments, Trial};
use std::process::ExitCode;
use std::time::Instant;

/// Each fills the block of its own name, and perhaps others.
type Section = (&'static str, fn(&Bench) -> Result);

/// Those from `regimes` to `headline` read what the ones before them measured. The main findings
/// come first, so that an interrupted run has them.
const SECTIONS: [Section; 22] = [
    ("haskell", haskell::haskell),
    ("lazy", suites::lazy),
    ("flat", suites::flat),
    ("tiger", suites::tiger),
    ("generic", suites::generic),
    ("regimes", regimes::regimes),
    ("thunks", counters::thunks),
    ("counters", counters::counters),
    ("claims", claims::claims),
    ("headline", headline::headline),
    ("overloading", sweeps::overloading),
    ("unseen", suites::unseen),
    ("tagged", regimes::tagged),
    ("instantiations", sweeps::instantiations),
    ("size", sweeps::size),
    ("boundary", sweeps::boundary),
    ("start-up", compiler::start_up),
    ("scaling", compiler::scaling),
    ("check", compiler::check),
    ("build", compiler::build),
    ("passes", passes::passes),
    ("witnesses", witnesses::witnesses),
];

/// The blocks that bear no section's name.
const FURTHER_BLOCKS: [&str; 12] = [
    "machine",
    "answers",
    "haskell-representations",
    "haskell-dictionaries",
    "haskell-interaction",
    "haskell-growth",
    "lazy-programs",
    "takeuchi",
    "regimes-visible",
    "regimes-gain",
    "regimes-programs",
    "layouts",
];

fn main() -> ExitCode {
    let (flags, names): (Vec<String>, Vec<String>) = std::env::args()
        .skip(1)
        .partition(|word| word.starts_with("--"));
    if !flags.iter().any(|flag| flag == "--bench") {
        return self_test();
    }
    if let Err(error) = run(&flags, &names) {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

/// Each section writes its blocks as it ends. One that fails keeps its old figures, and the rest go
/// on.
fn run(flags: &[String], names: &[String]) -> Result {
    let known: Vec<&str> = SECTIONS
        .iter()
        .map(|section| section.0)
        .chain(["--quick", "--thorough", "--resume", "--bench"])
        .collect();
    if let Some(unknown) = names
        .iter()
        .chain(flags)
        .find(|word| !known.contains(&word.as_str()))
    {
        return Err(format!("`{unknown}` is none of: {}", known.join(" ")).into());
    }
    lazyc_compare::leftovers::clear_when_interrupted()?;
    let has = |wanted| flags.iter().any(|flag| flag == wanted);
    let effort = if has("--quick") {
        Effort::Quick
    } else if has("--thorough") {
        Effort::Thorough
    } else {
        Effort::Usual
    };
    let bench = Bench::new(effort, has("--resume"))?;
    let start = Instant::now();
    let mut faults = Vec::new();
    for (name, section) in SECTIONS
        .iter()
        .filter(|(name, _)| names.is_empty() || names.iter().any(|own| own == name))
    {
        let began = Instant::now();
        eprintln!("== {name}");
        if let Err(error) = section(&bench) {
            eprintln!("error: {error}");
            faults.push(format!("the section `{name}`: {error}"));
        }
        eprintln!("== {name} took {:.0?}", began.elapsed());
    }
    eprintln!("== all took {:.0?}", start.elapsed());
    faults.extend(bench.faults());
    if faults.is_empty() {
        Ok(())
    } else {
        Err(format!("not all was measured:\n{}", faults.join("\n")).into())
    }
}

fn self_test() -> ExitCode {
    let markers = Trial::test("every_section_has_its_block_and_prose_stays", || {
        let mut text = String::new();
        for page in document::PAGES {
            text += &std::fs::read_to_string(page)?;
        }
        let mut names = SECTIONS.map(|section| section.0).to_vec();
        names.extend(FURTHER_BLOCKS);
        assert_eq!(text.matches("<!-- generated: ").count(), names.len());
        for name in names {
            let filled = Document::replace(&text, name, "NEW FIGURES")
                .ok_or(format!("no block `{name}`"))?;
            assert_eq!(filled.matches("NEW FIGURES").count(), 1);
            assert_eq!(
                filled.matches("\n## ").count(),
                text.matches("\n## ").count()
            );
            assert_eq!(
                Document::replace(&filled, name, "other"),
                Document::replace(&text, name, "other")
            );
        }
        Ok(())
    });
    let generated = Trial::test("generated_programs_are_well_typed", || {
        for (file, text) in [
            ("containers.lazy", programs::containers(5, 10)),
            ("sized.lazy", programs::sized(3)),
            ("boundary.lazy", programs::boundary(50)),
            ("long.lazy", programs::long(100)),
            ("wide.lazy", programs::wide(2)),
            ("overloaded.hs", programs::overloaded(2)),
        ] {
            lazyc::testing::on_large_stack(|| lazyc::testing::check(file, &text).map(drop))?;
        }
        Ok(())
    });
    libtest_mimic::run(&Arguments::from_args(), vec![markers, generated]).exit_code()
}
