//! The output file. It is stored in a static, so that a signal handler can delete its temporary
//! file.

use std::io::{self, Write};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use notations::Replacement;

/// The command writes one file at a time.
static CURRENT: Mutex<Option<Replacement>> = Mutex::new(None);

fn current() -> MutexGuard<'static, Option<Replacement>> {
    CURRENT.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A [`Replacement`] whose temporary file is removed on Ctrl-C too.
pub struct OutputFile(());

impl OutputFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        // A pipe or a device has no temporary file, and may block while it holds the lock.
        if path.metadata().map_or(true, |metadata| metadata.is_file()) {
            watch_signals()?;
        }
        let mut current = current();
        *current = Some(Replacement::create(path)?);
        Ok(Self(()))
    }

    /// Replaces the destination. The signal handler waits for this, so the file is never left half
    /// replaced.
    pub fn commit(self) -> io::Result<()> {
        let mut current = current();
        current.take().map_or(Ok(()), Replacement::commit)
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        current().as_mut().map_or(Ok(0), |file| file.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for OutputFile {
    fn drop(&mut self) {
        current().take();
    }
}

#[cfg(unix)]
fn watch_signals() -> io::Result<()> {
    use std::sync::atomic::{AtomicBool, Ordering};

    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

    static IS_WATCHING: AtomicBool = AtomicBool::new(false);
    if IS_WATCHING.swap(true, Ordering::Relaxed) {
        return Ok(());
    }
    // A signal that is ignored, as SIGHUP is under `nohup`, must stay so.
    let ignored = ignored_signals().unwrap_or(1 << (SIGHUP - 1));
    let watched = [SIGHUP, SIGINT, SIGTERM].into_iter().filter(|it| ignored & 1 << (it - 1) == 0);
    let mut signals = signal_hook::iterator::Signals::new(watched)?;
    let watch = move || {
        for signal in &mut signals {
            let mut current = current();
            *current = None;
            // Terminating by the signal instead of `exit` makes a calling shell stop its script
            // too.
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    std::thread::Builder::new().spawn(watch).map(drop)
}

/// Returns a mask of the signals that this process ignores, with signal 1 as its lowest bit. Only
/// Linux reports that without unsafe code.
#[cfg(unix)]
fn ignored_signals() -> Option<u128> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u128::from_str_radix(mask.trim(), 16).ok()
}

#[cfg(not(unix))]
fn watch_signals() -> io::Result<()> {
    Ok(())
}
