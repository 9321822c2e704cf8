//! The counters of one run, by name: the runtime's own, the program's sites summed by kind, and the
//! compiler's.

use lazyc::Compiled;
use lazyc_gcode::Counter;
use lazyc_runtime::Statistics;

pub const SUMS: [(&str, Counter); 9] = [
    ("boxes_allocated", Counter::Boxes),
    ("thunks_allocated", Counter::Thunks),
    ("coercions", Counter::Coercions),
    ("descriptors_built", Counter::Descriptors),
    ("generic_calls", Counter::GenericCalls),
    ("descriptor_words_moved", Counter::WordsMoved),
    ("layouts_computed", Counter::Layouts),
    ("dictionaries_built", Counter::Dictionaries),
    ("dictionary_calls", Counter::MethodCalls),
];

/// The compiler's own, which need no run.
pub fn static_counters(compiled: &Compiled) -> [(&'static str, u64); 3] {
    [
        ("instances", compiled.instances as u64),
        ("optimiser_copies", compiled.optimiser_copies as u64),
        ("generic_functions", compiled.generic_functions as u64),
    ]
}

/// `statistics` come from a run of `compiled`, which counts. Only native code has `code_bytes`.
pub fn counters(
    compiled: &Compiled,
    statistics: &Statistics,
    code_bytes: Option<u64>,
) -> Vec<(&'static str, u64)> {
    let sites = || compiled.gcode.sites.iter().zip(&statistics.sites);
    let sum = |counter| {
        sites()
            .filter(|(site, _)| site.counter == counter)
            .map(|(_, count)| count)
            .sum()
    };
    let mut counters = statistics.figures();
    counters.extend(SUMS.map(|(name, counter)| (name, sum(counter))));
    counters.extend(static_counters(compiled));
    if let Some(bytes) = code_bytes {
        counters.push(("code_bytes", bytes));
    }
    counters
}
