//! `ulev correct`.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use ulev_core::{Lexicon, Metric};
use ulev_repair::{Change, Corrector, RepairKind};

use crate::input::{self, Lines, ReadOptions, STDIN};
use crate::output::{self, Json, Output};
use crate::progress::Progress;
use crate::{chi, words};

const EXAMPLES: &str = "\
Prints one corrected line for each line. Capitals, punctuation and spacing are kept, and so are
known words, numbers, addresses and code.

Examples:
  ulev correct words.txt 'Helo, wrold!' helloworld
  ulev correct words.txt --chi ocr 'he1lo w0rld'
  ulev correct words.txt --json < queries.txt";

/// Fix the misspelt, run-together and torn words of a text
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[arg(help = words::HELP)]
    words: PathBuf,
    /// The texts, each corrected on its own. With none, the lines of standard input
    #[arg(value_name = "TEXT")]
    texts: Vec<String>,
    /// The cost model for typos, such as ocr or @FILE, with flags as in spelling,noaccent
    ///
    /// It is written as for `ulev search`, but cannot have the flag prefix. Case is always ignored.
    /// With e, t, ms or hamming, that metric says which words are near, and spelling prices them.
    #[arg(long = "chi", value_name = "CHI", default_value = "spelling", value_parser = chi::parse)]
    metric: Metric,
    /// Print one JSON object for each line, with the bytes, cost and alternatives of each change
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadOptions,
}

impl Args {
    pub fn run(self, out: &mut Output) -> Result<()> {
        ensure!(
            !(self.texts.is_empty() && input::is_stdin(&self.words)),
            "WORDS is standard input, so the texts must be arguments"
        );
        // A metric that cannot be used is refused before a long list is read.
        Corrector::with_metric(&Lexicon::new([""; 0])?, &self.metric)?;
        let lexicon = words::load(&self.words, &self.reading)?;
        let corrector = Corrector::with_metric(&lexicon, &self.metric)?;
        if self.texts.is_empty() {
            return self.correct_input(&corrector, out);
        }
        for (text, number) in self.texts.iter().zip(1..) {
            let line = self.answer(&corrector, text).with_context(|| format!("text {number}"))?;
            writeln!(out, "{line}")?;
        }
        Ok(())
    }

    /// Corrects the lines of standard input as they arrive.
    fn correct_input(&self, corrector: &Corrector<'_>, out: &mut Output) -> Result<()> {
        let is_typed = io::stdin().is_terminal();
        if is_typed {
            let end = if cfg!(windows) { "Ctrl-Z" } else { "Ctrl-D" };
            output::tell("ready", format_args!("type a line and Enter, or {end} to stop"));
        }
        let progress = if is_typed || out.is_terminal() {
            Progress::hidden()
        } else {
            Progress::counting("lines", None)
        };
        let mut lines = Lines::beside_a_file(io::stdin(), &self.reading);
        while let Some((number, text)) = lines.next_as_written().context(STDIN)? {
            let line = self.answer(corrector, &text);
            let line = line.with_context(|| format!("{STDIN}: line {number}"))?;
            let ending = if lines.ended_in_cr() && !self.json { "\r\n" } else { "\n" };
            write!(out, "{line}{ending}")?;
            progress.inc(1);
            if !lines.is_ready() {
                // Whoever writes the input may be waiting for these lines before writing more.
                out.flush()?;
                progress.suspend(|| lines.notes.tell(STDIN));
            }
        }
        progress.suspend(|| lines.notes.tell(STDIN));
        Ok(())
    }

    /// The line to print for a text.
    fn answer(&self, corrector: &Corrector<'_>, text: &str) -> Result<String> {
        if !self.json {
            return Ok(corrector.correct(text)?);
        }
        let changes: Vec<_> = corrector.changes(text).collect::<Result<_, _>>()?;
        let corrected = Change::apply(&changes, text);
        let changes: Vec<_> = changes.iter().map(|change| change_as_json(change, text)).collect();
        let text = Json(text.as_bytes());
        let corrected = Json(corrected.as_bytes());
        Ok(format!(
            r#"{{"text":{text},"corrected":{corrected},"changes":[{}]}}"#,
            changes.join(",")
        ))
    }
}

fn change_as_json(change: &Change, text: &str) -> String {
    let Change { span, cost, .. } = change;
    let kind = match change.kind {
        RepairKind::Split => "split",
        RepairKind::Join => "join",
        _ => "typo",
    };
    let alternatives = change.alternatives.iter().map(|other| {
        format!(r#"{{"replacement":{},"cost":{}}}"#, Json(other.text.as_bytes()), other.cost)
    });
    format!(
        r#"{{"start":{},"end":{},"typed":{},"replacement":{},"kind":"{kind}","cost":{cost},"alternatives":[{}]}}"#,
        span.start,
        span.end,
        Json(text[span.clone()].as_bytes()),
        Json(change.text.as_bytes()),
        alternatives.collect::<Vec<_>>().join(",")
    )
}
