//! Runs tantivy's recursive grammar in such a way that no query can overflow the stack.
//!
//! The nesting depth is not known before parsing, because only the grammar can tell a `)` that
//! closes a group from one inside a phrase, a range or a set. But the number of `(` and `NOT` is an
//! upper bound. If it is large, the grammar runs on a thread whose stack is sized for it. The real
//! depth is then checked on the resulting tree.

use std::{panic, thread};

use tantivy::query::QueryParserError;
use tantivy::query_grammar::UserInputAst;

/// The deepest tree that is accepted. The code that builds and runs a query recurses too.
const MAX_DEPTH: usize = 64;
/// The most `(` and `NOT` in a query. Each may add one level to the grammar's recursion.
const MAX_OPENERS: usize = 1024;
/// With up to this many `(` and `NOT`, the grammar runs on the caller's own stack.
const FEW_OPENERS: usize = 32;
/// The bytes of stack for each level. This is several times what an unoptimized build uses.
const STACK_PER_LEVEL: usize = 64 << 10;

/// A syntax tree, and an error for each part of the text that was left out of it.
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
