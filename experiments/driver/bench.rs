//! What every section needs: a working folder, `lazyc compare`, timed commands, and the docs.

use crate::document::Document;
use crate::figures::joined;
use lazyc::{Generics, Language};
use lazyc_compare::Report;
use lazyc_compare::process::{self, Finished};
use lazyc_compare::statistics::{self, Estimate, MIN_RUNS};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

pub const LIMIT: Duration = Duration::from_secs(30);

/// Runs with opaque generics are slower, and their differences larger, so they get fewer. A median
/// of three is safe from one disturbed run, but has no confidence interval.
const OPAQUE_RUNS: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// A trial of the driver, whose figures mean nothing.
    Quick,
    Usual,
    /// A confidence interval for every time, and every lazy program for the passes.
    Thorough,
}

pub struct Bench {
    pub effort: Effort,
    /// Whether a comparison that is stored, and has no fault, is used again.
    resumes: bool,
    /// Holds the generated programs, and each comparison's JSON.
    pub folder: PathBuf,
    pub document: Document,
}

/// The compiler of this checkout, unless the variable `LAZYC` names another.
pub fn lazyc() -> Command {
    Command::new(std::env::var_os("LAZYC").unwrap_or(env!("CARGO_BIN_EXE_lazyc").into()))
}

impl Bench {
    pub fn new(effort: Effort, resumes: bool) -> Result<Self> {
        let temporary = Path::new(env!("CARGO_TARGET_TMPDIR"));
        let (folder, root) = match effort {
            Effort::Quick => (temporary.join("bench-quick"), temporary.join("bench-quick")),
            _ => (temporary.join("bench"), ".".into()),
        };
        fs::create_dir_all(&folder)?;
        Ok(Self {
            effort,
            resumes,
            folder,
            document: Document { root },
        })
    }

    pub fn is_quick(&self) -> bool {
        self.effort == Effort::Quick
    }

    /// Enough for a confidence interval.
    pub fn runs(&self) -> usize {
        if self.is_quick() { 1 } else { MIN_RUNS }
    }

    /// The programs in a folder of `experiments`. In a quick run, the first.
    pub fn experiments(&self, group: &str) -> Result<Vec<PathBuf>> {
        let mut paths = Vec::new();
        for entry in fs::read_dir(Path::new("experiments").join(group))? {
            paths.push(entry?.path());
        }
        paths.retain(|path| Language::by_extension(path).is_some());
        paths.sort();
        if self.is_quick() {
            paths.truncate(1);
        }
        Ok(paths)
    }

    pub fn save(&self, name: &str, text: &str) -> Result<PathBuf> {
        let path = self.folder.join(format!("{name}.lazy"));
        fs::write(&path, text)?;
        Ok(path)
    }

    /// Measures programs in both regimes, and keeps the report under this name. A program's two
    /// comparisons follow each other, so that a drift of the machine hardly comes between them.
    /// The options of `visible` are for that regime only.
    pub fn compare_regimes(
        &self,
        name: &str,
        paths: &[PathBuf],
        runs: usize,
        options: &str,
        visible: &str,
    ) -> Result<Report> {
        let opaque_runs = match self.effort {
            Effort::Thorough => runs,
            _ => runs.min(OPAQUE_RUNS),
        };
        self.compare_each(name, paths, |name, path| {
            let [first, second] = Generics::ALL.map(|regime| format!("{name}-{}", regime.name()));
            let mut report = self.compare(&first, path, runs, &format!("{options} {visible}"))?;
            let opaque = format!("{options} --generics=opaque");
            let mut opaque = self.compare(&second, path, opaque_runs, &opaque)?;
            let entries = &mut report.programs[0].entries;
            entries.append(&mut opaque.programs[0].entries);
            Ok(report)
        })
    }

    /// Joins a comparison of each program into one report, which is kept under this name. If one
    /// fails there is none, so that no mean leaves a program out in silence. The rest are still
    /// made, for `--resume`.
    pub fn compare_each(
        &self,
        name: &str,
        paths: &[PathBuf],
        compare: impl Fn(&str, &Path) -> Result<Report>,
    ) -> Result<Report> {
        let _ = fs::remove_file(self.json(name));
        let (mut reports, mut faults) = (Vec::new(), Vec::new());
        for path in paths {
            eprintln!("{}", path.display());
            let file = path.file_name().unwrap_or_default().display();
            match compare(&format!("{name}-{file}"), path) {
                Ok(report) => reports.push(report),
                Err(fault) => {
                    eprintln!("error: {fault}");
                    faults.push(file.to_string());
                }
            }
        }
        if !faults.is_empty() {
            return Err(format!("not measured: {}", faults.join(", ")).into());
        }
        let report = joined(reports).ok_or("there is no program")?;
        fs::write(self.json(name), report.to_json())?;
        Ok(report)
    }

    /// Runs `lazyc compare` on one program. Fails unless every entry was measured.
    pub fn compare(&self, name: &str, path: &Path, runs: usize, options: &str) -> Result<Report> {
        if self.resumes
            && let Ok(report) = self.stored(name)
            && report.settings.runs == runs
        {
            return Ok(report);
        }
        let _ = fs::remove_file(self.json(name));
        let table = fs::File::create(self.folder.join(format!("{name}.txt")))?;
        let status = lazyc()
            .arg("compare")
            .arg(path)
            .arg("--json")
            .arg(self.json(name))
            .args(["--no-code", "--no-warm-up"])
            .arg(format!("--runs={runs}"))
            .arg(format!("--timeout={}", LIMIT.as_secs()))
            .args(options.split_whitespace())
            .stdin(Stdio::null())
            .stdout(table)
            .status()?;
        if !self.json(name).exists() {
            return Err(format!("`lazyc compare` ended with {status}").into());
        }
        self.stored(name)
    }

    fn json(&self, name: &str) -> PathBuf {
        self.folder.join(format!("{name}.json"))
    }

    /// The report that was last kept under this name.
    pub fn stored(&self, name: &str) -> Result<Report> {
        let bytes =
            fs::read(self.json(name)).map_err(|_| format!("run the section `{name}` first"))?;
        // Not `Report::from_json`, which wants equally many samples of every entry.
        let report: Report = serde_json::from_slice(&bytes)?;
        for program in &report.programs {
            if let Some(error) = &program.error {
                return Err(format!("{}: {error}", program.name).into());
            }
            for entry in &program.entries {
                if let Some(problem) = &entry.problem {
                    let (program, entry) = (&program.name, &entry.name);
                    return Err(format!("{program} under {entry}: {}", problem.message).into());
                }
            }
        }
        Ok(report)
    }

    pub fn run(&self, command: &mut Command) -> Result<Finished> {
        self.run_within(command, LIMIT)
    }

    pub fn run_within(&self, command: &mut Command, limit: Duration) -> Result<Finished> {
        let finished = process::run(command, Stdio::null(), limit)?;
        if finished.status.success() {
            Ok(finished)
        } else {
            Err(format!("{command:?}: {}", finished.complaint()).into())
        }
    }

    /// The median time of each command, over interleaved rounds after a warm-up.
    pub fn time<const N: usize>(&self, mut commands: [Command; N]) -> Result<[Estimate; N]> {
        let mut samples = [const { Vec::new() }; N];
        for _ in 0..=self.runs() {
            for (command, samples) in commands.iter_mut().zip(&mut samples) {
                samples.push(self.run(command)?.seconds);
            }
        }
        Ok(samples.map(|samples| {
            statistics::median(samples.into_iter().skip(1)).expect("there is at least one run")
        }))
    }
}
