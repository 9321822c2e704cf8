//! The limits that a program runs under, and how they are read from the environment.

use crate::system;

/// No default limit is higher than this, so that a runaway program fails in seconds.
const DEFAULT_CEILING: usize = 4 << 30;
/// No limit at all is higher than this, since address space is reserved for it at the start.
const CEILING: usize = 1 << 40;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    /// The most bytes of live data.
    pub max_heap: Option<usize>,
    /// The most bytes in each stack.
    pub max_stack: Option<usize>,
    /// Whether to collect at every chance, and poison what is freed.
    pub stress: bool,
}

impl Settings {
    /// Reads `LAZYC_MAX_HEAP`, `LAZYC_MAX_STACK` and `LAZYC_GC_STRESS`.
    pub fn from_environment() -> Result<Self, String> {
        Ok(Self {
            max_heap: size_variable("LAZYC_MAX_HEAP")?,
            max_stack: size_variable("LAZYC_MAX_STACK")?,
            stress: variable("LAZYC_GC_STRESS").is_some_and(|value| value != "0"),
        })
    }

    pub fn heap_limit(&self) -> usize {
        limit(self.max_heap)
    }

    pub fn stack_limit(&self) -> usize {
        limit(self.max_stack)
    }
}

/// By default a quarter of the memory, since a major collection holds live data twice, and there are two stacks.
fn limit(chosen: Option<usize>) -> usize {
    chosen
        .unwrap_or_else(|| (system::memory() / 4).min(DEFAULT_CEILING))
        .min(CEILING)
}

fn variable(name: &str) -> Option<String> {
    std::env::var_os(name)
        .filter(|value| !value.is_empty())
        .map(|value| value.to_string_lossy().into_owned())
}

fn size_variable(name: &str) -> Result<Option<usize>, String> {
    let complaint =
        |text: &str| format!("{name} is {text:?}, but should be a size such as 512k, 256m or 4g");
    variable(name)
        .map(|text| parse_size(&text).ok_or_else(|| complaint(&text)))
        .transpose()
}

fn parse_size(text: &str) -> Option<usize> {
    let text = text.trim().to_ascii_lowercase();
    let (digits, unit) = text.split_at(
        text.find(|c: char| !c.is_ascii_digit())
            .unwrap_or(text.len()),
    );
    let shift = match unit.trim_start() {
        "" | "b" => 0,
        "k" | "kb" | "kib" => 10,
        "m" | "mb" | "mib" => 20,
        "g" | "gb" | "gib" => 30,
        _ => return None,
    };
    digits
        .parse::<usize>()
        .ok()?
        .checked_mul(1 << shift)
        .filter(|&bytes| bytes > 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_a_unit_in_any_case() {
        assert_eq!(parse_size("4096"), Some(4096));
        assert_eq!(parse_size("256m"), Some(256 << 20));
        assert_eq!(parse_size(" 2 GB "), Some(2 << 30));
    }

    #[test]
    fn other_text_is_no_size() {
        for text in ["m", "0", "-1m", "1.5g", "12 parsecs", "99999999999999999g"] {
            assert_eq!(parse_size(text), None, "{text}");
        }
    }
}
