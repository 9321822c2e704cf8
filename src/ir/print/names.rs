//! How binders, primitives and kinds are spelt. The parser reads the same tables.

use crate::ir::{Inlining, Kind, Operator, Prim};
use lazyc_runtime::layout::{Descriptor, Held, Shape};
use rustc_hash::FxHashMap;
use std::hash::Hash;

pub const KEYWORDS: &[&str] = &[
    "_",
    "below",
    "case",
    "class",
    "const",
    "data",
    "delay",
    "described",
    "entry",
    "fail",
    "force",
    "from",
    "fun",
    "inline",
    "join",
    "jump",
    "let",
    "loop",
    "mutable",
    "noinline",
    "rec",
    "remembered",
    "return",
    "uniform",
    "unspecialised",
    "wraps",
];

pub const BUILT_IN_TYPES: &[&str] = &[
    "Int",
    "Float",
    "Char",
    "Integer",
    "String",
    "Array",
    "PlainArray",
    "Lazy",
    "Boxed",
    "Tagged",
    "Descriptor",
];

const fn scalar(held: Held, narrow_bytes: u8) -> Kind {
    Kind::fixed(Descriptor::new(Shape::new(0, 1), held, narrow_bytes))
}

/// Any other fixed kind is `flat(pointers, raws)` or, failing that, `bits(descriptor)`.
pub const NAMED_KINDS: [(&str, Kind); 5] = [
    ("word", Kind::WORD),
    ("int", scalar(Held::Immediate, 0)),
    ("char", scalar(Held::Immediate, 4)),
    ("byte", scalar(Held::Immediate, 1)),
    ("float", scalar(Held::InBox, 0)),
];

/// A longer name is cut short.
const LONG_NAME: usize = 48;

#[derive(Clone, Copy)]
pub enum Initial {
    Small,
    Capital,
}

/// One namespace. The first binder called `x` is `x`, and later ones are `x.1`, `x.2` and so on.
pub struct Names<K> {
    initial: Initial,
    given: FxHashMap<K, String>,
    uses: FxHashMap<String, u32>,
    reserved: &'static [&'static str],
}

impl<K: Eq + Hash> Names<K> {
    pub fn new(initial: Initial, reserved: &'static [&'static str]) -> Self {
        Self {
            initial,
            given: FxHashMap::default(),
            uses: FxHashMap::default(),
            reserved,
        }
    }

    /// The name of `key`. If it has none yet, it gets one like `wanted`.
    pub fn of(&mut self, key: K, wanted: &str) -> String {
        if let Some(name) = self.given.get(&key) {
            return name.clone();
        }
        let stem = identifier(wanted, self.initial);
        // A reserved word counts as used once already.
        let is_reserved = self.reserved.contains(&stem.as_str());
        let uses = self
            .uses
            .entry(stem.clone())
            .or_insert(u32::from(is_reserved));
        let name = if *uses == 0 {
            stem
        } else {
            format!("{stem}.{uses}")
        };
        *uses += 1;
        self.given.insert(key, name.clone());
        name
    }
}

/// An operator in words: `>>=` is `gt_gt_eq`. It is `None` for any other name.
fn spelt_out(operator: &str) -> Option<String> {
    let mut words = Vec::new();
    for symbol in operator.chars() {
        words.push(match symbol {
            '!' => "bang",
            '#' => "hash",
            '$' => "dollar",
            '%' => "percent",
            '&' => "and",
            '*' => "star",
            '+' => "plus",
            '-' => "minus",
            '.' => "dot",
            '/' => "slash",
            ':' => "colon",
            '<' => "lt",
            '=' => "eq",
            '>' => "gt",
            '?' => "query",
            '@' => "at",
            '\\' => "backslash",
            '^' => "caret",
            '|' => "bar",
            '~' => "tilde",
            _ => return None,
        });
    }
    Some(words.join("_"))
}

fn identifier(wanted: &str, initial: Initial) -> String {
    let plain = |c: char| {
        if c.is_ascii_alphanumeric() || c == '\'' {
            c
        } else {
            '_'
        }
    };
    let spelt = spelt_out(wanted);
    let wanted = spelt.as_deref().unwrap_or(wanted);
    let mut name: String = wanted.chars().take(LONG_NAME).map(plain).collect();
    if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        name.insert(0, 'v');
        name.truncate(LONG_NAME);
    }
    match initial {
        Initial::Small => name[..1].make_ascii_lowercase(),
        Initial::Capital => name[..1].make_ascii_uppercase(),
    }
    name
}

/// What follows the result type of a function or constant.
pub fn inlining_mark(inlining: Inlining) -> &'static str {
    match inlining {
        Inlining::Usual => "",
        Inlining::Hinted => " inline",
        Inlining::Never => " noinline",
    }
}

/// The name that follows `#`.
pub fn prim_name(prim: Prim) -> String {
    match prim {
        Prim::Operate(Operator::Compare(comparison)) => snake_case(comparison),
        Prim::Operate(Operator::FloatCompare(comparison)) => {
            format!("float_{}", snake_case(comparison))
        }
        Prim::Operate(Operator::Math(function, precision)) => function.symbol(precision).into(),
        Prim::Calculate(calculation) => snake_case(calculation),
        Prim::Operate(operator) => snake_case(operator),
        Prim::Service(service) => snake_case(service),
        Prim::GetField(index) => format!("get_field.{index}"),
        Prim::SetField(index) => format!("set_field.{index}"),
        Prim::Wraps(key) => format!("wraps.{key}"),
        Prim::Wrap { coercion: true } => "coerce_wrap".into(),
        Prim::Wrap { coercion: false } => "wrap".into(),
        Prim::Unwrap { coercion: true } => "coerce_unwrap".into(),
        Prim::Unwrap { coercion: false } => "unwrap".into(),
        _ => snake_case(prim),
    }
}

fn snake_case(variant: impl std::fmt::Debug) -> String {
    let mut name = String::new();
    for character in format!("{variant:?}").chars() {
        if character.is_ascii_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(character.to_ascii_lowercase());
    }
    name
}
