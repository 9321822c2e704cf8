//! What every section needs: a working folder, `lazyc compare`, timed commands, and the docs.

use crate::document::Document;
use lazyc_compare::process::{self, Finished};
use lazyc_compare::statistics::{self, Estimate, MIN_RUNS};
use lazyc_compare::{Program, Report};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

pub const LIMIT: Duration = Duration::from_secs(30);

pub struct Bench {
    pub is_quick: bool,
    /// Holds the generated programs, and each comparison's JSON.
    pub folder: PathBuf,
    pub document: Document,
}

/// The compiler of this checkout, unless the variable `LAZYC` names another.
pub fn lazyc() -> Command {
    Command::new(std::env::var_os("LAZYC").unwrap_or(env!("CARGO_BIN_EXE_lazyc").into()))
}

/// A program's file name without its extension.
pub fn stem(program: &Program) -> &str {
    Path::new(&program.name)
        .file_stem()
        .and_then(|stem| stem.to_str())
        .unwrap_or_default()
}

impl Bench {
    pub fn new(is_quick: bool) -> Result<Self> {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(if is_quick {
            "bench-quick"
        } else {
            "bench"
        });
        fs::create_dir_all(&folder)?;
        let document = Document {
            root: if is_quick { folder.clone() } else { ".".into() },
        };
        Ok(Self {
            is_quick,
            folder,
            document,
        })
    }

    /// In a quick run, one.
    pub fn runs(&self, wanted: usize) -> usize {
        if self.is_quick {
            1
        } else {
            wanted.max(MIN_RUNS)
        }
    }

    /// The programs in a folder of `experiments`. In a quick run, the first two.
    pub fn experiments(&self, group: &str) -> Result<Vec<PathBuf>> {
        let entries = fs::read_dir(Path::new("experiments").join(group))?;
        let mut paths = entries
            .map(|entry| Ok(entry?.path()))
            .collect::<Result<Vec<_>>>()?;
        paths.retain(|path| {
            path.extension()
                .is_some_and(|found| ["lazy", "tig", "itig"].iter().any(|own| found == *own))
        });
        paths.sort();
        paths.truncate(if self.is_quick { 2 } else { usize::MAX });
        Ok(paths)
    }

    pub fn save(&self, name: &str, text: &str) -> Result<PathBuf> {
        let path = self.folder.join(format!("{name}.lazy"));
        fs::write(&path, text)?;
        Ok(path)
    }

    /// Fails unless every entry was measured, so that no mean leaves a program out in silence.
    pub fn compare(
        &self,
        name: &str,
        paths: &[PathBuf],
        runs: usize,
        options: &str,
    ) -> Result<Report> {
        let mut command = lazyc();
        command
            .arg("compare")
            .args(paths)
            .arg("--json")
            .arg(self.folder.join(format!("{name}.json")));
        command.args([
            "--no-code",
            &format!("--runs={runs}"),
            &format!("--timeout={}", LIMIT.as_secs()),
        ]);
        let table = fs::File::create(self.folder.join(format!("{name}.txt")))?;
        let status = command
            .args(options.split_whitespace())
            .stdin(Stdio::null())
            .stdout(table)
            .status()?;
        if !status.success() {
            return Err(format!("`lazyc compare` ended with {status}").into());
        }
        self.stored(name)
    }

    /// The report that the last comparison of this name made.
    pub fn stored(&self, name: &str) -> Result<Report> {
        let bytes = fs::read(self.folder.join(format!("{name}.json")))
            .map_err(|_| format!("run the section `{name}` first"))?;
        let report = Report::from_json(&bytes)?;
        for program in &report.programs {
            let problem = |entry: &lazyc_compare::Entry| {
                Some(format!(
                    "{}: {}",
                    entry.name,
                    entry.problem.as_ref()?.message
                ))
            };
            if let Some(fault) = program
                .error
                .clone()
                .or_else(|| program.entries.iter().find_map(problem))
            {
                return Err(format!("{}: {fault}", program.name).into());
            }
        }
        Ok(report)
    }

    pub fn run(&self, command: &mut Command) -> Result<Finished> {
        let finished = process::run(command, Stdio::null(), LIMIT)?;
        if finished.status.success() {
            Ok(finished)
        } else {
            Err(format!("{command:?}: {}", finished.complaint()).into())
        }
    }

    /// The median time of each command, over interleaved rounds after a warm-up.
    pub fn time<const N: usize>(
        &self,
        runs: usize,
        mut commands: [Command; N],
    ) -> Result<[Estimate; N]> {
        let mut samples = [const { Vec::new() }; N];
        for _ in 0..=self.runs(runs) {
            for (command, samples) in commands.iter_mut().zip(&mut samples) {
                samples.push(self.run(command)?.seconds);
            }
        }
        Ok(samples.map(|samples| {
            statistics::median(samples.into_iter().skip(1)).expect("there is at least one run")
        }))
    }
}
