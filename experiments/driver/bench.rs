//! What every section needs: a working folder, `lazyc compare`, timed commands, and the docs.

use crate::document::Document;
use crate::figures::joined;
use lazyc::Language;
use lazyc_compare::process::{self, Finished};
use lazyc_compare::statistics::{self, Estimate, MIN_RUNS};
use lazyc_compare::{ProblemKind, Report};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Mutex;
use std::time::Duration;

pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

pub const LIMIT: Duration = Duration::from_secs(30);

/// A median of three is safe from one disturbed run, but has no confidence interval.
pub const FEW_RUNS: usize = 3;

/// Short runs are cheap, and the most disturbed.
pub const MANY_RUNS: usize = 11;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// A trial of the driver, whose figures mean nothing.
    Quick,
    Usual,
    /// A confidence interval for every time, and more programs.
    Thorough,
}

/// One call of `lazyc compare`, which measures some of a program's entries.
#[derive(Clone)]
pub struct Part {
    pub options: String,
    pub runs: usize,
}

pub struct Bench {
    effort: Effort,
    /// Whether a comparison that is stored, and has no fault, is used again.
    resumes: bool,
    /// Holds the generated programs, and each comparison's JSON.
    pub folder: PathBuf,
    pub document: Document,
    /// A line for each entry that went wrong.
    faults: Mutex<Vec<String>>,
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
            faults: Mutex::default(),
        })
    }

    pub fn is_quick(&self) -> bool {
        self.effort == Effort::Quick
    }

    /// What this run's effort takes, of the choices for a quick, a usual and a thorough one.
    pub fn by_effort<T>(&self, quick: T, usual: T, thorough: T) -> T {
        match self.effort {
            Effort::Quick => quick,
            Effort::Usual => usual,
            Effort::Thorough => thorough,
        }
    }

    /// How many runs to make of what usually gets so many.
    pub fn runs(&self, usual: usize) -> usize {
        self.by_effort(1, usual, usual.max(MIN_RUNS))
    }

    pub fn part(&self, options: &str, usual_runs: usize) -> Part {
        Part {
            options: options.into(),
            runs: self.runs(usual_runs),
        }
    }

    /// Both regimes. The options of `visible` are for that one only.
    pub fn regimes(&self, options: &str, visible: &str, visible_runs: usize) -> Vec<Part> {
        vec![
            self.part(&format!("{options} {visible}"), visible_runs),
            self.part(&format!("{options} --generics=opaque"), FEW_RUNS),
        ]
    }

    pub fn faults(&self) -> Vec<String> {
        self.faults.lock().expect("no holder panics").clone()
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

    pub fn save(&self, file: &str, text: &str) -> Result<PathBuf> {
        let path = self.folder.join(file);
        fs::write(&path, text)?;
        Ok(path)
    }

    /// Measures each program, and keeps one report of all under this name. A program's parts follow
    /// each other, so that a drift of the machine hardly comes between them.
    ///
    /// An entry that is refused or fails stays in the report, with its problem and no figures.
    pub fn measure(
        &self,
        name: &str,
        paths: &[PathBuf],
        parts_of: impl Fn(&Path) -> Vec<Part>,
    ) -> Result<Report> {
        let _ = fs::remove_file(self.json(name));
        let mut programs = Vec::new();
        for path in paths {
            eprintln!("{}", path.display());
            let file = path.file_name().unwrap_or_default().display();
            let (mut reports, mut entries) = (Vec::new(), Vec::new());
            for (index, part) in parts_of(path).iter().enumerate() {
                let mut report = self.compare(&format!("{name}-{file}-{index}"), path, part)?;
                entries.append(&mut report.programs[0].entries);
                reports.push(report);
            }
            let mut whole = reports.into_iter().next().ok_or("there is no part")?;
            whole.programs[0].entries = entries;
            programs.push(whole);
        }
        let report = joined(programs).ok_or("there is no program")?;
        fs::write(self.json(name), report.to_json())?;
        Ok(report)
    }

    /// Runs `lazyc compare` on one program, and notes what went wrong.
    pub fn compare(&self, name: &str, path: &Path, part: &Part) -> Result<Report> {
        if self.resumes
            && let Ok(report) = self.stored(name)
            && report.settings.runs == part.runs
            && faults_in(&report).is_empty()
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
            .args(["--no-code", "--no-profile", "--no-warm-up"])
            .arg(format!("--runs={}", part.runs))
            .args(part.options.split_whitespace())
            .stdin(Stdio::null())
            .stdout(table)
            .status()?;
        if !self.json(name).exists() {
            return Err(format!("`lazyc compare` ended with {status}").into());
        }
        let report = self.stored(name)?;
        for fault in faults_in(&report) {
            eprintln!("error: {fault}");
            self.faults.lock().expect("no holder panics").push(fault);
        }
        Ok(report)
    }

    fn json(&self, name: &str) -> PathBuf {
        self.folder.join(format!("{name}.json"))
    }

    /// The report that was last kept under this name.
    pub fn stored(&self, name: &str) -> Result<Report> {
        let bytes =
            fs::read(self.json(name)).map_err(|_| format!("run the section `{name}` first"))?;
        // Not `Report::from_json`, which wants equally many samples of every entry.
        Ok(serde_json::from_slice(&bytes)?)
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

    /// The median time of each command, over a few interleaved rounds.
    pub fn time<const N: usize>(&self, mut commands: [Command; N]) -> Result<[Estimate; N]> {
        let mut samples = [const { Vec::new() }; N];
        for _ in 0..self.runs(FEW_RUNS) {
            for (command, samples) in commands.iter_mut().zip(&mut samples) {
                samples.push(self.run(command)?.seconds);
            }
        }
        Ok(samples.map(|samples| statistics::median(samples).expect("there is at least one run")))
    }
}

/// A strategy may refuse a program, and a peer may have no version of it. Any other problem is a
/// fault.
fn faults_in(report: &Report) -> Vec<String> {
    let mut faults = Vec::new();
    for program in &report.programs {
        if let Some(error) = &program.error {
            faults.push(format!("{}: {error}", program.name));
        }
        for entry in &program.entries {
            if let Some(problem) = &entry.problem
                && ![ProblemKind::Refused, ProblemKind::NotApplicable].contains(&problem.kind)
            {
                let (program, entry) = (&program.name, &entry.name);
                faults.push(format!("{program} under {entry}: {}", problem.message));
            }
        }
    }
    faults
}
