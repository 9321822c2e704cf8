//! Charts as SVG, each complete in itself, for the HTML page and for the docs.
//!
//! They follow the reader's light or dark scheme. Colour is never the only sign: a row has its name
//! and figure written beside it, and a series has a marker and a dash of its own.

use crate::statistics::{Estimate, Verdict};
use crate::units::{self, plain, shorten};
use maud::{Markup, PreEscaped, html};

/// Narrow enough for the text to stay readable on a phone.
const WIDTH: f64 = 440.0;
const STYLE: &str = include_str!("chart.css");

/// About what a character of a label takes.
const CHARACTER_WIDTH: f64 = 7.0;

/// A longer name is cut short, so that the labels leave room for the figures.
const LONGEST_NAME: usize = 20;

/// A longer title is squeezed to fit.
const LONGEST_TITLE: usize = 54;

/// Outlines around the origin, and dash patterns.
const MARKS: [(&str, &str); 8] = [
    ("M-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0", "none"),
    ("M-4-4h8v8h-8z", "7 3"),
    ("M0-5.5L5 4H-5z", "2 3"),
    ("M0-6L6 0 0 6-6 0z", "9 3 2 3"),
    ("M0 5.5L5-4H-5z", "4 4"),
    ("M-4.5-4.5l9 9m0-9l-9 9", "none"),
    ("M-6 0h12M0-6v12", "1 3"),
    ("M-4-5L5.5 0-4 5z", "12 4"),
];

pub struct Row {
    pub name: String,
    /// The ratio, or why there is none.
    pub ratio: Result<Estimate, String>,
    /// Then it is drawn hollow.
    pub is_within_noise: bool,
}

#[derive(Clone)]
pub struct Series {
    pub name: String,
    pub points: Vec<(f64, Estimate)>,
}

pub struct Axis {
    pub title: &'static str,
    pub unit: fn(f64) -> String,
    /// Else it is linear, from zero.
    pub logarithmic: bool,
}

/// Maps values to coordinates. Its ends are its first and last ticks.
struct Scale {
    ticks: Vec<f64>,
    transform: fn(f64) -> f64,
    range: (f64, f64),
}

impl Scale {
    fn new(values: impl Iterator<Item = f64>, logarithmic: bool, range: (f64, f64)) -> Self {
        let (low, high) = values.fold((f64::MAX, 1e-9f64), |(low, high), value| {
            (low.min(value), high.max(value))
        });
        let (low, high) = (low.clamp(1e-9, high.min(1e18)), high.min(1e18));
        if logarithmic {
            let step = (((high / low).log2() + 1.0) / 6.0).ceil();
            let (first, last) = (
                (low.log2() / step).floor() as i32,
                (high.log2() / step).ceil() as i32,
            );
            let ticks = (first..=last.max(first + 1))
                .map(|power| (f64::from(power) * step).exp2())
                .collect();
            return Self {
                ticks,
                transform: f64::ln,
                range,
            };
        }
        let decade = 10f64.powf((high / 5.0).log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .find(|factor| high <= factor * decade * 5.0)
            .unwrap_or(10.0)
            * decade;
        let ticks = (0..=(high / step).ceil() as i32)
            .map(|index| f64::from(index) * step)
            .collect();
        Self {
            ticks,
            transform: |value| value,
            range,
        }
    }

    fn at(&self, value: f64) -> f64 {
        let [first, last, value] =
            [self.ticks[0], self.ticks[self.ticks.len() - 1], value].map(self.transform);
        let share = ((value - first) / (last - first)).clamp(0.0, 1.0);
        (self.range.0 + share * (self.range.1 - self.range.0)).round()
    }
}

/// A figure without the zeros at the end of its fraction.
fn tick_label(text: &str) -> String {
    let (number, unit) = text.split_at(
        text.find(|c: char| !c.is_ascii_digit() && c != '.')
            .unwrap_or(text.len()),
    );
    let number = if number.contains('.') {
        number.trim_end_matches('0').trim_end_matches('.')
    } else {
        number
    };
    if number == "0" {
        number.into()
    } else {
        format!("{number}{unit}")
    }
}

fn label(name: &str) -> String {
    shorten(&plain(name), LONGEST_NAME)
}

/// The room that the longest of these names needs.
fn label_width<'a>(names: impl Iterator<Item = &'a String>) -> f64 {
    let longest = names.map(|name| label(name).chars().count()).max();
    CHARACTER_WIDTH * longest.unwrap_or(0) as f64
}

fn frame(title: &str, height: f64, body: Markup) -> String {
    let squeezed_width = (title.chars().count() > LONGEST_TITLE).then_some(WIDTH - 20.0);
    let chart = html! {
        svg.chart xmlns="http://www.w3.org/2000/svg" role="img" viewBox={ "0 0 " (WIDTH) " " (height) }
            width=(WIDTH * 1.25) height=(height * 1.25) {
            title { (plain(title)) }
            style { (PreEscaped(STYLE)) }
            rect.paper width=(WIDTH) height=(height) rx="6" {}
            text.title x="10" y="20" textLength=[squeezed_width] lengthAdjust=[squeezed_width.map(|_| "spacingAndGlyphs")] { (plain(title)) }
            (body)
        }
    };
    chart.into_string() + "\n"
}

/// A dot and an interval for each row, on a logarithmic scale around 1.
pub fn ratios(title: &str, rows: &[Row]) -> String {
    ratios_among(title, rows, rows)
}

/// The same on a scale that has room for `all`, so that several charts can share it.
pub(crate) fn ratios_among(title: &str, rows: &[Row], all: &[Row]) -> String {
    let y = |index: usize| 46.0 + 22.0 * index as f64;
    let bottom = y(rows.len()) - 8.0;
    let ends = all
        .iter()
        .filter_map(|row| row.ratio.as_ref().ok())
        .flat_map(|ratio| [ratio.low, ratio.high]);
    let names_end = 10.0 + label_width(rows.iter().map(|row| &row.name)).max(84.0);
    let scale = Scale::new(
        ends.chain([0.99, 1.01]),
        true,
        (names_end + 10.0, WIDTH - 60.0),
    );
    let body = html! {
        @for &tick in &scale.ticks {
            path.grid.one[tick == 1.0] d={ "M" (scale.at(tick)) " 32V" (bottom) } {}
            text.dim.middle x=(scale.at(tick)) y=(bottom + 15.0) {
                @if tick < 1.0 { "1/" (tick.recip()) } @else { (tick) }
            }
        }
        @for (index, row) in rows.iter().enumerate() {
            text.end x=(names_end) y=(y(index) + 4.0) { (label(&row.name)) }
            @match &row.ratio {
                Ok(ratio) => {
                    path.mark.s0 d={ "M" (scale.at(ratio.low)) " " (y(index) - 4.0) "v8m0-4H" (scale.at(ratio.high)) "m0-4v8" } {}
                    circle.mark.s0.solid[!row.is_within_noise].hollow[row.is_within_noise] cx=(scale.at(ratio.value)) cy=(y(index)) r="3.5" {}
                    text.end x=(WIDTH - 10.0) y=(y(index) + 4.0) { (units::ratio(ratio.value)) }
                }
                Err(label) => text.dim.end x=(WIDTH - 10.0) y=(y(index) + 4.0) { (label) },
            }
        }
    };
    frame(title, bottom + 26.0, body)
}

/// Points with vertical intervals, joined by a line within each series.
pub fn plot(title: &str, across: &Axis, up: &Axis, series: &[Series]) -> String {
    plot_among(title, across, up, series, series)
}

/// The same on scales that have room for `all`, so that several charts can share them.
pub(crate) fn plot_among(
    title: &str,
    across: &Axis,
    up: &Axis,
    series: &[Series],
    all: &[Series],
) -> String {
    let (left, right, top, bottom) = (62.0, WIDTH - 26.0, 54.0, 224.0);
    let points = || all.iter().flat_map(|series| &series.points);
    let x = Scale::new(
        points().map(|point| point.0),
        across.logarithmic,
        (left, right),
    );
    let y = Scale::new(
        points().flat_map(|point| [point.1.low, point.1.high]),
        up.logarithmic,
        (bottom, top),
    );
    // A key is a sample of the line, and then the name.
    let key_width = 44.0 + label_width(series.iter().map(|series| &series.name)).max(60.0);
    let keys_across = ((WIDTH - 14.0) / key_width) as usize;
    let legend = |index: usize| {
        (
            30.0 + key_width * (index % keys_across) as f64,
            bottom + 54.0 + 18.0 * (index / keys_across) as f64,
        )
    };
    let body = html! {
        text.dim x="10" y="40" { (up.title) }
        text.dim.middle x=(left.midpoint(right)) y=(bottom + 33.0) { (across.title) }
        @for &tick in &x.ticks {
            path.grid d={ "M" (x.at(tick)) " " (top) "V" (bottom) } {}
            text.dim.middle x=(x.at(tick)) y=(bottom + 17.0) { (tick_label(&(across.unit)(tick))) }
        }
        @for &tick in &y.ticks {
            path.grid d={ "M" (left) " " (y.at(tick)) "H" (right) } {}
            text.dim.end x=(left - 8.0) y=(y.at(tick) + 4.0) { (tick_label(&(up.unit)(tick))) }
        }
        @for (index, Series { name, points }) in series.iter().enumerate() {
            @let (outline, dashes) = MARKS[index % MARKS.len()];
            @let marker = |(x, y): (f64, f64)| html! { path d=(outline) transform={ "translate(" (x) " " (y) ")" } {} };
            @let (key_x, key_y) = legend(index);
            // When the markers come round again, each has another colour.
            g class={ "mark s" ((index + index / MARKS.len()) % MARKS.len()) } {
                @if points.len() > 1 {
                    polyline stroke-dasharray=(dashes) points={ @for point in points { (x.at(point.0)) "," (y.at(point.1.value)) " " } } {}
                    path stroke-dasharray=(dashes) d={ "M" (key_x - 16.0) " " (key_y) "h32" } {}
                }
                @for (across, up) in points {
                    path d={ "M" (x.at(*across)) " " (y.at(up.low)) "V" (y.at(up.high)) } {}
                    (marker((x.at(*across), y.at(up.value))))
                }
                (marker((key_x, key_y)))
            }
            text x=(key_x + 20.0) y=(key_y + 4.0) { (label(name)) }
        }
    };
    frame(title, legend(series.len().saturating_sub(1)).1 + 16.0, body)
}

impl crate::Report {
    /// The time of each entry as a ratio to the baseline's, over all programs.
    pub fn overall_chart(&self, title: &str) -> String {
        let row = |name| {
            Row::new(
                name,
                self.overall(name, &self.settings.baseline),
                "not measured",
            )
        };
        ratios(
            title,
            &self.names().into_iter().map(row).collect::<Vec<_>>(),
        )
    }
}

impl Row {
    pub fn new(
        name: &str,
        comparison: Option<crate::statistics::Comparison>,
        otherwise: &str,
    ) -> Self {
        Self {
            name: name.into(),
            ratio: comparison.map(|found| found.ratio).ok_or(otherwise.into()),
            is_within_noise: comparison.is_some_and(|found| found.verdict == Verdict::NoDifference),
        }
    }
}
