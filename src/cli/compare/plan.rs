//! From the options of `lazyc compare` to a plan: which builds are compared, with what, and how.

use super::Compare;
use crate::cli::arguments::Backend;
use crate::cli::error::{Error, Result};
use crate::cli::{native, platform};
use lazyc::{DEFAULT_STRATEGY, Generics, STRATEGIES, Strategy, optional_pass_names};
use lazyc_compare::{Peer, Plan, Settings, Variant};
use std::collections::BTreeMap;
use std::path::Path;

/// What sets one of lazyc's entries apart from the others.
#[derive(Clone, Copy)]
struct Choice {
    strategy: &'static Strategy,
    generics: Generics,
}

impl Choice {
    /// The strategy's name, and then whatever is not the default.
    fn name(self) -> String {
        if self.generics == Generics::default() {
            self.strategy.name.into()
        } else {
            format!("{}+{}", self.strategy.name, self.generics.name())
        }
    }

    fn variant(self) -> Variant {
        Variant {
            name: self.name(),
            options: vec![
                format!("--repr={}", self.strategy.name),
                format!("--generics={}", self.generics.name()),
            ],
        }
    }
}

pub fn plan(command: &Compare) -> Result<Plan> {
    let native = is_native(command)?;
    lazyc_runtime::Settings::from_environment()
        .map_err(|fault| Error::Usage(fault, "correct it, or unset it"))?;
    let choices = choices(command);
    let mut versions = BTreeMap::from([("lazyc".into(), env!("CARGO_PKG_VERSION").into())]);
    if native && let Some(version) = native::version() {
        versions.insert("LLVM".into(), version);
    }
    let passes = optional_pass_names()
        .into_iter()
        .map(String::from)
        .filter(|pass| !command.no_pass.contains(pass));
    Ok(Plan {
        compiler: std::env::current_exe()
            .map_err(|error| Error::file("find", Path::new("lazyc"), &error))?,
        compiler_options: shared_options(command, native),
        versions,
        variants: choices.iter().map(|choice| choice.variant()).collect(),
        peers: Peer::ALL
            .into_iter()
            .filter(|peer| command.peer.iter().any(|name| name == peer.name()))
            .collect(),
        settings: Settings {
            native,
            level: command.level,
            passes: passes.collect(),
            specialise_budget: command.specialise_budget,
            runs: command.runs.into(),
            no_warm_up: command.no_warm_up,
            timeout_seconds: command.timeout,
            baseline: baseline(command, &choices)?,
            arguments: command
                .arguments
                .iter()
                .map(|text| text.to_string_lossy().into_owned())
                .collect(),
        },
        haskell_flags: command.haskell.words(),
        counters: !command.no_counters,
        listings: !command.no_code && command.files.shows_code(),
    })
}

fn is_native(command: &Compare) -> Result<bool> {
    match command.backend {
        Some(Backend::Reference) => Err(Error::Usage(
            "the reference evaluator uses no strategy".into(),
            "choose `llvm` or `gmachine`",
        )),
        asked => Ok(platform::backend(asked)? == Backend::Llvm),
    }
}

/// Every strategy in every regime, with those of one regime together.
fn choices(command: &Compare) -> Vec<Choice> {
    let strategies = if command.repr.is_empty() {
        STRATEGIES.iter().collect()
    } else {
        command.repr.clone()
    };
    let mut choices = Vec::new();
    for &generics in &command.generics {
        for &strategy in &strategies {
            choices.push(Choice { strategy, generics });
        }
    }
    choices
}

/// The name of the entry that ratios are taken to.
fn baseline(command: &Compare, choices: &[Choice]) -> Result<String> {
    // A strategy's name alone will do where no entry has just that name.
    let find = |name: &str| {
        let exact = choices.iter().find(|choice| choice.name() == name);
        let by_strategy = choices.iter().find(|choice| choice.strategy.name == name);
        exact.or(by_strategy).map(|choice| choice.name())
    };
    match command.baseline.as_ref().or(command.peer.first()) {
        Some(name) if command.peer.contains(name) => Ok(name.clone()),
        Some(name) => find(name).ok_or(Error::Usage(
            format!("the baseline `{name}` is not among those compared"),
            "name one that `--repr`, `--generics` or `--peer` includes",
        )),
        None => Ok(find(DEFAULT_STRATEGY.name).unwrap_or_else(|| choices[0].name())),
    }
}

/// The options that every build gets.
fn shared_options(command: &Compare, native: bool) -> Vec<String> {
    let mut options = vec![
        format!("-O{}", command.level),
        format!("--backend={}", if native { "llvm" } else { "gmachine" }),
    ];
    for pass in &command.no_pass {
        options.push(format!("--no-pass={pass}"));
    }
    if let Some(budget) = command.specialise_budget {
        options.push(format!("--specialise-budget={budget}"));
    }
    options
}
