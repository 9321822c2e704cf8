//! The passes that hardly show in the mean of [`crate::passes`], each on a program that needs it.

use crate::bench::{Bench, MANY_RUNS, Result, lazyc};
use crate::document::{ratio_with_interval, row, table};
use lazyc_compare::{statistics, units};
use serde_json::Value;
use std::fs;
use std::process::Command;

/// A pass, a program in `experiments`, and a strategy.
const WITNESSES: [(&str, &str, &str); 14] = [
    ("eager", "lazy/parsers.lazy", "hybrid"),
    ("newtypes", "lazy/parsers.lazy", "hybrid"),
    ("sink", "lazy/parsers.lazy", "hybrid"),
    ("run-ahead", "lazy/sieve.lazy", "hybrid"),
    ("recall", "lazy/bignum.lazy", "hybrid"),
    ("remember", "haskell/containers.hs", "hybrid"),
    ("arity", "haskell/transformers.hs", "hybrid"),
    ("case-of-case", "haskell/json.hs", "hybrid"),
    ("share", "haskell/json.hs", "hybrid"),
    ("lift-local", "tiger/machine.tig", "hybrid"),
    ("promote", "tiger/machine.tig", "hybrid"),
    ("fixed-fields", "tiger/queue.tig", "hybrid"),
    ("invariants", "tiger/matrix.tig", "hybrid"),
    ("unpack", "tiger/matrix.tig", "boxed"),
];

/// One build of a program, and what was counted in a run of it.
struct Variant {
    executable: Command,
    allocated: f64,
    code: f64,
}

pub fn witnesses(bench: &Bench) -> Result {
    let witnesses = &WITNESSES[..bench.by_effort(1, WITNESSES.len(), WITNESSES.len())];
    let mut rows = Vec::new();
    for (pass, program, strategy) in witnesses {
        eprintln!("{program} without {pass}");
        let mut options = vec![
            format!("experiments/{program}"),
            format!("--repr={strategy}"),
        ];
        let mut with = variant(bench, "with", &options)?;
        options.push(format!("--no-pass={pass}"));
        let mut without = variant(bench, "without", &options)?;

        let (mut own, mut base) = (Vec::new(), Vec::new());
        for _ in 0..bench.runs(MANY_RUNS) {
            own.push(bench.run(&mut without.executable)?.seconds);
            base.push(bench.run(&mut with.executable)?.seconds);
        }
        let file = program.rsplit('/').next().unwrap_or_default();
        let cells = [
            format!("{file}, `{strategy}`"),
            ratio_with_interval(statistics::compare(&[(own, base)], witnesses.len())),
            units::ratio(without.allocated / with.allocated),
            units::ratio(without.code / with.code),
        ];
        rows.push(row(format!("`{pass}`"), cells));
    }
    let headings = ["without", "on", "time", "bytes allocated", "code"];
    bench.document.fill("witnesses", &[table(&headings, rows)])
}

fn variant(bench: &Bench, name: &str, options: &[String]) -> Result<Variant> {
    let executable = bench.folder.join(name);
    bench.run(lazyc().args(options).arg("-o").arg(&executable))?;
    let file = executable.with_extension("json");
    bench.run(lazyc().arg("run").arg("--stats").arg(&file).args(options))?;
    let counters: Value = serde_json::from_slice(&fs::read(file)?)?;
    let counter = |name: &str| counters[name].as_f64().ok_or(format!("no `{name}`"));
    Ok(Variant {
        executable: Command::new(executable),
        allocated: counter("bytes_allocated")?,
        code: counter("code_bytes")?,
    })
}
