//! Kinds, which say what a type can be applied to. There is no polymorphism in them.

use std::fmt;

use internment::Intern;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// That of the types of values.
    Type,
    Constraint,
    /// From the kind of an argument to that of the application.
    Arrow(Intern<(Kind, Kind)>),
}

impl Kind {
    pub fn arrow(parameter: Kind, result: Kind) -> Kind {
        Kind::Arrow(Intern::new((parameter, result)))
    }

    /// The kind that takes `parameters` one at a time.
    pub fn function(parameters: &[Kind], result: Kind) -> Kind {
        let mut kind = result;
        for &parameter in parameters.iter().rev() {
            kind = Kind::arrow(parameter, kind);
        }
        kind
    }

    /// The kind of a constructor that makes a type of `arity` types.
    pub fn with_arity(arity: usize) -> Kind {
        Kind::function(&vec![Kind::Type; arity], Kind::Type)
    }

    /// The kinds of all the arguments that it takes.
    pub fn parameters(self) -> impl Iterator<Item = Kind> {
        let mut rest = self;
        std::iter::from_fn(move || {
            let Kind::Arrow(parts) = rest else {
                return None;
            };
            rest = parts.1;
            Some(parts.0)
        })
    }

    pub fn arity(self) -> usize {
        self.parameters().count()
    }

    /// The kind that is left after `count` arguments, or after all that it takes.
    pub fn after(self, count: usize) -> Kind {
        let mut rest = self;
        for _ in 0..count {
            let Kind::Arrow(parts) = rest else { break };
            rest = parts.1;
        }
        rest
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Kind::Type => formatter.write_str("Type"),
            Kind::Constraint => formatter.write_str("Constraint"),
            Kind::Arrow(parts) => match **parts {
                (parameter @ Kind::Arrow(_), result) => {
                    write!(formatter, "({parameter}) -> {result}")
                }
                (parameter, result) => write!(formatter, "{parameter} -> {result}"),
            },
        }
    }
}
