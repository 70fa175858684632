//! Prints what was found.

use std::io::{self, Write};

use anyhow::{Result, ensure};
use ulev_core::{Error, Hit};

use super::queries::Query;
use crate::output::{self, Json, Output};
use crate::progress::Progress;

pub enum Format {
    /// A row for each hit.
    Rows,
    /// An object for each query.
    Json,
}

pub struct Answers {
    format: Format,
    /// What a message calls a query.
    noun: &'static str,
    pub hits: usize,
    refused: usize,
}

impl Answers {
    pub fn new(format: Format, noun: &'static str) -> Answers {
        Answers { format, noun, hits: 0, refused: 0 }
    }

    /// Prints the hits of a query. One that was refused does not stop the others.
    pub fn print(
        &mut self,
        query: &Query,
        found: Result<Vec<Hit<'_>>, Error>,
        out: &mut Output,
        progress: &Progress,
    ) -> io::Result<()> {
        progress.inc(1);
        self.hits += found.as_ref().map_or(0, Vec::len);
        match (found, &self.format) {
            (Ok(hits), Format::Rows) => rows(&query.text, &hits, out),
            (Ok(hits), Format::Json) => json(&query.text, &hits, out),
            (Err(error), _) => {
                self.refused += 1;
                let message = format!("{} {}: {error}", self.noun, query.number);
                progress.suspend(|| output::tell("error", message));
                Ok(())
            }
        }
    }

    pub fn finish(self) -> Result<()> {
        ensure!(self.refused == 0, "{} of the queries got no answer", self.refused);
        Ok(())
    }
}

fn rows(query: &[u8], hits: &[Hit<'_>], out: &mut Output) -> io::Result<()> {
    if hits.is_empty() && out.is_terminal() {
        return out.row(&[query, b"(no match)"]);
    }
    for equals in hits.chunk_by(|a, b| a.distance == b.distance) {
        let distance = equals[0].distance.to_string();
        equals.iter().try_for_each(|hit| out.row(&[query, hit.word, distance.as_bytes()]))?;
    }
    Ok(())
}

fn json(query: &[u8], hits: &[Hit<'_>], out: &mut Output) -> io::Result<()> {
    write!(out, r#"{{"query":{},"matches":["#, Json(query))?;
    for (place, Hit { word, distance, frequency, .. }) in hits.iter().enumerate() {
        let comma = if place == 0 { "" } else { "," };
        let word = Json(word);
        write!(out, r#"{comma}{{"word":{word},"distance":{distance},"frequency":{frequency}}}"#)?;
    }
    writeln!(out, "]}}")
}
