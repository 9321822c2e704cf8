//! From the options of `lazyc compare` to a plan: which builds are compared, with what, and how.

use super::Compare;
use crate::cli::arguments::Backend;
use crate::cli::error::{Error, Result};
use crate::cli::{native, platform};
use lazyc::{Classes, DEFAULT_STRATEGY, Generics, STRATEGIES, Strategy, optional_pass_names};
use lazyc_compare::{Peer, Plan, Settings, Variant};
use std::collections::BTreeMap;
use std::path::Path;

/// The level of optimisation that an entry's name never mentions.
const USUAL_LEVEL: u8 = 2;

/// What sets one of lazyc's entries apart from the others.
#[derive(Clone, Copy)]
struct Choice {
    strategy: &'static Strategy,
    generics: Generics,
    classes: Classes,
    level: u8,
}

impl Choice {
    /// The strategy's name, and then whatever is not the default. A level that all entries share is
    /// in the report's notes instead.
    fn name(self, command: &Compare) -> String {
        let mut name = self.strategy.name.to_owned();
        if self.generics != Generics::default() {
            name += &format!("+{}", self.generics.name());
        }
        if self.classes != Classes::default() {
            name += &format!("+{}", self.classes.name());
        }
        if self.level != USUAL_LEVEL && command.levels.iter().any(|&other| other != self.level) {
            name += &format!("+O{}", self.level);
        }
        name
    }

    fn variant(self, command: &Compare) -> Variant {
        Variant {
            name: self.name(command),
            options: vec![
                format!("--repr={}", self.strategy.name),
                format!("--generics={}", self.generics.name()),
                format!("--classes={}", self.classes.name()),
                format!("-O{}", self.level),
            ],
            // Other languages have no classes, so one way of compiling them is enough.
            is_for_haskell_only: self.classes != Classes::default()
                && command.classes.contains(&Classes::default()),
        }
    }
}

pub fn plan(command: &Compare) -> Result<Plan> {
    let native = is_native(command)?;
    lazyc_runtime::Settings::from_environment()
        .map_err(|fault| Error::Usage(fault, "correct it, or unset it"))?;
    let choices = choices(command).into_iter();
    let variants: Vec<Variant> = choices.map(|choice| choice.variant(command)).collect();
    let baseline = baseline(command, &variants)?;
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
        variants,
        peers: Peer::ALL
            .into_iter()
            .filter(|peer| command.peer.iter().any(|name| name == peer.name()))
            .collect(),
        settings: Settings {
            native,
            level: command.levels.iter().copied().max().unwrap_or(USUAL_LEVEL),
            passes: passes.collect(),
            specialise_budget: command.specialise_budget,
            runs: command.runs.into(),
            no_warm_up: command.no_warm_up,
            timeout_seconds: command.timeout,
            baseline,
            arguments: command
                .arguments
                .iter()
                .map(|text| text.to_string_lossy().into_owned())
                .collect(),
        },
        haskell_flags: command.haskell.words(),
        counters: !command.no_counters,
        profiles: !command.no_profile,
        listings: command.keeps_code(),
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

/// Every combination of the listed choices. Those that differ only in strategy are together.
fn choices(command: &Compare) -> Vec<Choice> {
    let strategies = if command.repr.is_empty() {
        STRATEGIES.iter().collect()
    } else {
        command.repr.clone()
    };
    let mut choices = Vec::new();
    for &level in &command.levels {
        for &classes in &command.classes {
            for &generics in &command.generics {
                choices.extend(strategies.iter().map(|&strategy| Choice {
                    strategy,
                    generics,
                    classes,
                    level,
                }));
            }
        }
    }
    choices
}

/// The name of the entry that ratios are taken to.
fn baseline(command: &Compare, variants: &[Variant]) -> Result<String> {
    let names = || variants.iter().map(|variant| variant.name.as_str());
    let find = |name: &str| entry_called(name, names()).map(String::from);
    match command.baseline.as_ref().or(command.peer.first()) {
        Some(name) if command.peer.contains(name) => Ok(name.clone()),
        Some(name) => find(name).ok_or(Error::Usage(
            format!("the baseline `{name}` is not among those compared"),
            "name one that `--repr`, `--generics`, `--classes`, `-O` or `--peer` includes",
        )),
        None => {
            // Every program should have the baseline, whatever its language.
            let mut common = variants.iter().filter(|one| !one.is_for_haskell_only);
            let first = common.next().unwrap_or(&variants[0]);
            Ok(find(DEFAULT_STRATEGY.name).unwrap_or_else(|| first.name.clone()))
        }
    }
}

/// The entry of this name. A strategy's name alone will do where no entry has just that name: it
/// means the entry of that strategy which is nearest to the defaults.
pub fn entry_called<'a>(wanted: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    names
        .filter(|&name| name == wanted || name.split('+').next() == Some(wanted))
        .min_by_key(|name| name.matches('+').count())
}

/// The options that every build gets.
fn shared_options(command: &Compare, native: bool) -> Vec<String> {
    let mut options = vec![format!(
        "--backend={}",
        if native { "llvm" } else { "gmachine" }
    )];
    for pass in &command.no_pass {
        options.push(format!("--no-pass={pass}"));
    }
    if let Some(budget) = command.specialise_budget {
        options.push(format!("--specialise-budget={budget}"));
    }
    options
}
