//! `Show` and `Read`, which both follow from one description of how a constructor is written.
//!
//! ```text
//! Leaf          Node 1 (-2)          1 :+ 2          1 `Plus` 2          P {x = 1, (%) = -2}
//! ```

use super::code::{Code, Methods};
use super::{Notation, Subject, Variant};
use crate::front::functional::tree::{Binder, Expr};

/// The precedence of applying a function. An argument stands at one more.
const APPLICATION: usize = 10;

#[derive(Clone)]
enum Part {
    Token(String),
    /// Shown as one space. Reading allows any white space between any tokens.
    Space,
    /// The next field, in a context of this precedence.
    Field(usize),
}

/// How a constructor and its fields are written.
struct Form {
    /// It needs brackets in a context of a higher precedence. `None` if it never does.
    precedence: Option<usize>,
    parts: Vec<Part>,
}

impl Form {
    fn of(variant: &Variant) -> Form {
        let mut form = Form {
            precedence: (variant.arity > 0).then_some(APPLICATION),
            parts: Vec::new(),
        };
        match variant.notation {
            &Notation::Infix(precedence) => {
                let precedence = usize::from(precedence);
                form.precedence = Some(precedence);
                form.parts
                    .extend([Part::Field(precedence + 1), Part::Space]);
                if is_operator(&variant.name) {
                    form.token(&variant.name)
                } else {
                    form.enclosed("`", &variant.name, "`")
                }
                form.parts
                    .extend([Part::Space, Part::Field(precedence + 1)]);
            }
            Notation::Record(labels) if variant.arity > 0 => {
                form.prefix(&variant.name);
                form.parts.push(Part::Space);
                form.token("{");
                for (index, label) in labels.iter().enumerate() {
                    if index > 0 {
                        form.token(",");
                        form.parts.push(Part::Space);
                    }
                    form.prefix(label);
                    form.parts.push(Part::Space);
                    form.token("=");
                    form.parts.extend([Part::Space, Part::Field(0)]);
                }
                form.token("}");
            }
            Notation::Prefix | Notation::Record(_) => {
                form.prefix(&variant.name);
                for _ in 0..variant.arity {
                    form.parts
                        .extend([Part::Space, Part::Field(APPLICATION + 1)]);
                }
            }
        }
        form
    }

    /// The library's `lex` takes the `#` that may end a name for a token of its own.
    fn token(&mut self, text: &str) {
        let stem = if is_operator(text) {
            text
        } else {
            text.trim_end_matches('#')
        };
        self.parts.push(Part::Token(stem.to_owned()));
        if stem.len() < text.len() {
            self.parts.push(Part::Token(text[stem.len()..].to_owned()));
        }
    }

    fn enclosed(&mut self, before: &str, name: &str, after: &str) {
        for text in [before, name, after] {
            self.token(text);
        }
    }

    fn prefix(&mut self, name: &str) {
        if is_operator(name) {
            self.enclosed("(", name, ")")
        } else {
            self.token(name)
        }
    }
}

fn is_operator(name: &str) -> bool {
    !name.starts_with(|first: char| first.is_alphabetic() || first == '_')
}

pub fn show(code: &Code, subject: &Subject) -> Methods {
    let [context, value, rest] = code.named(["precedence", "value", "rest"]);
    let mut clauses = Vec::new();
    for variant in &subject.variants {
        let (pattern, fields) = code.open(variant);
        let form = Form::of(variant);
        let body = match form.precedence {
            None => shown(code, &form.parts, fields, rest),
            Some(own) => {
                let needs_brackets = code.call(">", [code.get(context), code.int(own)]);
                let [after] = code.named(["rest"]);
                let inside = code.lambda(&[after], shown(code, &form.parts, fields, after));
                code.call("showParen", [needs_brackets, inside, code.get(rest)])
            }
        };
        clauses.push(code.clause([pattern], body));
    }
    let body = code.matching(vec![code.get(value)], clauses);
    code.methods([("showsPrec", vec![context, value, rest], body)])
}

/// The string of these parts and then `rest`. All the text between two fields is one literal.
fn shown(code: &Code, parts: &[Part], mut fields: Vec<Binder>, rest: Binder) -> Expr {
    let is_field = |part: &Part| matches!(part, Part::Field(_));
    let mut string = code.get(rest);
    for run in parts.chunk_by(|a, b| !is_field(a) && !is_field(b)).rev() {
        let mut text = String::new();
        for part in run {
            match part {
                Part::Token(token) => text += token,
                Part::Space => text.push(' '),
                Part::Field(precedence) => {
                    let field = code.get(fields.pop().expect("each field has a part"));
                    string = code.call("showsPrec", [code.int(*precedence), field, string]);
                }
            }
        }
        if !text.is_empty() {
            string = code.call("unpackTextOnto", [code.text(&text), string]);
        }
    }
    string
}

pub fn read(code: &Code, subject: &Subject) -> Methods {
    let mut readers = Vec::new();
    for variant in &subject.variants {
        let form = Form::of(variant);
        let mut reader = code.call("readNothing", [code.construct(variant.id, [])]);
        for part in &form.parts {
            reader = match part {
                Part::Token(token) => code.call("thenToken", [reader, code.text(token)]),
                Part::Space => reader,
                Part::Field(precedence) => code.call("thenField", [reader, code.int(*precedence)]),
            };
        }
        // A record is shown in brackets as an argument, but is read there without them too.
        let precedence = match variant.notation {
            Notation::Record(_) => None,
            _ => form.precedence,
        };
        readers.push(code.tuple([code.int(precedence.unwrap_or(APPLICATION + 1)), reader]));
    }
    let [context, text] = code.named(["precedence", "text"]);
    let arguments = [code.list(readers), code.get(context), code.get(text)];
    let body = code.call("readConstructor", arguments);
    code.methods([("readsPrec", vec![context, text], body)])
}
