//! Property tests of the whole compiler, on generated programs.
//!
//! A [`Language`] generates a [`draft`] from a seed. A [`worker`] process [`checks`] it, so that a
//! crash or a hang is a failure like any other. The first program that fails is shrunk and printed.
//! The environment sets the size of a run:
//!
//! | variable | meaning |
//! |---|---|
//! | `SOAK_PROGRAMS` | how many programs run on the interpreter |
//! | `SOAK_STRATEGIES` | under how many of the strategies each runs, with `--generics`, `--classes` and `-O` drawn for each |
//! | `SOAK_NATIVE` | how many of those also run natively |
//! | `SOAK_GHC` | how many Haskell programs also run under GHC |
//! | `SOAK_SHRINKING` | how many trials may go on shrinking a program that fails |
//! | `SOAK_SEED` | the seed of the first program; the others count up from it |

mod checks;
mod configuration;
mod draft;
mod fairness;
mod haskell;
mod lazy;
mod random;
mod tiger;
mod worker;
mod written;

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use checks::{Failure, Findings, Plan};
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
    makes_thunks: bool,
    has_classes: bool,
    /// How many programs run by default, and how many of those natively.
    programs: (u64, u64),
    /// Under how many of the strategies each runs by default.
    strategies: u64,
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| {
        text.parse()
            .unwrap_or_else(|_| panic!("{name} is not a number"))
    })
}

/// One run over a language's programs, which several threads share.
struct Soak<'a> {
    language: &'a Language,
    /// The name of the test, which each worker runs.
    test: &'a str,
    first_seed: u64,
    programs: u64,
    native: u64,
    strategies: u64,
    /// How many programs have been started.
    taken: AtomicU64,
    has_failed: AtomicBool,
    tally: Mutex<Tally>,
}

impl Soak<'_> {
    /// Checks programs until none is left or one has failed.
    fn work(&self) -> Result<(), String> {
        let mut worker = Worker::new(self.test);
        loop {
            let index = self.taken.fetch_add(1, Ordering::Relaxed);
            if index >= self.programs || self.has_failed.load(Ordering::Relaxed) {
                return Ok(());
            }
            let seed = self.first_seed + index;
            // The native ones are spread evenly among the rest.
            let is_native = index * self.native % self.programs < self.native;
            let draft = worker
                .generate(seed)
                .map_err(|failure| format!("seed {seed} gave no program: {failure}"))?;
            match worker.examine(&draft::source(&draft), &self.plan(seed, is_native)) {
                Ok(findings) => {
                    let mut tally = self.tally.lock().expect("no thread panics");
                    tally.add(&findings, is_native);
                }
                Err(failure) => {
                    // Shrinking is slow, so only the first failure gets it.
                    if self.has_failed.swap(true, Ordering::Relaxed) {
                        return Ok(());
                    }
                    let report = shrink(self.language, worker, draft, failure);
                    return Err(format!("seed {seed}: {report}"));
                }
            }
        }
    }

    /// How many programs in five have the work of their strategies compared, which takes two.
    fn compared_fifths(&self) -> u64 {
        if self.language.makes_thunks {
            self.strategies.min(2)
        } else {
            0
        }
    }

    fn plan(&self, seed: u64, is_native: bool) -> Plan {
        // Five has no factor in common with the six turns that strategies take at the levels.
        let (mut configurations, wanted) = if seed % 5 < self.compared_fifths() {
            let alike = Configuration::alike_for_seed(self.language, seed, is_native);
            (alike, self.strategies.max(2))
        } else {
            let unlike = Configuration::for_seed(self.language, seed, is_native);
            (unlike, self.strategies)
        };
        // The front end's properties are sampled as thinly as the strategies.
        let mut random = Random::new(!seed);
        let front_end = (random.below(configurations.len()) as u64) < self.strategies;
        while configurations.len() as u64 > wanted {
            configurations.remove(random.below(configurations.len()));
        }
        Plan {
            front_end,
            configurations,
        }
    }
}

/// Asserts every property of the language's programs. It must be the whole of a test.
fn hold(language: &Language) {
    worker::serve_if_asked(language);
    let thread = std::thread::current();
    let programs = setting("SOAK_PROGRAMS", language.programs.0);
    let soak = Soak {
        language,
        test: thread.name().expect("a test's thread has its name"),
        first_seed: setting("SOAK_SEED", 0),
        programs,
        native: if cfg!(feature = "llvm") {
            setting("SOAK_NATIVE", language.programs.1)
        } else {
            0
        },
        strategies: setting("SOAK_STRATEGIES", language.strategies),
        taken: AtomicU64::new(0),
        has_failed: AtomicBool::new(false),
        tally: Mutex::default(),
    };
    let jobs = std::thread::available_parallelism().map_or(1, usize::from);
    let failure = std::thread::scope(|scope| {
        let threads: Vec<_> = (0..jobs).map(|_| scope.spawn(|| soak.work())).collect();
        threads
            .into_iter()
            .find_map(|thread| thread.join().expect("no thread panics").err())
    });
    let compared = programs * soak.compared_fifths() / 5;
    let tally = soak.tally.into_inner().expect("no thread panics");
    println!("{}: {tally}", language.file);
    assert!(failure.is_none(), "{}", failure.unwrap_or_default());
    // A few programs say nothing about the generator.
    if programs >= 20 {
        assert!(tally.two_layouts * 2 >= programs, "{tally}");
        assert!(tally.too_costly * 10 <= programs, "{tally}");
        assert!(tally.refused * 2 <= programs, "{tally}");
        assert!(tally.failing * 2 <= programs, "{tally}");
        assert!(tally.thunks_compared * 4 >= compared, "{tally}");
    }
}

/// How much work shrinking may do, in trials on the interpreter. More gives smaller programs later.
const SHRINKING_EFFORT: u64 = 3_000;

/// What a trial counts as if it builds native code, and if it hangs.
const NATIVE_EFFORT: u64 = 5;
const HANGING_EFFORT: u64 = 600;

/// The failure of the smallest program found that fails in the same way, and that program.
fn shrink(language: &Language, mut worker: Worker, draft: String, original: Failure) -> String {
    let plan = Plan {
        front_end: original.culprits.is_empty(),
        configurations: original.culprits.clone(),
    };
    let is_native = original.culprits.iter().any(|culprit| culprit.native);
    let mut shrinker = draft::Shrinker::new(draft);
    let (mut failure, mut effort) = (original.clone(), 0);
    let most_effort = setting("SOAK_SHRINKING", SHRINKING_EFFORT);
    while effort < most_effort
        && let Some(candidate) = shrinker.propose()
    {
        effort += if is_native { NATIVE_EFFORT } else { 1 };
        let Err(found) = worker.examine(&draft::source(&candidate), &plan) else {
            continue;
        };
        if found.property == worker::NOTHING_HANGS {
            effort += HANGING_EFFORT;
        }
        if found.resembles(&original) {
            shrinker.accept(candidate);
            failure = found;
        }
    }
    let mut report = format!("{failure}\n");
    for culprit in &original.culprits {
        report += &format!("lazyc run --lint {culprit} {}\n", language.file);
    }
    format!(
        "{report}Shrunk, {} is:\n\n{}",
        language.file,
        shrinker.best()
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
    thunks_compared: u64,
    too_costly: u64,
}

impl Tally {
    fn add(&mut self, findings: &Findings, is_native: bool) {
        self.agreed += u64::from(!findings.too_costly);
        self.native += u64::from(!findings.too_costly && is_native);
        self.two_layouts += u64::from(findings.two_layouts);
        self.refused += u64::from(findings.refused);
        self.thunks_compared += u64::from(findings.thunks_compared);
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
            thunks_compared,
            ..
        } = self;
        let [two_layouts, refused, failing] = [self.two_layouts, self.refused, self.failing]
            .map(|count| count * 100 / agreed.max(&1));
        write!(
            f,
            "{agreed} programs agree, {native} of them natively too. {two_layouts}% instantiate a function of their own \
             at two layouts, {failing}% end in a failure, and mono refuses {refused}%. {thunks_compared} had their thunks \
             compared. {too_costly} more were too costly to run."
        )
    }
}
