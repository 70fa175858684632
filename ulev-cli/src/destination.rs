//! The file that `-o` names.

use std::path::Path;

use anyhow::{Result, ensure};

use crate::input::is_stdin;

/// Refuses, before the work is done, an output that cannot be written or would replace the input.
pub fn check(output: &Path, input: &Path) -> Result<()> {
    let name = output.display();
    ensure!(output != Path::new("-"), "-o takes a file, not standard output");
    let folder = output.parent().filter(|folder| *folder != Path::new(""));
    ensure!(folder.is_none_or(Path::is_dir), "cannot write {name}: its folder does not exist");
    if let Ok(existing) = output.canonicalize() {
        ensure!(existing.is_file(), "cannot write {name}: it is not a regular file");
        // Standard input may be redirected from that file.
        let input = if is_stdin(input) { Path::new("/dev/stdin") } else { input };
        let is_input = input.canonicalize().is_ok_and(|input| input == existing);
        ensure!(!is_input, "{name} is the input, and would be lost. Give -o another name");
    }
    Ok(())
}
