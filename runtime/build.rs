//! Tells the build script of the LLVM back end where this source is, so that it can compile it for native programs.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::metadata=source={}/src", env!("CARGO_MANIFEST_DIR"));
}
