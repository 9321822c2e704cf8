//! The limits that a program runs under, and how they are read from the environment.

use crate::system::{self, Room};

const MB: usize = 1 << 20;
/// The default heap is no larger than this, so that a runaway program fails in seconds.
const DEFAULT_HEAP: usize = 4 << 30;
/// The nested calls that the default stack holds.
const PROMISED_CALLS: usize = 10_000_000;
/// No limit at all is higher than this, since address space is reserved for it at the start.
const CEILING: usize = 1 << 40;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    /// The most bytes of live data.
    pub max_heap: Option<usize>,
    /// The most bytes in each stack. If it is set, the number of nested calls has no limit.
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

    /// The most bytes of live data. Ask once the stacks are mapped, since the heap gets the rest.
    pub(crate) fn heap_limit(&self) -> usize {
        let default = || (system::memory() / 4).min(DEFAULT_HEAP);
        let wanted = self.max_heap.unwrap_or_else(default);
        wanted.min(heap_within(spare_room())).min(CEILING)
    }

    /// The most bytes in each stack, for code in which one call of the source may take up to
    /// `call_bytes` of it.
    pub fn stack_limit(&self, call_bytes: usize) -> usize {
        let room = spare_room().bytes().max(MB);
        // A stack must be writable from the start, and there are two, so under `ulimit` they take
        // a third of the room between them, or two thirds if the user asks for large ones.
        match self.max_stack {
            Some(bytes) => bytes.min(room / 3).min(CEILING),
            None => (PROMISED_CALLS * call_bytes)
                .min(system::memory() / 3)
                .min(room / 6),
        }
    }
}

/// The room under `ulimit`, beyond what the smallest heap and the runtime's buffers need.
fn spare_room() -> Room {
    let room = Room::now();
    Room {
        address_space: room
            .address_space
            .map(|bytes| bytes.saturating_sub(26 * MB)),
        writable: room.writable.map(|bytes| bytes.saturating_sub(16 * MB)),
    }
}

/// The largest limit on live data that a heap can reach in this much room.
fn heap_within(room: Room) -> usize {
    // Address space is reserved for both halves of the old generation, and large arrays need their
    // own. Writable memory is taken only as it is filled, so it goes as far as resident memory
    // does.
    let by_address_space = room.address_space.map_or(usize::MAX, |bytes| bytes / 7 * 2);
    let by_writable = room.writable.map_or(usize::MAX, |bytes| bytes / 8 * 5);
    by_address_space.min(by_writable).max(MB)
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
    use super::parse_size;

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
