//! Finds the words of a document that answer a query.

use std::ops::Range;

use hashbrown::HashMap;
use ulev_core::Distance;

use crate::Repair;
use crate::engine::{Repairer, Token};
use crate::sort::sort_by_key;

/// Marks the tokens of a field that some repairs lead to.
///
/// Given the repairs of one [reading](crate::Reading), it marks what matched in that document.
/// Given [all repairs](Repairer::repairs) of a query, it serves any document.
#[derive(Clone, Debug)]
pub struct Highlighter {
    by_first_term: HashMap<String, Vec<Repair>>,
    has_positions: bool,
}

/// One occurrence of a repair's terms in a text.
pub(crate) struct Occurrence<'a> {
    pub repair: &'a Repair,
    /// The indexes of its tokens.
    pub tokens: Vec<usize>,
}

impl Highlighter {
    /// A highlighter for the field with this index in the repairer. If there is no such field, it
    /// marks nothing.
    pub fn new(
        repairer: &Repairer,
        field: usize,
        repairs: impl IntoIterator<Item = Repair>,
    ) -> Highlighter {
        let mut highlighter = Highlighter { by_first_term: HashMap::new(), has_positions: true };
        let Some(searched) = repairer.fields.get(field) else { return highlighter };
        highlighter.has_positions = searched.field.has_positions;
        for repair in repairs {
            if repair.tokenizer != searched.field.tokenizer || searched.is_exact && repair.corrects
            {
                continue;
            }
            if repair.has_terms_apart() {
                repair.term_by_term().for_each(|half| highlighter.add(half))
            } else {
                highlighter.add(repair)
            }
        }
        highlighter
    }

    fn add(&mut self, repair: Repair) {
        if let Some(first) = repair.terms.first() {
            self.by_first_term.entry(first.clone()).or_default().push(repair);
        }
    }

    /// For each of a text's tokens, the cost of the repair that marks it, if one does.
    ///
    /// Each typed word marks only its cheapest repairs in the text. So `wine` does not mark `wind`
    /// in a text that has `wine` too.
    pub fn costs(&self, tokens: &[Token]) -> Vec<Option<Distance>> {
        let mut costs = vec![None; tokens.len()];
        for Occurrence { repair, tokens } in self.cheapest_occurrences(tokens) {
            for at in tokens {
                costs[at] = Some(repair.cost.min(costs[at].unwrap_or(Distance::INFINITE)));
            }
        }
        costs
    }

    /// The bytes of the tokens to mark in a text, in order and without overlaps.
    pub fn spans(&self, tokens: &[Token]) -> Vec<Range<usize>> {
        let marked = tokens.iter().zip(self.costs(tokens)).filter(|(_, cost)| cost.is_some());
        merged(marked.map(|(token, _)| token.span.clone()).collect())
    }

    /// Like [`spans`](Highlighter::spans), but of a term that has the typed word inside it, only
    /// that word is marked. `tokens` must be those of `text`.
    pub fn marks(&self, text: &str, tokens: &[Token]) -> Vec<Range<usize>> {
        let mut marks = Vec::new();
        for occurrence in self.cheapest_occurrences(tokens) {
            for token in occurrence.tokens.iter().map(|&at| &tokens[at]) {
                let piece = occurrence.repair.piece.clone();
                let inner = piece.and_then(|piece| pieces_in(text, token, piece));
                marks.extend(inner.unwrap_or_else(|| vec![token.span.clone()]));
            }
        }
        merged(marks)
    }

    /// The occurrences of each typed word's cheapest repairs.
    fn cheapest_occurrences(&self, tokens: &[Token]) -> Vec<Occurrence<'_>> {
        let mut occurrences = self.occurrences(tokens);
        // The least cost for each typed range. A query has few ranges, and a text many occurrences.
        let mut least: HashMap<Range<usize>, Distance> = HashMap::new();
        for Occurrence { repair, .. } in &occurrences {
            let cost = least.entry(repair.span.clone()).or_insert(repair.cost);
            *cost = repair.cost.min(*cost);
        }
        // Whether a cheaper repair that occurs in the text covers this byte of the query. A repair
        // of several words is dropped only if both its first and its last word have a cheaper one.
        let is_beaten_at = |byte: usize, repair: &Repair| {
            least.iter().any(|(span, &cost)| span.contains(&byte) && cost < repair.cost)
        };
        occurrences.retain(|Occurrence { repair, .. }| {
            !(is_beaten_at(repair.span.start, repair) && is_beaten_at(repair.span.end - 1, repair))
        });
        occurrences
    }

    /// Every occurrence of every repair among the tokens, whatever its cost.
    pub(crate) fn occurrences(&self, tokens: &[Token]) -> Vec<Occurrence<'_>> {
        let mut occurrences = Vec::new();
        for (at, token) in tokens.iter().enumerate() {
            for repair in self.by_first_term.get(&token.term).into_iter().flatten() {
                let rest = repair.terms.iter().zip(&repair.offsets).skip(1);
                let rest = rest.map(|(term, &offset)| self.find(tokens, at, term, offset));
                let tokens: Option<_> = [Some(at)].into_iter().chain(rest).collect();
                occurrences.extend(tokens.map(|tokens| Occurrence { repair, tokens }));
            }
        }
        occurrences
    }

    /// The index of the token with this term that is `offset` positions after the token `first`.
    ///
    /// In a field without positions the search could not check the offset, so any token with this
    /// term will do.
    fn find(&self, tokens: &[Token], first: usize, term: &str, offset: u32) -> Option<usize> {
        let position = tokens[first].position.saturating_add(offset);
        let mut near = (first + 1..tokens.len()).take_while(|&at| tokens[at].position <= position);
        let in_place = near.find(|&at| tokens[at].position == position && tokens[at].term == term);
        in_place.or_else(|| {
            if self.has_positions {
                None
            } else {
                tokens.iter().position(|token| token.term == term)
            }
        })
    }
}

/// The bytes of a text at which a token has a piece of its term, each time that it does.
///
/// The tokenizer may have changed the characters, so they are matched by their number. Returns
/// `None` if it has also changed how many there are.
fn pieces_in(text: &str, token: &Token, piece: Range<usize>) -> Option<Vec<Range<usize>>> {
    let word = token.term.get(piece)?;
    let original = text.get(token.span.clone())?;
    let starts = original.char_indices().map(|(at, _)| token.span.start + at);
    let boundaries: Vec<_> = starts.chain([token.span.end]).collect();
    if boundaries.len() != token.term.chars().count() + 1 {
        return None;
    }
    let in_text = |byte: usize| boundaries[token.term[..byte].chars().count()];
    Some(
        token
            .term
            .match_indices(word)
            .map(|(at, _)| in_text(at)..in_text(at + word.len()))
            .collect(),
    )
}

/// Sorts spans, and joins those that overlap.
fn merged(mut spans: Vec<Range<usize>>) -> Vec<Range<usize>> {
    sort_by_key(&mut spans, |span| span.start);
    spans.dedup_by(|next, kept| {
        let overlaps = next.start < kept.end;
        if overlaps {
            kept.end = kept.end.max(next.end);
        }
        overlaps
    });
    spans
}
