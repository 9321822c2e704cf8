//! Types as text, for signatures and messages.
//!
//! One [`Printer`] serves one message: it names variables `a`, `b`, `c` consistently across the
//! message's types, and qualifies constructors that would otherwise look alike. Past a fixed size,
//! parts are written `...`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Constructor, Kind, Notation, Shape, Type, Types};

/// The most parts shown of one type.
const SHOWN_PARTS: usize = 200;

/// The names that are tried first for a variable of a higher kind.
const OPERATOR_NAMES: [&str; 3] = ["f", "g", "h"];

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Context {
    Free,
    LeftOfArrow,
    Argument,
}

pub struct Printer<'a> {
    types: &'a Types,
    names: FxHashMap<Type, String>,
    /// Names that the program chose, which invented names avoid.
    written: FxHashSet<&'a str>,
    invented: usize,
    ambiguous: FxHashSet<&'a str>,
    remaining: usize,
}

impl<'a> Printer<'a> {
    /// A printer for a message that mentions `mentioned`.
    pub fn new(types: &'a Types, mentioned: &[Type]) -> Printer<'a> {
        let mut printer = Printer {
            types,
            names: FxHashMap::default(),
            written: FxHashSet::default(),
            invented: 0,
            ambiguous: FxHashSet::default(),
            remaining: 0,
        };
        let mut constructors = FxHashMap::default();
        for &ty in mentioned {
            printer.remaining = SHOWN_PARTS;
            printer.survey(ty, &mut constructors);
        }
        printer
    }

    fn survey(&mut self, ty: Type, constructors: &mut FxHashMap<&'a str, Constructor>) {
        let Some(remaining) = self.remaining.checked_sub(1) else {
            return;
        };
        self.remaining = remaining;
        match self.types.shape(ty) {
            Shape::Parameter(Some(name)) => self.written.extend([&**name]),
            &Shape::Apply(constructor, _) => {
                let name = self.types.name(constructor);
                if *constructors.entry(name).or_insert(constructor) != constructor {
                    self.ambiguous.insert(name);
                }
            }
            _ => {}
        }
        for child in self.types.children(ty) {
            self.survey(child, constructors);
        }
    }

    /// Whether two different constructors of one name are mentioned.
    pub fn has_namesakes(&self) -> bool {
        !self.ambiguous.is_empty()
    }

    pub fn print(&mut self, ty: Type) -> String {
        self.remaining = SHOWN_PARTS;
        self.part(ty, Context::Free)
    }

    /// A type as it is written where it is the argument of another.
    pub fn print_argument(&mut self, ty: Type) -> String {
        self.remaining = SHOWN_PARTS;
        self.part(ty, Context::Argument)
    }

    fn part(&mut self, ty: Type, context: Context) -> String {
        let Some(remaining) = self.remaining.checked_sub(1) else {
            return "...".into();
        };
        self.remaining = remaining;
        match self.types.shape(ty) {
            Shape::Error => "_".into(),
            Shape::Variable(_) | Shape::Parameter(_) => self.variable(self.types.resolve(ty)),
            Shape::Apply(..) if self.types.is_polymorphic(ty) => self.qualified(ty, context),
            Shape::Apply(constructor, arguments) => {
                self.application(*constructor, arguments, context)
            }
            Shape::Applied(..) => {
                let (head, later) = self.types.spine(ty);
                if let Shape::Apply(constructor, first) = self.types.shape(head) {
                    return self.application(*constructor, &[&first[..], &later].concat(), context);
                }
                let head = self.part(head, Context::Argument);
                self.juxtaposed(&head, &later, context)
            }
            Shape::Forall(parameters, body) => {
                let parameters: Vec<String> = parameters
                    .iter()
                    .map(|&parameter| self.variable(parameter))
                    .collect();
                let text = match self.types.is_angled {
                    true => format!("poly<{}> ", parameters.join(", ")),
                    false => format!("forall {}. ", parameters.join(" ")),
                } + &self.part(*body, Context::Free);
                bracket(text, context > Context::Free)
            }
        }
    }

    /// `(C a, D b) => t`
    fn qualified(&mut self, ty: Type, context: Context) -> String {
        let mut constraints = Vec::new();
        let mut body = ty;
        while self.types.is_polymorphic(body)
            && let Shape::Apply(_, parts) = self.types.shape(body)
            && let [constraint, rest] = parts[..]
        {
            constraints.push(constraint);
            body = rest;
        }
        // The body comes first, so that its variables are named in alphabetical order.
        let body = self.part(body, Context::Free);
        let listed = self.list(&constraints, Context::Free, ", ");
        let text = format!("{} => {body}", bracket(listed, constraints.len() > 1));
        bracket(text, context > Context::Free)
    }

    fn juxtaposed(&mut self, head: &str, arguments: &[Type], context: Context) -> String {
        if arguments.is_empty() {
            return head.to_owned();
        }
        let text = format!("{head} {}", self.list(arguments, Context::Argument, " "));
        bracket(text, context == Context::Argument)
    }

    fn application(
        &mut self,
        constructor: Constructor,
        arguments: &[Type],
        context: Context,
    ) -> String {
        let declaration = &self.types.constructors[constructor.0 as usize];
        let name = match &*declaration.name {
            name if self.ambiguous.contains(name) && self.types.is_angled => {
                format!("{name}@{}", declaration.home)
            }
            name if self.ambiguous.contains(name) => format!("{}.{name}", declaration.home),
            name => name.to_owned(),
        };
        if let Some((outer, inner, abbreviation)) = self.types.abbreviation
            && outer == constructor
            && let [only] = *arguments
            && self.types.head(only) == Some(inner)
        {
            return abbreviation.to_owned();
        }
        let is_partial = arguments.len() < declaration.kind.arity();
        let is_symbolic = declaration.name.starts_with(is_symbol);
        match (declaration.notation, arguments) {
            (Notation::Bracketed, &[only]) => format!("[{}]", self.part(only, Context::Free)),
            (Notation::Bracketed, _) => name,
            (Notation::Tuple, _) if is_partial => self.juxtaposed(&name, arguments, context),
            (Notation::Arrow, _) if is_partial => {
                self.juxtaposed(&format!("({name})"), arguments, context)
            }
            (Notation::Juxtaposed, [_, _]) if is_symbolic => {
                let text = self.list(arguments, Context::Argument, &format!(" {name} "));
                bracket(text, context == Context::Argument)
            }
            (Notation::Juxtaposed, _) if is_symbolic => {
                self.juxtaposed(&format!("({name})"), arguments, context)
            }
            (Notation::Tuple, _) => format!("({})", self.list(arguments, Context::Free, ", ")),
            (_, []) => name,
            (Notation::Angled, _) => {
                format!("{name}<{}>", self.list(arguments, Context::Free, ", "))
            }
            (Notation::Juxtaposed | Notation::Qualified, _) => {
                self.juxtaposed(&name, arguments, context)
            }
            (notation, [parameters @ .., result]) => {
                let parameters = match *parameters {
                    [only] if notation == Notation::Arrow || !self.is_tuple(only) => {
                        self.part(only, Context::LeftOfArrow)
                    }
                    _ => format!("({})", self.list(parameters, Context::Free, ", ")),
                };
                bracket(
                    format!("{parameters} -> {}", self.part(*result, Context::Free)),
                    context > Context::Free,
                )
            }
        }
    }

    fn is_tuple(&self, ty: Type) -> bool {
        matches!(self.types.shape(ty), Shape::Apply(constructor, _)
            if self.types.constructors[constructor.0 as usize].notation == Notation::Tuple)
    }

    fn list(&mut self, types: &[Type], context: Context, separator: &str) -> String {
        let mut parts = Vec::new();
        for &ty in types {
            let exhausted = self.remaining == 0;
            parts.push(self.part(ty, context));
            if exhausted {
                break;
            }
        }
        parts.join(separator)
    }

    fn variable(&mut self, variable: Type) -> String {
        if let Some(name) = self.names.get(&variable) {
            return name.clone();
        }
        let name = match self.types.shape(variable) {
            Shape::Parameter(Some(written)) => {
                let mut name = written.to_string();
                while self.names.values().any(|taken| *taken == name) {
                    name.push('\'');
                }
                name
            }
            _ if self.types.kind(variable) != Kind::Type => self.invent_operator(),
            _ => self.invent(),
        };
        self.names.insert(variable, name.clone());
        name
    }

    fn is_free(&self, name: &str) -> bool {
        !self.written.contains(name) && self.names.values().all(|taken| taken != name)
    }

    fn invent_operator(&mut self) -> String {
        match OPERATOR_NAMES.into_iter().find(|name| self.is_free(name)) {
            Some(name) => name.to_owned(),
            None => self.invent(),
        }
    }

    fn invent(&mut self) -> String {
        loop {
            let (round, letter) = (
                self.invented / 26,
                char::from(b'a' + (self.invented % 26) as u8),
            );
            let name = if round == 0 {
                letter.to_string()
            } else {
                format!("{letter}{round}")
            };
            self.invented += 1;
            if self.is_free(&name) {
                return name;
            }
        }
    }
}

fn is_symbol(character: char) -> bool {
    !character.is_alphanumeric() && character != '_'
}

fn bracket(text: String, needed: bool) -> String {
    if needed { format!("({text})") } else { text }
}
