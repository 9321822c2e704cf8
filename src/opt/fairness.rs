//! Which functions the optimiser may copy: the rule that keeps the comparison fair.
//!
//! A copy of a polymorphic function for one call has that call's types, so it does part of a
//! strategy's work, and it lets thunks and closures melt away. If one strategy got copies that
//! another did not, the comparison would measure that favour and not the representation. Hence:
//!
//! - **Every copy is made before the strategy runs.** All six start from the very same program, so
//!   they make the same thunks, closures and calls. The strategy then holds the values of a copy in
//!   its own way, as it does those of any function: under `boxed` they are still pointers.
//! - **After the strategy nothing is copied,** not even a small instance that it has just made. The
//!   passes there only remove wrapping that has turned out to be needless.
//! - **The regime says what may be copied before.** See [`Generics`].
//!
//! Under `--classes=dictionary` a dictionary is never the reason for a copy. See [`may_copy_for`].
//!
//! Every pass that copies or inlines a top-level function asks [`Rule`] first. So this is also where
//! a function that is marked [`Inlining::Never`] is kept apart from its callers.

use crate::ir::{Inlining, Lambda, Program, Type, is_dictionary};

/// The regime, chosen by `--generics`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Generics {
    /// A polymorphic function is treated as any other, as by a whole-program compiler.
    #[default]
    Visible,
    /// A polymorphic function stands behind a library's boundary. Callers know what an interface
    /// file would tell them: its strictness, and its body if that is small and has no loop.
    Opaque,
}

impl Generics {
    pub const ALL: [Self; 2] = [Self::Visible, Self::Opaque];

    pub fn name(self) -> &'static str {
        match self {
            Self::Visible => "visible",
            Self::Opaque => "opaque",
        }
    }

    pub fn summary(self) -> &'static str {
        match self {
            Self::Visible => {
                "copy, fuse and inline them as any others, as a whole-program compiler does"
            }
            Self::Opaque => "inline only small ones, as behind a library's boundary",
        }
    }
}

/// What may be copied at a stage of the schedule.
#[derive(Clone, Copy)]
pub enum Rule {
    BeforeStrategy(Generics),
    AfterStrategy,
}

impl Rule {
    /// Whether the function may be copied for an argument, fused, given a twin, or inlined at its
    /// only call.
    pub fn may_copy(self, function: &Lambda) -> bool {
        function.inlining != Inlining::Never && self.may_give_worker(function)
    }

    /// Whether the function may get a worker, which knows nothing of any caller and keeps the mark.
    pub fn may_give_worker(self, function: &Lambda) -> bool {
        match self {
            Self::BeforeStrategy(Generics::Visible) => true,
            Self::BeforeStrategy(Generics::Opaque) => function.type_params.is_empty(),
            Self::AfterStrategy => false,
        }
    }

    /// Whether the function may be inlined, given that it is small and holds no loop. One that is
    /// part of a recursion is a loop all the same, so it counts as a copy.
    pub fn may_inline_small(self, function: &Lambda, is_recursive: bool) -> bool {
        match self {
            _ if function.inlining == Inlining::Never => false,
            Self::BeforeStrategy(_) => !is_recursive || self.may_copy(function),
            Self::AfterStrategy => false,
        }
    }
}

/// Whether a function may be copied, or inlined more readily, because an argument of this type is
/// known.
pub fn may_copy_for(program: &Program, argument: Type) -> bool {
    let value = argument.forced().unwrap_or(argument);
    !(program.keeps_dictionaries && is_dictionary(&program.datas, value))
}
