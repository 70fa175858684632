//! The file that `-o` names.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};

/// Refuses, before the work is done, an output that cannot be written or would replace the input.
pub fn check(output: &Path, input: &Path) -> Result<()> {
    let name = output.display();
    ensure!(output != Path::new("-"), "-o takes a file, not standard output");
    ensure!(folder(output).is_dir(), "cannot write {name}: its folder does not exist");
    if let Ok(existing) = output.canonicalize() {
        ensure!(existing.is_file(), "cannot write {name}: it is not a regular file");
        let is_input = input.canonicalize().is_ok_and(|input| input == existing);
        ensure!(!is_input, "{name} is the input, and would be lost. Give -o another name");
    }
    Ok(())
}

/// Writes a file beside `path`, and renames it to `path` once it is whole.
pub fn replace(path: &Path, text: &str) -> Result<()> {
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let write = || -> io::Result<()> {
        let create = |at: &Path| File::create_new(at);
        let mut new = tempfile::Builder::new().prefix(".ulev").make_in(folder(&target), create)?;
        new.as_file_mut().write_all(text.as_bytes())?;
        if let Ok(old) = target.metadata() {
            new.as_file().set_permissions(old.permissions())?;
        }
        new.as_file().sync_all()?;
        new.persist(&target).map(drop).map_err(|failed| failed.error)
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}
