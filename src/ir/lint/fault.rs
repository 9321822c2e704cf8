//! What the lint found, kept as data until it is worded with the names of the printed function.

use crate::ir::print::Printer;
use crate::ir::{Atom, Type, Var};

pub type Checked<T = ()> = Result<T, Box<Fault>>;

pub struct Fault {
    /// Each `{}` stands for the next subject.
    text: &'static str,
    subjects: Vec<Subject>,
}

pub enum Subject {
    Type(Type),
    Atom(Atom),
    Number(usize),
}

impl From<Type> for Subject {
    fn from(ty: Type) -> Self {
        Self::Type(ty)
    }
}

impl From<Atom> for Subject {
    fn from(atom: Atom) -> Self {
        Self::Atom(atom)
    }
}

impl From<Var> for Subject {
    fn from(var: Var) -> Self {
        Self::Atom(var.into())
    }
}

impl From<usize> for Subject {
    fn from(number: usize) -> Self {
        Self::Number(number)
    }
}

impl Fault {
    pub fn new(text: &'static str, subjects: Vec<Subject>) -> Box<Self> {
        Box::new(Self { text, subjects })
    }

    pub fn message(&self, printer: &mut Printer) -> String {
        let mut message = String::new();
        let mut subjects = self.subjects.iter();
        for words in self.text.split("{}") {
            message += words;
            match subjects.next() {
                Some(Subject::Type(ty)) => message += &format!("`{}`", printer.ty(*ty)),
                Some(Subject::Atom(atom)) => message += &format!("`{}`", printer.atom(*atom)),
                Some(Subject::Number(number)) => message += &number.to_string(),
                None => {}
            }
        }
        message
    }
}

/// Returns a fault.
macro_rules! reject {
    ($text:literal $(, $subject:expr)*) => {
        return Err($crate::ir::lint::fault::Fault::new($text, vec![$($subject.into()),*]))
    };
}

/// Returns a fault unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($fault:tt)*) => {
        if !$condition {
            reject!($($fault)*);
        }
    };
}

pub(super) use {ensure, reject};
