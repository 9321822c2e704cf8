//! Where native code can be trusted, and so which back end a command uses.
//!
//! Native code is tested on x86-64 Linux alone. Everywhere else the interpreter is the default, and
//! LLVM is never handed code that it would abort on.

use super::arguments::Backend;
use super::console;
use super::error::{Error, Result};

const USE_THE_INTERPRETER: &str =
    "use `lazyc run --backend=gmachine`, which interprets the program";

/// The system that this `lazyc` runs on, and what it was built with.
#[derive(Clone, Copy)]
struct Platform {
    system: &'static str,
    processor: &'static str,
    has_llvm: bool,
}

enum NativeCode {
    Tested,
    /// It is expected to work.
    Untested,
    /// LLVM has our calling convention only for x86-64 and AArch64, and the back end makes only
    /// the sections and relocations of Linux.
    Impossible,
    NotBuiltIn,
}

#[derive(Debug, PartialEq, Eq)]
struct Choice {
    backend: Backend,
    warning: Option<String>,
}

/// The back end to use, given the one that was asked for, if any. Shows a warning if one is due.
pub fn backend(asked: Option<Backend>) -> Result<Backend> {
    let choice = Platform::HOST.choose(asked)?;
    if let Some(warning) = choice.warning {
        console::warn(&warning);
    }
    Ok(choice.backend)
}

impl Platform {
    const HOST: Self = Self {
        system: std::env::consts::OS,
        processor: std::env::consts::ARCH,
        has_llvm: cfg!(feature = "llvm"),
    };

    fn native_code(self) -> NativeCode {
        match (self.system, self.processor) {
            _ if !self.has_llvm => NativeCode::NotBuiltIn,
            ("linux", "x86_64") => NativeCode::Tested,
            ("linux", "aarch64") => NativeCode::Untested,
            _ => NativeCode::Impossible,
        }
    }

    fn choose(self, asked: Option<Backend>) -> Result<Choice> {
        let name = format!("{} {}", self.processor, self.system);
        let untested = format!("native code is tested only on x86_64 linux, and this is {name}");
        let (backend, warning) = match (asked, self.native_code()) {
            (Some(other @ (Backend::Gmachine | Backend::Reference)), _) => (other, None),
            (_, NativeCode::Tested) => (Backend::Llvm, None),
            (None, NativeCode::NotBuiltIn) => (Backend::Gmachine, None),
            (None, NativeCode::Untested | NativeCode::Impossible) => {
                let warning = format!(
                    "{untested}, so the interpreter is used; `--backend=gmachine` chooses it quietly"
                );
                (Backend::Gmachine, Some(warning))
            }
            (Some(Backend::Llvm), NativeCode::Untested) => {
                let warning = format!("{untested}; check the results with `--backend=gmachine`");
                (Backend::Llvm, Some(warning))
            }
            (Some(Backend::Llvm), NativeCode::Impossible) => {
                let title = format!("lazyc cannot make native code for {name}");
                return Err(Error::Usage(title, USE_THE_INTERPRETER));
            }
            (Some(Backend::Llvm), NativeCode::NotBuiltIn) => return Err(built_without_llvm()),
        };
        Ok(Choice { backend, warning })
    }
}

pub fn built_without_llvm() -> Error {
    let title = "this lazyc was built without LLVM";
    Error::Usage(title.into(), USE_THE_INTERPRETER)
}

#[cfg(test)]
mod tests {
    use super::{Backend, Choice, Platform};

    fn platform(system: &'static str, processor: &'static str) -> Platform {
        Platform {
            system,
            processor,
            has_llvm: true,
        }
    }

    fn quietly(backend: Backend) -> Choice {
        Choice {
            backend,
            warning: None,
        }
    }

    #[test]
    fn the_tested_platform_gets_native_code_in_silence() {
        for asked in [None, Some(Backend::Llvm)] {
            let choice = platform("linux", "x86_64").choose(asked);
            assert_eq!(choice.unwrap(), quietly(Backend::Llvm));
        }
    }

    #[test]
    fn elsewhere_the_interpreter_is_the_default_and_says_why() {
        for (system, processor) in [("linux", "aarch64"), ("macos", "x86_64")] {
            let platform = platform(system, processor);
            let choice = platform.choose(None).unwrap();
            assert_eq!(choice.backend, Backend::Gmachine);
            assert!(choice.warning.unwrap().contains(system));
            for backend in [Backend::Gmachine, Backend::Reference] {
                assert_eq!(platform.choose(Some(backend)).unwrap(), quietly(backend));
            }
        }
    }

    #[test]
    fn native_code_can_be_asked_for_only_where_llvm_can_make_it() {
        let native = |system, processor| platform(system, processor).choose(Some(Backend::Llvm));
        let choice = native("linux", "aarch64").unwrap();
        assert_eq!(choice.backend, Backend::Llvm);
        assert!(choice.warning.unwrap().contains("tested only"));
        for (system, processor) in [("macos", "aarch64"), ("linux", "riscv64")] {
            let message = native(system, processor).unwrap_err().render(false);
            assert!(message.contains(&format!("native code for {processor} {system}")));
        }
    }

    #[test]
    fn a_build_without_llvm_interprets() {
        let platform = Platform {
            has_llvm: false,
            ..platform("macos", "aarch64")
        };
        assert_eq!(platform.choose(None).unwrap(), quietly(Backend::Gmachine));
        let message = platform.choose(Some(Backend::Llvm)).unwrap_err();
        assert!(message.render(false).contains("without LLVM"));
    }
}
