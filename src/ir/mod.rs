//! System F with type operators, in A-normal form: the one intermediate language between the front
//! ends and G-code.
//!
//! It is strict. Laziness is a type ([`TypeKind::Lazy`]) with operations of its own, and so are
//! boxes, tags and descriptors. Every binder has a unique id, and every variable carries its type.

mod build;
mod edit;
pub mod eval;
mod kinds;
pub mod layout;
mod lines;
mod lint;
mod names;
mod needs;
mod parse;
mod prim;
pub mod print;
mod rename;
mod scoped;
mod term;
mod types;
mod typing;
mod uses;
mod visit;

pub use build::{Builder, Position};
pub use edit::Rewriter;
pub use kinds::{Footprint, Kind};
pub use lines::{Role, follow_lines, role_of, role_of_case, settle_lines};
pub use lint::lint;
pub use names::{Global, Label, Origin, Symbol};
pub use needs::Needs;
pub use parse::parse;
pub use prim::{Calculation, Comparison, Operator, Prim, Purity, Service};
pub use rename::Renamer;
pub use scoped::{Mark, ScopedMap};
pub use term::{
    Arm, Atom, Block, Callee, Case, Constructor, Data, End, FieldId, Function, Inlining, Join,
    Lambda, Op, Program, Statement, Var, atoms_of, data_of, field_types, is_dictionary, is_mutable,
    record_fields,
};
pub use types::{DataId, Effect, Elements, Signature, Type, TypeKind, TypeVar, types_of};
pub use uses::{OrderedSet, Uses, reachable, recursive_groups, until_stable};
