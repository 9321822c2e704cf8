//! The types of generated Haskell programs.

use std::collections::HashMap;
use std::fmt;

/// A type, or a monad: a name and its arguments. Any name in lower case is a variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Named(String, Vec<Type>),
    /// A monad applied to a type. It has no instances, so it is never a type's argument.
    Action(Box<Type>, Box<Type>),
}

/// What each variable of a polymorphic name stands for at one use.
pub type Substitution = HashMap<String, Type>;

/// The variables for monads are told from the others by their first letter.
pub fn is_monad_variable(name: &str) -> bool {
    name.starts_with('m')
}

impl Type {
    pub fn simple(name: &str) -> Self {
        Self::applied(name, Vec::new())
    }

    pub fn applied(name: &str, arguments: Vec<Type>) -> Self {
        Self::Named(name.to_owned(), arguments)
    }

    pub fn int() -> Self {
        Self::simple("Int")
    }

    pub fn action(monad: &Type, result: &Type) -> Self {
        Self::Action(Box::new(monad.clone()), Box::new(result.clone()))
    }

    pub fn is_action(&self) -> bool {
        matches!(self, Self::Action(..))
    }

    pub fn substituted(&self, substitution: &Substitution) -> Self {
        match self {
            Self::Named(name, _) if substitution.contains_key(name) => substitution[name].clone(),
            Self::Named(name, arguments) => {
                let arguments = arguments.iter().map(|it| it.substituted(substitution));
                Self::applied(name, arguments.collect())
            }
            Self::Action(monad, result) => Self::action(
                &monad.substituted(substitution),
                &result.substituted(substitution),
            ),
        }
    }

    /// Whether some choice of `variables` makes this type the wanted one. Adds that choice.
    pub fn matches(&self, wanted: &Type, variables: &[String], chosen: &mut Substitution) -> bool {
        match (self, wanted) {
            (Self::Named(name, _), Self::Named(..)) if variables.contains(name) => {
                chosen.entry(name.clone()).or_insert_with(|| wanted.clone()) == wanted
            }
            (Self::Named(name, own), Self::Named(other, theirs)) if name == other => {
                let mut pairs = own.iter().zip(theirs);
                pairs.all(|(own, theirs)| own.matches(theirs, variables, chosen))
            }
            (Self::Action(monad, result), Self::Action(their_monad, their_result)) => {
                monad.matches(their_monad, variables, chosen)
                    && result.matches(their_result, variables, chosen)
            }
            _ => false,
        }
    }
}

/// In a form that can stand as an argument.
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Named(name, arguments) if arguments.is_empty() => f.write_str(name),
            Self::Named(name, arguments) => {
                write!(f, "({name}")?;
                for argument in arguments {
                    write!(f, " {argument}")?;
                }
                f.write_str(")")
            }
            Self::Action(monad, result) => write!(f, "({monad} {result})"),
        }
    }
}
