//! What a run cost. The interpreter returns it; a native program writes it to a file, as `name
//! value` lines.

use std::fmt;
use std::str::FromStr;

/// The environment variable that names the file to which a native program writes its [`Statistics`]
/// as it ends.
pub const STATISTICS_VARIABLE: &str = "LAZYC_STATS";

macro_rules! statistics {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// The figures of one run. Allocation and sites are complete only in a counting build.
        #[derive(Clone, Debug, Default, PartialEq, Eq)]
        pub struct Statistics {
            $($(#[$doc])* pub $name: u64,)*
            /// The count at each of the program's sites.
            pub sites: Vec<u64>,
        }

        impl Statistics {
            /// Every figure but the sites, by name.
            pub fn figures(&self) -> Vec<(&'static str, u64)> {
                vec![$((stringify!($name), self.$name)),*]
            }

            fn figure_mut(&mut self, name: &str) -> Option<&mut u64> {
                match name {
                    $(stringify!($name) => Some(&mut self.$name),)*
                    _ => None,
                }
            }
        }
    };
}

statistics! {
    bytes_allocated,
    objects_allocated,
    /// Minor and major together.
    collections,
    major_collections,
    bytes_copied,
    /// The most that a major collection found alive.
    peak_live_bytes,
    collector_nanoseconds,
    /// Of the whole process, so under the interpreter it includes the compiler. Zero if the system
    /// does not say.
    peak_resident_bytes,
}

impl fmt::Display for Statistics {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let sites = self.sites.iter().map(|&count| ("site", count));
        self.figures()
            .into_iter()
            .chain(sites)
            .try_for_each(|(name, value)| writeln!(out, "{name} {value}"))
    }
}

impl FromStr for Statistics {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut statistics = Self::default();
        for line in text.lines() {
            let malformed = || format!("malformed line of statistics: {line:?}");
            let (name, value) = line.split_once(' ').ok_or_else(malformed)?;
            let value = value.parse().map_err(|_| malformed())?;
            match name {
                "site" => statistics.sites.push(value),
                _ => *statistics.figure_mut(name).ok_or_else(malformed)? = value,
            }
        }
        Ok(statistics)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn statistics_survive_printing_and_parsing() {
        let statistics = Statistics {
            collections: 3,
            bytes_copied: 80,
            sites: vec![0, 7],
            ..Statistics::default()
        };
        assert_eq!(statistics.to_string().parse(), Ok(statistics));
        assert!("collections many".parse::<Statistics>().is_err());
        assert!("unheard_of 1".parse::<Statistics>().is_err());
    }
}
