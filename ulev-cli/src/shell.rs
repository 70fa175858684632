//! `ulev completions` and `ulev man`, which are made from the same definitions as `--help`.

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::output::Output;

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  ulev completions bash > ulev.bash
  ulev completions zsh > _ulev
  ulev completions fish > ulev.fish";

const MAN_EXAMPLES: &str = "\
Examples:
  ulev man > ulev.1
  ulev man -o man1";

/// Print a script with which a shell completes ulev's commands and options
#[derive(clap::Args)]
#[command(after_help = COMPLETIONS_EXAMPLES)]
pub struct CompletionsArgs {
    /// The shell that is to read it
    shell: Shell,
}

/// Print the manual page, or write one for each command
#[derive(clap::Args)]
#[command(after_help = MAN_EXAMPLES)]
pub struct ManArgs {
    /// Write ulev.1, ulev-search.1 and the others into this folder
    #[arg(short, long, value_name = "FOLDER")]
    output: Option<PathBuf>,
}

impl CompletionsArgs {
    pub fn run(self, mut ulev: Command, out: &mut Output) -> Result<()> {
        // The generator panics if it cannot write, as happens when a pipe is closed.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut ulev, "ulev", &mut script);
        Ok(out.write_all(&script)?)
    }
}

impl ManArgs {
    pub fn run(self, ulev: Command, out: &mut Output) -> Result<()> {
        let ulev = ulev.disable_help_subcommand(true);
        let Some(folder) = self.output else { return Ok(Man::new(ulev).render(out)?) };
        let written =
            fs::create_dir_all(&folder).and_then(|()| clap_mangen::generate_to(ulev, &folder));
        written.with_context(|| format!("cannot write to {}", folder.display()))
    }
}
