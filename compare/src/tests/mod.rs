//! Tests that need no compiler. `version1.json` is a stored report, which every later lazyc must
//! still read.

mod measuring;
mod processes;
mod rendering;
mod statistics;
