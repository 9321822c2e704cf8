//! How the runtime and the compiler scale, and how soon the interpreter starts.

use crate::bench::{Bench, Result, lazyc};
use crate::document::{row, table, with_interval};
use crate::programs;
use lazyc::testing;
use lazyc_compare::units;
use std::process::Command;
use std::time::Duration;

/// The sizes of the programs whose builds are timed, in IR nodes as the front end makes them.
const BUILT_NODES: [usize; 2] = [25_000, 250_000];

const BUILD_LIMIT: Duration = Duration::from_secs(300);

/// The two sizes of one executable take turns. Were the strategies to take turns instead, a virtual
/// machine would take back the pages that only the hungriest touches, and that one alone would pay
/// for getting them again.
pub fn scaling(bench: &Bench) -> Result {
    // The programs are monomorphic, so the other strategies add nothing.
    let strategies = ["boxed", "hybrid"];
    let executable = bench.folder.join("scaling");
    let mut rows = Vec::new();
    for path in bench.experiments("scaling")? {
        let measure = |strategy: &&str| {
            bench.run(
                lazyc()
                    .arg(&path)
                    .args(["--repr", strategy, "-o"])
                    .arg(&executable),
            )?;
            let commands = ["1000000", "10000000"].map(|size| {
                let mut command = Command::new(&executable);
                command.arg(size);
                command
            });
            Ok(bench.time(commands)?.map(|time| time.value))
        };
        let times = strategies.iter().map(measure).collect::<Result<Vec<_>>>()?;
        let name = path.file_stem().unwrap_or_default().display();
        rows.extend([
            row(
                format!("{name}, 1 million"),
                times.iter().map(|[small, _]| units::seconds(*small)),
            ),
            row(
                format!("{name}, 10 million"),
                times.iter().map(|[_, large]| units::seconds(*large)),
            ),
            row(
                "ratio",
                times
                    .iter()
                    .map(|[small, large]| format!("**{}**", units::ratio(large / small))),
            ),
        ]);
    }
    bench.document.fill(
        "scaling",
        &[table(&[&[""], &strategies[..]].concat(), rows)],
    )
}

pub fn start_up(bench: &Bench) -> Result {
    let path = bench.save(
        "small",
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
            .arg(bench.save(&format!("lines{lines}"), &programs::long(lines))?);
        Ok(command)
    };
    let [short, long] = bench.time([command(10_000)?, command(100_000)?])?;
    let cells = [
        with_interval(short, units::seconds),
        with_interval(long, units::seconds),
        units::ratio(long.value / short.value),
    ];
    bench.document.fill(
        "check",
        &[table(
            &["", "10,000 lines", "100,000 lines", "ratio"],
            [row("`lazyc check`", cells)],
        )],
    )
}

/// Each program is built once: the larger takes too long to be built often.
pub fn build(bench: &Bench) -> Result {
    let executable = bench.folder.join("large");
    let (mut rows, mut times) = (Vec::new(), Vec::new());
    for wanted in BUILT_NODES {
        let text = program_of(if bench.is_quick() {
            wanted / 50
        } else {
            wanted
        })?;
        let path = bench.save(&format!("nodes{wanted}"), &text)?;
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
