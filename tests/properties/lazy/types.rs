//! The generator's own types, so that it shares nothing with the inference that it tests.

use std::fmt;
use std::iter::Peekable;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Variable(String),
    /// A named type, a function (`->`) or a tuple (`,`).
    Apply(String, Vec<Type>),
    Forall(String, Box<Type>),
}

pub type Substitution = Vec<(String, Type)>;

impl Type {
    pub fn named(name: &str, arguments: impl Into<Vec<Type>>) -> Self {
        Self::Apply(name.to_owned(), arguments.into())
    }

    pub fn simple(name: &str) -> Self {
        Self::named(name, [])
    }

    pub fn function(parameters: &[Type], result: Type) -> Self {
        parameters.iter().rfold(result, |result, parameter| {
            Self::named("->", [parameter.clone(), result])
        })
    }

    /// The type constructor and its arguments, for matching on. Other types have the empty name.
    pub fn view(&self) -> (&str, &[Type]) {
        if let Self::Apply(name, arguments) = self {
            (name, arguments)
        } else {
            ("", &[])
        }
    }

    /// The first `count` parameters, or all if there are fewer, and what is left.
    pub fn peel(&self, count: usize) -> (Vec<Type>, &Type) {
        let (mut parameters, mut result) = (Vec::new(), self);
        while let ("->", [parameter, rest]) = result.view()
            && parameters.len() < count
        {
            parameters.push(parameter.clone());
            result = rest;
        }
        (parameters, result)
    }

    /// The free variables, each once.
    pub fn variables(&self) -> Vec<String> {
        let mut all = match self {
            Self::Variable(name) => vec![name.clone()],
            Self::Apply(_, arguments) => arguments.iter().flat_map(Self::variables).collect(),
            Self::Forall(bound, body) => body
                .variables()
                .into_iter()
                .filter(|name| name != bound)
                .collect(),
        };
        all.sort();
        all.dedup();
        all
    }

    /// No binder can capture a variable, because each `forall` has a name that is never free.
    pub fn substitute(&self, images: &[(String, Type)]) -> Self {
        match self {
            Self::Variable(name) => images
                .iter()
                .find(|(from, _)| from == name)
                .map_or(self, |(_, to)| to)
                .clone(),
            Self::Apply(name, arguments) => Self::Apply(
                name.clone(),
                arguments
                    .iter()
                    .map(|argument| argument.substitute(images))
                    .collect(),
            ),
            Self::Forall(bound, body) => {
                Self::Forall(bound.clone(), Box::new(body.substitute(images)))
            }
        }
    }

    /// Whether `images` can be extended, over `variables` alone, so that it makes this type into
    /// `target`.
    pub fn fits(&self, target: &Type, variables: &[String], images: &mut Substitution) -> bool {
        match (self, target) {
            (Self::Variable(name), _) if variables.contains(name) => {
                let earlier = images
                    .iter()
                    .find(|(from, _)| from == name)
                    .map(|(_, image)| image == target);
                earlier.unwrap_or_else(|| {
                    images.push((name.clone(), target.clone()));
                    true
                })
            }
            (Self::Apply(name, parts), Self::Apply(other, targets)) => {
                (name, parts.len()) == (other, targets.len())
                    && parts
                        .iter()
                        .zip(targets)
                        .all(|(part, target)| part.fits(target, variables, images))
            }
            _ => self == target,
        }
    }

    pub fn parse(text: &str) -> Self {
        let spaced = ["(", ")", ",", "."]
            .iter()
            .fold(text.to_owned(), |text, mark| {
                text.replace(mark, &format!(" {mark} "))
            });
        parse(&mut spaced.split_whitespace().peekable())
    }
}

type Words<'a> = Peekable<std::str::SplitWhitespace<'a>>;

fn parse(words: &mut Words) -> Type {
    if words.next_if_eq(&"forall").is_some() {
        let bound = words.take_while(|word| *word != ".").collect();
        return Type::Forall(bound, Box::new(parse(words)));
    }
    let head = match words.next_if(|word| word.starts_with(char::is_uppercase)) {
        Some(name) => Type::named(name, std::iter::from_fn(|| atom(words)).collect::<Vec<_>>()),
        None => atom(words).expect("the signature is well formed"),
    };
    if words.next_if_eq(&"->").is_some() {
        Type::function(&[head], parse(words))
    } else {
        head
    }
}

fn atom(words: &mut Words) -> Option<Type> {
    let word = words.next_if(|word| ![")", ",", "->"].contains(word))?;
    if word != "(" {
        return Some(if word.starts_with(char::is_uppercase) {
            Type::simple(word)
        } else {
            Type::Variable(word.into())
        });
    }
    let mut parts = Vec::new();
    while words.next_if_eq(&")").is_none() {
        parts.push(parse(words));
        words.next_if_eq(&",");
    }
    Some(if parts.len() == 1 {
        parts.remove(0)
    } else {
        Type::named(",", parts)
    })
}

/// In brackets unless it is one word. A `Count` is written as the `Int` that it is.
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (name, arguments) = match self {
            Self::Variable(name) => return f.write_str(name),
            Self::Forall(bound, body) => return write!(f, "(forall {bound}. {body})"),
            Self::Apply(name, arguments) => (
                name.as_str(),
                arguments.iter().map(Self::to_string).collect::<Vec<_>>(),
            ),
        };
        match name {
            "Count" => f.write_str("Int"),
            "," => write!(f, "({})", arguments.join(", ")),
            "->" => write!(f, "({})", arguments.join(" -> ")),
            _ if arguments.is_empty() => f.write_str(name),
            _ => write!(f, "({name} {})", arguments.join(" ")),
        }
    }
}
