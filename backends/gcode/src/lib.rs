//! The G-machine instruction set of lazyc.
