//! The `--chi` option.

use anyhow::Result;
use ulev_core::Metric;

/// Flatten this into a command that takes a metric.
#[derive(clap::Args)]
pub struct Chi {
    /// What counts as an edit: e, t or ms, then any of ,nocase ,noaccent ,prefix
    ///
    /// A base, then flags after commas, as in t,nocase.
    ///
    ///   e         insert, delete or substitute a character
    ///   t         also swap two neighbours
    ///   ms        also any two characters for one, or one for two
    ///
    ///   nocase    ignore letter case
    ///   noaccent  ignore diacritics
    ///   prefix    measure to the closest prefix of the word
    #[arg(long = "chi", value_name = "CHI", default_value = "e", value_parser = parse)]
    #[arg(verbatim_doc_comment)]
    pub metric: Metric,
}

pub fn parse(text: &str) -> Result<Metric> {
    Ok(text.parse()?)
}
