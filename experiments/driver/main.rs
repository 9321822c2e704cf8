//! `make bench`: measures, and rewrites the generated blocks and the charts of the docs.
//!
//! Its arguments name the sections to run, by default all. Under `cargo test` it only checks the
//! docs' markers and the generated programs.
//!
//! | flag | meaning |
//! |---|---|
//! | `--quick` | Tries the driver on a few programs with one run each, and leaves the docs alone |
//! | `--thorough` | Takes about half as long again, for more runs and more programs |
//! | `--resume` | Uses again each comparison that an earlier run finished |

mod bench;
mod claims;
mod compiler;
mod counters;
mod document;
mod figures;
mod passes;
mod programs;
mod regimes;
mod suites;
mod sweeps;

use bench::{Bench, Effort, Result};
use document::Document;
use libtest_mimic::{Arguments, Trial};
use std::process::ExitCode;
use std::time::Instant;

/// Each fills the block of its own name, and perhaps others.
type Section = (&'static str, fn(&Bench) -> Result);

/// Those from `regimes` to `claims` read what the first four measured.
const SECTIONS: [Section; 20] = [
    ("lazy", suites::lazy),
    ("flat", suites::flat),
    ("tiger", suites::tiger),
    ("generic", suites::generic),
    ("regimes", regimes::regimes),
    ("thunks", counters::thunks),
    ("counters", counters::counters),
    ("tagged", regimes::tagged),
    ("claims", claims::claims),
    ("takeuchi", suites::takeuchi),
    ("layouts", sweeps::layouts),
    ("instantiations", sweeps::instantiations),
    ("size", sweeps::size),
    ("boundary", sweeps::boundary),
    ("build", compiler::build),
    ("unseen", suites::unseen),
    ("scaling", compiler::scaling),
    ("start-up", compiler::start_up),
    ("check", compiler::check),
    ("passes", passes::passes),
];

/// The blocks that bear no section's name.
const FURTHER_BLOCKS: [&str; 5] = [
    "machine",
    "lazy-programs",
    "regimes-visible",
    "regimes-gain",
    "regimes-programs",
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

/// A section that fails keeps its old figures, and the rest go on.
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
    let mut failed = Vec::new();
    for (name, section) in SECTIONS
        .iter()
        .filter(|(name, _)| names.is_empty() || names.iter().any(|own| own == name))
    {
        let began = Instant::now();
        eprintln!("== {name}");
        if let Err(error) = section(&bench) {
            eprintln!("error: {error}");
            failed.push(*name);
        }
        eprintln!("== {name} took {:.0?}", began.elapsed());
    }
    eprintln!("== all took {:.0?}", start.elapsed());
    if failed.is_empty() {
        Ok(())
    } else {
        Err(format!("these sections failed: {}", failed.join(" ")).into())
    }
}

fn self_test() -> ExitCode {
    let markers = Trial::test("every_section_has_its_block_and_prose_stays", || {
        let text = std::fs::read_to_string(document::RESULTS)?;
        for name in SECTIONS
            .iter()
            .map(|section| section.0)
            .chain(FURTHER_BLOCKS)
        {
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
        for text in [
            programs::containers(5, 10),
            programs::sized(3),
            programs::boundary(50),
            programs::long(100),
            programs::wide(2),
        ] {
            lazyc::testing::on_large_stack(|| {
                lazyc::testing::check("sample.lazy", &text).map(drop)
            })?;
        }
        Ok(())
    });
    libtest_mimic::run(&Arguments::from_args(), vec![markers, generated]).exit_code()
}
