//! Property tests of the whole compiler, on generated programs.
//!
//! A [`Language`] generates a [`draft`] from a seed. A [`worker`] process [`checks`] it, so that a crash or a hang is
//! a failure like any other. The first program that fails is shrunk and printed. The environment sets the size of a run:
//!
//! | variable | meaning |
//! |---|---|
//! | `SOAK_PROGRAMS` | how many programs run on the interpreter, under every strategy |
//! | `SOAK_NATIVE` | how many of those also run natively |
//! | `SOAK_SEED` | the seed of the first program; the others count up from it |

mod checks;
mod configuration;
mod draft;
mod lazy;
mod random;
mod tiger;
mod worker;

use std::cell::RefCell;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use proptest::test_runner::{Config, TestCaseError, TestRunner};

use checks::{Failure, Findings};
use configuration::Configuration;
use random::Random;
use worker::Worker;

struct Language {
    /// What a generated program is called. The extension chooses the front end.
    file: &'static str,
    /// Gives a [`draft`] of a program that compiles and terminates.
    generate: fn(&mut Random) -> String,
    /// What must hold of a source besides the properties that all languages share.
    own_property: fn(&str) -> Result<(), String>,
    /// How many programs run by default, and how many of those natively.
    programs: (u64, u64),
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| {
        text.parse()
            .unwrap_or_else(|_| panic!("{name} is not a number"))
    })
}

/// Asserts every property of the language's programs. It must be the whole of a test.
fn hold(language: &'static Language) {
    worker::serve_if_asked(language);
    let test = std::thread::current()
        .name()
        .expect("a test's thread has its name")
        .to_owned();
    let (programs, first) = (
        setting("SOAK_PROGRAMS", language.programs.0),
        setting("SOAK_SEED", 0),
    );
    let native = if cfg!(feature = "llvm") {
        setting("SOAK_NATIVE", language.programs.1)
    } else {
        0
    };
    let (next, tally) = (AtomicU64::new(0), Mutex::new(Tally::default()));
    let work = || {
        let mut worker = Worker::new(&test);
        while let index = next.fetch_add(1, Ordering::Relaxed)
            && index < programs
        {
            let (seed, is_native) = (first + index, index * native % programs < native);
            let draft = worker
                .generate(seed)
                .map_err(|failure| format!("seed {seed} gave no program: {failure}"))?;
            match worker.examine(
                &draft::source(&draft),
                &Configuration::for_seed(seed, is_native),
            ) {
                Ok(findings) => tally
                    .lock()
                    .expect("no thread panics")
                    .add(&findings, is_native),
                Err(_) if next.swap(u64::MAX / 2, Ordering::Relaxed) >= u64::MAX / 2 => break,
                Err(failure) => {
                    return Err(format!(
                        "seed {seed}: {}",
                        shrink(language, worker, draft, failure)
                    ));
                }
            }
        }
        Ok(())
    };
    let jobs = std::thread::available_parallelism().map_or(1, usize::from);
    let failure = std::thread::scope(|scope| {
        let threads: Vec<_> = (0..jobs).map(|_| scope.spawn(work)).collect();
        threads
            .into_iter()
            .find_map(|thread| thread.join().expect("no thread panics").err())
    });
    let tally = tally.into_inner().expect("no thread panics");
    println!("{}: {tally}", language.file);
    assert!(failure.is_none(), "{}", failure.unwrap_or_default());
    // A few programs say nothing about the generator.
    assert!(
        programs < 20 || tally.two_layouts * 2 >= programs && tally.too_costly * 10 <= programs,
        "{tally}"
    );
    assert!(
        programs < 20 || tally.refused * 2 <= programs && tally.failing * 2 <= programs,
        "{tally}"
    );
}

/// The failure of the smallest program found that fails in the same way, and that program.
fn shrink(language: &Language, worker: Worker, draft: String, original: Failure) -> String {
    let plan = Vec::from_iter(original.configuration.clone());
    let state = RefCell::new((worker, original.clone(), draft::source(&draft)));
    let config = Config {
        max_shrink_iters: 3_000,
        max_shrink_time: 90_000,
        failure_persistence: None,
        ..Config::default()
    };
    _ = TestRunner::new(config).run_one(draft::Shrinker::new(draft), |source| {
        let (worker, smallest, text) = &mut *state.borrow_mut();
        match worker.examine(&source, &plan) {
            Err(failure) if failure.resembles(&original) => {
                (*smallest, *text) = (failure, source);
                Err(TestCaseError::fail("it still fails"))
            }
            _ => Ok(()),
        }
    });
    let (_, failure, source) = state.into_inner();
    let command = plan
        .first()
        .map(|configuration| format!("lazyc run --lint {configuration} {}\n", language.file));
    format!(
        "{failure}\n{}Shrunk, {} is:\n\n{source}",
        command.unwrap_or_default(),
        language.file
    )
}

/// Counts of programs.
#[derive(Default)]
struct Tally {
    agreed: u64,
    native: u64,
    two_layouts: u64,
    refused: u64,
    failing: u64,
    too_costly: u64,
}

impl Tally {
    fn add(&mut self, findings: &Findings, is_native: bool) {
        self.agreed += u64::from(!findings.too_costly);
        self.native += u64::from(!findings.too_costly && is_native);
        self.two_layouts += u64::from(findings.two_layouts);
        self.refused += u64::from(findings.refused);
        self.failing += u64::from(findings.fails);
        self.too_costly += u64::from(findings.too_costly);
        if self.agreed.is_multiple_of(1_000) && !findings.too_costly {
            println!("so far {self}");
        }
    }
}

impl std::fmt::Display for Tally {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Self {
            agreed,
            native,
            too_costly,
            ..
        } = self;
        let [two_layouts, refused, failing] = [self.two_layouts, self.refused, self.failing]
            .map(|count| count * 100 / agreed.max(&1));
        write!(
            f,
            "{agreed} programs agree, {native} of them natively too. {two_layouts}% instantiate a function of their own \
             at two layouts, {failing}% end in a failure, and mono refuses {refused}%. {too_costly} more were too costly to run."
        )
    }
}
