//! The messages of failures, each after a place in the user's program.
//!
//! ```text
//! head xs = case xs of                head<a>(message, xs) = case force xs of
//!   [] -> error "head: empty list"      [] -> fail message
//!   ...                                 ...
//! f ys = head ys                      f<a>(ys) = head<a>("f.lazy:7:8: head: empty list", ys)
//! ```
//!
//! A place in the library would tell a user nothing. So a library function that calls `error` with
//! a literal takes each such message as a hidden parameter, and its caller puts the place in front.
//! The argument is a literal too, so nothing is allocated and no closure holds it, provided that
//! the function does not call `error`, or itself, inside a thunk.
//!
//! A language whose programs can catch a failure and read its message has none of that. There only
//! a failed match and a missing method have a place, and their words are GHC's.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Elaborator;
use super::decisions::Failure;
use crate::front::functional::builtins::Primitive;
use crate::front::functional::tree::{BinderId, Literal, MULTI_WAY_IF, Symbol};
use crate::front::functional::typed::{Definition, Expr, ExprKind};
use crate::front::source::Span;
use crate::ir::{self, Atom, End, Lambda, Var};

#[derive(Default)]
pub struct Messages {
    /// The messages that each library function takes.
    taken: FxHashMap<BinderId, Rc<[Symbol]>>,
    /// The hidden parameters of the function that is being written.
    parameters: Vec<(Symbol, Var)>,
}

impl<'a> Elaborator<'a> {
    /// A message after its place in the source, unless that is in the library.
    pub fn located(&self, span: Span, message: &str) -> String {
        if self.program.is_library(span) || !self.options.places_failures {
            message.to_owned()
        } else {
            format!("{}: {message}", self.sources.location(span))
        }
    }

    pub fn failed_match(&self, Failure { span, what }: Failure) -> End {
        if self.options.places_failures {
            return End::fail(&self.located(span, "no case matches this value"));
        }
        let what = what.as_deref().unwrap_or("lambda");
        let place = self.sources.extent(span);
        let parts = if what == MULTI_WAY_IF {
            "guards"
        } else {
            "patterns"
        };
        End::fail(&format!("{place}: Non-exhaustive {parts} in {what}\n"))
    }

    /// The failure of a method that the instance at `span` does not define.
    pub fn missing_method(&self, name: Symbol, span: Span) -> End {
        let place = self.sources.extent(span);
        let fault = "No instance nor default method for class operation";
        End::fail(&format!("{place}: {fault} {name}\n"))
    }

    /// A literal message for a failure at `span`, or at the place that the caller has given.
    pub fn message(&self, span: Span, text: Symbol) -> Atom {
        match self
            .messages
            .parameters
            .iter()
            .find(|(given, _)| *given == text)
        {
            Some(&(_, parameter)) => parameter.into(),
            None => Atom::string(self.located(span, &text)),
        }
    }

    /// The hidden arguments for a call at `span`, which come before the others.
    pub fn message_arguments(&mut self, callee: &'a Definition, span: Span) -> Vec<Atom> {
        let texts = self.messages_taken(callee);
        texts.iter().map(|&text| self.message(span, text)).collect()
    }

    /// The lambda that `write` makes of a top-level definition, with its hidden parameters.
    pub fn taking_messages(
        &mut self,
        definition: &'a Definition,
        write: impl FnOnce(&mut Self) -> Lambda,
    ) -> Lambda {
        let origin = self.origin("message", definition.binder.name.span);
        for &text in self.messages_taken(definition).iter() {
            self.messages
                .parameters
                .push((text, Var::new(origin, ir::Type::string())));
        }
        let mut lambda = write(self);
        let hidden = self
            .messages
            .parameters
            .drain(..)
            .map(|(_, parameter)| parameter);
        lambda.params.splice(..0, hidden);
        lambda
    }

    /// The messages that a definition gives to `error`, and then those of the functions that it
    /// calls. One that has none of its own takes none, so that the parameters do not spread through
    /// the library from a failure that cannot happen.
    fn messages_taken(&mut self, definition: &'a Definition) -> Rc<[Symbol]> {
        let program = self.program;
        let id = definition.binder.id;
        let is_library_function =
            !definition.parameters.is_empty() && program.library_name(id).is_some();
        if !is_library_function || !self.options.places_failures {
            return Rc::default();
        }
        if let Some(texts) = self.messages.taken.get(&id) {
            return texts.clone();
        }
        // This entry ends the search at a recursive call.
        self.messages.taken.insert(id, Rc::default());
        let mut texts = IndexSet::<Symbol, FxBuildHasher>::default();
        let mut callees = Vec::new();
        definition.body.walk(&mut |expr| {
            if let Some(text) = self.literal_error(expr) {
                texts.insert(text);
            } else if let Some(callee) = self.top_level_named(expr) {
                callees.push(callee);
            }
        });
        if !texts.is_empty() {
            for callee in callees {
                texts.extend(self.messages_taken(callee).iter());
            }
        }
        let texts: Rc<[Symbol]> = texts.into_iter().collect();
        self.messages.taken.insert(id, texts.clone());
        texts
    }

    /// The text, if `expr` is `error "text"`.
    fn literal_error(&self, expr: &Expr) -> Option<Symbol> {
        let ExprKind::Apply(head, arguments) = &expr.kind else {
            return None;
        };
        match (self.top_level_named(head)?.primitive?, &arguments[0].kind) {
            (Primitive::Error, ExprKind::Literal(Literal::String(text))) => Some(*text),
            _ => None,
        }
    }

    fn top_level_named(&self, expr: &Expr) -> Option<&'a Definition> {
        match &expr.kind {
            ExprKind::Variable(binder, _) => self.program.definitions.get(binder),
            _ => None,
        }
    }
}
