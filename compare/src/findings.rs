//! What a report says of a program in words: a ranking, advice, and reasons.
//!
//! Every claim of a difference comes from [`Report::compare`], as the table's verdicts do, so the
//! two cannot disagree.

use crate::statistics::{MIN_RUNS, Verdict};
use crate::{Entry, Program, Report};

/// A strategy is recommended for its small code only if its median is within this ratio of the
/// best.
const CLOSE: f64 = 1.1;

/// A program that every strategy runs in less than this gets no advice, and is not sampled.
pub(crate) const SHORT_SECONDS: f64 = 0.02;

/// One call of a generic function can hold a long loop, so its work is looked at too.
const GENERIC_WORK: [&str; 4] = [
    "generic_calls",
    "descriptor_words_moved",
    "layouts_computed",
    "dictionary_calls",
];

/// Fewer events than this take no time that could be measured.
const FEW: f64 = 1000.0;

fn seconds(entry: &Entry) -> f64 {
    entry.seconds().unwrap_or(0.0)
}

impl Report {
    pub(crate) fn findings(&self, program: &Program) -> Vec<String> {
        let mut sorted: Vec<&Entry> = program.measured().collect();
        sorted.sort_by(|a, b| seconds(a).total_cmp(&seconds(b)));
        if sorted.len() < 2 || sorted.iter().any(|entry| entry.samples.len() < MIN_RUNS) {
            return Vec::new();
        }
        let mut findings = vec![self.ranking(&sorted)];

        sorted.retain(|entry| entry.peer_options.is_none());
        let [_, .., slowest] = sorted[..] else {
            return findings;
        };
        if seconds(slowest) < SHORT_SECONDS {
            let advice = "The runs are so short that they mostly measure start-up. Give the \
                          program more work.";
            findings.push(advice.into());
            return findings;
        }
        findings.push(self.advice(&sorted));
        let mut lacks_profile = false;
        for &entry in sorted.iter().rev() {
            if let Some(rival) = self.rival(program, entry, &sorted) {
                findings.extend(self.explanation(entry, rival));
                lacks_profile |= entry.profile.is_none() || rival.profile.is_none();
            }
        }
        if lacks_profile {
            let remark = if self.settings.native {
                "Without a profile, only the collector's share of the extra time is measured."
            } else {
                "The interpreter gives no profile, so only the collector's share of the extra time \
                 is measured."
            };
            findings.push(remark.into());
        }
        if hardly_runs_generic_code(&sorted) {
            let advice = "Once optimised, the program makes few calls of generic code. To measure \
                          what polymorphism costs, try --generics=opaque.";
            findings.push(advice.into());
        }
        findings
    }

    /// The entry that a slower one is explained against. With one thing changed at a time, a
    /// regime's cost is not blamed on a strategy. Among equals the baseline comes first, since it
    /// gives the ratios that the table has, and then the fastest.
    fn rival<'a>(
        &self,
        program: &Program,
        entry: &Entry,
        sorted: &[&'a Entry],
    ) -> Option<&'a Entry> {
        let baseline = self.baseline(program).map(|baseline| &baseline.name);
        let faster = sorted.iter().filter(|other| self.is_slower(entry, other));
        faster.copied().min_by_key(|other| {
            (
                !other.choices().eq(entry.choices()),
                other.strategy() != entry.strategy(),
                Some(&other.name) != baseline,
            )
        })
    }

    fn is_slower(&self, entry: &Entry, other: &Entry) -> bool {
        let comparison = self.compare(entry, other);
        comparison.is_some_and(|found| found.verdict == Verdict::Slower)
    }

    /// No sign says that two entries are alike: one erratic entry can keep the ends of a group
    /// together though they differ greatly.
    fn ranking(&self, sorted: &[&Entry]) -> String {
        let mut text = format!("Fastest first: {}", sorted[0].name);
        for index in 1..sorted.len() {
            let (before, after) = sorted.split_at(index);
            let beats_the_rest = |fast| after.iter().all(|slow| self.is_slower(slow, fast));
            let is_gap = before.iter().copied().all(beats_the_rest);
            text += if is_gap { " < " } else { ", " };
            text += &sorted[index].name;
        }
        text
    }

    /// Which of these strategies to use. The fastest is first.
    fn advice(&self, sorted: &[&Entry]) -> String {
        let fastest = sorted[0];
        let is_close = |entry: &&Entry| {
            seconds(entry) < CLOSE * seconds(fastest)
                && !sorted.iter().any(|other| self.is_slower(entry, other))
        };
        let (close, far): (Vec<&Entry>, Vec<&Entry>) = sorted.iter().copied().partition(is_close);
        let smallest = close.iter().min_by_key(|entry| entry.code_size);
        let best = &smallest.unwrap_or(&fastest).name;
        if !far.iter().all(|entry| self.is_slower(entry, fastest)) {
            format!(
                "{best} looks best, but the times vary too much to be sure. Try more --runs, or a \
                 longer input."
            )
        } else if far.is_empty() {
            format!(
                "No strategy is shown to be faster than another, and none has less code than {best}."
            )
        } else if close.len() == 1 {
            format!("Use {best}: it is the fastest strategy here.")
        } else {
            format!(
                "Use {best}: it is within noise of the fastest, and none as fast has less code."
            )
        }
    }
}

/// Only the strategies that keep generic code can tell, and only if nobody has tried the other
/// regime. `typepass` must be among them, since the others count nothing in a generic loop.
fn hardly_runs_generic_code(entries: &[&Entry]) -> bool {
    if !entries.iter().any(|entry| entry.strategy() == "typepass") {
        return false;
    }
    let mut counts = Vec::new();
    for entry in entries {
        if entry.name.contains("+opaque") {
            return false;
        }
        if !entry.name.starts_with("mono") && !entry.name.starts_with("hybrid") {
            counts.extend(GENERIC_WORK.iter().filter_map(|name| entry.counter(name)));
        }
    }
    !counts.is_empty() && counts.iter().all(|&count| count < FEW)
}
