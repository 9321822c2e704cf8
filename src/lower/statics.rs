//! Objects that are made at compile time, and lie outside the heap. Equal read-only ones are
//! shared.

use super::Lowering;
use super::code::Operand;
use lazyc_gcode::{Static, StaticId, StaticWord};
use lazyc_runtime::layout::{EVALUATED, Header, ObjectKind, Shape, WORD};

impl Lowering<'_> {
    pub fn writable(&mut self, words: Vec<StaticWord>) -> StaticId {
        self.add_static(Static {
            words,
            writable: true,
        })
    }

    pub fn read_only(&mut self, words: Vec<StaticWord>) -> StaticId {
        if let Some(id) = self.shared.objects.get(&words) {
            return *id;
        }
        let id = self.add_static(Static {
            words: words.clone(),
            writable: false,
        });
        self.shared.objects.insert(words, id);
        id
    }

    fn add_static(&mut self, object: Static) -> StaticId {
        self.output.statics.push(object);
        StaticId(self.output.statics.len() as u32 - 1)
    }

    /// A string is an array of one-byte elements, padded with zeros to whole words.
    pub fn string(&mut self, bytes: &[u8]) -> Operand {
        let header = Header::new(ObjectKind::Array, Shape::default(), 1);
        let mut words = vec![
            StaticWord::Raw(header.0),
            StaticWord::Raw(bytes.len() as u64),
        ];
        for chunk in bytes.chunks(WORD) {
            let mut padded = [0; WORD];
            padded[..chunk.len()].copy_from_slice(chunk);
            words.push(StaticWord::Raw(u64::from_le_bytes(padded)));
        }
        Operand::Address(self.read_only(words), EVALUATED)
    }
}
