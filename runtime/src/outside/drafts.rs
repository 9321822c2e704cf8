//! The texts that a program is in the middle of writing: characters in, bytes out to a handle.
//!
//! Working out the next character of one text may write another, or fail. So each text is gathered
//! in a draft of its own, and is *committed* to its handle in pieces: when it ends, when the draft
//! is full, and at each line or character if the handle's buffering says so. What a failure cuts
//! short is lost. GHC does the same, so both print the same bytes even then.

use super::Streams;
use super::fault::{Attempt, INVALID, refuse};
use super::handle::{BY_LINES, Handle, UNBUFFERED};
use super::table::{OUTPUT, Table};

/// The most characters in a draft, as in GHC.
const FULL: usize = 2047;

#[derive(Default)]
struct Draft {
    handle: u64,
    buffering: u64,
    is_binary: bool,
    bytes: Vec<u8>,
    /// The characters that may be added before it must be committed.
    room: usize,
}

#[derive(Default)]
pub struct Drafts {
    /// The latest is last. Those from `count` on are kept only for their memory.
    drafts: Vec<Draft>,
    count: usize,
}

impl Drafts {
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn truncate(&mut self, count: usize) {
        self.count = self.count.min(count);
    }

    pub fn begin(&mut self, id: u64, handle: &Handle) {
        if self.count == self.drafts.len() {
            self.drafts.push(Draft::default());
        }
        let draft = &mut self.drafts[self.count];
        draft.handle = id;
        draft.buffering = handle.buffering;
        draft.is_binary = handle.is_binary;
        draft.empty();
        self.count += 1;
    }

    #[inline]
    fn latest(&mut self) -> Option<&mut Draft> {
        self.drafts.get_mut(self.count.wrapping_sub(1))
    }

    /// Adds a character if it is one byte and needs no more memory and no commit, and says whether it did.
    #[inline]
    pub fn put_plain(&mut self, code: u64) -> bool {
        let is_plain = code < 0x80 && code != u64::from(b'\n');
        match self.latest() {
            Some(draft)
                if is_plain && draft.room > 1 && draft.bytes.len() < draft.bytes.capacity() =>
            {
                draft.bytes.push(code as u8);
                draft.room -= 1;
                true
            }
            _ => false,
        }
    }

    pub fn put(&mut self, code: u64, handles: &mut Table, streams: &mut Streams) -> Attempt<()> {
        let Some(draft) = self.latest() else {
            return refuse(INVALID, "no text has begun");
        };
        let outcome = draft.put(code, handles, streams);
        if outcome.is_err() {
            self.count -= 1;
        }
        outcome
    }

    pub fn end(&mut self, handles: &mut Table, streams: &mut Streams) -> Attempt<()> {
        let Some(draft) = self.latest() else {
            return refuse(INVALID, "no text has begun");
        };
        let outcome = draft.commit(draft.buffering == UNBUFFERED, handles, streams);
        self.count -= 1;
        outcome
    }

    /// Commits all that is meant for standard output.
    pub fn commit_output(&mut self, streams: &mut Streams) -> Attempt<()> {
        for draft in &mut self.drafts[..self.count] {
            if draft.handle == OUTPUT {
                streams.write(&draft.bytes)?;
                draft.empty();
            }
        }
        Ok(())
    }
}

impl Draft {
    fn empty(&mut self) {
        self.bytes.clear();
        self.room = if self.buffering == UNBUFFERED {
            1
        } else {
            FULL
        };
    }

    fn put(&mut self, code: u64, handles: &mut Table, streams: &mut Streams) -> Attempt<()> {
        if self.is_binary {
            self.bytes.push(code as u8);
        } else if let Some(character) = char::from_u32(code as u32) {
            let mut room = [0; 4];
            self.bytes.extend(character.encode_utf8(&mut room).bytes());
        } else {
            self.commit(false, handles, streams)?;
            return refuse(INVALID, "invalid character");
        }
        self.room -= 1;
        let ends_line = code == u64::from(b'\n') && self.buffering <= BY_LINES;
        if ends_line || self.room == 0 {
            self.commit(ends_line, handles, streams)?;
        }
        Ok(())
    }

    /// A system call for each character is worth its time only where someone may be watching, so
    /// any other handle without buffering is flushed by lines, and at the end of each text.
    fn commit(&mut self, flush: bool, handles: &mut Table, streams: &mut Streams) -> Attempt<()> {
        let handle = handles.writable(self.handle)?;
        handle.write(&self.bytes, streams)?;
        self.empty();
        if flush || (self.buffering == UNBUFFERED && handle.is_terminal) {
            handle.flush(streams)?;
        }
        Ok(())
    }
}
