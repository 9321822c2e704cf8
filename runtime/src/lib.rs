//! The heap, collector and primitives of programs compiled by lazyc. This crate has no stable interface.
//!
//! Native programs link it as a static library and enter it through [`abi`]. The interpreter uses [`Heap`] and
//! [`Host`] directly. Only the `native` module has global state or ends the process.

pub mod abi;
mod heap;
mod host;
pub mod layout;
mod native;
pub mod object;
pub mod scratch;
pub mod service;
mod settings;
pub mod slot;
mod statistics;
mod stop;
mod system;

pub use heap::{Collector, Heap, Roots};
pub use host::{Console, Host, standard_output};
pub use settings::Settings;
pub use statistics::{STATISTICS_VARIABLE, Statistics};
pub use stop::Stop;
pub use system::Mapping;
