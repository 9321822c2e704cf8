//! The heap, collector and primitives of programs compiled by lazyc. This crate has no stable
//! interface.
//!
//! Native programs link it as a static library and enter it through [`abi`]. The interpreter uses
//! [`Heap`] and [`Host`] directly. Only the modules `native`, `output` and `interruption` have
//! global state or end the process.

pub mod abi;
mod allocator;
pub mod calculation;
mod cgroup;
pub mod failure;
mod heap;
mod host;
pub mod interruption;
pub mod layout;
mod mapping;
pub mod math;
mod native;
pub mod nesting;
pub mod object;
mod output;
mod outside;
mod samples;
pub mod scratch;
pub mod service;
mod settings;
pub mod slot;
mod statistics;
mod stop;
mod system;

pub use allocator::Allocator;
pub use heap::{Collector, ConstantSet, ConstantSets, Heap, Roots};
pub use host::{Console, Host};
pub use mapping::Mapping;
pub use output::standard_output;
pub use outside::{Outside, Request, Streams};
pub use samples::{SAMPLES_VARIABLE, StackSample, StackWord};
pub use settings::Settings;
pub use statistics::{STATISTICS_VARIABLE, Statistics};
pub use stop::Stop;
pub use system::prepare_threads;
