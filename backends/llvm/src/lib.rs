//! The LLVM back end of lazyc.
