//! A file that the compiler writes. It is never a source file, and it changes in one step or not at
//! all.

use super::driver::files_of;
use super::error::{Error, Result, quoted};
use lazyc::{Language, Unit};
use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

pub struct Destination(PathBuf);

impl Destination {
    /// Refuses a folder, and any name for one of the unit's files.
    pub fn new(path: &Path, unit: &Unit) -> Result<Self> {
        Self::sparing(path, &files_of(unit))
    }

    /// Refuses a folder, and any name for one of `files`.
    pub fn sparing(path: &Path, files: &[PathBuf]) -> Result<Self> {
        if let Ok(existing) = fs::metadata(path) {
            let is_same = |other: fs::Metadata| {
                (other.dev(), other.ino()) == (existing.dev(), existing.ino())
            };
            if existing.is_dir() {
                return Err(Error::Usage(
                    format!("{} is a folder", quoted(path)),
                    "give the output another name",
                ));
            }
            if existing.is_file()
                && files
                    .iter()
                    .filter_map(|file| fs::metadata(file).ok())
                    .any(is_same)
            {
                return Err(overwrites_source(path));
            }
        }
        Ok(Self(path.to_owned()))
    }

    /// Also refuses a file that is named like a source of some other program.
    pub fn sparing_other_sources(self) -> Result<Self> {
        let is_source =
            fs::canonicalize(&self.0).is_ok_and(|real| Language::by_extension(&real).is_some());
        if is_source {
            Err(overwrites_source(&self.0))
        } else {
            Ok(self)
        }
    }

    /// Fails now if writing would fail later, as far as that can be known without a change.
    pub fn rehearse(&self) -> Result<()> {
        self.try_out()
            .map_err(|error| Error::file("write", &self.0, &error))
    }

    fn try_out(&self) -> io::Result<()> {
        match fs::metadata(&self.0) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
            Err(error) if self.0.as_os_str().as_encoded_bytes().ends_with(b"/") => Err(error),
            // To open a pipe would wait for its reader, and to close it would end the reading.
            Ok(existing) if existing.file_type().is_fifo() => Ok(()),
            _ if self.is_stream() => self.open_stream().map(drop),
            _ => self.draft(0o600).map(drop),
        }
    }

    pub fn write(&self, contents: impl AsRef<[u8]>) -> Result<()> {
        self.replace(contents.as_ref(), 0o666)
            .map_err(|error| Error::file("write", &self.0, &error))
    }

    pub fn write_executable(&self, contents: &[u8]) -> Result<()> {
        self.replace(contents, 0o777)
            .map_err(|error| Error::file("write", &self.0, &error))
    }

    fn replace(&self, contents: &[u8], mode: u32) -> io::Result<()> {
        if self.is_stream() {
            return self.open_stream()?.write_all(contents);
        }
        let (mut draft, target) = self.draft(mode)?;
        draft.write_all(contents)?;
        Ok(draft.into_temp_path().persist(&target)?)
    }

    /// A pipe, a device or an open descriptor is written to, not replaced.
    fn is_stream(&self) -> bool {
        self.0.starts_with("/dev/fd")
            || ["/dev/stdout", "/dev/stderr"].iter().any(|s| self.0 == **s)
            || fs::metadata(&self.0).is_ok_and(|existing| !existing.is_file())
    }

    fn open_stream(&self) -> io::Result<fs::File> {
        fs::OpenOptions::new().append(true).open(&self.0)
    }

    /// An empty file beside the real target, and that target.
    fn draft(&self, mode: u32) -> io::Result<(NamedTempFile, PathBuf)> {
        let target = fs::canonicalize(&self.0).or_else(|_| std::path::absolute(&self.0))?;
        let folder = target.parent().unwrap_or(&target);
        fs::metadata(folder)?;
        let draft = tempfile::Builder::new()
            .permissions(Permissions::from_mode(mode))
            .tempfile_in(folder)
            .map_err(|error| error.kind())?;
        Ok((draft, target))
    }
}

fn overwrites_source(path: &Path) -> Error {
    Error::Usage(
        format!(
            "the output would overwrite the source file {}",
            quoted(path)
        ),
        "give the output another name",
    )
}
