//! Describes the machine that a comparison runs on. What the system does not tell is left empty.

use crate::Machine;
use std::env::consts::{ARCH, OS};

impl Machine {
    pub fn this_one() -> Self {
        let read = |path| std::fs::read_to_string(path).unwrap_or_default();
        let field = |path, name: &str| {
            let value = |line: &str| {
                Some(
                    line.strip_prefix(name)?
                        .split_once(':')?
                        .1
                        .trim()
                        .to_owned(),
                )
            };
            read(path).lines().find_map(value)
        };
        let kilobytes = field("/proc/meminfo", "MemTotal")
            .and_then(|text| text.trim_end_matches(" kB").parse().ok());
        Self {
            system: format!("{ARCH} {OS} {}", read("/proc/sys/kernel/osrelease"))
                .trim()
                .to_owned(),
            processor: field("/proc/cpuinfo", "model name").unwrap_or_else(|| ARCH.into()),
            cores: std::thread::available_parallelism().map_or(1, usize::from),
            memory_bytes: kilobytes.map_or(0, |kilobytes: u64| kilobytes * 1024),
            load: read("/proc/loadavg")
                .split(' ')
                .next()
                .and_then(|load| load.parse().ok())
                .unwrap_or(0.0),
        }
    }
}

impl std::fmt::Display for Machine {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let memory = crate::units::bytes(self.memory_bytes as f64);
        write!(
            f,
            "{}, {} cores, {memory}, {}",
            self.processor, self.cores, self.system
        )
    }
}
