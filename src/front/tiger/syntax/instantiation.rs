//! Tells the `<` that opens type arguments from the one that compares.
//!
//! Comparisons do not chain, so `f<t>(x)` has only one reading. Two readings exist only when the
//! brackets hold a comma and stand in a list, as in `g(a<b, c>(d))`. That means two comparisons in
//! a program that declares nothing polymorphic, so plain Tiger keeps its meaning, and also wherever
//! the names can be variables but not types.

use rustc_hash::FxHashMap;

use super::lexer::Kind;
use super::{Name, Symbol};
use crate::front::cursor::{Cursor, Token};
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

    /// Whether the `<` at the cursor opens type arguments.
    pub fn opens_type_arguments(&self, cursor: &Cursor<Kind>) -> bool {
        let Some(&pair) = self.pairs.get(&cursor.position()) else {
            return false;
        };
        match cursor.kind_at(pair.close + 1) {
            Kind::OpenParen if pair.has_comma && self.in_list => {
                !self.reads_as_comparisons(cursor, pair)
            }
            Kind::OpenParen => true,
            next => !next.starts_expression(),
        }
    }

    /// Chooses between the two readings of `g(a<b, c>(d))`.
    fn reads_as_comparisons(&self, cursor: &Cursor<Kind>, pair: Pair) -> bool {
        if !self.polymorphic {
            return true;
        }
        let is_declared = |position, namespace| {
            let name = Symbol::from(cursor.text_at(position));
            self.names.all(name).contains(&namespace)
        };
        let all_fit = |namespace| {
            (cursor.position()..pair.close).all(|position| match cursor.kind_at(position) {
                Kind::Name => is_declared(position, namespace),
                Kind::Arrow => namespace == Namespace::Type,
                _ => true,
            })
        };
        if all_fit(Namespace::Type) {
            return false;
        }
        if all_fit(Namespace::Variable) {
            return true;
        }
        // Neither reading fits every name, so the first token decides.
        let first = cursor.position() + 1;
        cursor.kind_at(first) == Kind::Name && !is_declared(first, Namespace::Type)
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

impl Kind {
    pub fn starts_expression(self) -> bool {
        use Kind::{Break, For, If, Int, Let, Literal, Minus, Name, Nil, OpenParen, While};
        matches!(
            self,
            Name | Int | Literal | Nil | Minus | OpenParen | If | While | For | Break | Let
        )
    }
}
