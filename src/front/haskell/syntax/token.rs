//! Tokens: what the lexer hands to the parser.
//!
//! Besides its kind and span, each token knows its column and whether it starts a line. That is
//! all that the layout rule needs.

use super::tree::{Inlining, Literal, Symbol};
use crate::front::cursor::{Token, TokenKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Variable,
    Constructor,
    VariableOperator,
    ConstructorOperator,
    Literal,
    /// An `INLINE` or `NOINLINE` pragma, whose value is the name in it.
    Inlining(Inlining),
    /// An `OVERLAPPING` or `OVERLAPPABLE` pragma, or one that means both.
    Overlap {
        is_overlapping: bool,
        is_overlappable: bool,
    },

    Case,
    Class,
    Data,
    Default,
    Deriving,
    Do,
    Else,
    If,
    Import,
    In,
    Infix,
    InfixLeft,
    InfixRight,
    Instance,
    Let,
    Module,
    Newtype,
    Of,
    Then,
    Type,
    Where,
    Underscore,

    OpenParenthesis,
    CloseParenthesis,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Comma,
    Semicolon,
    Backquote,
    DotDot,
    HasType,
    Equals,
    Backslash,
    Bar,
    LeftArrow,
    Arrow,
    At,
    Implies,

    /// The lexer has reported something here.
    Error,
    End,

    /// The semicolon that layout implies. Only the parser makes these.
    NextItem,
    /// The closing brace that layout implies. Only the parser makes these.
    BlockEnd,
}

/// Defines the two directions of one table, so that each is a plain `match`.
macro_rules! spellings {
    ($($text:literal => $kind:ident,)*) => {
        impl Kind {
            /// The keyword or punctuation mark that is spelt so.
            pub fn reserved(text: &str) -> Option<Kind> {
                match text {
                    $($text => Some(Kind::$kind),)*
                    _ => None,
                }
            }

            /// How a keyword or a punctuation mark is spelt.
            pub fn spelling(self) -> Option<&'static str> {
                match self {
                    $(Kind::$kind => Some($text),)*
                    _ => None,
                }
            }
        }
    };
}

spellings! {
    "case" => Case,
    "class" => Class,
    "data" => Data,
    "default" => Default,
    "deriving" => Deriving,
    "do" => Do,
    "else" => Else,
    "if" => If,
    "import" => Import,
    "in" => In,
    "infix" => Infix,
    "infixl" => InfixLeft,
    "infixr" => InfixRight,
    "instance" => Instance,
    "let" => Let,
    "module" => Module,
    "newtype" => Newtype,
    "of" => Of,
    "then" => Then,
    "type" => Type,
    "where" => Where,
    "_" => Underscore,
    "(" => OpenParenthesis,
    ")" => CloseParenthesis,
    "[" => OpenBracket,
    "]" => CloseBracket,
    "{" => OpenBrace,
    "}" => CloseBrace,
    "," => Comma,
    ";" => Semicolon,
    "`" => Backquote,
    ".." => DotDot,
    "::" => HasType,
    "=" => Equals,
    "\\" => Backslash,
    "|" => Bar,
    "<-" => LeftArrow,
    "->" => Arrow,
    "@" => At,
    "=>" => Implies,
}

/// What a symbol stands for under `UnicodeSyntax`.
pub fn plain_spelling(symbol: &str) -> Option<&'static str> {
    match symbol {
        "∷" => Some("::"),
        "⇒" => Some("=>"),
        "→" => Some("->"),
        "←" => Some("<-"),
        "∀" => Some("forall"),
        _ => None,
    }
}

impl Kind {
    pub fn is_keyword(self) -> bool {
        self.spelling()
            .is_some_and(|text| text.starts_with(char::is_alphabetic))
    }
}

impl TokenKind for Kind {
    const END: Kind = Kind::End;

    fn closer(self) -> Option<Kind> {
        match self {
            Kind::OpenParenthesis => Some(Kind::CloseParenthesis),
            Kind::OpenBracket => Some(Kind::CloseBracket),
            Kind::OpenBrace => Some(Kind::CloseBrace),
            _ => None,
        }
    }

    fn is_closer(self) -> bool {
        matches!(
            self,
            Kind::CloseParenthesis | Kind::CloseBracket | Kind::CloseBrace
        )
    }
}

#[derive(Clone, Debug)]
pub enum Value {
    None,
    Name {
        qualifier: Option<Symbol>,
        text: Symbol,
    },
    Literal(Literal),
    /// A string that holds a surrogate, and so cannot be a [`Symbol`].
    CodePoints(Vec<u32>),
}

/// Where a token stands, for the layout rule.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// From 1, with tab stops 8 apart. The end of the file is at column 0.
    pub column: u32,
    pub starts_line: bool,
}

#[derive(Clone, Debug)]
pub struct Detail {
    pub value: Value,
    pub place: Place,
    /// Whether it is a symbol that clings to what follows and not to what precedes. That tells
    /// `f !x` from `a ! i` and `a!i`, and `f @t` from `x@p`.
    pub is_prefix: bool,
}

/// Two lists of the same length. The last token is [`Kind::End`].
#[derive(Default)]
pub struct Tokens {
    pub tokens: Vec<Token<Kind>>,
    pub details: Vec<Detail>,
}
