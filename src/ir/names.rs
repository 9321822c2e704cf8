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
    /// The source function that holds the line. It is known only if lines are followed.
    function: Option<Symbol>,
    /// Then also the user's line whose call this code has replaced, with that line's own callers.
    caller: Option<Origin>,
}

/// The most callers that an origin remembers. With no limit, a long chain of inlined functions
/// would cost its square.
const MAX_CALLERS: usize = 8;

impl Origin {
    pub fn new(name: &str, file: Symbol, line: u32) -> Self {
        let name = Symbol::from_ref(name);
        Self(Intern::new(Provenance {
            name,
            file,
            line,
            is_library: false,
            is_method_call: false,
            function: None,
            caller: None,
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

    /// Only a build that counts or follows lines has this mark, from just before the strategy.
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

/// What is known only if lines are followed. See [`super::follow_lines`].
impl Origin {
    pub(super) fn within(self, function: Symbol) -> Self {
        let function = Some(function);
        Self(Intern::new(Provenance {
            function,
            ..*self.0
        }))
    }

    pub(super) fn is_followed(self) -> bool {
        self.0.function.is_some()
    }

    /// The origin as a front end gave it. Whatever decides on code must compare only this.
    pub fn as_written(self) -> Self {
        if !self.is_followed() {
            return self;
        }
        Self(Intern::new(Provenance {
            is_method_call: false,
            function: None,
            caller: None,
            ..*self.0
        }))
    }

    pub fn function(self) -> Symbol {
        self.0.function.unwrap_or(self.0.name)
    }

    pub fn is_library(self) -> bool {
        self.0.is_library
    }

    pub fn caller(self) -> Option<Self> {
        self.0.caller
    }

    /// This, and then its callers.
    pub fn frames(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |frame| frame.caller())
    }

    /// The first of the frames that is on a line of the user's.
    pub fn user_frame(self) -> Option<Self> {
        self.frames()
            .find(|frame| !frame.is_library() && frame.line() > 0)
    }

    fn with_caller(self, caller: Option<Self>) -> Self {
        Self(Intern::new(Provenance { caller, ..*self.0 }))
    }

    pub fn without_callers(self) -> Self {
        self.with_caller(None)
    }

    /// Without the callers of its first line of the user's.
    pub fn up_to_user(self) -> Self {
        match self.user_frame().and_then(Self::caller) {
            Some(caller) => self.before(caller),
            None => self,
        }
    }

    /// What all origins on this line of this function have in common.
    pub(super) fn line_alone(self) -> Self {
        self.renamed("").without_callers()
    }

    /// The same binder, on the line of another.
    pub(super) fn placed_at(self, other: Self) -> Self {
        let renamed = other.renamed(self.name());
        renamed.with_method_call(self.is_method_call())
    }

    fn is_on_line_of(self, other: Self) -> bool {
        (self.file(), self.line()) == (other.file(), other.line())
    }

    /// With the user's lines of `call` as its outermost callers.
    pub(super) fn called_from(self, call: Self) -> Self {
        if !self.is_followed() {
            return self;
        }
        let mut frames: Vec<Self> = self.frames().collect();
        for frame in call.user_frame().into_iter().flat_map(Self::frames) {
            // A lambda that is inlined where it was made has these callers already.
            let is_new = !frames.iter().any(|known| known.is_on_line_of(frame));
            if is_new && frames.len() <= MAX_CALLERS {
                frames.push(frame.line_alone());
            }
        }
        Self::nest(&frames)
    }

    /// Without this caller and those beyond it.
    pub(super) fn before(self, caller: Self) -> Self {
        let mut frames = vec![self];
        let callers = self.frames().skip(1);
        frames.extend(callers.take_while(|frame| !frame.is_on_line_of(caller)));
        Self::nest(&frames)
    }

    /// Makes each frame the caller of the one before it.
    fn nest(frames: &[Self]) -> Self {
        let mut nested = None;
        for frame in frames.iter().rev() {
            nested = Some(frame.with_caller(nested));
        }
        nested.expect("there is a frame")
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
