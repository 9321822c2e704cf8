//! The heap, collector and primitives of programs compiled by lazyc.
