//! Wraps tantivy's grammar, and reads two more things from its tree: the `~` after a word, and
//! which word ends the query.

use tantivy::query::QueryParserError;
use tantivy::query_grammar::{self, Delimiter, UserInputAst, UserInputLeaf, UserInputLiteral};
use ulev_core::Distance;

use super::nesting::{self, Grammar, Parsed};

pub(super) fn strict(text: &str) -> Parsed {
    let ast = query_grammar::parse_query(text);
    Ok(without_nul_in_paths(
        ast.map_err(|_| QueryParserError::SyntaxError(text.to_owned()))?,
        Vec::new(),
    ))
}

pub(super) fn lenient(text: &str) -> Parsed {
    let (ast, errors) = query_grammar::parse_query_lenient(text);
    let errors = errors.into_iter().map(|error| {
        QueryParserError::SyntaxError(format!("{} at position {}", error.message, error.pos))
    });
    Ok(without_nul_in_paths(ast, errors.collect()))
}

/// Replaces each leaf whose field name contains a NUL with an empty clause and an error.
///
/// A NUL ends the path in a JSON term, so tantivy indexes no such path, and panics on a query for
/// one.
fn without_nul_in_paths(
    mut ast: UserInputAst,
    mut errors: Vec<QueryParserError>,
) -> (UserInputAst, Vec<QueryParserError>) {
    for node in leaves(&mut ast) {
        if let UserInputAst::Leaf(leaf) = node
            && let Some(path) = path_of(leaf).filter(|path| path.contains('\0'))
        {
            errors.push(QueryParserError::FieldDoesNotExist(path.to_owned()));
            *node = UserInputAst::Clause(Vec::new());
        }
    }
    (ast, errors)
}

fn path_of(leaf: &UserInputLeaf) -> Option<&str> {
    match leaf {
        UserInputLeaf::Literal(UserInputLiteral { field_name: field, .. })
        | UserInputLeaf::Range { field, .. }
        | UserInputLeaf::Set { field, .. }
        | UserInputLeaf::Regex { field, .. } => field.as_deref(),
        UserInputLeaf::Exists { field } => Some(field),
        UserInputLeaf::All => None,
    }
}

/// The suffix of a fuzzy word: `~` alone, or `~` and a bound.
#[derive(Clone, Copy)]
pub(super) enum Tilde {
    Alone,
    Bound(Distance),
}

/// Removes the `~` and its bound from a word, and returns them. tantivy's grammar treats them as
/// part of the word.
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

fn leaves(ast: &mut UserInputAst) -> Vec<&mut UserInputAst> {
    match ast {
        UserInputAst::Clause(clauses) => {
            clauses.iter_mut().flat_map(|(_, clause)| leaves(clause)).collect()
        }
        UserInputAst::Boost(boosted, _) => leaves(boosted),
        UserInputAst::Leaf(_) => vec![ast],
    }
}

/// The words and phrases of a query, in order.
pub(super) fn literals(ast: &mut UserInputAst) -> Vec<&mut UserInputLiteral> {
    let literals = leaves(ast).into_iter().filter_map(|node| match node {
        UserInputAst::Leaf(leaf) => match &mut **leaf {
            UserInputLeaf::Literal(literal) => Some(literal),
            _ => None,
        },
        _ => None,
    });
    literals.collect()
}

/// If `text` ends in an unquoted word, returns a tree for it whose last leaf is that word. `ast` is
/// the tree of `text` as it stands.
///
/// The last leaf of `ast` will not do, because the grammar drops repeated clauses: the tree of
/// `do it do` ends in `it`. So the text is parsed again with a marker appended to its last word,
/// which makes that word unique, and the marker is then removed.
pub(super) fn ending_in_a_word(
    text: &str,
    ast: &mut UserInputAst,
    grammar: Grammar,
) -> Option<UserInputAst> {
    const MARK: char = '\0';
    let end = text.trim_end_matches(|c: char| c.is_whitespace() || c == ')').len();
    let marked = format!("{}{MARK}{}", &text[..end], &text[end..]);
    let (mut marked, _) = nesting::parse(&marked, grammar).ok()?;
    let last = literals(&mut marked).pop().filter(|last| last.delimiter == Delimiter::None)?;
    last.phrase.pop().filter(|&mark| mark == MARK)?;
    // If the original tree lacks this word, the marker has turned syntax such as `*` into a word.
    literals(ast).contains(&last).then_some(marked)
}
