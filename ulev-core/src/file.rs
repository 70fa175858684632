//! Replacing a file whole, or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::Error;

/// As many links in a row as Linux follows.
const MAX_LINKS: usize = 40;

/// Writes a file beside `path`, and renames it to `path` once it is whole and on disk.
pub(crate) fn replace(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let attempt = || {
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(io::Error::other("not a regular file"));
        }
        let target = follow_links(path)?;
        let mut new = tempfile::Builder::new()
            .prefix(".ulev")
            .make_in(folder(&target), |at| File::create_new(at))?;
        // Before the writing, so that a private file is never open to others.
        if let Some(old) = old {
            new.as_file().set_permissions(old.permissions())?;
        }
        let mut buffer = BufWriter::new(new.as_file_mut());
        write(&mut buffer)?;
        buffer.into_inner()?.sync_all()?;
        new.persist(&target).map(drop).map_err(|failed| failed.error)
    };
    attempt().map_err(|source| Error::Io { path: path.to_owned(), source })
}

/// Where `path` leads. Unlike `fs::canonicalize`, this needs no file to be there yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..=MAX_LINKS {
        match fs::read_link(&path) {
            Ok(target) => path = folder(&path).join(target),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("too many symbolic links in a row"))
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}
