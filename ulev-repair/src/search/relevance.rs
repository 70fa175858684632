//! The field weights and BM25 that order documents of equal cost.
//!
//! Each typed word adds the score of its cheapest term in the document, in the field where that
//! score is highest. Relevance needs no positions, so it is known before a document is aligned.
//! Costlier terms do not count, so it stays the same as the lattice grows.

use super::answers::Answers;
use super::lists::Batch;
use crate::cost::{self, Cost};
use crate::engine::{Doc, Postings, Repairer};
use crate::lattice::{Lattice, Price, Step};

/// BM25's usual parameters, as in tantivy and FTS5.
const K1: f32 = 1.2;
const B: f32 = 0.75;

/// The weight of a term that equals the typed word only after folding. Such a term costs nothing,
/// but is still a guess. The weight is so low that `a` finds the documents with `a` before the rare
/// ones with `à`.
const FOLDED_SHARE: f32 = 0.001;

/// The relevance of each of `docs`, which must be sorted.
pub(super) fn of<P: Postings>(
    docs: &[Doc],
    repairer: &Repairer,
    lattice: &Lattice<P::Key>,
    answers: &mut Answers,
    engine: &mut P,
) -> Result<Vec<f32>, P::Error> {
    let (words, total) = (&lattice.typed.words, engine.total_documents()? as f32);
    // A stop word adds no cost where it is absent, so a document may be returned before the word's
    // costlier terms are found. Those terms must not count, or relevance would depend on how far
    // the lattice has grown. The exception is a query of one word, which cannot be absent.
    let counts = |word: usize, cost| cost == 0 || words[word].dropped_by == 0 || words.len() == 1;

    // For each word and document, the least cost so far and the best score at that cost.
    let mut best = vec![(Cost::MAX, 0.0f32); words.len() * docs.len()];
    let (batch, mut shared) = (Batch::new(docs), Vec::new());
    for number in 0..answers.all.len() {
        let answer = &answers.all[number];
        shared.clear();
        batch.intersect(answers.docs(answer), |entry, at| {
            shared.push((answer.entries.start + entry, at))
        });
        if shared.is_empty() {
            continue;
        }
        let (step, field) = (&lattice.steps[answer.step], answer.zone.field);
        let cost = precedence(step);
        let holders = documents_with(step, lattice, answers, engine)?;
        let weight = repairer.fields[field].weight * term_weight(step.price, holders, total);
        for word in step.words.clone().filter(|&word| counts(word, cost)) {
            let best = &mut best[word * docs.len()..][..docs.len()];
            for &(entry, at) in shared.iter() {
                let (least, score) = &mut best[at];
                if cost <= *least {
                    let frequency = f32::from(answers.lists.frequencies[entry]);
                    let length = engine.relative_length(field, docs[at])?;
                    let new =
                        weight * frequency * (K1 + 1.0) / (frequency + K1 * (1.0 - B + B * length));
                    // `max` also turns the NaN of a damaged index into a number.
                    (*least, *score) = (cost, new.max(if cost == *least { *score } else { 0.0 }));
                }
            }
        }
    }
    let mut sums = vec![0.0; docs.len()];
    for word in best.chunks(docs.len().max(1)) {
        sums.iter_mut().zip(word).for_each(|(sum, (_, score))| *sum += score);
    }
    Ok(sums)
}

/// Decides which steps count for a word: those with the lowest precedence.
///
/// It is the step's cost, except that a step over several words comes before every mistake within
/// one word. That is the order in which the lattice finds them.
fn precedence(step: &Step) -> Cost {
    match step.words.len() {
        1 => step.price.cost,
        _ => step.price.cost.min(cost::LEAST_PER_EDIT - 1),
    }
}

/// The weight of a term that occurs in `holders` of `total` documents.
///
/// A word that was typed correctly weighs more the rarer it is, by BM25's inverse document
/// frequency, in which the two halves are the usual smoothing. Among guesses it is the other way
/// round: a common term is the likelier meaning, and a rare one is often a misspelling itself.
fn term_weight(price: Price, holders: f32, total: f32) -> f32 {
    match price.cost {
        0 if price.is_folded => FOLDED_SHARE * holders.ln_1p(),
        0 => (((total - holders).max(0.0) + 0.5) / (holders + 0.5)).ln_1p(),
        _ => holders.ln_1p(),
    }
}

/// The number of documents in the whole index that hold the rarest term of a step.
fn documents_with<P: Postings>(
    step: &Step,
    lattice: &Lattice<P::Key>,
    answers: &mut Answers,
    engine: &mut P,
) -> Result<f32, P::Error> {
    let mut fewest = u64::MAX;
    for part in lattice.parts_of(step) {
        let Some(read) = &mut answers.terms[part.term.index()] else { continue };
        if read.documents.is_none() {
            let here = read.lists.clone().map(|list| answers.lists.docs_of(list).len() as u64);
            let term = lattice.terms.text(part.term);
            let elsewhere = engine.documents_elsewhere(step.tokenizer, term)?;
            read.documents = Some(here.sum::<u64>() + elsewhere);
        }
        fewest = fewest.min(read.documents.unwrap_or(0));
    }
    Ok(fewest as f32)
}
