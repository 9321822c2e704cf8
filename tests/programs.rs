//! Runs each program in `tests/programs` and `examples` under every strategy and back end, with
//! `--lint`, with and without collector stress; at `-O0`; on the reference evaluator; and, in the
//! ways that can show something new, with `--generics=opaque`.
//!
//! A Haskell program brings much of the library with it, which makes each build dearer. It runs on
//! the interpreter under every strategy, but natively, at `-O0` and with opaque generics only under
//! one strategy each. Its name chooses which, so that together the programs cover them all.
//!
//! A program prints `NAME.out`, given `NAME.in` if there is one. A source whose name starts with a
//! capital is a module. A comment that has a line to itself, in the program or in `NAME.test`, can
//! say more:
//!
//! | comment | meaning |
//! |---|---|
//! | `fails: TEXT` | It ends with status 3 and this text in its message. It needs no `NAME.out` if it prints nothing |
//! | `status: N` | It ends with this status |
//! | `refused by mono: TEXT` | Under `mono` it is a compile error with this text |
//! | `arguments: A B` | Its arguments |
//! | `heap: SIZE`, `stack: SIZE` | It runs under this limit, so only at `-O2` and without stress |
//! | `no stress` | It runs too long for stress, `-O0` or the reference evaluator |
//! | `native only` | It runs too long for the interpreter too |
//! | `every configuration` | It is in Haskell, but runs in as many ways as other programs |

mod common;

use common::{LAZYC, NATIVE, Outcome, ROOT, STRATEGIES, command, finish};
use lazyc::Language;
use libtest_mimic::{Arguments, Failed, Trial};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use walkdir::WalkDir;

/// Native builds are most of the time of these tests. With opaque generics, a small program is
/// built only under these strategies, whose generic code differs most from their other code.
const NATIVE_WHEN_OPAQUE: [&str; 2] = ["coerce", "typepass"];

fn main() -> ExitCode {
    let mut trials = Vec::new();
    for path in ["tests/programs", "examples"]
        .iter()
        .flat_map(|folder| sources(&Path::new(ROOT).join(folder)))
    {
        let notes = std::fs::read(path.with_extension("test")).unwrap_or_default();
        let source =
            String::from_utf8_lossy(&[notes, std::fs::read(&path).unwrap()].concat()).into_owned();
        let program = Program {
            path: path.strip_prefix(ROOT).unwrap().to_owned(),
            source,
        };
        let name = program
            .path
            .strip_prefix("tests/programs")
            .unwrap_or(&program.path)
            .display()
            .to_string();
        if !NATIVE && program.is_native_only() {
            continue;
        }
        for strategy in STRATEGIES {
            if program.is_sampled() {
                let program = program.clone();
                trials.push(Trial::test(format!("{name} {strategy}"), move || {
                    program.sampled_under(strategy)
                }));
                continue;
            }
            let (visible, opaque) = (program.clone(), program.clone());
            trials.push(Trial::test(format!("{name} {strategy}"), move || {
                visible.under(strategy)
            }));
            trials.push(Trial::test(
                format!("{name} {strategy} opaque"),
                move || opaque.opaquely_under(strategy),
            ));
        }
        if program.is_small() {
            trials.push(Trial::test(format!("{name} reference"), move || {
                program.run(&["--backend=reference"], false)
            }));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

/// The programs in a folder, at any depth.
fn sources(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in WalkDir::new(folder).sort_by_file_name() {
        let entry = entry.unwrap();
        let name = entry.file_name().to_string_lossy();
        if Language::by_extension(entry.path()).is_some() && !name.starts_with(char::is_uppercase) {
            found.push(entry.into_path());
        }
    }
    found
}

#[derive(Clone)]
struct Program {
    /// From the root of the project.
    path: PathBuf,
    source: String,
}

impl Program {
    /// The rest of the comment that starts with these words.
    fn says(&self, words: &str) -> Option<&str> {
        let comments = self
            .source
            .lines()
            .filter_map(|line| line.strip_prefix("--").or(line.strip_prefix("/*")));
        comments
            .map(|comment| comment.trim_end_matches("*/").trim())
            .find_map(|text| text.strip_prefix(words))
    }

    fn has_limits(&self) -> bool {
        self.says("heap: ").is_some() || self.says("stack: ").is_some()
    }

    fn is_native_only(&self) -> bool {
        self.says("native only").is_some()
    }

    fn is_small(&self) -> bool {
        !self.has_limits() && !self.is_native_only() && self.says("no stress").is_none()
    }

    fn is_sampled(&self) -> bool {
        Language::of(&self.path) == Language::Haskell && self.says("every configuration").is_none()
    }

    /// The settings of `LAZYC_GC_STRESS` that it runs under.
    fn stresses(&self) -> &'static [bool] {
        if self.is_small() {
            &[false, true]
        } else {
            &[false]
        }
    }

    fn beside(&self, extension: &str) -> Option<Vec<u8>> {
        std::fs::read(Path::new(ROOT).join(&self.path).with_extension(extension)).ok()
    }

    fn lazyc(&self, options: &[&str]) -> Command {
        let mut lazyc = command(LAZYC);
        lazyc
            .current_dir(ROOT)
            .args(options)
            .arg("--lint")
            .arg(&self.path);
        lazyc
    }

    fn under(&self, strategy: &str) -> Result<(), Failed> {
        let repr = &format!("--repr={strategy}");
        if let Some(reason) = self.says(&format!("refused by {strategy}: ")) {
            return self.is_refused(&[repr, "--emit=gcode"], reason);
        }
        if !self.is_native_only() {
            for &stress in self.stresses() {
                self.run(&[repr, "--backend=gmachine"], stress)?;
            }
        }
        if self.is_small() {
            self.run(&[repr, "--backend=gmachine", "-O0"], true)?;
        }
        if NATIVE {
            self.run_natively(&[repr])?;
        }
        Ok(())
    }

    /// Runs it on one back end, and in one more way if it is this strategy's turn.
    fn sampled_under(&self, strategy: &str) -> Result<(), Failed> {
        let repr = &format!("--repr={strategy}");
        if let Some(reason) = self.says(&format!("refused by {strategy}: ")) {
            return self.is_refused(&[repr, "--emit=gcode"], reason);
        }
        if self.is_native_only() {
            return self.run_natively(&[repr]);
        }
        self.run(&[repr, "--backend=gmachine"], false)?;
        let name = self.path.as_os_str().as_encoded_bytes();
        let start: usize = name.iter().map(|&byte| usize::from(byte)).sum();
        let place = STRATEGIES.iter().position(|&it| it == strategy);
        match (start + place.ok_or("there is no such strategy")?) % STRATEGIES.len() {
            0 if NATIVE => self.run_natively(&[repr]),
            2 if self.is_small() => self.run(&[repr, "--backend=gmachine", "-O0"], false),
            4 => {
                let options = [repr, "--backend=gmachine", "--generics=opaque"];
                self.run(&options, self.is_small())
            }
            _ => Ok(()),
        }
    }

    /// At `-O0` the regimes are the same, so that is not run again.
    fn opaquely_under(&self, strategy: &str) -> Result<(), Failed> {
        let (repr, opaque) = (&format!("--repr={strategy}"), "--generics=opaque");
        if let Some(reason) = self.says(&format!("refused by {strategy}: ")) {
            return self.is_refused(&[repr, opaque, "--emit=gcode"], reason);
        }
        // A large program runs on one back end only, and native code is the quicker for it.
        if self.is_small() || !NATIVE {
            self.run(&[repr, opaque, "--backend=gmachine"], self.is_small())?;
        }
        if NATIVE && (!self.is_small() || NATIVE_WHEN_OPAQUE.contains(&strategy)) {
            self.run_natively(&[repr, opaque])?;
        }
        Ok(())
    }

    fn is_refused(&self, options: &[&str], reason: &str) -> Result<(), Failed> {
        let refusal = finish(&mut self.lazyc(options), b"");
        if refusal.status == Some(1) && refusal.errors.contains(reason) {
            Ok(())
        } else {
            Err(format!("it should be refused, but {refusal:#?}").into())
        }
    }

    fn run_natively(&self, options: &[&str]) -> Result<(), Failed> {
        let folder = tempfile::tempdir()?;
        let executable = folder.path().join("program");
        let built = finish(self.lazyc(options).arg("-o").arg(&executable), b"");
        if built.status != Some(0) {
            return Err(format!("it does not build: {}", built.errors).into());
        }
        for &stress in self.stresses() {
            self.judge(command(&executable).current_dir(ROOT), "native", stress)?;
        }
        Ok(())
    }

    fn run(&self, options: &[&str], stress: bool) -> Result<(), Failed> {
        self.judge(
            self.lazyc(&[&["run"], options].concat()).arg("--"),
            &options.join(" "),
            stress,
        )
    }

    fn judge(&self, command: &mut Command, how: &str, stress: bool) -> Result<(), Failed> {
        let settings = [
            ("MAX_HEAP", self.says("heap: ")),
            ("MAX_STACK", self.says("stack: ")),
            ("GC_STRESS", stress.then_some("1")),
        ];
        for (name, value) in settings {
            if let Some(value) = value {
                command.env(format!("LAZYC_{name}"), value);
            }
        }
        command.args(
            self.says("arguments: ")
                .unwrap_or_default()
                .split_whitespace(),
        );
        let Outcome {
            status,
            output,
            errors,
        } = finish(command, &self.beside("in").unwrap_or_default());

        let message = self.says("fails: ");
        let wanted_status = self
            .says("status: ")
            .map_or(Ok(if message.is_some() { 3 } else { 0 }), str::parse)?;
        let wanted = self
            .beside("out")
            .or(message.map(|_| Vec::new()))
            .ok_or("it has no `.out` file")?;
        let wanted = String::from_utf8_lossy(&wanted);
        if status == Some(wanted_status)
            && output == wanted
            && errors.contains(message.unwrap_or_default())
        {
            return Ok(());
        }
        let how = format!(
            "{how}{}",
            if stress {
                " with LAZYC_GC_STRESS=1"
            } else {
                ""
            }
        );
        Err(format!(
            "{how}: status {status:?}\n{errors}-- it printed\n{output}-- and should print\n{wanted}"
        )
        .into())
    }
}
