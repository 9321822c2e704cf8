//! One program's source, costs and code, as the JSON that `explorer.js` reads.
//!
//! Strategies share much of their code, so each distinct row is in the JSON once, and listings
//! refer to it by number. What does not fit is left out as [`budget`] says.

use super::budget::{self, NO_SITE, Piece, Site};
use crate::counters::{GENERIC, SITED};
use crate::listing::{Mark, Stage};
use crate::{Entry, Program, units};
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// About how many bytes of JSON a row takes, apart from its text.
const ROW_BYTES: usize = 9;

/// And a line's cost.
const COST_BYTES: usize = 60;

/// Something that lines can cost.
#[derive(Clone, Copy)]
pub enum Measure {
    Time,
    Counter {
        name: &'static str,
        heading: &'static str,
    },
}

#[derive(Serialize)]
pub struct File<'a> {
    pub name: &'a str,
    lines: Vec<String>,
}

#[derive(Serialize)]
struct Cost {
    site: Site,
    value: f64,
    label: String,
}

struct Row {
    /// An index into `Data::texts`.
    text: usize,
    site: Site,
    mark: Option<Mark>,
    /// Without origins there is no telling which rows matter, so they are in no piece, and all stay.
    piece: Option<Piece>,
}

struct Definition<'a> {
    name: &'a str,
    rows: Vec<Row>,
}

/// What the page shows of one entry.
struct Shown<'a> {
    /// For each measure, if the entry has it.
    costs: Vec<Option<Vec<Cost>>>,
    /// For each stage.
    listings: Vec<Vec<Definition<'a>>>,
}

#[derive(Default)]
pub struct Data<'a> {
    pub entries: Vec<&'a Entry>,
    pub stages: Vec<Stage>,
    pub measures: Vec<Measure>,
    pub files: Vec<File<'a>>,
    /// Each site's file and line.
    places: Numbered<(usize, u32)>,
    texts: Numbered<&'a str>,
    /// For each of `entries`.
    shown: Vec<Shown<'a>>,
    /// Each site's largest share of any cost under any entry.
    shares: BTreeMap<Site, f64>,
}

/// The data with some of its rows.
pub struct Written<'a> {
    /// It can stand inside a `script` element.
    pub json: String,
    pub definitions: BTreeSet<&'a str>,
    pub rows: usize,
    pub rows_left_out: usize,
}

/// Distinct values, numbered in the order in which they were first seen.
#[derive(Default)]
struct Numbered<T> {
    values: Vec<T>,
    numbers: HashMap<T, usize>,
}

impl<T: Copy + Eq + std::hash::Hash> Numbered<T> {
    fn number(&mut self, value: T) -> usize {
        *self.numbers.entry(value).or_insert_with(|| {
            self.values.push(value);
            self.values.len() - 1
        })
    }
}

impl Measure {
    fn all() -> impl Iterator<Item = Self> {
        let counters = SITED.into_iter().chain(GENERIC);
        let counters = counters.map(|(name, heading)| Self::Counter { name, heading });
        std::iter::once(Self::Time).chain(counters)
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Time => "time",
            Self::Counter { heading, .. } => heading,
        }
    }

    fn unit(self) -> fn(f64) -> String {
        match self {
            Self::Time => units::seconds,
            Self::Counter { .. } => units::count,
        }
    }

    /// Amounts with the file and the line that each is charged to, if the entry was so measured.
    fn charges(self, entry: &Entry) -> Option<Vec<(&str, u32, f64)>> {
        let mut charges = Vec::new();
        match self {
            Self::Time => {
                let profile = entry.profile.as_ref()?;
                let samples: f64 = profile.costs.iter().map(|cost| cost.samples as f64).sum();
                let seconds_per_sample = entry.seconds()? / samples.max(1.0);
                for cost in &profile.costs {
                    let seconds = cost.samples as f64 * seconds_per_sample;
                    charges.push((cost.file.as_str(), cost.line, seconds));
                }
            }
            Self::Counter { name, .. } => {
                entry.counters.get(name)?;
                for line in entry.lines.iter().filter(|line| line.counter == name) {
                    charges.push((line.file.as_str(), line.line, line.count as f64));
                }
            }
        }
        charges.retain(|&(_, _, amount)| amount > 0.0);
        Some(charges)
    }
}

/// A source line as it is shown. Only its tabs keep their power to move text.
fn shown_line(line: &str) -> String {
    let parts: Vec<String> = line.split('\t').map(units::plain).collect();
    parts.join("\t")
}

impl<'a> Data<'a> {
    /// There is none for a program without code.
    pub fn of(program: &'a Program) -> Option<Self> {
        let mut data = Self::default();
        let entries = program.entries.iter();
        data.entries = entries.filter(|entry| !entry.code.is_empty()).collect();
        for stage in Stage::ALL {
            let mut listings = data.entries.iter().flat_map(|entry| entry.code.values());
            if listings.any(|listing| !listing.text(stage).is_empty()) {
                data.stages.push(stage);
            }
        }
        if data.stages.is_empty() {
            return None;
        }
        for measure in Measure::all() {
            let mut charges = data.entries.iter().filter_map(|it| measure.charges(it));
            if charges.any(|charges| !charges.is_empty()) {
                data.measures.push(measure);
            }
        }
        for source in &program.sources {
            let mut lines: Vec<String> = source.text.lines().map(shown_line).collect();
            // The script always has a line chosen.
            if lines.is_empty() {
                lines.push(String::new());
            }
            data.files.push(File {
                name: &source.name,
                lines,
            });
        }

        // No line has the number 0, so this place is free to be `NO_SITE`.
        data.places.number((0, 0));
        for entry in data.entries.clone() {
            let (measures, stages) = (data.measures.clone(), data.stages.clone());
            let shown = Shown {
                costs: measures.iter().map(|&it| data.costs(entry, it)).collect(),
                listings: stages.iter().map(|&it| data.listing(entry, it)).collect(),
            };
            data.shown.push(shown);
        }
        Some(data)
    }

    /// A line of the library has none, as the page lacks its text.
    fn site(&mut self, name: &str, line: u32) -> Site {
        let has_line =
            |file: &File| file.name == name && (1..=file.lines.len()).contains(&(line as usize));
        match self.files.iter().position(has_line) {
            Some(file) => self.places.number((file, line)),
            None => NO_SITE,
        }
    }

    fn costs(&mut self, entry: &'a Entry, measure: Measure) -> Option<Vec<Cost>> {
        let mut sums = BTreeMap::<Site, f64>::new();
        for (file, line, amount) in measure.charges(entry)? {
            *sums.entry(self.site(file, line)).or_default() += amount;
        }
        let total: f64 = sums.values().sum();
        let mut costs = Vec::new();
        for (site, value) in sums {
            let share = self.shares.entry(site).or_default();
            *share = share.max(value / total);
            let label = measure.unit()(value);
            costs.push(Cost { site, value, label });
        }
        Some(costs)
    }

    /// The definitions in the order of the source, and then those that came from no line.
    fn listing(&mut self, entry: &'a Entry, stage: Stage) -> Vec<Definition<'a>> {
        let mut definitions = Vec::new();
        for (name, listing) in &entry.code {
            let mut rows = Vec::new();
            for row in listing.rows(stage) {
                let (file, line) = row.place.unwrap_or_default();
                rows.push(Row {
                    text: self.texts.number(row.text),
                    site: self.site(file, line),
                    mark: row.mark,
                    piece: None,
                });
            }
            if !rows.is_empty() {
                definitions.push(Definition { name, rows });
            }
        }
        definitions.sort_by_cached_key(|definition| {
            let first = definition.rows.iter().find(|row| row.site != NO_SITE);
            (
                first.is_none(),
                first.map(|row| self.places.values[row.site]),
            )
        });

        let sites_of = |it: &Definition| it.rows.iter().map(|row| row.site).collect();
        let sites: Vec<Vec<Site>> = definitions.iter().map(sites_of).collect();
        for (definition, pieces) in definitions.iter_mut().zip(budget::pieces(&sites)) {
            if entry.code[definition.name].origins.is_some() {
                for (row, piece) in definition.rows.iter_mut().zip(pieces) {
                    row.piece = Some(piece);
                }
            }
        }
        definitions
    }

    fn rows(&self) -> impl Iterator<Item = &Row> {
        let listings = self.shown.iter().flat_map(|shown| &shown.listings);
        listings.flatten().flat_map(|definition| &definition.rows)
    }

    /// Each piece with about the bytes that it adds to those before it, the most wanted first.
    fn ranked_pieces(&self) -> Vec<(Piece, usize)> {
        let mut texts = BTreeMap::<Piece, Vec<usize>>::new();
        for row in self.rows() {
            if let Some(piece) = row.piece {
                texts.entry(piece).or_default().push(row.text);
            }
        }
        let mut pieces: Vec<Piece> = texts.keys().copied().collect();
        budget::rank(&mut pieces, &self.shares, &self.places.values);
        let mut is_counted = vec![false; self.texts.values.len()];
        let mut ranked = Vec::new();
        for piece in pieces {
            let mut bytes = 0;
            for &text in &texts[&piece] {
                bytes += ROW_BYTES;
                if !is_counted[text] {
                    is_counted[text] = true;
                    bytes += self.texts.values[text].len();
                }
            }
            ranked.push((piece, bytes));
        }
        ranked
    }

    /// About how many bytes it takes with every row.
    pub fn size(&self) -> usize {
        let lines = self.files.iter().flat_map(|file| &file.lines);
        let texts = self.texts.values.iter().map(|text| text.len() + 3);
        let source: usize = lines.map(|line| line.len() + 3).sum();
        let costs = self.shown.iter().flat_map(|shown| &shown.costs).flatten();
        let costs: usize = costs.map(|costs| costs.len() * COST_BYTES).sum();
        source + costs + texts.sum::<usize>() + self.rows().count() * ROW_BYTES
    }

    /// Takes at most `room` bytes, unless what is never left out takes more.
    pub fn write(&self, room: usize) -> Written<'a> {
        let pieces = self.ranked_pieces();
        let mut allowance = room;
        loop {
            let (mut kept, mut spent) = (BTreeSet::new(), 0);
            for &(piece, bytes) in &pieces {
                if spent + bytes > allowance {
                    break;
                }
                spent += bytes;
                kept.insert(piece);
            }
            let written = self.write_pieces(&kept);
            if written.json.len() <= room || kept.is_empty() {
                return written;
            }
            // The sizes were estimates, and left out the source. Try again with less.
            let fitting = spent as f64 * room as f64 / written.json.len() as f64;
            allowance = (fitting * 0.95) as usize;
        }
    }

    fn write_pieces(&self, kept: &BTreeSet<Piece>) -> Written<'a> {
        let mut writer = Writer::default();
        let mut entries = Vec::new();
        for (entry, shown) in self.entries.iter().zip(&self.shown) {
            let stage = |listing: &Vec<Definition<'a>>| writer.listing(listing, kept);
            entries.push(JsonEntry {
                name: &entry.name,
                costs: &shown.costs,
                stages: shown.listings.iter().map(stage).collect(),
            });
        }
        let texts = writer.texts.values.iter();
        let json = Json {
            files: &self.files,
            sites: &self.places.values,
            texts: texts.map(|&text| self.texts.values[text]).collect(),
            cut: &writer.cut,
            entries,
        };
        let json = serde_json::to_string(&json).expect("the data has no map");
        Written {
            json: inert(&json),
            definitions: writer.definitions,
            rows: self.rows().count(),
            rows_left_out: writer.rows_left_out,
        }
    }
}

#[derive(Serialize)]
struct Json<'a> {
    files: &'a [File<'a>],
    sites: &'a [(usize, u32)],
    texts: Vec<&'a str>,
    /// The sites that lost a row.
    cut: &'a BTreeSet<Site>,
    entries: Vec<JsonEntry<'a>>,
}

#[derive(Serialize)]
struct JsonEntry<'a> {
    name: &'a str,
    costs: &'a [Option<Vec<Cost>>],
    stages: Vec<Vec<JsonDefinition<'a>>>,
}

#[derive(Serialize)]
struct JsonDefinition<'a> {
    name: &'a str,
    /// Each is a site, a mark and the texts of some rows, or else just a count of rows left out.
    runs: Vec<Vec<usize>>,
}

#[derive(Default)]
struct Writer<'a> {
    /// Those of the data's texts that are in use.
    texts: Numbered<usize>,
    cut: BTreeSet<Site>,
    definitions: BTreeSet<&'a str>,
    rows_left_out: usize,
}

impl<'a> Writer<'a> {
    fn listing(
        &mut self,
        listing: &[Definition<'a>],
        kept: &BTreeSet<Piece>,
    ) -> Vec<JsonDefinition<'a>> {
        let mut definitions = Vec::new();
        for Definition { name, rows } in listing {
            let mut runs = Vec::new();
            for row in rows {
                if row.piece.is_none_or(|piece| kept.contains(&piece)) {
                    self.keep(row, &mut runs);
                } else {
                    self.leave_out(row, &mut runs);
                }
            }
            if runs.iter().any(|run| run.len() > 1) {
                self.definitions.insert(name);
                definitions.push(JsonDefinition { name, runs });
            }
        }
        definitions
    }

    fn keep(&mut self, row: &Row, runs: &mut Vec<Vec<usize>>) {
        let mark = row.mark.map_or(0, |mark| mark as usize + 1);
        let text = self.texts.number(row.text);
        match runs.last_mut() {
            Some(run) if run.starts_with(&[row.site, mark]) => run.push(text),
            _ => runs.push(vec![row.site, mark, text]),
        }
    }

    fn leave_out(&mut self, row: &Row, runs: &mut Vec<Vec<usize>>) {
        self.rows_left_out += 1;
        self.cut.insert(row.site);
        match runs.last_mut().map(Vec::as_mut_slice) {
            Some([count]) => *count += 1,
            _ => runs.push(vec![1]),
        }
    }
}

/// The same JSON, unable to end a `script` element or to open a comment in it. These characters can
/// only be inside strings, where an escape means the same.
fn inert(json: &str) -> String {
    json.replace('<', "\\u003c")
        .replace('\u{2028}', "\\u2028")
        .replace('\u{2029}', "\\u2029")
}
