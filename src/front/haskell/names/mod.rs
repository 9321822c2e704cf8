//! The names at the top level of a module: its syntax in, its scope and its exports out.
//!
//! Each thing that a declaration names is one of the program's [`entities`], however many modules
//! pass it on. A module's [`scope`] holds those that it [`declares`](declare) and those that it
//! [`imports`], and its [`exports`] are chosen from that scope. Local variables are not here: they
//! come and go as [desugaring](super::desugar) walks the module.

pub mod builtins;
pub mod declare;
pub mod entities;
pub mod exports;
pub mod free_variables;
pub mod imports;
pub mod scope;
pub mod synonyms;
pub mod unknown;

use crate::front::diagnostic::Diagnostic;
use crate::front::functional::tree::Name;
use crate::front::source::Span;

/// The error for a name that was already `what` at `first`.
pub fn repeated(second: Name, first: Span, what: &str) -> Diagnostic {
    let title = format!("`{second}` is {what} twice");
    Diagnostic::error(title, second.span.max(first)).also(second.span.min(first), "first here")
}

/// Whether a name is made of symbols rather than letters.
pub fn is_operator(text: &str) -> bool {
    !text.starts_with(|first: char| first.is_alphabetic() || first == '_')
}

/// A name as a signature or an import list has it: an operator is in brackets.
pub fn prefix_form(text: &str) -> String {
    if is_operator(text) {
        format!("({text})")
    } else {
        text.to_owned()
    }
}
