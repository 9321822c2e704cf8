//! What the sampler saw. A native program writes it to a file, a line for each sample:
//!
//! ```text
//! running 401a2c 18:4019f0 58:401734
//! collecting 40c113 98:40a2e1
//! ```
//!
//! After the program counter come the words on the call stack that may be return addresses,
//! innermost first, each after its distance in bytes from the top. All are hexadecimal.

use std::fmt;
use std::str::FromStr;

/// The environment variable that switches the sampler on, and names the file for its samples.
pub const SAMPLES_VARIABLE: &str = "LAZYC_SAMPLES";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StackSample {
    pub is_collecting: bool,
    pub address: u64,
    pub callers: Vec<StackWord>,
}

/// A word that points into the executable's code. It may be left over from an earlier call.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct StackWord {
    pub offset: u32,
    pub address: u32,
}

impl fmt::Display for StackSample {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let state = if self.is_collecting {
            "collecting"
        } else {
            "running"
        };
        write!(out, "{state} {:x}", self.address)?;
        for StackWord { offset, address } in &self.callers {
            write!(out, " {offset:x}:{address:x}")?;
        }
        Ok(())
    }
}

impl FromStr for StackSample {
    type Err = String;

    fn from_str(line: &str) -> Result<Self, String> {
        parse(line).ok_or_else(|| format!("malformed sample: {line:?}"))
    }
}

fn parse(line: &str) -> Option<StackSample> {
    let mut words = line.split(' ');
    let is_collecting = match words.next()? {
        "collecting" => true,
        "running" => false,
        _ => return None,
    };
    let address = u64::from_str_radix(words.next()?, 16).ok()?;
    let mut callers = Vec::new();
    for word in words {
        let (offset, address) = word.split_once(':')?;
        callers.push(StackWord {
            offset: u32::from_str_radix(offset, 16).ok()?,
            address: u32::from_str_radix(address, 16).ok()?,
        });
    }
    Some(StackSample {
        is_collecting,
        address,
        callers,
    })
}

#[cfg(test)]
mod tests {
    use super::StackSample;

    #[test]
    fn a_sample_survives_parsing_and_printing() {
        for line in [
            "running 7f00401a2c",
            "collecting 40c113 18:4019f0 58:401734",
        ] {
            assert_eq!(line.parse::<StackSample>().unwrap().to_string(), line);
        }
        for line in ["", "running", "idle 1", "running 1 18"] {
            assert!(line.parse::<StackSample>().is_err());
        }
    }
}
