//! What an interrupted comparison must not leave behind: running children and temporary folders.
//!
//! Each is on one list for as long as it exists, and is made and removed under that list's lock. A
//! thread that waits for signals takes the lock for good, clears up, and lets the signal end the
//! process. So nothing new can appear while it works.

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fs, io};

/// A killed process may still finish making a file, and then its folder is not empty. Each further
/// attempt costs little; the limit only keeps a folder that cannot be removed from causing a hang.
const REMOVAL_ATTEMPTS: usize = 20;

pub(crate) struct Leftovers {
    /// Children that have not been reaped. Each leads a process group of its own.
    pub children: Vec<u32>,
    folders: Vec<PathBuf>,
}

static LEFTOVERS: Mutex<Leftovers> = Mutex::new(Leftovers {
    children: Vec::new(),
    folders: Vec::new(),
});

/// After an interruption this never returns.
pub(crate) fn lock() -> MutexGuard<'static, Leftovers> {
    LEFTOVERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// From now on, a signal that asks this process to end first has its leftovers cleared.
pub fn clear_when_interrupted() -> io::Result<()> {
    // Whoever started this process with a signal ignored, as `nohup` does, wants it to go on.
    let heeded = [SIGHUP, SIGINT, SIGQUIT, SIGTERM]
        .into_iter()
        .filter(|signal| !is_ignored(*signal));
    let mut signals = Signals::new(heeded)?;
    std::thread::Builder::new().spawn(move || {
        if let Some(signal) = signals.forever().next() {
            let leftovers = lock();
            for &child in &leftovers.children {
                crate::process::kill_group(child);
                let _ = crate::process::reap(child);
            }
            for folder in &leftovers.folders {
                remove(folder);
            }
            // To die of the signal itself tells a shell to stop the script that it is running.
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    })?;
    Ok(())
}

fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and without a new action the call only reads.
    unsafe {
        let mut action = std::mem::zeroed::<libc::sigaction>();
        libc::sigaction(signal, std::ptr::null(), &mut action);
        action.sa_sigaction == libc::SIG_IGN
    }
}

fn remove(folder: &Path) {
    for _ in 0..REMOVAL_ATTEMPTS {
        if fs::remove_dir_all(folder).is_ok() {
            return;
        }
    }
}

/// A temporary folder, which goes when this is dropped or the process is interrupted.
pub struct Scratch(PathBuf);

impl Scratch {
    pub fn new() -> Result<Self, String> {
        let mut leftovers = lock();
        let parent = std::env::temp_dir();
        let folder = match tempfile::TempDir::with_prefix_in("lazyc", &parent) {
            Ok(folder) => folder.keep(),
            Err(error) => return Err(no_room_in(&parent, &error)),
        };
        leftovers.folders.push(folder.clone());
        Ok(Self(folder))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let mut leftovers = lock();
        remove(&self.0);
        leftovers.folders.retain(|folder| *folder != self.0);
    }
}

fn no_room_in(parent: &Path, error: &io::Error) -> String {
    let origin = if std::env::var_os("TMPDIR").is_some() {
        ", which TMPDIR names"
    } else {
        ""
    };
    let reason = if parent.exists() {
        error.kind().to_string()
    } else {
        "it does not exist".into()
    };
    format!(
        "cannot make a temporary folder in `{}`{origin}: {reason}\n\
         set TMPDIR to a folder that can be written",
        parent.display()
    )
}
