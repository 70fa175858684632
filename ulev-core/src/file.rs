//! Replacing a file atomically.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::Error;

/// The longest chain of symbolic links that is followed. Linux has the same limit.
const MAX_LINKS: usize = 40;

/// Lets `write` fill a temporary file beside `path`, syncs it to disk, and renames it to `path`.
///
/// If `path` is a symbolic link, its target is replaced. On an error, the old file is unchanged.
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
            .make_in(folder(&target), |at| create(at, old.as_ref()))?;
        if let Some(old) = old {
            // The umask may have taken some of the permissions away.
            new.as_file().set_permissions(old.permissions())?;
        }
        let mut buffer = BufWriter::new(new.as_file_mut());
        write(&mut buffer)?;
        buffer.into_inner()?.sync_all()?;
        new.persist(&target)?;
        // Syncing the directory makes the new name outlast a power cut. Some systems cannot do it,
        // and the file is in place by now, so a failure is no error.
        let _ = File::open(folder(&target)).and_then(|directory| directory.sync_all());
        Ok(())
    };
    attempt().map_err(|source| Error::Io { path: path.to_owned(), source })
}

/// Creates a file that is never open to more users than the `old` one, not even for a moment.
#[cfg_attr(not(unix), expect(unused_variables))]
fn create(path: &Path, old: Option<&Metadata>) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    if let Some(old) = old {
        use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
        options.mode(old.mode());
    }
    options.write(true).create_new(true).open(path)
}

/// Follows a chain of symbolic links. Unlike `fs::canonicalize`, the target need not exist.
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

/// The directory that contains `path`, which is `.` for a bare file name.
fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}
