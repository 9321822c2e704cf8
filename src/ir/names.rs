//! Names and unique ids. Only an id tells two binders apart; a name is for people.

use internment::Intern;
use std::sync::atomic::{AtomicU32, Ordering};

/// Interned text.
pub type Symbol = Intern<String>;

/// An id that no other binder has. Later ids are greater.
pub(super) fn fresh_id() -> u32 {
    static NEXT: AtomicU32 = AtomicU32::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// What a binder is called and which source line it came from. Reports charge costs to that line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Origin(Intern<Provenance>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Provenance {
    name: Symbol,
    file: Symbol,
    line: u32,
    /// Whether the file comes with the compiler.
    is_library: bool,
    /// Whether the binder holds the result of a method that is called through a dictionary.
    is_method_call: bool,
}

impl Origin {
    pub fn new(name: &str, file: Symbol, line: u32) -> Self {
        let name = Symbol::from_ref(name);
        Self(Intern::new(Provenance {
            name,
            file,
            line,
            is_library: false,
            is_method_call: false,
        }))
    }

    /// The same, in a file that comes with the compiler.
    pub fn in_library(self) -> Self {
        Self(Intern::new(Provenance {
            is_library: true,
            ..*self.0
        }))
    }

    /// For something that stands on no source line.
    pub fn generated(name: &str) -> Self {
        Self::new(name, Symbol::from_ref(""), 0)
    }

    /// The same line under another name, for another operation.
    pub fn renamed(self, name: &str) -> Self {
        let name = Symbol::from_ref(name);
        Self(Intern::new(Provenance { name, ..*self.0 })).with_method_call(false)
    }

    pub fn with_method_call(self, is_method_call: bool) -> Self {
        if self.is_method_call() == is_method_call {
            return self;
        }
        Self(Intern::new(Provenance {
            is_method_call,
            ..*self.0
        }))
    }

    /// Only a counting build has this mark, from just before the strategy.
    pub fn is_method_call(self) -> bool {
        self.0.is_method_call
    }

    pub fn name(self) -> &'static str {
        self.0.name.as_ref()
    }

    pub fn file(self) -> Symbol {
        self.0.file
    }

    /// From 1; 0 if there is none.
    pub fn line(self) -> u32 {
        self.0.line
    }

    /// `file:line`, if that is a line of the user's program.
    pub fn place(self) -> Option<String> {
        if self.0.is_library || self.line() == 0 {
            return None;
        }
        Some(format!("{}:{}", self.file(), self.line()))
    }
}

/// Compares, orders and hashes a struct by its `id` alone.
macro_rules! identified_by_id {
    ($name:ident) => {
        impl PartialEq for $name {
            fn eq(&self, other: &Self) -> bool {
                self.id == other.id
            }
        }

        impl Eq for $name {}

        impl PartialOrd for $name {
            fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
                Some(self.cmp(other))
            }
        }

        impl Ord for $name {
            fn cmp(&self, other: &Self) -> std::cmp::Ordering {
                self.id.cmp(&other.id)
            }
        }

        impl std::hash::Hash for $name {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                self.id.hash(state);
            }
        }
    };
}
pub(super) use identified_by_id;

/// The name of a top-level function or constant.
#[derive(Clone, Copy, Debug)]
pub struct Global {
    id: u32,
    pub origin: Origin,
}
identified_by_id!(Global);

impl Global {
    pub fn new(origin: Origin) -> Self {
        Self {
            id: fresh_id(),
            origin,
        }
    }
}

/// The name of a join point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(u32);

impl Label {
    pub fn fresh() -> Self {
        Self(fresh_id())
    }
}
