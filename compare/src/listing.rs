//! A program's source, and the code that it became, as a report keeps them.
//!
//! A listing is text. Beside it stands a word for each of its rows, which says where the row came
//! from: `1:20` is line 20 of the second file, and `-` is no line. A last letter is the row's
//! [`Mark`], as in `1:20w`. A list of objects would be several times the size of the code.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SourceFile {
    /// As [`crate::Line`] has it.
    pub name: String,
    pub text: String,
}

/// All the code that one definition became.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Listing {
    pub ir: String,
    pub gcode: String,
    pub assembly: String,
    /// The first release kept none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub origins: Option<Origins>,
}

/// For each stage, a word for each row.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Origins {
    pub files: Vec<String>,
    pub ir: String,
    pub gcode: String,
    pub assembly: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Ir,
    Gcode,
    Assembly,
}

/// What a row does for the sake of the representation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Wrap,
    Descriptor,
    Dictionary,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Row<'a> {
    /// One line of text.
    pub text: &'a str,
    /// The file and the line that it came from.
    pub place: Option<(&'a str, u32)>,
    pub mark: Option<Mark>,
}

impl Stage {
    pub const ALL: [Self; 3] = [Self::Ir, Self::Gcode, Self::Assembly];

    pub fn label(self) -> &'static str {
        match self {
            Self::Ir => "IR",
            Self::Gcode => "G-code",
            Self::Assembly => "assembly",
        }
    }
}

impl Mark {
    const ALL: [Self; 3] = [Self::Wrap, Self::Descriptor, Self::Dictionary];

    fn letter(self) -> char {
        match self {
            Self::Wrap => 'w',
            Self::Descriptor => 't',
            Self::Dictionary => 'd',
        }
    }
}

impl Listing {
    pub fn text(&self, stage: Stage) -> &str {
        match stage {
            Stage::Ir => &self.ir,
            Stage::Gcode => &self.gcode,
            Stage::Assembly => &self.assembly,
        }
    }

    /// Adds the rows of one more function, after an empty row if it is not the first.
    pub fn add_function<'a>(&mut self, stage: Stage, rows: impl IntoIterator<Item = Row<'a>>) {
        let origins = self.origins.get_or_insert_default();
        let (text, words) = match stage {
            Stage::Ir => (&mut self.ir, &mut origins.ir),
            Stage::Gcode => (&mut self.gcode, &mut origins.gcode),
            Stage::Assembly => (&mut self.assembly, &mut origins.assembly),
        };
        let separator = (!words.is_empty()).then(Row::default);
        for row in separator.into_iter().chain(rows) {
            if !words.is_empty() {
                text.push('\n');
                words.push(' ');
            }
            text.push_str(row.text);
            match row.place {
                Some((file, line)) => {
                    let file = number_of(file, &mut origins.files);
                    words.push_str(&format!("{file}:{line}"));
                }
                None => words.push('-'),
            }
            if let Some(mark) = row.mark {
                words.push(mark.letter());
            }
        }
    }

    /// A row whose word is missing or damaged has no place.
    pub fn rows(&self, stage: Stage) -> impl Iterator<Item = Row<'_>> {
        let (files, words) = match (&self.origins, stage) {
            (None, _) => (&[][..], ""),
            (Some(origins), Stage::Ir) => (&origins.files[..], &origins.ir[..]),
            (Some(origins), Stage::Gcode) => (&origins.files[..], &origins.gcode[..]),
            (Some(origins), Stage::Assembly) => (&origins.files[..], &origins.assembly[..]),
        };
        let mut words = words.split(' ');
        self.text(stage).lines().map(move |text| {
            let word = words.next().unwrap_or_default();
            let mark = Mark::ALL
                .into_iter()
                .find(|mark| word.ends_with(mark.letter()));
            let place = place(word.trim_end_matches(char::is_alphabetic), files);
            Row { text, place, mark }
        })
    }
}

fn number_of(file: &str, files: &mut Vec<String>) -> usize {
    let known = files.iter().position(|known| known == file);
    known.unwrap_or_else(|| {
        files.push(file.into());
        files.len() - 1
    })
}

fn place<'a>(word: &str, files: &'a [String]) -> Option<(&'a str, u32)> {
    let (file, line) = word.split_once(':')?;
    let file = files.get(file.parse::<usize>().ok()?)?;
    Some((file, line.parse().ok()?))
}
