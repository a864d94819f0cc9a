//! Keeping two runs from writing one journal.
//!
//! Where the file system has no locks, as Lustre often has not, a run cannot know of another. It then
//! appends to a copy of its own, which it renames into place. An earlier run, if one still lives,
//! goes on writing a file without a name, so the journal in the directory always has one writer.

use super::journal::{JOURNAL, State};
use super::{Cause, Error};
use crate::run::packing::Packing;
use std::fs::{File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

pub(super) type Lock = fn(&File) -> Result<(), TryLockError>;

/// Opens the journal to append to it, and says whether it could be locked.
pub(super) fn open_journal(directory: &Path, lock: Lock) -> Result<(File, bool), Error> {
    std::fs::create_dir_all(directory).map_err(|error| Error::Create(directory.into(), error))?;
    let path = directory.join(JOURNAL);
    let file = File::options().append(true).create(true).open(&path);
    let file = file.map_err(|error| Error::Create(path, error))?;
    match lock(&file) {
        Ok(()) => Ok((file, true)),
        Err(TryLockError::WouldBlock) => Err(Cause::Busy.in_directory(directory)),
        Err(TryLockError::Error(_)) => Ok((file, false)),
    }
}

/// A new file beside `name`, to be renamed to it. No other run gets the same.
pub(super) fn draft(directory: &Path, name: &str) -> io::Result<(File, PathBuf)> {
    let now = SystemTime::now().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
    let path = directory.join(format!("{name}.{}-{}.new", std::process::id(), now.as_nanos()));
    Ok((File::options().append(true).create_new(true).open(&path)?, path))
}

/// Replaces the journal by a copy that only this run has open, and says what is in it.
pub(super) fn own_copy(directory: &Path, packing: &Packing) -> io::Result<(File, State)> {
    let (mut copy, path) = draft(directory, JOURNAL)?;
    let mut replace = || {
        io::copy(&mut File::open(directory.join(JOURNAL))?, &mut copy)?;
        copy.sync_all()?;
        let state = State::read(&path, packing)?;
        std::fs::rename(&path, directory.join(JOURNAL)).map(|()| state)
    };
    let state = replace().inspect_err(|_| drop(std::fs::remove_file(&path)))?;
    Ok((copy, state))
}
