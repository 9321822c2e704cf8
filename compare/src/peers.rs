//! The other compilers that a program is measured beside: GHC on its Haskell source or translation,
//! and `cc` on a twin in C.

use crate::ProblemKind::{BuildFailed, NotApplicable};
use crate::leftovers::Scratch;
use crate::probe::EXECUTABLE;
use crate::trial::{Outcome, Runnable, Trial};
use crate::{Entry, ForGhc, Peer, Plan};
use lazyc_runtime::{STATISTICS_VARIABLE, Statistics};
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const NURSERIES: [&str; 2] = ["-A4m", "-A32m"];

/// How often each nursery is tried. These runs only choose, so the choice does not bias the
/// samples.
const NURSERY_TRIALS: usize = 2;

const GHC_OPTIONS: &[&str] = &["-O2"];
const TUNED_GHC_OPTIONS: &[&str] = &[
    "-O2",
    "-fllvm",
    "-fexpose-all-unfoldings",
    "-fspecialise-aggressively",
];

/// The extensions that lazyc always has on.
const STANDING_EXTENSIONS: &str = "\
    BangPatterns BinaryLiterals ConstraintKinds DeriveFoldable DeriveFunctor DeriveTraversable \
    EmptyCase EmptyDataDeriving ExistentialQuantification FlexibleContexts FlexibleInstances \
    GeneralizedNewtypeDeriving ImportQualifiedPost InstanceSigs KindSignatures \
    MultiParamTypeClasses NamedFieldPuns NondecreasingIndentation NumericUnderscores RankNTypes \
    ScopedTypeVariables StandaloneDeriving TupleSections TypeApplications TypeOperators";

/// Fused operations would change the results of float code.
const C_OPTIONS: [&str; 2] = ["-O2", "-ffp-contract=off"];

/// Linked into each peer, so that it reports its peak memory as lazyc's runtime does. The figure
/// that a parent gets from the system will not do: it is never less than the size of the parent
/// itself.
const MEMORY_REPORTER: &str = r#"
#include <stdio.h>
#include <stdlib.h>
__attribute__((destructor)) static void report_peak_memory(void) {
    FILE *status = fopen("/proc/self/status", "r"), *figures = fopen(getenv(VARIABLE), "w");
    char line[256];
    long kilobytes;
    while (status && figures && fgets(line, sizeof line, status))
        if (sscanf(line, "VmHWM: %ld", &kilobytes) == 1) fprintf(figures, "peak_resident_bytes %ld\n", kilobytes * 1024);
    if (figures) fclose(figures);
}
"#;

impl Peer {
    pub const ALL: [Self; 3] = [Self::Ghc, Self::GhcTuned, Self::C];

    pub fn name(self) -> &'static str {
        match self {
            Self::Ghc => "ghc",
            Self::GhcTuned => "ghc-tuned",
            Self::C => "c",
        }
    }

    /// The error says that the compiler is missing.
    pub(crate) fn version(self, plan: &Plan) -> Result<String, String> {
        let (compiler, option, package) = match self {
            Self::Ghc | Self::GhcTuned => ("ghc", "--numeric-version", "ghc"),
            Self::C => ("cc", "--version", "gcc"),
        };
        let missing = |_| {
            format!(
                "`--peer {}` needs `{compiler}` on the PATH; Debian's package is {package}",
                self.name()
            )
        };
        let folder = Scratch::new()?;
        let finished = plan
            .tool(Command::new(compiler).arg(option), folder.path())
            .map_err(missing)?;
        if self == Self::GhcTuned {
            check_llvm_for_ghc(plan, folder.path())?;
        }
        Ok(finished
            .output
            .text()
            .lines()
            .next()
            .unwrap_or_default()
            .to_owned())
    }

    pub(crate) fn build(self, trial: &Trial, entry: &mut Entry) -> Outcome<Runnable> {
        let stem = trial.folder.join(self.name());
        entry.peer_options = Some(String::new());
        match self {
            Self::Ghc => build_haskell(trial, GHC_OPTIONS, stem, entry),
            Self::GhcTuned => build_haskell(trial, TUNED_GHC_OPTIONS, stem, entry),
            Self::C => build_twin(trial, stem, entry),
        }
    }
}

/// GHC with these options. It cannot use the LLVM that lazyc is built with, so it is pointed at
/// version 14 where that is installed.
fn ghc(options: &[&str]) -> Command {
    let mut ghc = Command::new("ghc");
    ghc.args(options).args(["-w", "-package-env=-"]);
    let path = std::env::var_os("PATH").unwrap_or_default();
    let is_installed =
        |tool| std::env::split_paths(&path).any(|folder| folder.join(tool).is_file());
    if options.contains(&"-fllvm") && is_installed("opt-14") && is_installed("llc-14") {
        ghc.args(["-pgmlo", "opt-14", "-pgmlc", "llc-14"]);
    }
    ghc
}

/// Compiles an empty module, so that a missing LLVM is reported once and before any measuring.
fn check_llvm_for_ghc(plan: &Plan, folder: &Path) -> Result<(), String> {
    let source = folder.join("Empty.hs");
    fs::write(&source, "module Empty where\n")
        .map_err(|error| format!("cannot write {}: {error}", source.display()))?;
    match plan.tool(ghc(TUNED_GHC_OPTIONS).arg("-c").arg(source), folder) {
        Ok(_) => Ok(()),
        Err(problem) => Err(format!(
            "`--peer ghc-tuned` needs an LLVM that `ghc -fllvm` can use; Debian's package is \
             llvm-14\n{}",
            problem.message
        )),
    }
}

fn memory_reporter(trial: &Trial) -> Outcome<PathBuf> {
    let (source, object) = (trial.folder.join("memory.c"), trial.folder.join("memory.o"));
    let text = MEMORY_REPORTER.replace("VARIABLE", &format!("{STATISTICS_VARIABLE:?}"));
    fs::write(&source, text).map_err(|error| BuildFailed.because(error.to_string()))?;
    trial.tool(
        Command::new("cc")
            .args(["-fPIC", "-c"])
            .arg(source)
            .arg("-o")
            .arg(&object),
    )?;
    Ok(object)
}

fn build_twin(trial: &Trial, stem: PathBuf, entry: &mut Entry) -> Outcome<Runnable> {
    let (twin, executable) = (
        Path::new(".").join(trial.subject.path.with_extension("c")),
        stem.with_extension(EXECUTABLE),
    );
    if !twin.is_file() {
        let name = twin.file_name().unwrap_or_default().display();
        return Err(NotApplicable.because(format!("there is no {name} beside the program")));
    }
    let reporter = memory_reporter(trial)?;
    let build = trial.tool(
        Command::new("cc")
            .args(C_OPTIONS)
            .args([&twin, &reporter])
            .args(["-lm", "-o"])
            .arg(&executable),
    )?;
    (entry.build_seconds, entry.peer_options) = (Some(build.seconds), Some(C_OPTIONS.join(" ")));
    Ok(Runnable {
        words: vec![executable.into()],
        stem,
    })
}

/// Writes a lazy program as Haskell, and gives the file.
fn translate(trial: &Trial) -> Outcome<PathBuf> {
    let source = trial.folder.join("Main.hs");
    let mut emit = Command::new(&trial.plan.compiler);
    trial.tool(
        emit.args(["--emit=haskell", "-o"])
            .arg(&source)
            .arg("--")
            .arg(&trial.subject.path),
    )?;
    Ok(source)
}

/// Has GHC read a Haskell program as lazyc does.
fn add_original(ghc: &mut Command, module: &str, trial: &Trial) {
    let source = Path::new(".").join(&trial.subject.path);
    let mut search = OsString::from("-i");
    search.push(source.parent().unwrap_or(&source));
    // A bare `-i` takes the current folder off GHC's search path.
    ghc.arg("-i").arg(search);
    ghc.args(STANDING_EXTENSIONS.split(' ').map(|it| format!("-X{it}")));
    ghc.args(&trial.plan.haskell_flags);
    ghc.args(["-main-is", &format!("{module}.main")]);
    // GHC knows the extensions only in small letters.
    let ending = source.extension().unwrap_or_default().to_ascii_lowercase();
    ghc.arg("-x").arg(ending).arg(source);
}

fn build_haskell(
    trial: &Trial,
    options: &[&str],
    stem: PathBuf,
    entry: &mut Entry,
) -> Outcome<Runnable> {
    let executable = stem.with_extension(EXECUTABLE);
    let mut ghc = ghc(options);
    ghc.args(["-rtsopts", "-o"]).arg(&executable);
    // No file is left beside the source, and no peer finds another's objects.
    ghc.arg("-outputdir").arg(stem.with_extension("objects"));
    match &trial.subject.for_ghc {
        ForGhc::Nothing => {
            return Err(NotApplicable.because("GHC takes only Haskell and the lazy language"));
        }
        ForGhc::Translation => {
            ghc.arg(memory_reporter(trial)?).arg(translate(trial)?);
        }
        ForGhc::Original(module) => add_original(ghc.arg(memory_reporter(trial)?), module, trial),
    }
    entry.build_seconds = Some(trial.tool(&mut ghc)?.seconds);

    let statistics = format!("-t{}", stem.with_extension("rts").display());
    let mut attempts = Vec::new();
    for nursery in NURSERIES.repeat(NURSERY_TRIALS) {
        let for_runtime = ["+RTS", nursery, &statistics, "--machine-readable", "--RTS"];
        let words = [executable.clone().into()]
            .into_iter()
            .chain(for_runtime.map(Into::into))
            .collect();
        let runnable = Runnable {
            words,
            stem: stem.clone(),
        };
        attempts.push((trial.run(&runnable)?.sample.seconds, nursery, runnable));
    }
    attempts.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (_, nursery, runnable) = attempts.swap_remove(0);
    entry.peer_options = Some(format!("{} {nursery}", options.join(" ")));
    Ok(runnable)
}

/// Adds what GHC's runtime wrote, if the program was GHC's. Its lines look like
/// `,("num_GCs", "12")`.
pub fn read_ghc_statistics(stem: &Path, statistics: &mut Statistics) {
    let Ok(text) = fs::read_to_string(stem.with_extension("rts")) else {
        return;
    };
    let figure = |name: &str| {
        let line = text
            .lines()
            .find(|line| line.split('"').nth(1) == Some(name));
        line.and_then(|line| line.split('"').nth(3)?.parse().ok())
            .unwrap_or(0.0)
    };
    statistics.bytes_allocated = figure("bytes allocated") as u64;
    statistics.collections = figure("num_GCs") as u64;
    statistics.collector_nanoseconds = (figure("GC_wall_seconds") * 1e9) as u64;
}
