//! Which counters could account for time that compiled code loses.
//!
//! A count is no time, so a counter is named only if its extra events could take much of that
//! time, and then as a suspect.

use crate::{Entry, Line, Profile, Report, units};

/// Each counter that may be named, what it counts, and a generous guess at the nanoseconds that one
/// event takes in native code, outside the collector. In a tight loop it takes much less, so a
/// higher price would let a small cause take the blame for a large one.
const SUSPECTS: [(&str, &str, f64); 9] = [
    ("boxes_allocated", "boxes", 10.0),
    ("coercions", "coercions", 2.0),
    ("descriptors_built", "descriptors", 5.0),
    ("thunks_allocated", "thunks", 20.0),
    ("generic_calls", "generic calls", 3.0),
    ("descriptor_words_moved", "words moved", 1.0),
    ("layouts_computed", "layouts computed", 2.0),
    ("dictionaries_built", "dictionaries", 20.0),
    ("dictionary_calls", "dictionary calls", 5.0),
];

const CALLS: [&str; 2] = ["generic_calls", "dictionary_calls"];

/// About how many times as long anything takes on the interpreter.
const INTERPRETER_SLOWDOWN: f64 = 20.0;

/// A suspect must be able to account for this share of the time in question.
const ENOUGH: f64 = 0.5;

/// A second suspect is named if it could cost this share of what the first could.
const RIVAL: f64 = 0.5;

impl Report {
    /// A sentence on these extra seconds, which `subject` names.
    pub(crate) fn suspicion(
        &self,
        slow: &Entry,
        fast: &Entry,
        seconds: f64,
        subject: &str,
    ) -> String {
        // Lost inlining has no counter, so any that has grown beside it would take its blame.
        if !optimisation(slow).eq(optimisation(fast)) {
            return "The two were optimised differently, which no counter measures.".into();
        }
        let suspects = self.suspects(slow, fast, seconds);
        if !suspects.is_empty() {
            return format!("Its {} could account for {subject}.", suspects.join(" or "));
        }
        if SUSPECTS
            .iter()
            .all(|(name, ..)| slow.counter(name).is_none())
        {
            return format!("Nothing was counted, so {subject} is unexplained.");
        }
        format!("No counter accounts for {subject}: it is unexplained.")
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
            let price = nanoseconds * slowdown / 1e9;
            if (extra - idle_events(slow, fast, counter, price)) * price < ENOUGH * seconds {
                continue;
            }
            let mut phrase = format!("{} more {noun}", units::count(extra));
            let is_main = |line: &&Line| extra_events(line, fast) > extra * 2.0 / 3.0;
            // An old report may have a line of the library's, where its profile has the user's.
            if let Some(line) = lines_of(slow, counter).find(is_main)
                && line.line > 0
                && slow.profile.as_ref().is_none_or(|it| is_users(line, it))
            {
                phrase += &format!(" (most at {}:{})", line.file, line.line);
            }
            // Two counters may each be able to fill a line's time, so that does not rank them.
            suspects.push((extra * price, phrase));
        }
        suspects.sort_by(|a, b| b.0.total_cmp(&a.0));
        let is_close = matches!(&suspects[..], [first, second, ..] if second.0 >= RIVAL * first.0);
        suspects.truncate(if is_close { 2 } else { 1 });
        suspects.into_iter().map(|(_, phrase)| phrase).collect()
    }
}

/// The entry's regime and level, where they are not the usual ones.
fn optimisation(entry: &Entry) -> impl Iterator<Item = &str> {
    entry.choices().filter(|&choice| choice != "dictionary")
}

fn lines_of<'a>(entry: &'a Entry, counter: &'a str) -> impl Iterator<Item = &'a Line> {
    entry
        .lines
        .iter()
        .filter(move |line| line.counter == counter)
}

fn extra_events(line: &Line, fast: &Entry) -> f64 {
    let twin = fast.lines.iter().find(|other| other.is_same_site(line));
    line.count.saturating_sub(twin.map_or(0, |twin| twin.count)) as f64
}

/// Samples are charged only to the user's lines.
fn is_users(line: &Line, profile: &Profile) -> bool {
    profile.costs.iter().any(|cost| cost.file == line.file)
}

/// The extra events on the user's lines that, at this price, would take more time than sampling found
/// there. However many they are, they explain nothing. That is not so for events in shared code: after
/// a tail call, or deep in a recursion, its samples do not find the line that it runs for.
fn idle_events(slow: &Entry, fast: &Entry, counter: &str, price: f64) -> f64 {
    let (Some(profile), Some(seconds)) = (&slow.profile, slow.processor_seconds()) else {
        return 0.0;
    };
    let mut events = 0.0;
    for line in lines_of(slow, counter) {
        if is_users(line, profile) {
            let own = extra_events(line, fast).min(line.count.saturating_sub(line.shared) as f64);
            let time = profile.share_of_line(&line.file, line.line) * seconds;
            // Much of a call's price is paid on the lines of the function that it calls.
            if time == 0.0 || !CALLS.contains(&counter) {
                events += (own - time / price).max(0.0);
            }
        }
    }
    events
}
