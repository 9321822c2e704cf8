//! Macros: definitions and text in, the text with each use expanded out.
//!
//! As in a traditional preprocessor, arguments are put in as they were written, even within
//! strings, and the result is then read again. `#` and `##` are ordinary characters, and a C
//! comment vanishes without a trace, so `a/**/b` joins two names. Expansion always ends: its depth
//! and the text that it makes are both limited.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::front::haskell::syntax::characters::{
    is_symbol, line_length, run_length, starts_line_comment,
};
use crate::front::source::Source;

/// How deeply macros may use one another. Only one that uses itself comes near.
const MAX_DEPTH: usize = 200;
/// How many bytes macros and included files may add to a module, or be searched in vain for a
/// closing mark. That is far more than is ever written, and takes about a second.
const MAX_ADDED: usize = 16 << 20;

const CONSTANTS: [&str; 5] = [
    "__GLASGOW_HASKELL__ 900",
    "__GLASGOW_HASKELL_PATCHLEVEL1__ 2",
    "linux_HOST_OS 1",
    "__LINE__",
    "__FILE__",
];

/// The versions of the packages that our library follows, for `MIN_VERSION_base(4,9,0)`.
const VERSIONS: [(&str, [u32; 3]); 7] = [
    ("array", [0, 5, 4]),
    ("base", [4, 15, 1]),
    ("containers", [0, 6, 4]),
    ("deepseq", [1, 4, 5]),
    ("mtl", [2, 2, 2]),
    ("pretty", [1, 1, 3]),
    ("transformers", [0, 5, 6]),
];

struct Macro {
    /// `None` if it is used without brackets.
    parameters: Option<Vec<String>>,
    body: String,
}

/// What the start of some text becomes, with how many bytes of it that accounts for.
pub enum Piece {
    Plain(usize),
    Replaced(usize, String),
}

#[derive(Default)]
pub struct Macros {
    table: FxHashMap<String, Rc<Macro>>,
    /// Those whose expansions are being read, outermost first.
    active: Vec<Rc<Macro>>,
    added: usize,
    file: String,
    line: u32,
}

impl Macros {
    pub fn predefined() -> Macros {
        let at_most = |[major, minor, patch]: [u32; 3]| {
            format!("((a)<{major}||(a)=={major}&&((b)<{minor}||(b)=={minor}&&(c)<={patch}))")
        };
        let mut definitions = Vec::from(CONSTANTS.map(str::to_owned));
        for (package, version) in VERSIONS {
            definitions.push(format!("MIN_VERSION_{package}(a,b,c) {}", at_most(version)));
        }
        let compiler = at_most([9, 0, 2]);
        definitions.push(format!("MIN_VERSION_GLASGOW_HASKELL(a,b,c,d) {compiler}"));
        let mut macros = Macros::default();
        for definition in definitions {
            macros.define(&definition).expect("it is well formed");
        }
        macros
    }

    /// Says what `__FILE__` and `__LINE__` are to mean.
    pub fn set_place(&mut self, source: &Source, offset: usize) {
        self.file = source.name();
        self.line = source.position(offset as u32).line;
    }

    /// `text` is what follows `#define`.
    pub fn define(&mut self, text: &str) -> Result<(), String> {
        let text = text.trim_start();
        let (name, mut body) = text.split_at(name_length(text));
        if name.is_empty() {
            return Err("`#define` needs the name of a macro".into());
        }
        let mut parameters = None;
        if let Some(inside) = body.strip_prefix('(') {
            let fault = || format!("the parameters of `{name}` must be names between commas");
            let (list, rest) = inside.split_once(')').ok_or_else(fault)?;
            let mut names = Vec::new();
            if !list.trim().is_empty() {
                for parameter in list.split(',').map(str::trim) {
                    if parameter.is_empty() || name_length(parameter) < parameter.len() {
                        return Err(fault());
                    }
                    names.push(parameter.to_owned());
                }
            }
            parameters = Some(names);
            body = rest;
        }
        let body = body.trim().to_owned();
        let definition = Rc::new(Macro { parameters, body });
        self.table.insert(name.to_owned(), definition);
        Ok(())
    }

    pub fn undefine(&mut self, name: &str) {
        self.table.remove(name);
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.table.contains_key(name)
    }

    /// Counts `bytes` against the limit on added text.
    pub fn spend(&mut self, bytes: usize) -> Result<(), String> {
        self.added += bytes;
        if self.is_exhausted() {
            let megabytes = MAX_ADDED >> 20;
            return Err(format!(
                "macros and included files may add at most {megabytes} MB to a module"
            ));
        }
        Ok(())
    }

    /// Ends preprocessing, because some other limit is passed.
    pub fn exhaust(&mut self) {
        self.added = MAX_ADDED + 1;
    }

    pub fn is_exhausted(&self) -> bool {
        self.added > MAX_ADDED
    }

    pub fn expand(&mut self, mut text: &str) -> Result<String, String> {
        let mut expanded = String::new();
        while !text.is_empty() {
            let length = match self.next_piece(text)? {
                Piece::Plain(length) => {
                    expanded += &text[..length];
                    length
                }
                Piece::Replaced(length, replacement) => {
                    expanded += &replacement;
                    length
                }
            };
            text = &text[length..];
        }
        Ok(expanded)
    }

    /// Expands the first lexeme of `text`, which is not empty. A line end is a piece of its own.
    pub fn next_piece(&mut self, text: &str) -> Result<Piece, String> {
        if text.starts_with("/*") {
            match comment_length(text) {
                Some(length) => return Ok(Piece::Replaced(length, String::new())),
                None => self.spend(text.len())?,
            }
        }
        let name = &text[..name_length(text)];
        let Some(mut used) = self.table.get(name).cloned() else {
            return Ok(Piece::Plain(lexeme_length(text)));
        };
        match name {
            "__LINE__" => return Ok(Piece::Replaced(name.len(), self.line.to_string())),
            "__FILE__" => return Ok(Piece::Replaced(name.len(), format!("{:?}", self.file))),
            _ => {}
        }

        let after = &text[name.len()..];
        let has_arguments = after.trim_start().starts_with('(');
        // Another name for a macro with parameters takes its arguments from what follows it.
        if has_arguments
            && used.parameters.is_none()
            && let Some(named) = self.table.get(&used.body)
            && named.parameters.is_some()
        {
            used = named.clone();
        }
        let (length, body) = match &used.parameters {
            None if self.active.iter().any(|outer| Rc::ptr_eq(outer, &used)) => {
                return Ok(Piece::Plain(name.len()));
            }
            None => (name.len(), used.body.clone()),
            Some(_) if !has_arguments => return Ok(Piece::Plain(name.len())),
            Some(parameters) => {
                let (length, arguments) = self.arguments(name, parameters.len(), after)?;
                let body = self.substitute(&used.body, parameters, &arguments)?;
                (name.len() + length, body)
            }
        };

        if self.active.len() == MAX_DEPTH {
            return Err(format!(
                "the macro `{name}` does not stop expanding: the limit is {MAX_DEPTH} levels"
            ));
        }
        self.spend(body.len() + 1)?;
        self.active.push(used);
        let expanded = self.expand(without_comments(&body).trim());
        self.active.pop();
        Ok(Piece::Replaced(length, expanded?))
    }

    /// The length of the bracketed list that starts `text`, and the arguments in it.
    fn arguments(
        &mut self,
        name: &str,
        wanted: usize,
        text: &str,
    ) -> Result<(usize, Vec<String>), String> {
        let mut arguments = Vec::new();
        let mut offset = run_length(text, char::is_whitespace) + 1;
        let mut start = offset;
        let mut depth = 1;
        while depth > 0 {
            let Some(next) = text.as_bytes().get(offset) else {
                self.spend(text.len())?;
                return Err(format!("the arguments of the macro `{name}` lack a `)`"));
            };
            match next {
                b'(' => depth += 1,
                b')' => depth -= 1,
                _ => {}
            }
            if depth == 0 || (depth == 1 && *next == b',') {
                arguments.push(text[start..offset].replace('\n', " "));
                start = offset + 1;
            }
            offset += lexeme_length(&text[offset..]);
        }
        let given = match &arguments[..] {
            [only] if wanted == 0 && only.trim().is_empty() => 0,
            _ => arguments.len(),
        };
        if given != wanted {
            let plural = if wanted == 1 { "" } else { "s" };
            return Err(format!(
                "the macro `{name}` takes {wanted} argument{plural}, but is given {given}"
            ));
        }
        Ok((offset, arguments))
    }

    fn substitute(
        &mut self,
        mut body: &str,
        parameters: &[String],
        arguments: &[String],
    ) -> Result<String, String> {
        let mut result = String::new();
        while let Some(first) = body.chars().next() {
            let length = run_length(body, is_name_part).max(first.len_utf8());
            let (word, rest) = body.split_at(length);
            match parameters.iter().position(|parameter| parameter == word) {
                Some(index) => {
                    self.spend(arguments[index].len())?;
                    result += &arguments[index];
                }
                None => result += word,
            }
            body = rest;
        }
        Ok(result)
    }
}

fn is_name_part(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The length of the name that starts `text`, or 0. A prime is no part of a C name.
pub fn name_length(text: &str) -> usize {
    if text.starts_with(|first: char| first.is_ascii_digit()) {
        return 0;
    }
    run_length(text, is_name_part)
}

/// The length of the C comment that starts `text`, if it is closed.
pub fn comment_length(text: &str) -> Option<usize> {
    Some(text[2..].find("*/")? + 4)
}

pub fn without_comments(mut text: &str) -> String {
    let mut result = String::new();
    while !text.is_empty() {
        let length;
        if text.starts_with("/*") {
            let Some(comment) = comment_length(text) else {
                break;
            };
            length = comment;
        } else {
            length = lexeme_length(text);
            result += &text[..length];
        }
        text = &text[length..];
    }
    result + text
}

/// The length of what starts `text` and can hold no use of a macro: a name, a number, a string, a
/// character, an operator, a line comment, or else one character. It stays within the line.
fn lexeme_length(text: &str) -> usize {
    let mut characters = text.chars();
    let first = characters.next().unwrap_or('\n');
    if is_name_part(first) {
        let name = run_length(text, is_name_part);
        name + run_length(&text[name..], |character| character == '\'')
    } else if starts_line_comment(text) {
        line_length(text)
    } else if is_symbol(first) {
        // The operator stops before a `/`, which may open a C comment.
        let rest = characters.as_str();
        first.len_utf8() + run_length(rest, |next| is_symbol(next) && next != '/')
    } else if first == '"' {
        string_length(text)
    } else if first == '\'' {
        match [characters.next(), characters.next(), characters.next()] {
            [Some('\\'), Some(only), Some('\'')] if only != '\n' => only.len_utf8() + 3,
            [Some(only), Some('\''), _] if only != '\n' => only.len_utf8() + 2,
            _ => 1,
        }
    } else {
        first.len_utf8()
    }
}

fn string_length(text: &str) -> usize {
    let mut is_escaped = false;
    for (offset, byte) in text.bytes().enumerate().skip(1) {
        match byte {
            b'\n' => return offset,
            b'"' if !is_escaped => return offset + 1,
            _ => is_escaped = byte == b'\\' && !is_escaped,
        }
    }
    text.len()
}
