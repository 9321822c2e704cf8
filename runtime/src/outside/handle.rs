//! One open handle, with its buffers: bytes of a file or stream in, characters out, and back.
//!
//! Text is UTF-8 exactly as it stands, with no mark and no translation of line ends. In binary mode
//! a character is a byte. Of a file's two buffers, at most one holds anything at a time.

use super::Streams;
use super::fault::{Attempt, END_OF_FILE, ILLEGAL, INAPPROPRIATE, INVALID, refuse};
use crate::host::append;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};

/// Larger would save few system calls, and a chunk of a lazy input would hold more memory.
const BUFFER_BYTES: usize = 1 << 13;

pub const UNBUFFERED: u64 = 0;
pub const BY_LINES: u64 = 1;
pub const BY_BLOCKS: u64 = 2;

pub enum Device {
    Input,
    Output,
    Errors,
    File(File),
    /// All that was left of a file has been read into the buffer.
    Drained,
}

/// The device and the number of a regular file.
pub type Identity = (u64, u64);

pub struct Handle {
    pub device: Device,
    pub identity: Option<Identity>,
    pub can_read: bool,
    pub can_write: bool,
    pub appends: bool,
    pub is_claimed: bool,
    pub is_binary: bool,
    pub is_terminal: bool,
    pub buffering: u64,
    /// What has been read from the device. The program has had the first `taken` bytes.
    read: Vec<u8>,
    taken: usize,
    /// What has yet to be sent to the device. Standard output has a buffer of its own.
    unsent: Vec<u8>,
}

impl Handle {
    pub fn new(device: Device, is_terminal: bool) -> Self {
        Self {
            can_read: matches!(device, Device::Input),
            can_write: matches!(device, Device::Output | Device::Errors),
            buffering: match device {
                Device::Errors => UNBUFFERED,
                _ if is_terminal => BY_LINES,
                _ => BY_BLOCKS,
            },
            device,
            identity: None,
            appends: false,
            is_claimed: false,
            is_binary: false,
            is_terminal,
            read: Vec::new(),
            taken: 0,
            unsent: Vec::new(),
        }
    }

    pub fn can_seek(&self) -> bool {
        self.identity.is_some() && !self.appends
    }

    pub fn write(&mut self, bytes: &[u8], streams: &mut Streams) -> Attempt<()> {
        if let Device::Output = self.device {
            return streams.write(bytes);
        }
        self.give_back()?;
        self.unsent.extend_from_slice(bytes);
        if self.unsent.len() >= BUFFER_BYTES {
            self.send()?;
        }
        Ok(())
    }

    pub fn flush(&mut self, streams: &mut Streams) -> Attempt<()> {
        match self.device {
            Device::Output => streams.flush(),
            _ => Ok(self.send()?),
        }
    }

    /// Empties the buffer even if the device refuses it, so that an error is reported once.
    pub fn send(&mut self) -> io::Result<()> {
        let outcome = match &mut self.device {
            Device::File(file) => file.write_all(&self.unsent),
            Device::Errors => io::stderr().write_all(&self.unsent),
            _ => Ok(()),
        };
        self.unsent.clear();
        outcome
    }

    /// Moves a file's position back to the first byte that the program has not had.
    fn give_back(&mut self) -> io::Result<()> {
        let ahead = self.waiting().len() as i64;
        if let Device::File(file) = &mut self.device
            && self.identity.is_some()
            && ahead > 0
        {
            file.seek_relative(-ahead)?;
            self.taken = self.read.len();
        }
        Ok(())
    }

    /// A regular file, with its position and its contents as the program believes them to be.
    fn settled_file(&mut self) -> Attempt<&mut File> {
        self.send()?;
        self.give_back()?;
        match &mut self.device {
            Device::File(file) if self.identity.is_some() => Ok(file),
            _ => refuse(INAPPROPRIATE, "not a regular file"),
        }
    }

    pub fn seek(&mut self, origin: u64, offset: i64) -> Attempt<i64> {
        if !self.can_seek() {
            return refuse(ILLEGAL, "handle is not seekable");
        }
        let target = match origin {
            0 => SeekFrom::Start(offset as u64),
            1 => SeekFrom::Current(offset),
            _ => SeekFrom::End(offset),
        };
        Ok(self.settled_file()?.seek(target)? as i64)
    }

    pub fn size(&mut self) -> Attempt<i64> {
        Ok(self.settled_file()?.metadata()?.len() as i64)
    }

    pub fn resize(&mut self, bytes: u64) -> Attempt<()> {
        Ok(self.settled_file()?.set_len(bytes)?)
    }

    /// Reads the rest of a file and closes it.
    pub fn drain(&mut self) -> io::Result<()> {
        self.send()?;
        if let Device::File(file) = &mut self.device {
            file.read_to_end(&mut self.read)?;
            self.device = Device::Drained;
        }
        Ok(())
    }

    fn waiting(&self) -> &[u8] {
        &self.read[self.taken..]
    }

    /// Reads more, and says whether there was any. It is the only place where the program waits.
    fn refill(&mut self, streams: &mut Streams) -> Attempt<bool> {
        self.send()?;
        if self.identity.is_none() {
            streams.flush()?;
        }
        let source: &mut dyn Read = match &mut self.device {
            Device::File(file) => file,
            Device::Input => streams.input,
            _ => return Ok(false),
        };
        let mut room = [0; BUFFER_BYTES];
        let count = loop {
            match source.read(&mut room) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                outcome => break outcome?,
            }
        };
        self.read.drain(..std::mem::take(&mut self.taken));
        self.read.extend_from_slice(&room[..count]);
        Ok(count > 0)
    }

    pub fn is_at_end(&mut self, streams: &mut Streams) -> Attempt<bool> {
        Ok(self.waiting().is_empty() && !self.refill(streams)?)
    }

    /// The code of the next character, and its bytes.
    pub fn peek_char(&mut self, streams: &mut Streams) -> Attempt<(i64, usize)> {
        if self.is_at_end(streams)? {
            return refuse(END_OF_FILE, "");
        }
        let first = self.waiting()[0];
        if self.is_binary || first.is_ascii() {
            return Ok((first.into(), 1));
        }
        // The leading ones of the first byte count the bytes of the character.
        let width = (first.leading_ones() as usize).min(4);
        while self.waiting().len() < width && self.refill(streams)? {}
        let bytes = self.waiting().get(..width);
        match bytes.and_then(|bytes| str::from_utf8(bytes).ok()?.chars().next()) {
            Some(character) => Ok((u32::from(character).into(), width)),
            None => refuse(INVALID, "invalid byte sequence"),
        }
    }

    pub fn take_char(&mut self, streams: &mut Streams) -> Attempt<i64> {
        let (code, width) = self.peek_char(streams)?;
        self.taken += width;
        Ok(code)
    }

    pub fn take_line(
        &mut self,
        streams: &mut Streams,
        text: &mut Vec<u8>,
        limit: usize,
    ) -> Attempt<()> {
        loop {
            self.peek_char(streams)?;
            let end = self.waiting().iter().position(|&byte| byte == b'\n');
            self.take_text(end.unwrap_or(usize::MAX), text, limit)?;
            if self.waiting().first() == Some(&b'\n') {
                self.taken += 1;
                return Ok(());
            }
            if self.is_at_end(streams)? {
                return Ok(());
            }
        }
    }

    /// Takes at least one character unless the input has ended, and waits for no more than that.
    pub fn take_chunk(&mut self, streams: &mut Streams, text: &mut Vec<u8>) -> Attempt<()> {
        if self.is_at_end(streams)? {
            return Ok(());
        }
        self.peek_char(streams)?;
        self.take_text(BUFFER_BYTES, text, usize::MAX)
    }

    /// Adds to `text`, as UTF-8, the valid characters at the start of so many waiting bytes.
    fn take_text(&mut self, most: usize, text: &mut Vec<u8>, limit: usize) -> Attempt<()> {
        let bytes = &self.waiting()[..most.min(self.waiting().len())];
        if self.is_binary {
            let characters: String = bytes.iter().copied().map(char::from).collect();
            append(text, characters.as_bytes(), limit)?;
            self.taken += bytes.len();
        } else {
            let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
            append(text, valid.as_bytes(), limit)?;
            self.taken += valid.len();
        }
        Ok(())
    }
}
