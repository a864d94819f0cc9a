//! Writing a file whole or not at all.

use crate::failure::{Failure, Outcome};
use std::fs::File;
use std::io;
use std::path::Path;

/// Lets `write` fill a new file, which then takes the place of `path`. If anything fails, what was
/// at `path` stays. A device or a pipe is written directly.
pub(crate) fn replace<T>(path: &Path, write: impl FnOnce(&mut File) -> Outcome<T>) -> Outcome<T> {
    if path.exists() && !path.is_file() {
        return write(&mut File::create(path).map_err(|error| cannot_create(path, &error))?);
    }
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let directory =
        target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let made =
        tempfile::Builder::new().prefix(".kpol").make_in(directory, |path| File::create_new(path));
    let mut temporary = made.map_err(|error| cannot_create(path, &error.kind().into()))?;
    let result = write(temporary.as_file_mut())?;
    temporary.as_file().sync_all().map_err(|error| cannot_write(path, &error))?;
    temporary.persist(&target).map_err(|error| cannot_write(path, &error.error))?;
    Ok(result)
}

pub(crate) fn cannot_create(path: &Path, error: &io::Error) -> Failure {
    Failure::Input(format!("cannot create {}: {error}; check the path", path.display()))
}

pub(crate) fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    Failure::Other(format!("cannot write {}: {error}", path.display()))
}

pub(crate) fn open(path: &Path) -> Outcome<File> {
    File::open(path).map_err(|error| {
        Failure::Input(format!("cannot read {}: {error}; check the path", path.display()))
    })
}
