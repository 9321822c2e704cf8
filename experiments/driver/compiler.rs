//! How the runtime and the compiler scale, and how soon the interpreter starts.

use crate::bench::{Bench, Result, lazyc, stem};
use crate::document::{row, table, with_interval};
use crate::programs;
use lazyc_compare::{Entry, Program, units};

pub fn scaling(bench: &Bench) -> Result {
    let paths = bench.experiments("scaling")?;
    let measure = |size: usize| {
        bench.compare(&format!("scaling{size}"), &paths, bench.runs(6), &format!("--no-counters -- {size}"))
    };
    let (small, large) = (measure(1_000_000)?, measure(10_000_000)?);
    let rows = |(small, large): (&Program, &Program)| {
        let [before, after] =
            [small, large].map(|program| program.entries.iter().filter_map(Entry::seconds).collect::<Vec<_>>());
        let name = stem(small);
        [
            row(format!("{name}, 1 million"), before.iter().copied().map(units::seconds)),
            row(format!("{name}, 10 million"), after.iter().copied().map(units::seconds)),
            row(
                "ratio",
                before.iter().zip(&after).map(|(before, after)| format!("**{}**", units::ratio(after / before))),
            ),
        ]
    };
    let rows = small.programs.iter().zip(&large.programs).flat_map(rows);
    bench.document.fill("scaling", &[table(&[vec![""], small.names()].concat(), rows)])
}

pub fn start_up(bench: &Bench) -> Result {
    let path = bench.save("small", "defn main = { sum (map (\\n -> { n * n }) (filter even (range 1 100))) }\n")?;
    let backends = ["gmachine", "llvm"].map(|backend| format!("--backend={backend}"));
    let commands = backends.each_ref().map(|backend| {
        let mut command = lazyc();
        command.args(["run", backend]).arg(&path);
        command
    });
    let cells = |(backend, time)| row(format!("`lazyc run {backend}`"), [with_interval(time, units::seconds)]);
    let rows = backends.iter().zip(bench.time(20, commands)?).map(cells);
    bench.document.fill("start-up", &[table(&["", "from start to exit"], rows)])
}

pub fn check(bench: &Bench) -> Result {
    let command = |lines: usize| -> Result<_> {
        let mut command = lazyc();
        command.arg("check").arg(bench.save(&format!("lines{lines}"), &programs::long(lines))?);
        Ok(command)
    };
    let [short, long] = bench.time(10, [command(10_000)?, command(100_000)?])?;
    let cells = [
        with_interval(short, units::seconds),
        with_interval(long, units::seconds),
        units::ratio(long.value / short.value),
    ];
    bench
        .document
        .fill("check", &[table(&["", "10,000 lines", "100,000 lines", "ratio"], [row("`lazyc check`", cells)])])
}
