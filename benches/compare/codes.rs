//! `ulev-codes`: a dense list against comparing all pairs, and the memory that DNA barcodes take.

use std::collections::BTreeSet;
use std::path::PathBuf;

use fastrand::Rng;
use rapidfuzz::distance::levenshtein::{Args, BatchComparator};
use ulev_codes::{Alphabet, Coverage, Generator, Table, collisions};
use ulev_core::Metric;

use crate::data::{Data, lines};
use crate::report::{Case, Report};
use crate::{Result, heap};

/// How many codes the generator is asked for.
const GENERATED: usize = 1000;

type Pairs<'a> = Vec<(&'a str, &'a str)>;

pub fn run(data: &Data, report: &mut Report) -> Result {
    let path = data.postcodes.clone().or_else(|| data.file("postcodes.txt"));
    let postcodes = read_or_generate(path, "0123456789", 5, 10_000)?;
    report.start("postcodes", postcodes.len());
    check(&postcodes, 1, report)?;

    let path = data.barcodes.clone().or_else(|| data.file("barcodes.txt"));
    let barcodes = read_or_generate(path, "ACGT", 24, 96)?;
    report.start("barcodes", barcodes.len());
    check(&barcodes, 3, report)?;

    let (codes, usage) = heap::measure(generate);
    let codes = codes?;
    if codes.len() != GENERATED || !all_pairs(&codes, 2).is_empty() {
        return Err("the generated codes are too few, or too near to each other".into());
    }
    report.start("dna-12", codes.len());
    report.figure("codes-generate", 3, usage.seconds * 1e3, "ms");
    report.figure("codes-generate-memory", 3, usage.peak as f64 / 1e6, "MB");
    Ok(())
}

/// The distinct codes of a file in order, or else `count` random ones.
fn read_or_generate(
    path: Option<PathBuf>,
    alphabet: &str,
    length: usize,
    count: usize,
) -> Result<Vec<String>> {
    let (mut codes, mut rng) = (BTreeSet::new(), Rng::with_seed(3));
    codes.extend(path.as_deref().map(lines).transpose()?.unwrap_or_default());
    while path.is_none() && codes.len() < count {
        let characters = (0..length).filter_map(|_| rng.choice(alphabet.bytes()));
        codes.insert(characters.map(char::from).collect());
    }
    Ok(codes.into_iter().collect())
}

/// Runs each side once, since the peer takes many seconds. Both list the near pairs, and ulev also
/// counts the strings that can be corrected, which is most of its time on long codes.
fn check(codes: &[String], n: u32, report: &mut Report) -> Result {
    let case = Case::new("codes-check", n, "rapidfuzz on all pairs, which counts no strings");
    let (audit, ours) = heap::measure(|| audit(codes, n));
    let (expected, theirs) = heap::measure(|| all_pairs(codes, n));
    if audit?.0 != expected {
        return Err(case.disagreement("the pairs"));
    }
    report.row(case, ours.seconds * 1e3, theirs.seconds * 1e3, "ms");
    report.figure("codes-check-memory", n, ours.peak as f64 / 1e6, "MB");
    Ok(())
}

/// All that `ulev codes check` computes.
fn audit(codes: &[String], n: u32) -> Result<(Pairs<'_>, Coverage)> {
    let metric = Metric::levenshtein();
    let pairs = collisions(codes, n, &metric)?.map(|pair| (pair.first, pair.second)).collect();
    let mut table = Table::new(Alphabet::new(codes.iter().flat_map(|code| code.chars()))?);
    let set = table.list(codes[0].chars().count(), codes)?;
    Ok((pairs, table.coverage(set, n, &metric)?))
}

fn generate() -> Result<Vec<String>> {
    let mut table = Table::new(Alphabet::new("ACGT".chars())?);
    let all = table.all(12)?;
    Generator::new(table, all, 3, &Metric::levenshtein())?.take(GENERATED).map(|c| Ok(c?)).collect()
}

/// Compares each code with those after it, as bytes if that gives the same answer.
fn all_pairs(codes: &[String], n: u32) -> Pairs<'_> {
    let (cutoff, mut pairs) = (Args::default().score_cutoff(n as usize), Vec::new());
    macro_rules! compare {
        ($units:ident) => {
            for (index, first) in codes.iter().enumerate() {
                let scorer = BatchComparator::new(first.$units());
                let is_near =
                    |code: &&String| scorer.distance_with_args(code.$units(), &cutoff).is_some();
                pairs.extend(
                    codes[index + 1..].iter().filter(is_near).map(|code| (&**first, &**code)),
                );
            }
        };
    }
    match codes.iter().all(|code| code.is_ascii()) {
        true => compare!(bytes),
        false => compare!(chars),
    }
    pairs
}
