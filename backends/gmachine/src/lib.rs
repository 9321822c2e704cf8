//! The G-code interpreter of lazyc.
