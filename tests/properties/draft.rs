//! Source text with its shrinkable parts marked, and how it shrinks.
//!
//! A draft is a plain string, so that a generator can be written with `format!`. A part shrinks to
//! the simplest text of its sort, or to a part of the same sort inside it. That may leave a name
//! unbound; the candidate then fails in another way than the original did, and is passed over.

use std::ops::Range;

const OPEN: char = '\u{1}';
const SEPARATOR: char = '\u{2}';
const CLOSE: char = '\u{3}';

/// Marks `text` as a part. Its sort is usually its type.
pub fn part(sort: impl std::fmt::Display, simplest: &str, text: &str) -> String {
    format!(
        "{OPEN}{sort}{SEPARATOR}{}{SEPARATOR}{text}{CLOSE}",
        source(simplest)
    )
}

/// The program, without the marks.
pub fn source(draft: &str) -> String {
    let after_heading = |piece| str::rsplit(piece, SEPARATOR).take(1);
    draft.split([OPEN, CLOSE]).flat_map(after_heading).collect()
}

/// Replaces each part of this sort by its simplest text.
pub fn simplify(draft: &str, sort: &str) -> String {
    match parts(draft).iter().find(|part| part.sort == sort) {
        Some(part) => simplify(&part.replaced(draft, part.simplest), sort),
        None => draft.to_owned(),
    }
}

struct Part<'a> {
    sort: &'a str,
    simplest: &'a str,
    /// With its marks.
    range: Range<usize>,
}

impl Part<'_> {
    fn replaced(&self, draft: &str, text: &str) -> String {
        [&draft[..self.range.start], text, &draft[self.range.end..]].concat()
    }
}

/// In the order in which they start.
fn parts(draft: &str) -> Vec<Part<'_>> {
    let (mut parts, mut open) = (Vec::new(), Vec::new());
    for (offset, mark) in draft.match_indices([OPEN, CLOSE]) {
        if mark.starts_with(OPEN) {
            let mut heading = draft[offset + 1..].split(SEPARATOR);
            let [sort, simplest] = [(); 2].map(|()| heading.next().expect("a part has a heading"));
            open.push(parts.len());
            parts.push(Part {
                sort,
                simplest,
                range: offset..offset,
            });
        } else {
            parts[open.pop().expect("the marks are balanced")].range.end = offset + 1;
        }
    }
    parts
}

/// How many inner parts are tried in the place of a part.
const HOISTED: usize = 4;

/// The shorter drafts that differ from this one in the part at `index`, if there are that many
/// parts.
fn candidates(draft: &str, index: usize) -> Option<Vec<String>> {
    let parts = parts(draft);
    let part = parts.get(index)?;
    let inside = parts[index + 1..]
        .iter()
        .take_while(|inner| inner.range.end < part.range.end);
    let hoisted = inside
        .filter(|inner| inner.sort == part.sort)
        .map(|inner| &draft[inner.range.clone()])
        .take(HOISTED);
    let length = source(&draft[part.range.clone()]).len();
    let shorter = [part.simplest]
        .into_iter()
        .chain(hoisted)
        .filter(|text| source(text).len() < length);
    Some(shorter.map(|text| part.replaced(draft, text)).collect())
}

/// Sweeps over the parts, outermost first, until a whole sweep changes nothing.
pub struct Shrinker {
    /// The shortest draft that is known to fail.
    best: String,
    /// The part that is being shrunk, and how many of its candidates have been proposed.
    index: usize,
    tried: usize,
    improved: bool,
}

impl Shrinker {
    pub fn new(draft: String) -> Self {
        Self {
            best: draft,
            index: 0,
            tried: 0,
            improved: false,
        }
    }

    /// The next draft to try, if any is left.
    pub fn propose(&mut self) -> Option<String> {
        loop {
            match candidates(&self.best, self.index) {
                Some(mut drafts) if self.tried < drafts.len() => {
                    self.tried += 1;
                    return Some(drafts.swap_remove(self.tried - 1));
                }
                Some(_) => (self.index, self.tried) = (self.index + 1, 0),
                None if self.improved => (self.index, self.improved) = (0, false),
                None => return None,
            }
        }
    }

    /// Goes on from a proposed draft, which still fails.
    pub fn accept(&mut self, draft: String) {
        self.best = draft;
        self.tried = 0;
        self.improved = true;
    }

    pub fn best(&self) -> String {
        source(&self.best)
    }
}

#[test]
fn shrinking_keeps_only_what_the_failure_needs() {
    let number = |text: &str| part("number", "0", text);
    let sum = |left: &str, right: &str| number(&format!("({} + {})", number(left), number(right)));
    let unused = part("definition", "", "unused; ");
    let mut shrinker = Shrinker::new(unused + &sum(&sum("111", &sum("bad", "222")), "333"));
    assert_eq!(shrinker.best(), "unused; ((111 + (bad + 222)) + 333)");
    while let Some(candidate) = shrinker.propose() {
        if source(&candidate).contains("bad") {
            shrinker.accept(candidate);
        }
    }
    assert_eq!(shrinker.best(), "bad");
}
