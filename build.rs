//! Lists the files of `library/` for the compiler to embed, so that a new module needs no entry
//! anywhere else.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=library");
    let mut files = Vec::new();
    find_sources("library", &mut files)?;
    files.sort();

    let mut table = String::from("&[\n");
    for file in &files {
        let name = file.trim_start_matches("library/");
        let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {file:?})");
        writeln!(table, "    ({name:?}, include_bytes!({path})),").map_err(io::Error::other)?;
    }
    table += "]\n";
    let folder = env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR");
    fs::write(Path::new(&folder).join("library.rs"), table)
}

fn find_sources(folder: &str, files: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = format!("{folder}/{}", entry.file_name().display());
        if entry.file_type()?.is_dir() {
            find_sources(&path, files)?;
        } else if path.ends_with(".hs") {
            files.push(path);
        }
    }
    Ok(())
}
