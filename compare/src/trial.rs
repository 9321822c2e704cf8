//! One program on its way through a comparison: how a variant of it is built, run once,
//! counted and sampled.

use crate::ProblemKind::{BuildFailed, Failed, Refused, TimedOut};
use crate::attribution::Executable;
use crate::probe::{Answer, EXECUTABLE, Tally};
use crate::process::{self, Finished, Stream};
use crate::{Entry, Line, Plan, Problem, Profile, Sample, Subject, Variant, peers};
use lazyc_runtime::{SAMPLES_VARIABLE, STATISTICS_VARIABLE, StackSample, Statistics};
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

/// A build may take this long, or as long as a run if that is more.
const BUILD_LIMIT: Duration = Duration::from_secs(300);

/// Counting slows a program, and so does running two at once. Such a run may take this many times
/// the limit.
const COUNTING_ALLOWANCE: u32 = 3;

/// With this many samples, a share is known to within five points in a hundred.
const ENOUGH_SAMPLES: usize = 400;

/// A program that is too short for that is sampled at most this many times as often as it is timed.
const SAMPLED_RUNS_PER_ROUND: usize = 3;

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
    /// The option that makes it differ from the timed build.
    extra_option: Option<&'static str>,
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
        words.extend(build.extra_option.map(OsString::from));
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
            extra_option: None,
            stem: self.folder.join(&entry.name),
        };
        let (answer, seconds) = self.probe("build", &build)?;
        entry.build_seconds = Some(seconds);
        entry.code_size = Some(answer.code_size);
        entry.counters.extend(answer.counters);
        Ok(self.runnable(build))
    }

    pub fn run(&self, runnable: &Runnable) -> Outcome<Run> {
        self.run_within(runnable, self.plan.run_limit(), None)
    }

    /// The run is sampled if it has a file for its `samples`.
    fn run_within(
        &self,
        runnable: &Runnable,
        limit: Duration,
        samples: Option<&Path>,
    ) -> Outcome<Run> {
        let figures = runnable.stem.with_extension("statistics");
        let mut command = command(&runnable.words);
        command
            .args(&self.subject.arguments)
            .env(STATISTICS_VARIABLE, &figures)
            .env(SAMPLES_VARIABLE, samples.unwrap_or(Path::new("")));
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
            extra_option: Some("--counting"),
            stem: self.folder.join(format!("{}-counting", entry.name)),
        };
        let (answer, _) = self.probe("build", &build)?;
        let limit = self.plan.run_limit() * COUNTING_ALLOWANCE;
        let run = self.run_within(&self.runnable(build), limit, None)?;
        for (name, count) in run.statistics.figures() {
            if !MEASUREMENTS.contains(&name) {
                entry.counters.insert(name.into(), count);
            }
        }
        entry.counters.extend(answer.counters);
        add_sites(entry, answer.sites, &run.statistics.sites);
        Ok(run.output)
    }

    /// Makes a build with line tables, which has the same code as the timed one, and samples it.
    /// If that goes wrong there is no profile, and the times still stand.
    pub fn profile(&self, variant: &Variant, name: &str, expected: &Stream) -> Option<Profile> {
        let build = Build {
            variant,
            extra_option: Some("-g"),
            stem: self.folder.join(format!("{name}-sampled")),
        };
        self.probe("build", &build).ok()?;
        let path = build.stem.with_extension(EXECUTABLE);
        let executable = Executable::read(&path, &self.subject.path)?;
        let file = build.stem.with_extension("samples");
        let runnable = self.runnable(build);
        let limit = self.plan.run_limit() * COUNTING_ALLOWANCE;
        let most_runs = SAMPLED_RUNS_PER_ROUND * self.plan.settings.runs;
        let (mut samples, mut runs) = (Vec::<StackSample>::new(), 0);
        while samples.len() < ENOUGH_SAMPLES && runs < most_runs {
            let run = self.run_within(&runnable, limit, Some(&file)).ok()?;
            if run.output != *expected {
                return None;
            }
            for line in fs::read_to_string(&file).ok()?.lines() {
                samples.push(line.parse().ok()?);
            }
            runs += 1;
        }
        let costs = executable.costs(&samples);
        Some(Profile { runs, costs })
    }

    pub fn list(&self, variant: &Variant, entry: &mut Entry) -> Outcome<()> {
        let build = Build {
            variant,
            extra_option: None,
            stem: self.folder.join(format!("{}-listing", entry.name)),
        };
        let (answer, _) = self.probe("list", &build)?;
        entry.code = answer.code;
        Ok(())
    }
}

/// Sums the sites' counts by counter, and keeps the lines that count most.
fn add_sites(entry: &mut Entry, sites: Vec<Tally>, counts: &[u64]) {
    let mut sums = BTreeMap::new();
    for (Tally { line, is_shared }, &count) in sites.into_iter().zip(counts) {
        if count == 0 {
            continue;
        }
        *entry.counters.entry(line.counter.clone()).or_default() += count;
        let key = (line.counter.clone(), line.file.clone(), line.line);
        let sum = sums.entry(key).or_insert(line);
        sum.count += count;
        if is_shared {
            sum.shared += count;
        }
    }
    let mut lines: Vec<Line> = sums.into_values().collect();
    lines.sort_by_key(|line| std::cmp::Reverse(line.count));
    for line in lines {
        let rivals = entry.lines.iter();
        if rivals.filter(|kept| kept.counter == line.counter).count() < BLAMED_LINES {
            entry.lines.push(line);
        }
    }
}
