//! From a plan to a report: build, check the outputs, time in interleaved rounds, and then count
//! and sample.
//!
//! Nothing else runs while a build or a run is being timed. A problem ends one entry, never the
//! comparison.

use crate::ProblemKind::Disagrees;
use crate::findings::SHORT_SECONDS;
use crate::leftovers::Scratch;
use crate::process::Stream;
use crate::report::FORMAT_VERSION;
use crate::trial::{Outcome, Run, Runnable, Trial};
use crate::{Entry, Machine, Problem, Program, Report, Settings, units};
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Mutex;

pub struct Plan {
    /// The `lazyc` executable, and the options that every build gets.
    pub compiler: PathBuf,
    pub compiler_options: Vec<String>,
    pub versions: BTreeMap<String, String>,
    /// One may be there twice, to see the noise.
    pub variants: Vec<Variant>,
    pub peers: Vec<Peer>,
    pub settings: Settings,
    /// How Haskell is to be read, in flags that both lazyc and GHC take.
    pub haskell_flags: Vec<OsString>,
    pub counters: bool,
    pub listings: bool,
    pub profiles: bool,
}

/// One way of building with lazyc: a strategy, and whatever else is varied.
pub struct Variant {
    /// It also names files, so it holds no dot or slash.
    pub name: String,
    /// Those of the compiler's options that make this variant.
    pub options: Vec<String>,
    /// Then programs in other languages have no such entry.
    pub is_for_haskell_only: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Peer {
    Ghc,
    /// GHC with its LLVM back end, and specialising across modules.
    GhcTuned,
    C,
}

/// What GHC can be given of a program.
pub enum ForGhc {
    Nothing,
    /// What `lazyc --emit=haskell` makes of it.
    Translation,
    /// Its own source, which is the module of this name.
    Original(String),
}

/// A program to measure.
pub struct Subject {
    pub path: PathBuf,
    pub for_ghc: ForGhc,
    /// The file that is its standard input.
    pub input: Option<PathBuf>,
    pub arguments: Vec<OsString>,
    /// Its part of the report, without entries. If that has an error, it is not measured.
    pub heading: Program,
}

/// Hears what share of the work is done, and what is being done now.
type Progress<'a> = &'a (dyn Fn(f64, &str) + Sync);

pub fn measure(plan: &Plan, subjects: &[Subject], progress: Progress) -> Result<Report, String> {
    let machine = Machine::this_one();
    let mut versions = plan.versions.clone();
    for peer in &plan.peers {
        versions.insert(peer.name().into(), peer.version(plan)?);
    }
    let mut programs = Vec::new();
    for (index, subject) in subjects.iter().enumerate() {
        let mut program = subject.heading.clone();
        if program.error.is_none() {
            let folder = Scratch::new()?;
            let progress = |share: f64, doing: &str| {
                let doing = units::plain(&format!("{}: {doing}", subject.heading.name));
                progress((index as f64 + share) / subjects.len() as f64, &doing);
            };
            program.entries = entries(
                &Trial {
                    plan,
                    subject,
                    folder: folder.path(),
                },
                &progress,
            );
        }
        programs.push(program);
    }
    Ok(Report {
        format_version: FORMAT_VERSION,
        machine,
        versions,
        settings: plan.settings.clone(),
        programs,
    })
}

#[derive(Clone, Copy)]
enum Builder<'a> {
    Lazyc(&'a Variant),
    Peer(Peer),
}

impl Builder<'_> {
    /// Adds a timed run to an entry.
    fn record(self, run: &Run, entry: &mut Entry) {
        let mut sample = run.sample;
        match self {
            Self::Lazyc(_) => {}
            Self::Peer(Peer::C) => sample.collector_seconds = None,
            // GHC has no counting build: its runtime always counts.
            Self::Peer(Peer::Ghc | Peer::GhcTuned) => entry.counters.extend([
                ("bytes_allocated".into(), run.statistics.bytes_allocated),
                ("collections".into(), run.statistics.collections),
            ]),
        }
        entry.samples.push(sample);
    }
}

struct Contestant<'a> {
    builder: Builder<'a>,
    entry: Entry,
    /// How it is run and what it printed at first, or why it is out.
    state: Outcome<(Runnable, Stream)>,
}

/// The name of each entry, and who builds it. A repeated name gets a number.
fn field<'a>(plan: &'a Plan, subject: &Subject) -> Vec<(String, Builder<'a>)> {
    let is_haskell = matches!(subject.for_ghc, ForGhc::Original(_));
    let mut field = Vec::new();
    for (index, variant) in plan.variants.iter().enumerate() {
        if variant.is_for_haskell_only && !is_haskell {
            continue;
        }
        let earlier = plan.variants[..index].iter();
        let name = match earlier.filter(|other| other.name == variant.name).count() {
            0 => variant.name.clone(),
            namesakes => format!("{}#{}", variant.name, namesakes + 1),
        };
        field.push((name, Builder::Lazyc(variant)));
    }
    for &peer in &plan.peers {
        field.push((peer.name().into(), Builder::Peer(peer)));
    }
    field
}

fn entries(trial: &Trial, progress: Progress) -> Vec<Entry> {
    let (field, runs) = (field(trial.plan, trial.subject), trial.plan.settings.runs);
    let size = field.len();
    let share = |step: usize| step as f64 / (size * (runs + 2)) as f64;
    let mut contestants = Vec::new();
    for (name, builder) in field {
        progress(
            share(contestants.len()),
            &format!("building and starting {name}"),
        );
        contestants.push(Contestant::started(trial, name, builder));
    }
    check_agreement(&mut contestants);
    let rounds_done = usize::from(trial.plan.settings.no_warm_up);
    for round in rounds_done..runs {
        progress(
            share(size * (round + 1)),
            &format!("round {} of {runs}", round + 1),
        );
        // Each round starts one later, so that none always runs first.
        for turn in 0..size {
            contestants[(round + turn) % size].time(trial);
        }
    }
    progress(share(size * (runs + 1)), "counting and sampling");
    explain_all(trial, &mut contestants);
    contestants
        .into_iter()
        .map(Contestant::into_entry)
        .collect()
}

/// Two at a time, since nothing is being timed.
fn explain_all(trial: &Trial, contestants: &mut [Contestant]) {
    let is_long = |one: &Contestant| one.entry.processor_seconds() >= Some(SHORT_SECONDS);
    let is_sampled =
        trial.plan.profiles && trial.plan.settings.native && contestants.iter().any(is_long);
    let queue = Mutex::new(contestants.iter_mut());
    let next = || queue.lock().ok()?.next();
    let work = || {
        while let Some(contestant) = next() {
            contestant.explain(trial);
            if is_sampled {
                contestant.sample(trial);
            }
        }
    };
    std::thread::scope(|scope| {
        scope.spawn(work);
        work();
    });
}

impl<'a> Contestant<'a> {
    /// Builds it, and runs it for the first time.
    fn started(trial: &Trial, name: String, builder: Builder<'a>) -> Self {
        let mut entry = Entry {
            name,
            ..Entry::default()
        };
        let built = match builder {
            Builder::Lazyc(variant) => trial.build(variant, &mut entry),
            Builder::Peer(peer) => peer.build(trial, &mut entry),
        };
        let state = built.and_then(|runnable| {
            let run = trial.run(&runnable)?;
            if trial.plan.settings.no_warm_up {
                builder.record(&run, &mut entry);
            }
            Ok((runnable, run.output))
        });
        Self {
            builder,
            entry,
            state,
        }
    }

    fn time(&mut self, trial: &Trial) {
        let Ok((runnable, expected)) = &self.state else {
            return;
        };
        match trial.run(runnable) {
            Err(problem) => self.state = Err(problem),
            Ok(run) if run.output != *expected => {
                self.state = Err(difference(&run.output, expected, "its first run"))
            }
            Ok(run) => self.builder.record(&run, &mut self.entry),
        }
    }

    /// Adds the counters and the code, which come from builds of their own.
    fn explain(&mut self, trial: &Trial) {
        let (Builder::Lazyc(variant), Ok((_, expected))) = (self.builder, &self.state) else {
            return;
        };
        let mut explain = || {
            if trial.plan.listings {
                trial.list(variant, &mut self.entry)?;
            }
            if trial.plan.counters {
                let output = trial.count(variant, &mut self.entry)?;
                if output != *expected {
                    return Err(difference(&output, expected, "the timed build"));
                }
            }
            Ok(())
        };
        if let Err(Problem { kind, message }) = explain() {
            self.state = Err(kind.because(format!("while counting: {message}")));
        }
    }

    fn sample(&mut self, trial: &Trial) {
        if let (Builder::Lazyc(variant), Ok((_, expected))) = (self.builder, &self.state) {
            self.entry.profile = trial.profile(variant, &self.entry.name, expected);
        }
    }

    fn into_entry(self) -> Entry {
        match self.state {
            Ok(_) => self.entry,
            Err(problem) => Entry {
                problem: Some(problem),
                samples: Vec::new(),
                lines: Vec::new(),
                ..self.entry
            },
        }
    }
}

/// Rules out each contestant that did not print what most did. Of equally common outputs, the first
/// counts.
fn check_agreement(contestants: &mut [Contestant]) {
    let outputs: Vec<(&str, &Stream)> = contestants
        .iter()
        .filter_map(|one| Some((one.entry.name.as_str(), &one.state.as_ref().ok()?.1)))
        .collect();
    let votes = |output| outputs.iter().filter(|(_, other)| *other == output).count();
    let Some(&(name, expected)) = outputs
        .iter()
        .rev()
        .max_by_key(|(_, output)| votes(*output))
    else {
        return;
    };
    let (name, expected) = (name.to_owned(), expected.clone());
    for contestant in contestants {
        if let Ok((_, output)) = &contestant.state
            && *output != expected
        {
            contestant.state = Err(difference(output, &expected, &name));
        }
    }
}

fn difference(found: &Stream, expected: &Stream, other: &str) -> Problem {
    let texts = [found.text(), expected.text()];
    let same: String = texts[0]
        .chars()
        .zip(texts[1].chars())
        .map_while(|(a, b)| (a == b).then_some(a))
        .collect();
    if texts[0] == texts[1] {
        return Disagrees.because(format!(
            "it differs from {other} past the first megabyte, or in bytes that are no text"
        ));
    }
    let line_start = same.rfind('\n').map_or(0, |end| end + 1);
    let start = same
        .floor_char_boundary(same.len().saturating_sub(20))
        .max(line_start);
    let [found, expected] =
        texts
            .each_ref()
            .map(|text| match text[start..].split_inclusive('\n').next() {
                Some(line) => format!("{:?}", units::shorten(line, 50)),
                None => "nothing".into(),
            });
    let line = same.matches('\n').count() + 1;
    Disagrees.because(format!(
        "on line {line} it prints {found} where {other} prints {expected}"
    ))
}
