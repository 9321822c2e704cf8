//! A symbol table with nested scopes: every binding of a name is kept, so that overloading can look
//! past the innermost one.

use rustc_hash::FxHashMap;

use super::syntax::Symbol;

pub struct Scope<T> {
    bindings: FxHashMap<Symbol, Vec<T>>,
    order: Vec<Symbol>,
}

/// The state of a [`Scope`] to go back to.
#[derive(Clone, Copy)]
pub struct Mark(usize);

impl<T> Default for Scope<T> {
    fn default() -> Self {
        Scope {
            bindings: FxHashMap::default(),
            order: Vec::new(),
        }
    }
}

impl<T> Scope<T> {
    pub fn bind(&mut self, symbol: Symbol, meaning: T) {
        self.bindings.entry(symbol).or_default().push(meaning);
        self.order.push(symbol);
    }

    /// The bindings of `symbol`, outermost first.
    pub fn all(&self, symbol: Symbol) -> &[T] {
        self.bindings.get(&symbol).map_or(&[], Vec::as_slice)
    }

    pub fn get(&self, symbol: Symbol) -> Option<&T> {
        self.all(symbol).last()
    }

    /// The names in scope, latest first.
    pub fn names(&self) -> impl Iterator<Item = Symbol> {
        self.order.iter().rev().copied()
    }

    pub fn mark(&self) -> Mark {
        Mark(self.order.len())
    }

    /// Forgets every binding made since `mark`.
    pub fn restore(&mut self, mark: Mark) {
        for symbol in self.order.drain(mark.0..) {
            self.bindings.entry(symbol).or_default().pop();
        }
    }
}
