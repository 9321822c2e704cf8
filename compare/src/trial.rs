//! One program on its way through a comparison: how a variant of it is built, run once, and
//! counted.

use crate::ProblemKind::{BuildFailed, Failed, Refused, TimedOut};
use crate::probe::{Answer, EXECUTABLE};
use crate::process::{self, Finished, Stream};
use crate::{Entry, Line, Plan, Problem, Sample, Subject, Variant, peers, units};
use lazyc_runtime::{STATISTICS_VARIABLE, Statistics};
use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

/// A build may take this long, or as long as a run if that is more.
const BUILD_LIMIT: Duration = Duration::from_secs(300);

/// Counting slows a program, so its run may take this many times the limit.
const COUNTING_ALLOWANCE: u32 = 3;

/// How many lines are kept for each counter.
const BLAMED_LINES: usize = 30;

/// The runtime's figures that differ from run to run. They belong to samples, not to counters.
const MEASUREMENTS: [&str; 2] = ["collector_nanoseconds", "peak_resident_bytes"];

pub type Outcome<T> = Result<T, Problem>;

pub struct Trial<'a> {
    pub plan: &'a Plan,
    pub subject: &'a Subject,
    pub folder: &'a Path,
}

/// A command that runs the program.
#[derive(Clone)]
pub struct Runnable {
    pub words: Vec<OsString>,
    /// Where it leaves its figures, as this path with some extension.
    pub stem: PathBuf,
}

pub struct Run {
    pub sample: Sample,
    pub output: Stream,
    pub statistics: Statistics,
}

/// One request to the compiler.
struct Build<'a> {
    variant: &'a Variant,
    counting: bool,
    /// The file that takes the answer. The executable has the same name, with an extension.
    stem: PathBuf,
}

impl Plan {
    fn run_limit(&self) -> Duration {
        Duration::from_secs_f64(self.settings.timeout_seconds)
    }

    /// Runs a compiler. Its temporary files go into `folder`, as it cannot remove them if killed.
    pub(crate) fn tool(&self, command: &mut Command, folder: &Path) -> Outcome<Finished> {
        let name = command.get_program().to_string_lossy().into_owned();
        let limit = self.run_limit().max(BUILD_LIMIT);
        match process::run(command.env("TMPDIR", folder), Stdio::null(), limit) {
            Ok(finished) if finished.status.success() => Ok(finished),
            Ok(finished) if finished.timed_out => {
                Err(TimedOut.because(format!("the build took over {limit:?}")))
            }
            Ok(finished) => Err(BuildFailed.because(finished.complaint())),
            Err(error) => Err(BuildFailed.because(format!("cannot run `{name}`: {error}"))),
        }
    }
}

fn command(words: &[OsString]) -> Command {
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]);
    command
}

fn read_answer(stem: &Path) -> Option<Answer> {
    serde_json::from_slice(&fs::read(stem).ok()?).ok()
}

impl Trial<'_> {
    pub fn tool(&self, command: &mut Command) -> Outcome<Finished> {
        self.plan.tool(command, self.folder)
    }

    fn probe_words(&self, action: &str, build: &Build) -> Vec<OsString> {
        let mut words = vec![
            self.plan.compiler.clone().into(),
            "probe".into(),
            action.into(),
            build.stem.clone().into(),
        ];
        words.extend(self.plan.compiler_options.iter().map(OsString::from));
        words.extend(self.plan.haskell_flags.iter().cloned());
        words.extend(build.variant.options.iter().map(OsString::from));
        if build.counting {
            words.push("--counting".into());
        }
        words.extend(["--".into(), self.subject.path.clone().into()]);
        words
    }

    /// The compiler's answer, and the seconds that it took.
    fn probe(&self, action: &str, build: &Build) -> Outcome<(Answer, f64)> {
        let finished = self.tool(&mut command(&self.probe_words(action, build)))?;
        let answer = read_answer(&build.stem)
            .ok_or_else(|| BuildFailed.because("the compiler gave no answer"))?;
        match answer.refusal {
            Some(refusal) => Err(Refused.because(refusal)),
            None => Ok((answer, finished.seconds)),
        }
    }

    fn runnable(&self, build: Build) -> Runnable {
        let words = if self.plan.settings.native {
            vec![build.stem.with_extension(EXECUTABLE).into()]
        } else {
            self.probe_words("interpret", &build)
        };
        Runnable {
            words,
            stem: build.stem,
        }
    }

    /// Makes the build that is timed.
    pub fn build(&self, variant: &Variant, entry: &mut Entry) -> Outcome<Runnable> {
        let build = Build {
            variant,
            counting: false,
            stem: self.folder.join(&entry.name),
        };
        let (answer, seconds) = self.probe("build", &build)?;
        entry.build_seconds = Some(seconds);
        entry.code_size = Some(answer.code_size);
        entry.counters.extend(answer.counters);
        Ok(self.runnable(build))
    }

    pub fn run(&self, runnable: &Runnable) -> Outcome<Run> {
        self.run_within(runnable, self.plan.run_limit())
    }

    fn run_within(&self, runnable: &Runnable, limit: Duration) -> Outcome<Run> {
        let figures = runnable.stem.with_extension("statistics");
        let mut command = command(&runnable.words);
        command
            .args(&self.subject.arguments)
            .env(STATISTICS_VARIABLE, &figures);
        let input = match &self.subject.input {
            Some(path) => File::open(path).map(Stdio::from),
            None => Ok(Stdio::null()),
        };
        let finished = input
            .and_then(|input| process::run(&mut command, input, limit))
            .map_err(|error| Failed.because(format!("cannot start it: {error}")))?;
        if finished.timed_out {
            return Err(TimedOut.because(format!(
                "still running after {limit:?}; --timeout sets the limit"
            )));
        }
        if !finished.status.success() {
            return Err(Failed.because(finished.complaint()));
        }
        let mut statistics: Statistics = fs::read_to_string(figures)
            .ok()
            .and_then(|text| text.parse().ok())
            .unwrap_or_default();
        peers::read_ghc_statistics(&runnable.stem, &mut statistics);
        let sample = Sample {
            seconds: read_answer(&runnable.stem)
                .and_then(|answer| answer.run_seconds)
                .unwrap_or(finished.seconds),
            processor_seconds: finished.processor_seconds,
            collector_seconds: Some(statistics.collector_nanoseconds as f64 / 1e9),
            peak_bytes: Some(statistics.peak_resident_bytes).filter(|&bytes| bytes > 0),
        };
        Ok(Run {
            sample,
            output: finished.output,
            statistics,
        })
    }

    /// Makes and runs the counting build, and gives its output.
    pub fn count(&self, variant: &Variant, entry: &mut Entry) -> Outcome<Stream> {
        let build = Build {
            variant,
            counting: true,
            stem: self.folder.join(format!("{}-counting", entry.name)),
        };
        let (answer, _) = self.probe("build", &build)?;
        let limit = self.plan.run_limit() * COUNTING_ALLOWANCE;
        let run = self.run_within(&self.runnable(build), limit)?;
        for (name, count) in run.statistics.figures() {
            if !MEASUREMENTS.contains(&name) {
                entry.counters.insert(name.into(), count);
            }
        }
        entry.counters.extend(answer.counters);
        add_sites(entry, answer.sites, &run.statistics.sites);
        Ok(run.output)
    }

    pub fn list(&self, variant: &Variant, entry: &mut Entry) -> Outcome<()> {
        let build = Build {
            variant,
            counting: false,
            stem: self.folder.join(format!("{}-listing", entry.name)),
        };
        let (answer, _) = self.probe("list", &build)?;
        entry.code = answer.code;
        Ok(())
    }
}

/// Sums the sites' counts by counter, and keeps the lines that count most.
fn add_sites(entry: &mut Entry, sites: Vec<Line>, counts: &[u64]) {
    let mut lines = Vec::new();
    for (site, &count) in sites.into_iter().zip(counts) {
        if count > 0 {
            *entry.counters.entry(site.counter.clone()).or_default() += count;
            lines.push(Line {
                count,
                text: units::shorten(&site.text, 200),
                ..site
            });
        }
    }
    lines.sort_by_key(|line| std::cmp::Reverse(line.count));
    for line in lines {
        let rivals = entry.lines.iter();
        if rivals.filter(|kept| kept.counter == line.counter).count() < BLAMED_LINES {
            entry.lines.push(line);
        }
    }
}
