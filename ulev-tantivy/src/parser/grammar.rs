//! What we read into tantivy's grammar: the `~` of a word, and which word ends the query.

use tantivy::query::QueryParserError;
use tantivy::query_grammar::{Delimiter, UserInputAst, UserInputLeaf, UserInputLiteral};
use ulev_core::Distance;

/// The grammar recurses, and would overflow the stack on some hundreds of levels.
const MAX_DEPTH: usize = 32;

/// The strict grammar or the lenient one.
pub(super) type Parse = fn(&str) -> Option<UserInputAst>;

/// What follows a word.
#[derive(Clone, Copy)]
pub(super) enum Tilde {
    Alone,
    Bound(Distance),
}

/// Removes the `~` and the bound from a word. To the grammar they are letters like any other.
pub(super) fn take_tilde(literal: &mut UserInputLiteral) -> Option<Tilde> {
    let (word, bound) = literal.phrase.rsplit_once('~')?;
    let is_number = bound.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    let is_escaped = word.ends_with('\\') || literal.delimiter != Delimiter::None;
    if word.is_empty() || is_escaped || !is_number {
        return None;
    }
    let tilde = if bound.is_empty() { Tilde::Alone } else { Tilde::Bound(bound.parse().ok()?) };
    literal.phrase.truncate(word.len());
    Some(tilde)
}

/// The words and phrases of a query, in order.
pub(super) fn literals(ast: &mut UserInputAst) -> Vec<&mut UserInputLiteral> {
    match ast {
        UserInputAst::Clause(clauses) => {
            clauses.iter_mut().flat_map(|(_, clause)| literals(clause)).collect()
        }
        UserInputAst::Boost(boosted, _) => literals(boosted),
        UserInputAst::Leaf(leaf) => match &mut **leaf {
            UserInputLeaf::Literal(literal) => vec![literal],
            _ => Vec::new(),
        },
    }
}

/// If an unquoted word ends `text`, whose tree is `ast`: a tree with that word as its last leaf.
///
/// The grammar drops repeats, so `do it do` ends in `it`. A mark on the last word prevents that.
pub(super) fn ending_in_a_word(
    text: &str,
    ast: &mut UserInputAst,
    parse: Parse,
) -> Option<UserInputAst> {
    const MARK: char = '\0';
    let end = text.trim_end_matches(|c: char| c.is_whitespace() || c == ')').len();
    let mut marked = parse(&format!("{}{MARK}{}", &text[..end], &text[end..]))?;
    let last = literals(&mut marked).pop().filter(|last| last.delimiter == Delimiter::None)?;
    last.phrase.pop().filter(|&mark| mark == MARK)?;
    // Otherwise the mark has made a word of some syntax, such as `*`.
    literals(ast).contains(&last).then_some(marked)
}

pub(super) fn check_depth(text: &str) -> Result<(), QueryParserError> {
    let repeated_nots = text.split("NOT").filter(|between| between.trim().is_empty()).count();
    if depth(text) + repeated_nots > MAX_DEPTH {
        let cause = format!("the query is nested deeper than the limit of {MAX_DEPTH} levels");
        return Err(QueryParserError::UnsupportedQuery(cause));
    }
    Ok(())
}

/// At least the depth of the parentheses: one that is quoted or escaped closes no group.
fn depth(text: &str) -> usize {
    let (mut depth, mut deepest) = (0, 0);
    // The open quotation mark, and the depth outside it.
    let (mut quote, mut outside) = (None, 0);
    let (mut chars, mut before) = (text.chars(), ' ');
    while let Some(c) = chars.next() {
        match c {
            '\\' => _ = chars.next(),
            '(' => depth += 1,
            ')' if depth > outside => depth -= 1,
            _ if quote == Some(c) => (quote, outside) = (None, 0),
            '"' | '\'' | '/' if quote.is_none() && !before.is_alphanumeric() => {
                (quote, outside) = (Some(c), depth);
            }
            _ => {}
        }
        (deepest, before) = (deepest.max(depth), c);
    }
    deepest
}
