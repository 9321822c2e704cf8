//! What each optional pass buys: the time of lazy experiments under the default strategy without
//! it.
//!
//! There are hundreds of builds, so most get only one run. One that is byte for byte the ordinary
//! executable is not run at all.

use crate::bench::{Bench, LIMIT, Result, lazyc};
use crate::document::{row, table};
use lazyc::optional_pass_names;
use lazyc_compare::process::{self, Stream};
use lazyc_compare::statistics::geometric_mean;
use lazyc_compare::units::{self, optional};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The lazy programs of a usual run. They differ in style, so that each pass has a chance to show.
const PROGRAMS: [&str; 8] = [
    "closures",
    "inference",
    "invariant",
    "methods",
    "regex",
    "satisfy",
    "statistics",
    "takeuchi",
];

/// A run that takes this many times the ordinary one is stopped, and counts as that.
const CEILING: f64 = 10.0;

/// A ratio in this range may be a disturbance, so it is measured again and the lower counts.
const DOUBTFUL: std::ops::Range<f64> = 1.05..1.3;

pub fn passes(bench: &Bench) -> Result {
    let mut names: Vec<String> = optional_pass_names().into_iter().map(Into::into).collect();
    if bench.is_quick() {
        names.truncate(2);
    }
    let all = bench.experiments("lazy")?;
    let chosen = PROGRAMS.map(|name| PathBuf::from(format!("experiments/lazy/{name}.lazy")));
    let paths: &[PathBuf] = bench.by_effort(&all, &chosen, &all);
    let ratios = paths
        .iter()
        .map(|path| slowdowns(bench, path, &names))
        .collect::<Result<Vec<_>>>()?;
    let summarise = |(index, name): (usize, &String)| {
        let own = || ratios.iter().map(|ratios| ratios[index]);
        let mean = geometric_mean(own().map(|ratio| ratio.unwrap_or(1.0)));
        let worst = own()
            .zip(paths)
            .filter_map(|(ratio, path)| Some((ratio?, path)))
            .max_by(|a, b| a.0.total_cmp(&b.0));
        let worst = worst.map_or(units::ABSENT.into(), |(ratio, path)| {
            let bound = if ratio >= CEILING { "over " } else { "" };
            format!(
                "{bound}{} ({})",
                units::ratio(ratio),
                path.file_stem().unwrap_or_default().display()
            )
        });
        let cells = [
            optional(mean, units::ratio),
            worst,
            own().flatten().count().to_string(),
        ];
        (mean.unwrap_or(1.0), row(format!("`{name}`"), cells))
    };
    let mut rows: Vec<_> = names.iter().enumerate().map(summarise).collect();
    rows.sort_by(|a, b| b.0.total_cmp(&a.0));
    let changed = format!("programs changed, of {}", paths.len());
    let headings = ["pass", "time without it, mean", "at worst", &changed];
    bench.document.fill(
        "passes",
        &[table(&headings, rows.into_iter().map(|(_, row)| row))],
    )
}

/// For each pass, the ratio of the time without it to the ordinary time, unless it changes nothing.
fn slowdowns(bench: &Bench, path: &Path, passes: &[String]) -> Result<Vec<Option<f64>>> {
    eprintln!("{}", path.display());
    let ordinary = bench.folder.join("with-all");
    bench.run(lazyc().arg(path).arg("-o").arg(&ordinary))?;
    let variants = build_without(bench, path, passes)?;
    let expected = bench.run(&mut Command::new(&ordinary))?.output;
    let bytes = fs::read(&ordinary)?;
    let [base] = bench
        .time([Command::new(&ordinary)])?
        .map(|time| time.value);
    let slowdown = |variant: &PathBuf| {
        if fs::read(variant)? == bytes {
            return Ok(None);
        }
        let ratio = time(variant, base, &expected)?;
        Ok(Some(if DOUBTFUL.contains(&ratio) {
            ratio.min(time(variant, base, &expected)?)
        } else {
            ratio
        }))
    };
    variants.iter().map(slowdown).collect()
}

/// Builds two at a time. Nothing is being timed meanwhile.
fn build_without(bench: &Bench, path: &Path, passes: &[String]) -> Result<Vec<PathBuf>> {
    let build = |pass: &String| {
        let output = bench.folder.join(format!("without-{pass}"));
        let built = bench.run(
            lazyc()
                .arg(path)
                .args(["--no-pass", pass, "-o"])
                .arg(&output),
        );
        built.map(|_| output).map_err(|error| error.to_string())
    };
    let (front, back) = passes.split_at(passes.len() / 2);
    std::thread::scope(|scope| {
        let halves =
            [front, back].map(|half| scope.spawn(|| half.iter().map(build).collect::<Vec<_>>()));
        halves
            .into_iter()
            .flat_map(|half| half.join().expect("building does not panic"))
            .map(|built| Ok(built?))
            .collect()
    })
}

fn time(executable: &Path, base: f64, expected: &Stream) -> Result<f64> {
    let limit = LIMIT.min(std::time::Duration::from_secs_f64(base * CEILING));
    match process::run(&mut Command::new(executable), Stdio::null(), limit)? {
        finished if finished.timed_out => Ok(CEILING),
        finished if finished.status.success() && finished.output == *expected => {
            Ok(finished.seconds / base)
        }
        finished => Err(format!(
            "{} printed something else; {}",
            executable.display(),
            finished.complaint()
        )
        .into()),
    }
}
