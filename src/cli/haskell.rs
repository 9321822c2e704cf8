//! The flags that say how to read Haskell, which are spelt as GHC's are, and `LAZYC_LIBRARY`.

use super::error::{Error, Result, quoted};
use clap::{Args, ValueHint};
use lazyc::{HaskellOptions, Library};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

/// Names a folder to read the Haskell library from, in place of the one inside `lazyc`.
const LIBRARY_VARIABLE: &str = "LAZYC_LIBRARY";

#[derive(Args, Default)]
pub struct HaskellFlags {
    /// Also look for Haskell modules in this folder
    #[arg(short = 'i', value_name = "DIR", value_delimiter = ':', value_hint = ValueHint::DirPath)]
    search_path: Vec<PathBuf>,
    /// Switch on a Haskell extension
    #[arg(short = 'X', value_name = "NAME", hide_short_help = true)]
    extensions: Vec<String>,
    /// Run the C preprocessor over Haskell; also written -cpp
    #[arg(long, hide_short_help = true)]
    cpp: bool,
    /// Define a name for the preprocessor
    #[arg(short = 'D', value_name = "NAME[=TEXT]", hide_short_help = true)]
    definitions: Vec<String>,
}

impl HaskellFlags {
    pub fn options(&self) -> Result<HaskellOptions> {
        let mut options = HaskellOptions::default();
        options.search_path.clone_from(&self.search_path);
        let cpp = self.cpp.then_some("CPP");
        for name in self.extensions.iter().map(String::as_str).chain(cpp) {
            options
                .set_extension(name)
                .map_err(|fault| Error::Usage(fault, "docs/haskell.md lists the extensions"))?;
        }
        for definition in &self.definitions {
            options.define(definition);
        }
        if let Some(folder) = std::env::var_os(LIBRARY_VARIABLE).filter(|it| !it.is_empty()) {
            options.library = read_library(Path::new(&folder))?;
        }
        Ok(options)
    }

    /// The flags again, as both `lazyc` and GHC read them.
    pub fn words(&self) -> Vec<OsString> {
        let mut words = Vec::new();
        for folder in &self.search_path {
            let mut word = OsString::from("-i");
            word.push(Path::new(".").join(folder));
            words.push(word);
        }
        for name in &self.extensions {
            words.push(format!("-X{name}").into());
        }
        if self.cpp {
            words.push("-XCPP".into());
        }
        for definition in &self.definitions {
            words.push(format!("-D{definition}").into());
        }
        words
    }
}

/// The command line with GHC's `-cpp` spelt as the parser of options needs it. What follows `--`
/// belongs to the program.
pub fn respelt(words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut words: Vec<OsString> = words.collect();
    for word in words.iter_mut().take_while(|word| *word != "--") {
        if word == "-cpp" {
            *word = "--cpp".into();
        }
    }
    words
}

fn read_library(folder: &Path) -> Result<Library> {
    let mut files = Vec::new();
    for entry in WalkDir::new(folder) {
        let entry = entry.map_err(|error| {
            Error::System(format!(
                "cannot read the folder in {LIBRARY_VARIABLE}: {error}"
            ))
        })?;
        let path = entry.path();
        if path.extension().is_some_and(|ending| ending == "hs") {
            let bytes = std::fs::read(path).map_err(|error| Error::file("read", path, &error))?;
            let name = path.strip_prefix(folder).unwrap_or(path);
            files.push((name.to_string_lossy().into_owned(), bytes));
        }
    }
    if !files.iter().any(|(name, _)| name == "Prelude.hs") {
        return Err(Error::Usage(
            format!(
                "{LIBRARY_VARIABLE} is {}, which holds no `Prelude.hs`",
                quoted(folder)
            ),
            "correct it, or unset it",
        ));
    }
    Ok(Library::of_files(files))
}
