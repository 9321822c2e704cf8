//! Why one entry takes longer than another, as far as the report can tell.
//!
//! *Where* the extra time goes is measured: by the two profiles, or without them only for the
//! collector. *What* compiled code spends it on is not, so that is left to [`crate::suspects`].
//!
//! Two strategies give one source line quite different code, so only whole activities and whole
//! lines are subtracted, and only differences that stand out from the sampling error are told.

use crate::{Activity, Cost, Entry, Profile, Report, units};
use std::collections::{BTreeMap, BTreeSet};

/// A share of the extra time that is smaller than this is not mentioned.
const NEGLIGIBLE: f64 = 0.15;

/// A difference between profiles is believed if it is this many standard errors.
const STANDARD_ERRORS: f64 = 2.0;

/// How many lines a sentence names.
const NAMED_LINES: usize = 3;

impl Report {
    pub(crate) fn explanation(&self, slow: &Entry, fast: &Entry) -> Option<String> {
        let gap = slow.seconds()? - fast.seconds()?;
        let mut sentences = vec![format!(
            "{} takes {} times as long as {}.",
            slow.name,
            units::ratio(slow.seconds()? / fast.seconds()?),
            fast.name
        )];
        sentences.extend(match (Sampled::of(slow), Sampled::of(fast)) {
            (Some(slow), Some(fast)) => self.with_profiles(&Extra { slow, fast, gap }),
            _ => self.without_profiles(slow, fast, gap),
        });
        Some(sentences.join(" "))
    }

    fn with_profiles(&self, extra: &Extra) -> Vec<String> {
        let in_code = extra.notable(is_compiled);
        let of = |activity| extra.notable(|cost| cost.activity == activity);
        let off_processor = extra.gap - (extra.slow.seconds - extra.fast.seconds);
        let service = extra.main_function(|cost| cost.activity == Activity::Runtime);
        let in_runtime = format!("in the runtime{service}");
        let mut parts = Vec::new();
        for (seconds, place) in [
            (in_code, "in compiled code"),
            (of(Activity::Collector), "in the collector"),
            (of(Activity::Runtime), &in_runtime),
            (
                Some(off_processor).filter(|&seconds| seconds >= NEGLIGIBLE * extra.gap),
                "waiting off the processor",
            ),
        ] {
            if let Some(seconds) = seconds {
                parts.push((seconds, place));
            }
        }
        if parts.is_empty() {
            return vec![
                "The samples do not show where the extra time goes: it is unexplained.".into(),
            ];
        }
        parts.sort_by(|a, b| b.0.total_cmp(&a.0));
        // What is lost in one place may be partly won back in another.
        let whole = extra.gap.max(parts.iter().map(|part| part.0).sum());
        let share =
            |(seconds, place): &(f64, &str)| format!("{} {place}", percent(seconds / whole));
        let shares: Vec<String> = parts.iter().map(share).collect();
        let mut sentences = vec![format!("It spends the extra time {}.", listed(&shares))];

        if let Some(seconds) = in_code {
            let lines = extra.lines(seconds);
            if !lines.is_empty() {
                sentences.push(format!("Of what the code loses, {}.", listed(&lines)));
            }
            let (slow, fast) = (extra.slow.entry, extra.fast.entry);
            sentences.push(self.suspicion(slow, fast, seconds, "what the code loses"));
        }
        sentences
    }

    fn without_profiles(&self, slow: &Entry, fast: &Entry, gap: f64) -> Vec<String> {
        let collector = |entry: &Entry| entry.collector_seconds().unwrap_or(0.0);
        let in_collector = (collector(slow) - collector(fast)).clamp(0.0, gap.max(0.0));
        let (mut sentences, mut subject) = (Vec::new(), "the extra time");
        if in_collector >= NEGLIGIBLE * gap {
            let share = 100.0 * in_collector / gap;
            sentences.push(format!(
                "{share:.0}% of the extra time is in the collector."
            ));
            subject = "the rest";
        }
        let rest = gap - in_collector;
        if rest >= NEGLIGIBLE * gap {
            sentences.push(self.suspicion(slow, fast, rest, subject));
        }
        sentences
    }
}

fn is_compiled(cost: &Cost) -> bool {
    matches!(cost.activity, Activity::Program | Activity::Library)
}

/// To the nearest five, since a few hundred samples tell no more.
fn percent(share: f64) -> String {
    format!("{:.0}%", (share * 20.0).round() * 5.0)
}

fn listed(phrases: &[String]) -> String {
    match phrases {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => phrases.concat(),
    }
}

/// An entry with a profile. The profile gives shares, and the timed runs what they are shares of.
struct Sampled<'a> {
    entry: &'a Entry,
    profile: &'a Profile,
    /// The processor time of one run.
    seconds: f64,
}

impl<'a> Sampled<'a> {
    fn of(entry: &'a Entry) -> Option<Self> {
        Some(Self {
            entry,
            profile: entry.profile.as_ref()?,
            seconds: entry.processor_seconds()?,
        })
    }

    /// The seconds of one run that go to some costs, and the variance of that estimate.
    fn time(&self, is_wanted: impl Fn(&Cost) -> bool) -> (f64, f64) {
        let (share, samples) = (self.profile.share(is_wanted), self.profile.samples() as f64);
        // With a sample added on each side, none out of a few does not pass for a certainty.
        let cautious = (share * samples + 1.0) / (samples + 2.0);
        let variance = cautious * (1.0 - cautious) / (samples + 1.0);
        (share * self.seconds, variance * self.seconds.powi(2))
    }
}

/// The time that one entry takes beyond another.
struct Extra<'a> {
    slow: Sampled<'a>,
    fast: Sampled<'a>,
    /// In elapsed seconds.
    gap: f64,
}

impl Extra<'_> {
    /// The extra seconds that go to some costs, unless they are few or may be chance.
    fn notable(&self, is_wanted: impl Fn(&Cost) -> bool) -> Option<f64> {
        let (slow, slow_variance) = self.slow.time(&is_wanted);
        let (fast, fast_variance) = self.fast.time(&is_wanted);
        let error = STANDARD_ERRORS * (slow_variance + fast_variance).sqrt();
        Some(slow - fast).filter(|&extra| extra > error && extra >= NEGLIGIBLE * self.gap)
    }

    /// A phrase for each of the lines that lose most of the seconds that compiled code loses.
    fn lines(&self, in_code: f64) -> Vec<String> {
        let costs = self.slow.profile.costs.iter();
        let places: BTreeSet<_> = costs.map(|cost| (&cost.file, cost.line)).collect();
        let mut lines = Vec::new();
        for (file, line) in places {
            let is_here =
                |cost: &Cost| is_compiled(cost) && (&cost.file, cost.line) == (file, line);
            let Some(seconds) = self.notable(is_here) else {
                continue;
            };
            let place = match line {
                0 => "is under no line of yours".into(),
                _ => format!("is at {file}:{line}"),
            };
            lines.push((seconds, place + &self.main_function(is_here)));
        }
        lines.sort_by(|a, b| b.0.total_cmp(&a.0));
        let whole = in_code.max(lines.iter().map(|line| line.0).sum());
        let phrase =
            |(seconds, place): &(f64, String)| format!("{} {place}", percent(seconds / whole));
        lines.iter().take(NAMED_LINES).map(phrase).collect()
    }

    /// An aside on the function that has most of the slow entry's samples among some, if one has.
    fn main_function(&self, is_wanted: impl Fn(&Cost) -> bool) -> String {
        let profile = self.slow.profile;
        let mut functions = BTreeMap::new();
        for cost in profile.costs.iter().filter(|cost| is_wanted(cost)) {
            let key = (&cost.function, cost.activity);
            *functions.entry(key).or_insert(0.0) += cost.samples as f64;
        }
        let all: f64 = functions.values().sum();
        let is_main =
            |&((name, _), samples): &((&String, _), f64)| !name.is_empty() && samples > all / 2.0;
        match functions.into_iter().find(is_main) {
            Some(((name, Activity::Library), _)) => format!(" (in the library's `{name}`)"),
            Some(((name, _), _)) => format!(" (in `{name}`)"),
            None => String::new(),
        }
    }
}
