//! The `--chi` option.

use std::path::Path;

use anyhow::{Result, anyhow, ensure};
use ulev_core::Metric;

use crate::input::Source;

/// Flatten this into a command that takes a metric.
#[derive(clap::Args)]
pub struct Chi {
    /// What counts as an edit: e, t, ms or a cost model, with flags as in t,nocase
    ///
    /// A base, then flags after commas, as in t,nocase or @model.json,prefix.
    ///
    ///   e         insert, delete or substitute a character
    ///   t         also swap two neighbours
    ///   ms        also any two characters for one, or one for two
    ///   hamming   only substitute a character
    ///   typo, spelling, qwerty, ocr, phonetic
    ///             built-in cost models, in which an ordinary edit costs 1
    ///   @FILE     a cost model in JSON, such as one from `ulev learn`
    ///
    ///   nocase    ignore letter case
    ///   noaccent  ignore diacritics
    ///   fold      ignore case, diacritics, strokes, ligatures, vowel marks and width
    ///   prefix    measure to the closest prefix of the word
    #[arg(long = "chi", value_name = "CHI", default_value = "e", value_parser = parse)]
    #[arg(verbatim_doc_comment)]
    pub metric: Metric,
}

pub fn parse(text: &str) -> Result<Metric> {
    match text.trim_start().strip_prefix('@') {
        // clap shows only the outermost message.
        Some(rest) => from_file(rest).map_err(|error| anyhow!("{error:#}")),
        None => text.parse().map_err(|error| match text.split(',').next() {
            Some(name) if Path::new(name).is_file() && name.parse::<Metric>().is_err() => {
                anyhow!("to read a cost model from that file, write @{text}")
            }
            _ => anyhow::Error::new(error),
        }),
    }
}

/// Reads `FILE[,FLAG…]`, where the name of the file may hold commas too.
fn from_file(text: &str) -> Result<Metric> {
    let ends = text.match_indices(',').map(|(at, _)| at).chain([text.len()]);
    let existing = ends.rev().find(|&end| Path::new(text[..end].trim()).exists());
    let (name, flags) = text.split_at(existing.or(text.find(',')).unwrap_or(text.len()));
    let name = name.trim();
    ensure!(name != "-", "a cost model cannot come from standard input");
    let json = Source::open(name.as_ref())?.text()?;
    ensure!(json.starts_with('{'), "{name} is not a cost model: expected a JSON object");
    Ok(format!("{json}{flags}").parse()?)
}
