//! The program's static objects, laid out in memory for one run.

use lazyc_gcode::{Program, StaticId, StaticWord};
use lazyc_runtime::layout::WORD;
use std::cell::Cell;

pub struct Statics {
    /// The objects one after another, and a word to spare. The program writes them through their
    /// addresses.
    memory: Box<[Cell<u64>]>,
    /// The index of each object's header.
    starts: Vec<usize>,
}

impl Statics {
    pub fn new(program: &Program) -> Self {
        let (mut starts, mut words) = (Vec::new(), 0);
        for object in &program.statics {
            starts.push(words);
            words += object.words.len();
        }
        let statics = Self {
            memory: vec![Cell::new(0); words + 1].into(),
            starts,
        };
        for (cell, word) in statics
            .memory
            .iter()
            .zip(program.statics.iter().flat_map(|object| &object.words))
        {
            cell.set(match *word {
                StaticWord::Raw(bits) => bits,
                StaticWord::Address(id, tag) => statics.word(id, tag),
            });
        }
        statics
    }

    /// The pointer word for an object.
    pub fn word(&self, id: StaticId, tag: u8) -> u64 {
        (self.memory.as_ptr() as usize + self.starts[id.index()] * WORD) as u64 + u64::from(tag)
    }
}
