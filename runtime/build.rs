//! Tells the build script of the LLVM back end where this source is, so that it can compile it for
//! native programs.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(native_program)");
    // Read when the script runs, not when it is compiled: the checkout may have moved since.
    let folder = std::env::var("CARGO_MANIFEST_DIR").expect("Cargo runs this script");
    println!("cargo::metadata=source={folder}/src");
}
