//! What a module's top-level names mean: its own declarations first, then its imports', then the
//! prelude's.
//!
//! A module exports all that it declares and nothing that it imports. The prelude keeps back the
//! names that start with an underscore.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::foreign_keyword;
use crate::front::diagnostic::{Diagnostic, Report};
use crate::front::functional::builtins;
use crate::front::functional::tree::{BinderId, Name, Symbol, TypeId, VariantId};
use crate::front::source::Span;
use crate::front::types::Notation;

/// Names, each with its meaning and the place that declares it.
pub type Table<T> = FxHashMap<Symbol, (T, Span)>;

#[derive(Default)]
pub struct Exports {
    pub module: String,
    pub values: Table<BinderId>,
    pub constructors: Table<VariantId>,
    pub types: Table<TypeId>,
}

impl Exports {
    /// A module that starts with the built-in types and their constructors, declared at `span`.
    pub fn builtins(module: &str, span: Span) -> Exports {
        let mut exports = Exports {
            module: module.to_owned(),
            ..Exports::default()
        };
        // The types after the list are for Haskell's library.
        for builtin in &builtins::TYPES[..=builtins::LIST.0 as usize] {
            // Functions and tuples have a syntax, and no name.
            if builtin.notation == Notation::Juxtaposed {
                let id = TypeId::Constructor(builtin.constructor);
                exports.types.insert(builtin.name.into(), (id, span));
            }
            for &(id, name, _) in builtin.variants {
                exports.constructors.insert(name.into(), (id, span));
            }
        }
        exports
    }
}

#[derive(Default)]
pub struct Scope {
    pub own: Exports,
    pub imports: Vec<Rc<Exports>>,
    pub prelude: Rc<Exports>,
    /// Names that an unreadable declaration may have meant to define. Nothing is reported about
    /// them.
    pub unsure: FxHashSet<Symbol>,
    /// Whether an import failed, so that any unknown name may be its.
    pub incomplete: bool,
}

/// Names of Haskell's prelude, and what does their job here.
const HASKELL_NAMES: [(&str, &str); 13] = [
    ("show", "write `showInt` or `showFloat`"),
    ("print", "write `putStrLn (showInt n)`"),
    ("read", "write `readInt`"),
    ("return", "write `pure`"),
    ("div", "write `a / b`"),
    ("quot", "write `a / b`"),
    ("mod", "write `a % b`"),
    ("rem", "write `a % b`"),
    ("fromIntegral", "write `toFloat`"),
    ("foldl'", "write `foldl`, which is strict"),
    ("Double", "write `Float`, which has 64 bits"),
    ("Integer", "write `Int`, which has 64 bits"),
    ("otherwise", "there are no guards: use `if`"),
];

impl Scope {
    /// Looks up a value. `locals` serve only as suggestions.
    pub fn value<'a>(
        &'a self,
        name: Name,
        locals: impl Iterator<Item = &'a str>,
        report: &mut Report,
    ) -> Option<BinderId> {
        let unknown = || {
            foreign_keyword(&name.text, name.span)
                .unwrap_or_else(|| self.unknown("name", name, |exports| &exports.values, locals))
        };
        self.find(name, |exports| &exports.values, unknown, report)
            .copied()
    }

    pub fn constructor(&self, name: Name, report: &mut Report) -> Option<VariantId> {
        let unknown = || {
            let error = self.unknown(
                "constructor",
                name,
                |exports| &exports.constructors,
                [].into_iter(),
            );
            if self
                .layers()
                .any(|exports| exports.types.contains_key(&name.text))
            {
                error.hint(format!(
                    "`{name}` is a type; to give a value's type, write `(value : {name})` with one colon"
                ))
            } else {
                error
            }
        };
        self.find(name, |exports| &exports.constructors, unknown, report)
            .copied()
    }

    pub fn named_type(&self, name: Name, report: &mut Report) -> Option<TypeId> {
        let unknown = || self.unknown("type", name, |exports| &exports.types, [].into_iter());
        self.find(name, |exports| &exports.types, unknown, report)
            .copied()
    }

    /// The prelude's function for `++`. In the prelude itself it is one of the module's own.
    pub fn append(&self) -> BinderId {
        let name = Symbol::from("_append");
        let (id, _) = self
            .prelude
            .values
            .get(&name)
            .unwrap_or_else(|| &self.own.values[&name]);
        *id
    }

    fn layers(&self) -> impl Iterator<Item = &Exports> {
        [&self.own]
            .into_iter()
            .chain(self.imports.iter().map(|exports| &**exports))
            .chain([&*self.prelude])
    }

    /// The meaning of `name`, or `None` if an error, now or earlier, explains why it has none.
    fn find<T>(
        &self,
        name: Name,
        table: fn(&Exports) -> &Table<T>,
        unknown: impl FnOnce() -> Diagnostic,
        report: &mut Report,
    ) -> Option<&T> {
        if let Some((meaning, _)) = table(&self.own).get(&name.text) {
            return Some(meaning);
        }
        if self.unsure.contains(&name.text) {
            return None;
        }
        let mut imported = Vec::new();
        for exports in &self.imports {
            if let Some((meaning, span)) = table(exports).get(&name.text) {
                imported.push((meaning, &exports.module, *span));
            }
        }
        if let [(_, first, first_span), (_, second, second_span), ..] = imported[..] {
            let error = Diagnostic::error(format!("`{name}` is ambiguous"), name.span)
                .label(format!("both `{first}` and `{second}` define it"))
                .also(first_span, format!("in `{first}`"))
                .also(second_span, format!("in `{second}`"));
            report.add(error.hint("rename one of them, or define it in this file"));
            return None;
        }
        if let [(meaning, ..)] = imported[..] {
            return Some(meaning);
        }
        if !name.text.starts_with('_')
            && let Some((meaning, _)) = table(&self.prelude).get(&name.text)
        {
            return Some(meaning);
        }
        if !self.incomplete && !report.is_full() {
            report.add(unknown());
        }
        None
    }

    fn unknown<'a, T: 'a>(
        &'a self,
        what: &str,
        name: Name,
        table: fn(&Exports) -> &Table<T>,
        locals: impl Iterator<Item = &'a str>,
    ) -> Diagnostic {
        let error = Diagnostic::error(format!("unknown {what} `{name}`"), name.span);
        if let Some((_, hint)) = HASKELL_NAMES
            .iter()
            .find(|(haskell, _)| *haskell == &*name.text)
        {
            return error.hint(*hint);
        }
        let visible = self
            .layers()
            .flat_map(|exports| table(exports).keys())
            .map(|symbol| &**symbol);
        let booleans = ["True", "False"]
            .into_iter()
            .filter(|boolean| boolean.eq_ignore_ascii_case(&name.text));
        error.suggest(
            &name.text,
            visible
                .filter(|other| !other.starts_with('_'))
                .chain(locals)
                .chain(booleans),
        )
    }
}
