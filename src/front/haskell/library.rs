//! The sources of our Haskell library: the name of a module in, its bytes out.
//!
//! The files under `Lazyc/Core` are not modules of their own. Together they are `Lazyc.Core`, in
//! which every definition may use every other.

use std::borrow::Cow;
use std::collections::BTreeMap;

/// Each file of `library/`, by its path there.
const EMBEDDED: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/library.rs"));

pub const CORE: &str = "Lazyc.Core";
const CORE_FOLDER: &str = "Lazyc/Core/";

/// The modules whose names start like this are for the library's own use.
const INTERNAL_PREFIX: &str = "Lazyc.";

/// The default is the library that is embedded in the compiler.
#[derive(Clone)]
pub struct Library {
    files: BTreeMap<Cow<'static, str>, Cow<'static, [u8]>>,
}

impl Default for Library {
    fn default() -> Library {
        let mut files = BTreeMap::new();
        for &(path, bytes) in EMBEDDED {
            files.insert(path.into(), bytes.into());
        }
        Library { files }
    }
}

impl Library {
    /// A library of other files, each with a path such as `Data/List.hs`.
    pub fn of_files(contents: Vec<(String, Vec<u8>)>) -> Library {
        let mut files = BTreeMap::new();
        for (path, bytes) in contents {
            files.insert(path.into(), bytes.into());
        }
        Library { files }
    }

    /// The path and the bytes of each file of the core.
    pub(super) fn core(&self) -> impl Iterator<Item = (&str, &[u8])> {
        self.all().filter(|(path, _)| path.starts_with(CORE_FOLDER))
    }

    /// The path and the bytes of a module.
    pub(super) fn module(&self, name: &str) -> Option<(&str, &[u8])> {
        let path = name.replace('.', "/") + ".hs";
        let (path, bytes) = self.files.get_key_value(path.as_str())?;
        (!path.starts_with(CORE_FOLDER)).then_some((path, bytes))
    }

    /// The names of the modules that are meant for programs, in alphabetical order.
    pub(super) fn public_modules(&self) -> Vec<String> {
        let mut names = Vec::new();
        for (path, _) in self.all() {
            let name = path.trim_end_matches(".hs").replace('/', ".");
            if !name.starts_with(INTERNAL_PREFIX) {
                names.push(name);
            }
        }
        names
    }

    /// Whether `text` stands anywhere in the library. If not, no module exports it.
    pub(super) fn mentions(&self, text: &str) -> bool {
        self.all()
            .any(|(_, bytes)| String::from_utf8_lossy(bytes).contains(text))
    }

    fn all(&self) -> impl Iterator<Item = (&str, &[u8])> {
        self.files.iter().map(|(path, bytes)| (&**path, &**bytes))
    }
}
