//! `make bench`: measures, and rewrites the generated blocks and the charts of the docs.
//!
//! Its arguments name the sections to run, by default all. `--quick` tries the driver on a few programs with one run
//! each, and leaves the docs alone. Under `cargo test` it only checks the docs' markers and the generated programs.

mod bench;
mod claims;
mod compiler;
mod document;
mod passes;
mod programs;
mod suites;
mod sweeps;

use bench::{Bench, Result};
use document::Document;
use libtest_mimic::{Arguments, Trial};
use std::process::ExitCode;
use std::time::Instant;

/// Each fills the block of its own name, and perhaps others.
type Section = (&'static str, fn(&Bench) -> Result);

const SECTIONS: [Section; 15] = [
    ("lazy", suites::lazy),
    ("unseen", suites::unseen),
    ("flat", suites::flat),
    ("tiger", suites::tiger),
    ("claims", claims::claims),
    ("takeuchi", suites::takeuchi),
    ("layouts", sweeps::layouts),
    ("instantiations", sweeps::instantiations),
    ("size", sweeps::size),
    ("boundary", sweeps::boundary),
    ("scaling", compiler::scaling),
    ("start-up", compiler::start_up),
    ("check", compiler::check),
    ("stability", claims::stability),
    ("passes", passes::passes),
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
        .chain(["--quick", "--bench"])
        .collect();
    if let Some(unknown) = names
        .iter()
        .chain(flags)
        .find(|word| !known.contains(&word.as_str()))
    {
        return Err(format!("`{unknown}` is none of: {}", known.join(" ")).into());
    }
    lazyc_compare::leftovers::clear_when_interrupted()?;
    let (bench, start) = (
        Bench::new(flags.iter().any(|flag| flag == "--quick"))?,
        Instant::now(),
    );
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
        for (name, _) in SECTIONS {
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
        let bench = Bench::new(true)?;
        for text in [
            programs::containers(5, 10),
            programs::sized(3),
            programs::boundary(50),
            programs::long(100),
        ] {
            bench.run(
                bench::lazyc()
                    .arg("check")
                    .arg(bench.save("sample", &text)?),
            )?;
        }
        Ok(())
    });
    libtest_mimic::run(&Arguments::from_args(), vec![markers, generated]).exit_code()
}
