//! Why one entry takes longer than another, as far as the report can tell.
//!
//! The collector's time is measured. Of the rest there are only counts, so a counter is named only
//! if its extra events could take much of that time, and then as a suspect.

use crate::{Entry, Line, Report, units};

/// Each counter that may be named, what it counts, and a generous guess at the nanoseconds that one
/// event takes in native code, outside the collector.
const SUSPECTS: [(&str, &str, f64); 9] = [
    ("boxes_allocated", "boxes", 20.0),
    ("coercions", "coercions", 10.0),
    ("descriptors_built", "descriptors", 50.0),
    ("thunks_allocated", "thunks", 30.0),
    ("generic_calls", "generic calls", 5.0),
    ("descriptor_words_moved", "words moved", 5.0),
    ("layouts_computed", "layouts computed", 20.0),
    ("dictionaries_built", "dictionaries", 50.0),
    ("dictionary_calls", "dictionary calls", 15.0),
];

/// About how many times as long anything takes on the interpreter.
const INTERPRETER_SLOWDOWN: f64 = 20.0;

/// A suspect must be able to account for this share of the time in question.
const ENOUGH: f64 = 0.5;

/// A share of the extra time that is smaller than this is not mentioned.
const NEGLIGIBLE: f64 = 0.15;

/// How many suspects a sentence names.
const NAMED: usize = 2;

impl Report {
    pub(crate) fn explanation(&self, slow: &Entry, fast: &Entry) -> Option<String> {
        let gap = slow.seconds()? - fast.seconds()?;
        let collector = |entry: &Entry| entry.collector_seconds().unwrap_or(0.0);
        let in_collector = (collector(slow) - collector(fast)).clamp(0.0, gap.max(0.0));
        let mut text = format!(
            "{} takes {} times as long as {}.",
            slow.name,
            units::ratio(slow.seconds()? / fast.seconds()?),
            fast.name
        );
        let mut subject = "the extra time";
        if in_collector >= NEGLIGIBLE * gap {
            let share = 100.0 * in_collector / gap;
            text += &format!(" {share:.0}% of the extra time is in the collector.");
            subject = "the rest";
        }
        let rest = gap - in_collector;
        if rest < NEGLIGIBLE * gap {
            return Some(text);
        }
        let suspects = self.suspects(slow, fast, rest);
        if suspects.is_empty() {
            text += &format!(" No counter accounts for {subject}: it is unexplained.");
        } else {
            text += &format!(
                " Its {} could account for {subject}.",
                suspects.join(" or ")
            );
        }
        Some(text)
    }

    /// A phrase for each counter that could account for these seconds, the costliest first.
    fn suspects(&self, slow: &Entry, fast: &Entry, seconds: f64) -> Vec<String> {
        let slowdown = if self.settings.native {
            1.0
        } else {
            INTERPRETER_SLOWDOWN
        };
        let mut suspects = Vec::new();
        for (counter, noun, nanoseconds) in SUSPECTS {
            let (Some(own), Some(other)) = (slow.counter(counter), fast.counter(counter)) else {
                continue;
            };
            let extra = own - other;
            let cost = extra * nanoseconds * slowdown / 1e9;
            if cost < ENOUGH * seconds {
                continue;
            }
            let mut phrase = format!("{} more {noun}", units::count(extra));
            if let Some(line) = main_source(slow, fast, counter, extra) {
                phrase += &format!(" (most at {}:{})", line.file, line.line);
            }
            suspects.push((cost, phrase));
        }
        suspects.sort_by(|a, b| b.0.total_cmp(&a.0));
        suspects.truncate(NAMED);
        suspects.into_iter().map(|(_, phrase)| phrase).collect()
    }
}

/// The source line that makes over two thirds of the `extra` events, if one does.
fn main_source<'a>(slow: &'a Entry, fast: &Entry, counter: &str, extra: f64) -> Option<&'a Line> {
    slow.lines.iter().find(|line| {
        let twin = fast.lines.iter().find(|other| other.is_same_site(line));
        let own_extra = line.count.saturating_sub(twin.map_or(0, |twin| twin.count));
        line.counter == counter && line.line > 0 && own_extra as f64 > extra * 2.0 / 3.0
    })
}
