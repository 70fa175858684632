//! Runs tantivy's grammar, which recurses, so that no query overflows the stack.
//!
//! Only the grammar knows which `)` closes a group, and which is part of a phrase, a range or a
//! set. So it gets room for the worst case, and the depth is read from its tree.

use std::{panic, thread};

use tantivy::query::QueryParserError;
use tantivy::query_grammar::UserInputAst;

/// The levels of a tree that is passed on.
const MAX_DEPTH: usize = 64;
/// The most `(` and `NOT` in a query. Each may take the grammar one level down.
const MAX_OPENERS: usize = 1024;
/// So many levels fit the caller's own stack.
const FEW_OPENERS: usize = 32;
/// Several times what a level takes without optimization.
const STACK_PER_LEVEL: usize = 64 << 10;

/// A tree, and the errors in the text that it leaves out.
pub(super) type Parsed = Result<(UserInputAst, Vec<QueryParserError>), QueryParserError>;

/// The strict grammar or the lenient one.
pub(super) type Grammar = fn(&str) -> Parsed;

pub(super) fn parse(text: &str, grammar: Grammar) -> Parsed {
    let refused = QueryParserError::UnsupportedQuery;
    let checked = || match grammar(text)? {
        (ast, _) if depth(&ast) > MAX_DEPTH => {
            Err(refused(format!("the query is nested deeper than the limit of {MAX_DEPTH} levels")))
        }
        parsed => Ok(parsed),
    };
    match text.matches('(').count() + text.matches("NOT").count() {
        ..=FEW_OPENERS => checked(),
        openers @ ..=MAX_OPENERS => thread::scope(|scope| {
            let roomy = thread::Builder::new().stack_size(openers * STACK_PER_LEVEL);
            let parsing = roomy.spawn_scoped(scope, checked).map_err(|error| {
                refused(format!("cannot start a thread for a query with many groups: {error}"))
            })?;
            parsing.join().unwrap_or_else(|cause| panic::resume_unwind(cause))
        }),
        openers => Err(refused(format!(
            "the query has {openers} of `(` and `NOT`, which is over the limit of {MAX_OPENERS}"
        ))),
    }
}

fn depth(ast: &UserInputAst) -> usize {
    match ast {
        UserInputAst::Clause(clauses) => {
            1 + clauses.iter().map(|(_, clause)| depth(clause)).max().unwrap_or(0)
        }
        UserInputAst::Boost(boosted, _) => 1 + depth(boosted),
        UserInputAst::Leaf(_) => 0,
    }
}
