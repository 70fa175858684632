//! FASTA: a line `>name`, and then the sequence on any number of lines.

use std::collections::HashSet;

use anyhow::{Result, ensure};

use super::{Sample, split_dual};
use crate::input::fields::{Records, unquoted};
use crate::input::notes::cite;

/// The records of a text, if it is FASTA.
pub fn read(text: &str) -> Result<Option<Vec<Sample>>> {
    let lines = Records::new(text).map(|record| (record.line, unquoted(record.text)));
    let mut samples: Vec<Sample> = Vec::new();
    for (line, text) in lines.filter(|(_, text)| !text.starts_with([';', '#'])) {
        match (text.strip_prefix('>'), samples.last_mut()) {
            (Some(header), _) => {
                samples.push(Sample { line, details: header.trim().into(), ..Sample::default() });
            }
            (None, Some(sample)) => sample.code.extend(text.split_whitespace()),
            (None, None) => return Ok(None),
        }
    }

    // The name is the header's first word, unless it takes more to tell the records apart.
    let first_word = |header: &str| header.split_whitespace().next().unwrap_or("").to_owned();
    let first_words: HashSet<_> = samples.iter().map(|s| first_word(&s.details)).collect();
    let are_distinct = first_words.len() == samples.len();
    for sample in &mut samples {
        sample.name =
            if are_distinct { first_word(&sample.details) } else { sample.details.clone() };
        // Case only marks repeats in a genome, and cutadapt anchors a barcode with ^ or $.
        let sequence = sample.code.trim_matches(['^', '$']).to_uppercase();
        let (code, second_code) = split_dual(&sequence);
        ensure!(
            !code.is_empty(),
            "{} is a FASTA header with no sequence below it. If it is a code, use --separator none",
            cite(sample.line, &format!(">{}", sample.details))
        );
        (sample.code, sample.second_code) = (code.into(), second_code.into());
    }
    Ok(Some(samples).filter(|samples| !samples.is_empty()))
}
