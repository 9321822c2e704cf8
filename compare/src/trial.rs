//! One program on its way through a comparison: how it is built under a strategy, run once, and counted.

use crate::ProblemKind::{BuildFailed, Failed, Refused, TimedOut};
use crate::probe::{Answer, EXECUTABLE};
use crate::process::{self, Finished, Stream};
use crate::{Entry, Line, Plan, Problem, Sample, Subject, peers, units};
use lazyc_runtime::{STATISTICS_VARIABLE, Statistics};
use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

const BUILD_LIMIT: Duration = Duration::from_secs(300);

/// Counting slows a program, so its run may take this many times the limit.
const COUNTING_ALLOWANCE: u32 = 3;

/// How many lines are kept for each counter.
const BLAMED_LINES: usize = 30;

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

/// Runs a compiler.
pub fn tool(command: &mut Command) -> Outcome<Finished> {
    let name = command.get_program().to_string_lossy().into_owned();
    match process::run(command, Stdio::null(), BUILD_LIMIT) {
        Ok(finished) if finished.status.success() => Ok(finished),
        Ok(finished) if finished.timed_out() => {
            Err(TimedOut.because(format!("the build took over {BUILD_LIMIT:?}")))
        }
        Ok(finished) => Err(BuildFailed.because(finished.complaint())),
        Err(error) => Err(BuildFailed.because(format!("cannot run `{name}`: {error}"))),
    }
}

pub fn command(words: &[OsString]) -> Command {
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]);
    command
}

fn read_answer(stem: &Path) -> Option<Answer> {
    serde_json::from_slice(&fs::read(stem).ok()?).ok()
}

impl Trial<'_> {
    fn probe_words(
        &self,
        action: &str,
        stem: &Path,
        strategy: &str,
        counting: bool,
    ) -> Vec<OsString> {
        let mut words = vec![
            self.plan.compiler.clone().into(),
            "probe".into(),
            action.into(),
            stem.into(),
        ];
        words.extend(self.plan.compiler_options.iter().map(OsString::from));
        words.extend(counting.then(|| "--counting".into()));
        words.extend([
            format!("--repr={strategy}").into(),
            "--".into(),
            self.subject.path.clone().into(),
        ]);
        words
    }

    fn probe(
        &self,
        action: &str,
        stem: &Path,
        strategy: &str,
        counting: bool,
    ) -> Outcome<(Answer, f64)> {
        let finished = tool(&mut command(
            &self.probe_words(action, stem, strategy, counting),
        ))?;
        let answer =
            read_answer(stem).ok_or_else(|| BuildFailed.because("the compiler gave no answer"))?;
        answer
            .refusal
            .clone()
            .map_or(Ok((answer, finished.seconds)), |refusal| {
                Err(Refused.because(refusal))
            })
    }

    fn runnable(&self, stem: PathBuf, strategy: &str, counting: bool) -> Runnable {
        let words = if self.plan.settings.native {
            vec![stem.with_extension(EXECUTABLE).into()]
        } else {
            self.probe_words("interpret", &stem, strategy, counting)
        };
        Runnable { words, stem }
    }

    /// Makes the build that is timed.
    pub fn build(&self, strategy: &str, entry: &mut Entry) -> Outcome<Runnable> {
        let stem = self.folder.join(&entry.name);
        let (answer, seconds) = self.probe("build", &stem, strategy, false)?;
        (entry.build_seconds, entry.code_size) = (Some(seconds), Some(answer.code_size));
        entry.counters.insert("instances".into(), answer.instances);
        Ok(self.runnable(stem, strategy, false))
    }

    pub fn run(&self, runnable: &Runnable) -> Outcome<Run> {
        self.run_within(runnable, 1)
    }

    fn run_within(&self, runnable: &Runnable, allowance: u32) -> Outcome<Run> {
        let limit = Duration::from_secs_f64(self.plan.settings.timeout_seconds) * allowance;
        let figures = runnable.stem.with_extension("statistics");
        let mut command = command(&runnable.words);
        command
            .args(&self.plan.arguments)
            .env(STATISTICS_VARIABLE, &figures);
        let input = self
            .subject
            .input
            .as_ref()
            .map_or(Ok(Stdio::null()), |path| File::open(path).map(Stdio::from));
        let finished = input.and_then(|input| process::run(&mut command, input, limit));
        let finished =
            finished.map_err(|error| Failed.because(format!("cannot start it: {error}")))?;
        if finished.timed_out() {
            return Err(TimedOut.because(format!(
                "still running after {limit:?}; --timeout sets the limit"
            )));
        } else if !finished.status.success() {
            return Err(Failed.because(finished.complaint()));
        }
        let statistics = fs::read_to_string(figures)
            .ok()
            .and_then(|text| text.parse().ok());
        let mut statistics: Statistics = statistics.unwrap_or_default();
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
    pub fn count(&self, strategy: &str, entry: &mut Entry) -> Outcome<Stream> {
        let stem = self.folder.join(format!("{}-counting", entry.name));
        let (answer, _) = self.probe("build", &stem, strategy, true)?;
        let run = self.run_within(&self.runnable(stem, strategy, true), COUNTING_ALLOWANCE)?;
        let is_count = |(name, _): &(&str, u64)| {
            !["collector_nanoseconds", "peak_resident_bytes"].contains(name)
        };
        let totals = run.statistics.figures().into_iter().filter(is_count);
        entry.counters.extend(
            totals
                .chain(crate::analysis::SITED.map(|(name, _)| (name, 0)))
                .map(|(name, count)| (name.into(), count)),
        );
        let counted = |(site, &count): (Line, &u64)| Line {
            count,
            text: units::shorten(&site.text, 200),
            ..site
        };
        let mut lines: Vec<Line> = answer
            .sites
            .into_iter()
            .zip(&run.statistics.sites)
            .map(counted)
            .collect();
        lines.sort_by_key(|line| std::cmp::Reverse(line.count));
        for line in lines.into_iter().filter(|line| line.count > 0) {
            *entry.counters.entry(line.counter.clone()).or_default() += line.count;
            if entry
                .lines
                .iter()
                .filter(|kept| kept.counter == line.counter)
                .count()
                < BLAMED_LINES
            {
                entry.lines.push(line);
            }
        }
        Ok(run.output)
    }

    pub fn list(&self, strategy: &str, entry: &mut Entry) -> Outcome<()> {
        entry.code = self
            .probe(
                "list",
                &self.folder.join(format!("{}-listing", entry.name)),
                strategy,
                false,
            )?
            .0
            .code;
        Ok(())
    }
}
