//! Runs each program in `tests/programs` and `examples` under every strategy and back end, with `--lint`, with and
//! without collector stress; at `-O0`; and on the reference evaluator.
//!
//! A program prints `NAME.out`, given `NAME.in` if there is one. A source whose name starts with a capital is a
//! module. A comment that has a line to itself, in the program or in `NAME.test`, can say more:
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

mod common;

use common::{LAZYC, NATIVE, Outcome, ROOT, STRATEGIES, command, finish};
use libtest_mimic::{Arguments, Failed, Trial};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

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
        for strategy in STRATEGIES
            .into_iter()
            .filter(|_| NATIVE || program.says("native only").is_none())
        {
            let program = program.clone();
            trials.push(Trial::test(format!("{name} {strategy}"), move || {
                program.under(strategy)
            }));
        }
        if program.is_small() {
            trials.push(Trial::test(format!("{name} reference"), move || {
                program.run(&["--backend=reference"], false)
            }));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn sources(path: &Path) -> Vec<PathBuf> {
    let Ok(folder) = std::fs::read_dir(path) else {
        let is_source = path
            .extension()
            .is_some_and(|found| ["lazy", "tig", "itig"].iter().any(|known| found == *known));
        let is_module = path
            .file_name()
            .unwrap()
            .to_string_lossy()
            .starts_with(char::is_uppercase);
        return Vec::from_iter((is_source && !is_module).then(|| path.to_owned()));
    };
    let mut found: Vec<PathBuf> = folder
        .flat_map(|entry| sources(&entry.unwrap().path()))
        .collect();
    found.sort();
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

    fn is_small(&self) -> bool {
        ["heap: ", "stack: ", "no stress", "native only"]
            .iter()
            .all(|words| self.says(words).is_none())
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
            let refusal = finish(&mut self.lazyc(&[repr, "--emit=gcode"]), b"");
            let is_right = refusal.status == Some(1) && refusal.errors.contains(reason);
            return if is_right {
                Ok(())
            } else {
                Err(format!("it should be refused, but {refusal:#?}").into())
            };
        }
        let stresses = &[false, true][..if self.is_small() { 2 } else { 1 }];
        if self.says("native only").is_none() {
            stresses
                .iter()
                .try_for_each(|stress| self.run(&[repr, "--backend=gmachine"], *stress))?;
        }
        if self.is_small() {
            self.run(&[repr, "--backend=gmachine", "-O0"], true)?;
        }
        if NATIVE {
            let folder = tempfile::tempdir()?;
            let executable = folder.path().join("program");
            let built = finish(self.lazyc(&[repr]).arg("-o").arg(&executable), b"");
            if built.status != Some(0) {
                return Err(format!("it does not build: {}", built.errors).into());
            }
            stresses.iter().try_for_each(|stress| {
                self.judge(command(&executable).current_dir(ROOT), "native", *stress)
            })?;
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
        command.envs(
            settings
                .into_iter()
                .filter_map(|(name, value)| Some((format!("LAZYC_{name}"), value?))),
        );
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
