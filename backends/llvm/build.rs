//! Compiles the runtime, with what it uses of Rust's standard library, into the one object file
//! that lazyc embeds.
//!
//! The static library is asked for only because that makes `rustc` merge everything into the object
//! file. It is optimised whatever the profile. This is a plain call of `rustc`, so the runtime can
//! have no dependencies.

use std::env;
use std::path::Path;
use std::process::Command;

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_else(|error| panic!("{name}: {error}"))
}

fn main() {
    let source = variable("DEP_LAZYC_RUNTIME_SOURCE");
    println!("cargo::rerun-if-changed={source}");
    let status = Command::new(variable("RUSTC"))
        .args([
            "--edition=2024",
            "--crate-name=runtime",
            "--crate-type=staticlib",
            "--emit=link,obj",
            "--cfg=native_program",
        ])
        .args([
            "-Copt-level=3",
            "-Clto=fat",
            "-Ccodegen-units=1",
            "-Cpanic=abort",
            "--cap-lints=allow",
        ])
        .arg(format!("--target={}", variable("TARGET")))
        .arg(format!("--remap-path-prefix={source}=runtime"))
        .arg(Path::new(&source).join("lib.rs"))
        .arg(format!("--out-dir={}", variable("OUT_DIR")))
        .status();
    assert!(
        status.expect("rustc starts").success(),
        "the runtime does not compile"
    );
}
