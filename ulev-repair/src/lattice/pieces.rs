//! Cuts a typed run that no term holds, such as a Chinese sentence, into pieces that terms do hold.
//!
//! There is no dictionary but the index itself. A piece is as likely as it is frequent inside the
//! terms, and dynamic programming finds the cut whose pieces are likeliest together.
//!
//! Take `年假申请`, where the terms have `年假` 10 times, `申请` 50 times, `假申` once and each single
//! character 200 times, among a million characters. Each piece costs −ln of its share:
//!
//! | Cut | Cost |
//! |---|---|
//! | `年假` `申请` | 11.5 + 9.9 = 21.4 |
//! | `年` `假` `申请` | 8.5 + 8.5 + 9.9 = 26.9 |
//! | `年` `假申` `请` | 8.5 + 13.8 + 8.5 = 30.8 |

use std::ops::Range;

use hashbrown::HashMap;
use unicode_normalization::char::is_combining_mark;

use super::inside::{for_each_occurrence, is_in_a_term};
use super::spellings::Spelling;
use super::typed::Typed;
use crate::engine::{Repairer, Vocabulary};
use crate::language::{Unspaced, is_unspaced, other_kana};
use crate::sort::sort;
use crate::{Error, MAX_WORDS};

/// The count of a single character that no term holds. It has to be some piece.
const UNSEEN: f32 = 0.5;

/// A piece of one character that the terms hold this often is ignored, as a stop word is. It would
/// take long to look up, and hardly changes the ranking.
const IDLE_COUNT: u32 = 5000;

/// How to cut the words of a query further.
#[derive(Default)]
pub(super) struct Cuts {
    /// The bytes at which a piece starts inside a word, in order.
    pub starts: Vec<usize>,
    /// The first bytes of the pieces that are to be ignored.
    pub idle: Vec<usize>,
}

/// A stretch of a word in one script without spaces.
struct Run {
    span: Range<usize>,
    script: Unspaced,
}

/// How often the terms hold some texts.
struct Counts<'a> {
    of_piece: HashMap<&'a str, u32>,
    /// The number of characters in all terms, roughly.
    total: f32,
}

/// Finds the cuts for every word of a query that needs them.
pub(super) fn cuts<V: Vocabulary>(
    repairer: &Repairer,
    typed: &Typed,
    engine: &mut V,
) -> Result<Cuts, V::Error> {
    let mut cuts = Cuts::default();
    let mut runs = Vec::new();
    for (number, word) in typed.words.iter().enumerate() {
        if needs_cut(typed, number, engine)? {
            let pieces = by_script(&typed.text, word.span.clone());
            cuts.starts.extend(pieces.iter().skip(1).map(|(span, _)| span.start));
            runs.extend(
                pieces.into_iter().filter_map(|(span, it)| Some(Run { span, script: it? })),
            );
        }
    }
    let fewest_pieces = |run: &Run| {
        typed.text[run.span.clone()].chars().count().div_ceil(run.script.longest_piece())
    };
    let words = runs.iter().map(fewest_pieces).sum();
    if words > MAX_WORDS {
        return Err(Error::WordsOverLimit { words }.into());
    }
    if runs.is_empty() {
        return Ok(cuts);
    }
    let counts = count(repairer, &typed.text, &runs, engine)?;
    let mut pieces = Vec::new();
    for run in &runs {
        let of_run = likeliest_cut(&typed.text, run, &counts);
        cuts.starts.extend(of_run.iter().skip(1).map(|span| span.start));
        pieces.extend(of_run);
    }
    let is_idle = |span: &&Range<usize>| {
        let piece = &typed.text[(*span).clone()];
        piece.chars().count() == 1 && counts.of_piece[piece] >= IDLE_COUNT
    };
    // A query is never ignored whole.
    if !pieces.iter().all(|span| is_idle(&span)) {
        cuts.idle.extend(pieces.iter().filter(is_idle).map(|span| span.start));
    }
    sort(&mut cuts.starts);
    Ok(cuts)
}

/// Whether a word is in a script without spaces, and no term holds it.
fn needs_cut<V: Vocabulary>(typed: &Typed, word: usize, engine: &mut V) -> Result<bool, V::Error> {
    let text = typed.text_of(word..word + 1);
    let is_unfinished = typed.is_unfinished(&(word..word + 1));
    let is_korean = text.ends_with(|c| Unspaced::of(c) == Some(Unspaced::Hangul));
    // Two characters are one word, except for a Korean noun and its particle.
    let longest_word = if is_korean && !is_unfinished { 1 } else { 2 };
    if typed.words[word].is_exact
        || !text.contains(is_unspaced)
        || text.chars().count() <= longest_word
    {
        return Ok(false);
    }
    let original = typed.words[word].original;
    for Spelling { tokenizer, terms, .. } in typed.spellings_of(&(original..original + 1)) {
        let mut is_held = !terms.is_empty();
        for (number, (term, _)) in terms.iter().enumerate() {
            // The last syllable of an unfinished Korean word may still change.
            let is_open = is_korean && is_unfinished && number + 1 == terms.len();
            let last = term.char_indices().next_back().map_or(0, |(at, _)| at);
            is_held =
                is_held && holds(engine, *tokenizer, if is_open { &term[..last] } else { term })?;
        }
        if is_held {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether some term holds a text, in either kana.
fn holds<V: Vocabulary>(engine: &mut V, tokenizer: usize, text: &str) -> Result<bool, V::Error> {
    for text in [text.to_owned()].into_iter().chain(other_kana(text)) {
        if is_in_a_term(engine, tokenizer, &text)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Cuts a word wherever its script changes. A stretch in scripts with spaces has `None`.
fn by_script(text: &str, word: Range<usize>) -> Vec<(Range<usize>, Option<Unspaced>)> {
    let mut stretches: Vec<(Range<usize>, _)> = Vec::new();
    for (offset, c) in text[word.clone()].char_indices() {
        let bytes = word.start + offset..word.start + offset + c.len_utf8();
        match stretches.last_mut() {
            // The mark for a long vowel is used with both kana.
            Some((span, script))
                if *script == Unspaced::of(c) || c == 'ー' || is_combining_mark(c) =>
            {
                span.end = bytes.end;
            }
            _ => stretches.push((bytes, Unspaced::of(c))),
        }
    }
    stretches
}

/// The bytes of a run at which a piece may start or end. A letter keeps its marks.
fn boundaries(text: &str, run: &Run) -> Vec<usize> {
    let letters = text[run.span.clone()].char_indices();
    let starts = letters.filter(|&(offset, c)| offset == 0 || !is_combining_mark(c));
    starts.map(|(offset, _)| run.span.start + offset).chain([run.span.end]).collect()
}

/// The indexes of the boundaries at which a piece may end, if it starts at the boundary `start`.
fn ends(text: &str, run: &Run, boundaries: &[usize], start: usize) -> Range<usize> {
    let is_short = |end: &usize| {
        text[boundaries[start]..boundaries[*end]].chars().count() <= run.script.longest_piece()
    };
    start + 1..start + 2 + (start + 2..boundaries.len()).take_while(is_short).count()
}

/// Counts every possible piece of the runs, with one scan of the terms for each first character.
fn count<'a, V: Vocabulary>(
    repairer: &Repairer,
    text: &'a str,
    runs: &[Run],
    engine: &mut V,
) -> Result<Counts<'a>, V::Error> {
    let mut of_piece = HashMap::new();
    for run in runs {
        let boundaries = boundaries(text, run);
        for start in 0..boundaries.len() - 1 {
            let pieces = ends(text, run, &boundaries, start);
            of_piece.extend(pieces.map(|end| (&text[boundaries[start]..boundaries[end]], 0)));
        }
    }
    // Each spelling that is looked for, with the piece that it counts towards.
    let mut spellings: Vec<(String, &str)> = Vec::new();
    for &piece in of_piece.keys() {
        spellings.push((piece.to_owned(), piece));
        spellings.extend(other_kana(piece).into_iter().map(|other| (other, piece)));
    }
    sort(&mut spellings);

    let mut bytes = 0;
    for tokenizer in 0..repairer.term_kinds.len() {
        engine.scan_terms(tokenizer, "", &mut |terms| bytes += terms.len())?;
        for same_start in spellings.chunk_by(|a, b| a.0.chars().next() == b.0.chars().next()) {
            let first: String = same_start[0].0.chars().take(1).collect();
            let mut counts = vec![0; same_start.len()];
            for_each_occurrence(engine, tokenizer, &first, |term, found| {
                for ((spelling, _), count) in same_start.iter().zip(&mut counts) {
                    *count += u32::from(term[found.start..].starts_with(spelling));
                }
            })?;
            for ((_, piece), count) in same_start.iter().zip(counts) {
                *of_piece.entry(*piece).or_default() += count;
            }
        }
    }
    // A character of these scripts takes three bytes.
    Ok(Counts { of_piece, total: bytes as f32 / 3.0 + 1.0 })
}

/// The pieces of a run whose costs add up to the least.
fn likeliest_cut(text: &str, run: &Run, counts: &Counts<'_>) -> Vec<Range<usize>> {
    let boundaries = boundaries(text, run);
    // For each boundary, the least cost of the rest of the run, and where its first piece ends.
    let mut rests = vec![(0.0, 0); boundaries.len()];
    for start in (0..boundaries.len() - 1).rev() {
        rests[start] = (f32::INFINITY, start + 1);
        for end in ends(text, run, &boundaries, start) {
            let count = match counts.of_piece[&text[boundaries[start]..boundaries[end]]] {
                0 if end == start + 1 => UNSEEN,
                count => count as f32,
            };
            let cost = (counts.total / count).ln() + rests[end].0;
            if cost < rests[start].0 {
                rests[start] = (cost, end);
            }
        }
    }
    let mut pieces = Vec::new();
    let mut start = 0;
    while start + 1 < boundaries.len() {
        let (_, end) = rests[start];
        pieces.push(boundaries[start]..boundaries[end]);
        start = end;
    }
    pieces
}
