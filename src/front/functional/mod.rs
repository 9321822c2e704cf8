//! The core of a lazy functional language: a resolved [`tree`] in, diagnostics and System F out.
//!
//! A language brings its syntax, its rules for names and its library. It hands over one module at a
//! time, in which every name is an id, together with its own [`advice`] for messages. The module's
//! definitions are put in [`groups`], and [`infer`] adds them to one [`typed::Program`], with
//! warnings of [`coverage`] that it reads off the trees of [`matching`]. A program without errors
//! goes to the IR through [`elaborate`], which reports nothing.
//!
//! The types and primitives that need no declaration are those of [`builtins`]. Nothing here knows
//! how a language is written, or the name of any function in its library.

pub mod advice;
pub mod builtins;
mod coverage;
pub mod elaborate;
mod groups;
mod ids;
pub mod infer;
mod matching;
pub mod tree;
pub mod typed;
