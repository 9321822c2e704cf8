//! Compiles the runtime, with what it uses of other crates and of Rust's standard library, into the
//! one object file that lazyc embeds.
//!
//! That file is optimised whatever the profile, so it is made by a build of its own. The static
//! library is asked for only because that makes `rustc` merge everything into the object file. The
//! outer build has downloaded the same crates, so this one needs no network.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// The dependencies are those of the runtime's own manifest. They are pinned, so both builds have
/// the same versions.
const MANIFEST: &str = r#"
[package]
name = "runtime"
edition = "2024"

[workspace]

[dependencies]
dashu-int = { version = "=0.6.0", default-features = false, features = ["std"] }
unicode-case-mapping = "=1.0.0"
unicode-general-category = "=1.1.0"

[profile.release]
lto = "fat"
codegen-units = 1
panic = "abort"

[lib]
crate-type = ["staticlib"]
"#;

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_else(|error| panic!("{name}: {error}"))
}

/// Cargo gives a check, a lint and a build each an output folder of its own. They all want the same
/// runtime, so it is built beside those folders if that is allowed.
fn workshop(output: &Path) -> PathBuf {
    let shared = output.ancestors().nth(2).unwrap_or(output);
    let shared = shared.join("lazyc-native-runtime");
    match fs::create_dir_all(&shared) {
        Ok(()) => shared,
        Err(_) => output.to_owned(),
    }
}

fn main() {
    let source = variable("DEP_LAZYC_RUNTIME_SOURCE");
    println!("cargo::rerun-if-changed={source}");
    let output = PathBuf::from(variable("OUT_DIR"));
    let root = Path::new(&source).join("lib.rs");
    let workshop = workshop(&output);
    let object = workshop.join("native.o");
    let manifest = workshop.join("Cargo.toml");
    fs::write(&manifest, format!("{MANIFEST}path = {root:?}\n")).expect("the folder is writable");

    let mut cargo = Command::new(variable("CARGO"));
    // The outer build's profile, flags and linter are not meant for this one.
    for (name, _) in env::vars_os() {
        if name.to_string_lossy().starts_with("CARGO_PROFILE_") {
            cargo.env_remove(name);
        }
    }
    cargo
        .env_remove("RUSTC_WORKSPACE_WRAPPER")
        .env("CARGO_ENCODED_RUSTFLAGS", "--cap-lints=allow")
        .env("CARGO_INCREMENTAL", "0")
        .env("CARGO_TARGET_DIR", workshop.join("target"))
        .env("CARGO_BUILD_BUILD_DIR", workshop.join("target"))
        .args(["rustc", "--release", "--offline", "--manifest-path"])
        .arg(manifest)
        .arg(format!("--target={}", variable("TARGET")))
        .args(["--", "--cfg=native_program"])
        .arg(format!("--remap-path-prefix={source}=runtime"))
        .arg(format!("--emit=obj={}", object.display()));
    let status = cargo.status().expect("Cargo starts");
    assert!(status.success(), "the runtime does not compile");
    fs::copy(object, output.join("runtime.o")).expect("the object file has been made");
}
