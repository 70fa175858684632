//! `ulev-codes`: a dense list against comparing all pairs, and the memory that DNA barcodes take.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use rapidfuzz::distance::levenshtein::{Args, BatchComparator};
use ulev_codes::{Alphabet, Coverage, Generator, Table, collisions};
use ulev_core::Metric;

use crate::report::{Case, Report};
use crate::workload::{self, Workload};
use crate::{Result, heap};

/// What the rows on memory are held against, in MB.
const BUDGET: f64 = 1000.0;

#[derive(clap::Args)]
pub struct Lists {
    /// Short codes, one a line, for the suite "codes". Without it, 10,000 are generated
    #[arg(long, value_name = "PATH")]
    postcodes: Option<PathBuf>,
    /// DNA barcodes, one a line, for the suite "codes". Without it, 96 are generated
    #[arg(long, value_name = "PATH")]
    barcodes: Option<PathBuf>,
}

type Pairs<'a> = Vec<(&'a str, &'a str)>;

pub fn run(lists: &Lists, report: &mut Report) -> Result {
    let postcodes = list(lists.postcodes.as_deref(), report, "0123456789", 5, 10_000)?;
    let case = Case { name: "codes-check", n: 1, peer: "rapidfuzz on all pairs" };
    let (ours, theirs) = checked(case, &postcodes)?;
    report.row(case, ours.seconds * 1e3, theirs.seconds * 1e3, "ms");

    let barcodes = list(lists.barcodes.as_deref(), report, "ACGT", 24, 96)?;
    let case = Case { name: "codes-check-memory", n: 3, peer: "a budget of 1 GB" };
    report.row(case, checked(case, &barcodes)?.0.peak / 1e6, BUDGET, "MB");

    let case = Case { name: "codes-generate-memory", ..case };
    let (codes, usage) = heap::measure(generate);
    let codes = section(report, "dna-12", codes?);
    case.check(&["the distance"], |_| codes.len() == 1000 && all_pairs(&codes, 2).is_empty())?;
    println!("  found in {:.3} s", usage.seconds);
    report.row(case, usage.peak / 1e6, BUDGET, "MB");
    Ok(())
}

/// The distinct codes of a file in order, or else random ones. It starts a section of the report.
fn list(
    path: Option<&Path>,
    report: &mut Report,
    alphabet: &str,
    length: usize,
    count: usize,
) -> Result<Vec<String>> {
    let (mut codes, mut rng) = (BTreeSet::new(), Rng::with_seed(3));
    codes.extend(path.map(workload::lines).transpose()?.unwrap_or_default());
    while path.is_none() && codes.len() < count {
        let characters = (0..length).filter_map(|_| rng.choice(alphabet.bytes()));
        codes.insert(characters.map(char::from).collect());
    }
    let name = path.and_then(Path::file_stem).map_or("generated".into(), |n| n.to_string_lossy());
    Ok(section(report, &name, codes.into_iter().collect()))
}

fn section(report: &mut Report, name: &str, words: Vec<String>) -> Vec<String> {
    let (frequencies, queries, errors) = Default::default();
    let list = Workload { name: name.into(), words, frequencies, queries, errors };
    report.start(&list);
    list.words
}

/// Runs each side once, since the peer takes many seconds. Only ulev also counts strings.
fn checked(case: Case<'_>, codes: &[String]) -> Result<(heap::Usage, heap::Usage)> {
    let (audit, ours) = heap::measure(|| audit(codes, case.n));
    let (expected, theirs) = heap::measure(|| all_pairs(codes, case.n));
    let (pairs, Coverage { correctable, ambiguous, free, .. }) = audit?;
    case.check(&["the pairs"], |_| pairs == expected)?;
    println!(
        "  {} pairs, {correctable} correctable, {ambiguous} ambiguous and {free} free in {:.3} s",
        pairs.len(),
        ours.seconds
    );
    Ok((ours, theirs))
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
    Generator::new(table, all, 3, &Metric::levenshtein())?.take(1000).map(|c| Ok(c?)).collect()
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
