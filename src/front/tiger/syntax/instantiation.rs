//! Tells the `<` that opens type arguments from the one that compares.
//!
//! Comparisons do not chain, so `f<t>(x)` has only one reading. Two readings exist only when the
//! brackets hold a comma and stand in a list, as in `g(a<b, c>(d))`. That means two comparisons in
//! a program that declares nothing polymorphic, so plain Tiger keeps its meaning, and also wherever
//! the names can be variables but not types.

use rustc_hash::FxHashMap;

use super::lexer::Kind;
use super::parser::Parser;
use super::{Name, Symbol};
use crate::front::cursor::Token;
use crate::front::tiger::library::PRIMITIVE_TYPES;
use crate::front::tiger::scope::{Mark, Scope};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Namespace {
    Type,
    Variable,
}

/// A `<` and `>` with nothing between them but the tokens of types.
#[derive(Clone, Copy)]
struct Pair {
    close: usize,
    has_comma: bool,
}

pub struct Angles {
    pairs: FxHashMap<usize, Pair>,
    polymorphic: bool,
    names: Scope<Namespace>,
    /// Whether a comma here would end the expression being parsed and start another.
    pub in_list: bool,
}

impl Angles {
    pub fn new(text: &str, tokens: &[Token<Kind>]) -> Angles {
        let polymorphic = tokens.windows(3).any(|window| {
            match [window[0].kind, window[1].kind, window[2].kind] {
                [Kind::Function | Kind::Type, Kind::Name, Kind::Less] => true,
                [Kind::Colon, Kind::Name, Kind::Less] => &text[window[1].span.range()] == "poly",
                _ => false,
            }
        });
        let mut names = Scope::default();
        for (name, _) in PRIMITIVE_TYPES {
            names.bind(Symbol::from(name), Namespace::Type);
        }
        Angles {
            pairs: pairs(tokens),
            polymorphic,
            names,
            in_list: false,
        }
    }

    pub fn declare(&mut self, name: Name, namespace: Namespace) {
        self.names.bind(name.symbol, namespace);
    }

    pub fn mark(&self) -> Mark {
        self.names.mark()
    }

    pub fn restore(&mut self, mark: Mark) {
        self.names.restore(mark);
    }
}

fn pairs(tokens: &[Token<Kind>]) -> FxHashMap<usize, Pair> {
    let mut pairs = FxHashMap::default();
    let mut open: Vec<(usize, bool)> = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::Less | Kind::OpenParen => open.push((index, false)),
            Kind::Comma => {
                if let Some((_, has_comma)) = open.last_mut() {
                    *has_comma = true;
                }
            }
            Kind::Greater | Kind::CloseParen => match (open.pop(), token.kind) {
                (Some((start, has_comma)), Kind::Greater) if tokens[start].kind == Kind::Less => {
                    pairs.insert(
                        start,
                        Pair {
                            close: index,
                            has_comma,
                        },
                    );
                }
                (Some((start, _)), Kind::CloseParen) if tokens[start].kind == Kind::OpenParen => {}
                _ => open.clear(),
            },
            Kind::Name | Kind::Arrow => {}
            _ => open.clear(),
        }
    }
    pairs
}

impl Parser<'_> {
    pub fn at_type_arguments(&self) -> bool {
        let Some(&pair) = self.angles.pairs.get(&self.cursor.position()) else {
            return false;
        };
        match self.cursor.kind_at(pair.close + 1) {
            Kind::OpenParen => {
                !(pair.has_comma && self.angles.in_list && self.reads_as_comparisons(pair))
            }
            next => !next.starts_expression(),
        }
    }

    fn reads_as_comparisons(&self, pair: Pair) -> bool {
        let all_are = |namespace| {
            (self.cursor.position()..pair.close).all(|position| {
                match self.cursor.kind_at(position) {
                    Kind::Name => self
                        .angles
                        .names
                        .all(Symbol::from(self.cursor.text_at(position)))
                        .contains(&namespace),
                    kind => kind != Kind::Arrow || namespace == Namespace::Type,
                }
            })
        };
        let first_is_type = || {
            self.angles
                .names
                .all(self.cursor.text_at(self.cursor.position() + 1).into())
                .contains(&Namespace::Type)
        };
        let first_is_name = self.cursor.ahead(1) == Kind::Name;
        !self.angles.polymorphic
            || !all_are(Namespace::Type)
                && (all_are(Namespace::Variable) || first_is_name && !first_is_type())
    }
}

impl Kind {
    pub fn starts_expression(self) -> bool {
        use Kind::{Break, For, If, Int, Let, Literal, Minus, Name, Nil, OpenParen, While};
        matches!(
            self,
            Name | Int | Literal | Nil | Minus | OpenParen | If | While | For | Break | Let
        )
    }
}
