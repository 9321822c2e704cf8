//! The open handles by their numbers, which are never used again, and the rule between them: a
//! regular file has any number of readers or one writer.
//!
//! Nothing tells the runtime that a program has lost interest in a file that it was reading lazily.
//! So when such a file stands in the way, of a writer or at the system's limit on open files, the
//! rest of it is read into memory and it is closed. The reader notices nothing.

use super::Streams;
use super::fault::{Attempt, BUSY, ILLEGAL, INAPPROPRIATE, is_out_of_files, refuse};
use super::handle::{Device, Handle, Identity};
use crate::Stop;
use crate::host::cannot;
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, IsTerminal};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;

pub const INPUT: u64 = 0;
pub const OUTPUT: u64 = 1;
const ERRORS: u64 = 2;

/// The modes of `OpenHandle`.
const READ: u64 = 0;
const WRITE: u64 = 1;
const APPEND: u64 = 2;
const CREATE: u64 = 4;

pub struct Table {
    handles: BTreeMap<u64, Handle>,
    /// Each regular file that is open, with each handle that has it.
    locks: BTreeSet<(Identity, u64)>,
    next: u64,
}

impl Default for Table {
    fn default() -> Self {
        let input = Handle::new(Device::Input, io::stdin().is_terminal());
        let output = Handle::new(Device::Output, io::stdout().is_terminal());
        let errors = Handle::new(Device::Errors, io::stderr().is_terminal());
        Self {
            handles: [(INPUT, input), (OUTPUT, output), (ERRORS, errors)].into(),
            locks: BTreeSet::new(),
            next: ERRORS + 1,
        }
    }
}

impl Table {
    pub fn unclosed(&mut self, id: u64) -> Attempt<&mut Handle> {
        match self.handles.get_mut(&id) {
            Some(handle) => Ok(handle),
            None => refuse(ILLEGAL, "handle is closed"),
        }
    }

    pub fn unclaimed(&mut self, id: u64) -> Attempt<&mut Handle> {
        let handle = self.unclosed(id)?;
        if handle.is_claimed {
            return refuse(ILLEGAL, "handle is semi-closed");
        }
        Ok(handle)
    }

    pub fn readable(&mut self, id: u64) -> Attempt<&mut Handle> {
        let handle = self.unclaimed(id)?;
        if !handle.can_read {
            return refuse(ILLEGAL, "handle is not open for reading");
        }
        Ok(handle)
    }

    pub fn writable(&mut self, id: u64) -> Attempt<&mut Handle> {
        let handle = self.unclaimed(id)?;
        if !handle.can_write {
            return refuse(ILLEGAL, "handle is not open for writing");
        }
        Ok(handle)
    }

    /// The answer to `HandleState`.
    pub fn state(&self, id: u64) -> i64 {
        let Some(handle) = self.handles.get(&id) else {
            return 0;
        };
        let facts = [
            handle.can_read,
            handle.can_write,
            handle.is_claimed,
            handle.can_seek(),
            handle.is_terminal,
            handle.is_binary,
        ];
        let mut state = 0;
        for (bit, holds) in facts.into_iter().enumerate() {
            state |= i64::from(holds) << bit;
        }
        state
    }

    pub fn open(&mut self, path: &[u8], mode: u64) -> Attempt<i64> {
        let (can_read, can_write) = (mode != WRITE && mode != APPEND, mode != READ);
        // A file is emptied only once it is known that nobody else has it.
        let mut options = File::options();
        options.read(can_read).write(can_write).truncate(false);
        options.append(mode == APPEND);
        options.create(can_write).create_new(mode == CREATE);
        let path = OsStr::from_bytes(path);
        let file = match options.open(path) {
            Err(error) if is_out_of_files(&error) => {
                self.drain_claimed(self.locks.iter().copied().collect())?;
                options.open(path)?
            }
            outcome => outcome?,
        };

        let metadata = file.metadata()?;
        if metadata.is_dir() {
            return refuse(INAPPROPRIATE, "is a directory");
        }
        let identity = metadata.is_file().then(|| (metadata.dev(), metadata.ino()));
        let id = self.next;
        if let Some(identity) = identity {
            self.check_locks(identity, can_write)?;
            if mode == WRITE {
                file.set_len(0)?;
            }
            self.locks.insert((identity, id));
        }
        let is_terminal = file.is_terminal();
        let mut handle = Handle::new(Device::File(file), is_terminal);
        (handle.can_read, handle.can_write) = (can_read, can_write);
        handle.appends = mode == APPEND;
        handle.identity = identity;
        self.handles.insert(id, handle);
        self.next += 1;
        Ok(id as i64)
    }

    fn check_locks(&mut self, file: Identity, will_write: bool) -> Attempt<()> {
        let mut rivals = Vec::new();
        for &(_, id) in self.locks.range((file, 0)..=(file, u64::MAX)) {
            let handle = &self.handles[&id];
            if !will_write && !handle.can_write {
                continue;
            }
            if !handle.is_claimed {
                return refuse(BUSY, "file is locked");
            }
            rivals.push((file, id));
        }
        self.drain_claimed(rivals)
    }

    /// Frees those of these locks that are held by a lazy reader.
    fn drain_claimed(&mut self, locks: Vec<(Identity, u64)>) -> Attempt<()> {
        for lock @ (_, id) in locks {
            let handle = self.unclosed(id)?;
            if handle.is_claimed {
                handle.drain()?;
                self.locks.remove(&lock);
            }
        }
        Ok(())
    }

    /// To close a handle a second time does nothing.
    pub fn close(&mut self, id: u64, streams: &mut Streams) -> Attempt<()> {
        let Some(mut handle) = self.handles.remove(&id) else {
            return Ok(());
        };
        if let Some(identity) = handle.identity {
            self.locks.remove(&(identity, id));
        }
        handle.flush(streams)
    }

    pub fn take_chunk(
        &mut self,
        id: u64,
        streams: &mut Streams,
        text: &mut Vec<u8>,
    ) -> Attempt<()> {
        let Some(handle) = self.handles.get_mut(&id) else {
            return refuse(ILLEGAL, "delayed read on closed handle");
        };
        let outcome = handle.take_chunk(streams, text);
        if text.is_empty() {
            self.close(id, streams)?;
        }
        outcome
    }

    /// Tries every file, and reports the first that fails.
    pub fn flush_files(&mut self) -> Result<(), Stop> {
        let mut outcome = Ok(());
        for handle in self.handles.values_mut() {
            outcome = outcome.and(handle.send());
        }
        outcome.map_err(|error| cannot("write", "a file that was left open", &error))
    }
}
