//! Advice for a token that is wrong here but right in Haskell or a language like it.

use super::Operator;
use super::lexer::{KEYWORDS, Kind};
use super::parser::Parser;
use crate::front::diagnostic::{Diagnostic, closest};
use crate::front::source::Span;

/// The error for a word that is a keyword in Haskell and was used like one.
pub fn foreign_keyword(word: &str, span: Span) -> Option<Diagnostic> {
    let (title, hint) = match word {
        "then" | "else" => (
            "`if` is a function, and takes no `then` or `else`",
            "write `if (condition) (value if true) (value if false)`",
        ),
        "where" => (
            "there is no `where`",
            "write `let { defn name = { ... } } in { ... }`",
        ),
        _ => return None,
    };
    Some(Diagnostic::error(title, span).hint(hint))
}

impl Parser<'_> {
    /// What to write instead of the next token, if it betrays a habit.
    pub fn advice(&self) -> Option<String> {
        let advice = match self.cursor.peek() {
            Kind::Fixed(":") => {
                "write `x :: xs` to put `x` in front of a list; a single `:` gives a type"
            }
            Kind::Fixed("$") => "there is no `$`: write `f (g x)`",
            Kind::Fixed(".") => {
                "write `compose f g` to compose functions; imported names need no prefix"
            }
            Kind::Fixed("..") => "write `range from to` for a run of integers",
            Kind::Fixed("|") => match self.cursor.kind_at(self.declaration) {
                Kind::Fixed("data") => {
                    "separate constructors with commas: `data Shape = { Dot, Circle Float }`"
                }
                _ => "there are no guards or list comprehensions: use `if`, `map` and `filter`",
            },
            Kind::Fixed("@") => {
                "there are no as-patterns: bind the whole to a name, then use `case` on it"
            }
            Kind::Fixed("=>") => "there are no type classes, and an arrow is written `->`",
            Kind::Fixed("<-") => {
                "`<-` follows a name or a bracketed pattern in a `do` block; to compare, write `a < -b`"
            }
            Kind::Fixed("!") => {
                "write `not x` to negate and `nth xs i` to index; `!` marks a strict pattern or field"
            }
            Kind::Fixed("class" | "instance" | "deriving") => {
                "there are no type classes: pass the functions that you need as arguments"
            }
            Kind::Lower(word) if &*word == "where" => {
                return foreign_keyword(&word, self.cursor.span())?.hint;
            }
            _ => return None,
        };
        Some(advice.to_owned())
    }

    /// The error for the first `then` of an `if` in the current declaration.
    pub fn if_then(&self) -> Option<Diagnostic> {
        let is = |index: usize, word: &str| self.cursor.kind_at(index) == Kind::Lower(word.into());
        let keyword = (self.declaration..self.cursor.position()).find(|&index| is(index, "if"))?;
        let then = (keyword..self.cursor.position()).find(|&index| is(index, "then"))?;
        foreign_keyword("then", self.cursor.span_at(then))
    }

    /// What to write instead of the next token, where a declaration should start.
    pub fn declaration_advice(&self) -> String {
        match (self.cursor.peek(), self.cursor.ahead(1)) {
            (Kind::Lower(word), Kind::Upper(_)) if &*word == "module" => {
                "remove this line: a module is named by its file".to_owned()
            }
            (Kind::Lower(word), Kind::Upper(_)) if &*word == "newtype" => "write `data`".to_owned(),
            (Kind::Lower(word), Kind::Operator(Operator::Cons) | Kind::Fixed(":")) => {
                format!("a signature is written `defn {word} : type`")
            }
            (Kind::Lower(word), next) => match closest(&word, KEYWORDS) {
                Some(keyword) if matches!(next, Kind::Lower(_) | Kind::Upper(_)) => {
                    format!("did you mean `{keyword}`?")
                }
                _ => format!(
                    "start it with `defn`, and put its body in braces: `defn {word} ... = {{ ... }}`"
                ),
            },
            (Kind::Fixed("}"), _) => "this `}` closes nothing".to_owned(),
            _ => "a file consists of `defn`, `data`, `type` and `import` declarations".to_owned(),
        }
    }
}
