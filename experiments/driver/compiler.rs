//! How the runtime and the compiler scale, and how soon the interpreter starts.

use crate::bench::{Bench, Result, lazyc};
use crate::document::{row, table, with_interval};
use crate::programs;
use lazyc::testing;
use lazyc_compare::statistics::Estimate;
use lazyc_compare::units;
use std::process::Command;
use std::time::Duration;

const BUILD_LIMIT: Duration = Duration::from_secs(300);

/// The programs are monomorphic, so the default strategy stands for all.
pub fn scaling(bench: &Bench) -> Result {
    let executable = bench.folder.join("scaling");
    let size = bench.by_effort(10_000, 1_000_000, 1_000_000);
    let sizes = [size, 10 * size];
    let mut rows = Vec::new();
    for path in bench.experiments("scaling")? {
        bench.run(lazyc().arg(&path).arg("-o").arg(&executable))?;
        let commands = sizes.map(|size: usize| {
            let mut command = Command::new(&executable);
            command.arg(size.to_string());
            command
        });
        let name = path.file_stem().unwrap_or_default().display();
        rows.push(row(name, growth(bench.time(commands)?)));
    }
    bench.document.fill("scaling", &[growths("", sizes, rows)])
}

/// The times at two sizes, and their ratio.
fn growth([small, large]: [Estimate; 2]) -> [String; 3] {
    [
        with_interval(small, units::seconds),
        with_interval(large, units::seconds),
        units::ratio(large.value / small.value),
    ]
}

fn growths(unit: &str, sizes: [usize; 2], rows: Vec<Vec<String>>) -> String {
    let [small, large] = sizes.map(|size| units::count(size as f64) + unit);
    table(&["", &small, &large, "ratio"], rows)
}

pub fn start_up(bench: &Bench) -> Result {
    let path = bench.save(
        "small.lazy",
        "defn main = { sum (map (\\n -> { n * n }) (filter even (range 1 100))) }\n",
    )?;
    let backends = ["gmachine", "llvm"].map(|backend| format!("--backend={backend}"));
    let commands = backends.each_ref().map(|backend| {
        let mut command = lazyc();
        command.args(["run", backend]).arg(&path);
        command
    });
    let cells = |(backend, time)| {
        row(
            format!("`lazyc run {backend}`"),
            [with_interval(time, units::seconds)],
        )
    };
    let rows = backends.iter().zip(bench.time(commands)?).map(cells);
    bench
        .document
        .fill("start-up", &[table(&["", "from start to exit"], rows)])
}

pub fn check(bench: &Bench) -> Result {
    let command = |lines: usize| -> Result<_> {
        let mut command = lazyc();
        command
            .arg("check")
            .arg(bench.save(&format!("lines{lines}.lazy"), &programs::long(lines))?);
        Ok(command)
    };
    let lines = bench.by_effort(100, 10_000, 10_000);
    let times = bench.time([command(lines)?, command(10 * lines)?])?;
    let rows = vec![row("`lazyc check`", growth(times))];
    let shown = growths(" lines", [lines, 10 * lines], rows);
    bench.document.fill("check", &[shown])
}

/// Each program is built once: the larger takes too long to be built often.
pub fn build(bench: &Bench) -> Result {
    let executable = bench.folder.join("large");
    let (mut rows, mut times) = (Vec::new(), Vec::new());
    // In IR nodes as the front end makes them.
    let size = bench.by_effort(200, 6_000, 25_000);
    for wanted in [size, 10 * size] {
        let text = program_of(wanted)?;
        let path = bench.save(&format!("nodes{wanted}.lazy"), &text)?;
        let built = bench.run_within(lazyc().arg(path).arg("-o").arg(&executable), BUILD_LIMIT)?;
        bench.run(&mut Command::new(&executable))?;
        let cells = [
            units::count(text.lines().count() as f64),
            units::seconds(built.seconds),
        ];
        rows.push(row(units::count(nodes(&text)? as f64), cells));
        times.push(built.seconds);
    }
    let ratio = format!("**{}**", units::ratio(times[1] / times[0]));
    rows.push(row("ratio", [String::new(), ratio]));
    let headings = ["IR nodes", "lines", "time to build"];
    bench.document.fill("build", &[table(&headings, rows)])
}

/// A program of about so many IR nodes. Its size grows evenly with its parts, so two small ones
/// tell how many it needs.
fn program_of(wanted: usize) -> Result<String> {
    let one = nodes(&programs::wide(1))?;
    let each = nodes(&programs::wide(2))? - one;
    Ok(programs::wide(1 + wanted.saturating_sub(one) / each))
}

fn nodes(text: &str) -> Result<usize> {
    let size = || Ok::<_, String>(testing::elaborate("large.lazy", text)?.size());
    Ok(testing::on_large_stack(size)?)
}
