//! Parses queries in tantivy's syntax. tantivy builds an exact query for each leaf, and we replace
//! the words in it with fuzzy ones.

use tantivy::Score;
use tantivy::query::{
    BooleanQuery, BoostQuery, EmptyQuery, Occur, PhraseQuery, Query, QueryParserError, TermQuery,
};
use tantivy::query_grammar::{Delimiter, UserInputAst, UserInputLeaf, UserInputLiteral};
use tantivy::schema::Field;

use super::grammar::{self, Tilde};
use super::nesting::{self, Grammar};
use super::{QueryParser, Role, joined, unsupported};
use crate::FuzzyPhraseQuery;
use crate::dictionary::key;

impl QueryParser {
    /// Parses a query.
    ///
    /// # Errors
    ///
    /// Those of tantivy's parser, and `UnsupportedQuery` for a bound over the limit, for `~` on a
    /// field that is not text, for more than 64 levels of nesting, and for more than 1,024 of
    /// `(` and `NOT`.
    pub fn parse_query(&self, text: &str) -> Result<Box<dyn Query>, QueryParserError> {
        let (ast, syntax_errors) = nesting::parse(text, grammar::strict)?;
        let (query, errors) = self.build(text, ast, grammar::strict);
        syntax_errors.into_iter().chain(errors).next().map_or(Ok(query), Err)
    }

    /// Parses what it can of a query, and lists the errors in the rest.
    pub fn parse_query_lenient(&self, text: &str) -> (Box<dyn Query>, Vec<QueryParserError>) {
        let (ast, syntax_errors) = match nesting::parse(text, grammar::lenient) {
            Ok(parsed) => parsed,
            Err(error) => return (Box::new(EmptyQuery), vec![error]),
        };
        let (query, errors) = self.build(text, ast, grammar::lenient);
        (query, syntax_errors.into_iter().chain(errors).collect())
    }

    /// Turns the tree of `text` into a query, and lists the errors.
    fn build(
        &self,
        text: &str,
        mut ast: UserInputAst,
        parse: Grammar,
    ) -> (Box<dyn Query>, Vec<QueryParserError>) {
        // tantivy first builds the whole query without any `~`, so that we report the errors that
        // it would.
        let mut plain = ast.clone();
        grammar::literals(&mut plain).into_iter().for_each(|word| _ = grammar::take_tilde(word));
        let (exact, errors) = self.exact.build_query_from_user_input_ast_lenient(plain);
        if errors.contains(&QueryParserError::AllButQueryForbidden) {
            return (exact, errors);
        }
        let open =
            self.last_word_is_prefix.then(|| grammar::ending_in_a_word(text, &mut ast, parse));
        let (ast, role) = open.flatten().map_or((ast, Role::Plain), |ast| (ast, Role::Unfinished));
        let mut builder = Builder { parser: self, errors };
        (builder.tree(ast, role).unwrap_or_else(|| Box::new(EmptyQuery)), builder.errors)
    }
}

struct Builder<'a> {
    parser: &'a QueryParser,
    errors: Vec<QueryParserError>,
}

impl Builder<'_> {
    /// Builds the query for a subtree. `None` if it has nothing to search for, in which case
    /// tantivy leaves it out too.
    fn tree(&mut self, ast: UserInputAst, role: Role) -> Option<Box<dyn Query>> {
        match ast {
            UserInputAst::Clause(clauses) => self.clauses(clauses, role),
            UserInputAst::Boost(ast, boost) => {
                let query = self.tree(*ast, role).unwrap_or_else(|| Box::new(EmptyQuery));
                Some(Box::new(BoostQuery::new(query, boost.into_inner() as Score)))
            }
            UserInputAst::Leaf(leaf) => match *leaf {
                UserInputLeaf::Literal(literal) => self.literal(literal, role),
                other => self.exact(other),
            },
        }
    }

    fn clauses(
        &mut self,
        clauses: Vec<(Option<Occur>, UserInputAst)>,
        role: Role,
    ) -> Option<Box<dyn Query>> {
        let count = clauses.len();
        let built = (1..).zip(clauses).filter_map(|(number, (occur, ast))| {
            let occur = occur.unwrap_or(self.parser.default_occur);
            let role = match role {
                _ if occur == Occur::MustNot => Role::Exact,
                Role::Unfinished if number < count => Role::Plain,
                _ => role,
            };
            Some((occur, self.tree(ast, role)?))
        });
        joined(built.collect())
    }

    /// tantivy's query for a leaf. Its errors are ignored, because `build` has already collected
    /// them.
    fn exact(&self, leaf: UserInputLeaf) -> Option<Box<dyn Query>> {
        let (query, _) = self.parser.exact.build_query_from_user_input_ast_lenient(leaf.into());
        (!query.is::<EmptyQuery>()).then_some(query)
    }

    /// Builds the query for a word or a quoted phrase.
    ///
    /// tantivy makes a term or phrase query for each field, and in a JSON field perhaps one for a
    /// number too. Each of those parts is made fuzzy and boosted separately.
    fn literal(&mut self, mut literal: UserInputLiteral, role: Role) -> Option<Box<dyn Query>> {
        let tilde = grammar::take_tilde(&mut literal);
        let role = if literal.delimiter == Delimiter::None { role } else { Role::Exact };
        let word = Word { parser: self.parser, text: literal.phrase.clone(), tilde, role };
        let whole = self.exact(literal.into())?;
        let parts = match whole.downcast_ref::<BooleanQuery>() {
            Some(union) => union.clauses().iter().map(|(_, part)| part.box_clone()).collect(),
            None => vec![whole],
        };
        let parts: Vec<_> = parts.into_iter().map(|part| (field_of(&*part), part)).collect();
        if tilde.is_some() {
            self.errors.extend(word.check_fields(parts.iter().filter_map(|(field, _)| *field)));
        }
        let clauses = parts.into_iter().filter_map(|(field, part)| {
            let fuzzy =
                word.make_fuzzy(field?, &*part).map_err(|error| self.errors.push(error)).ok()?;
            Some((Occur::Should, self.parser.boosted(field?, fuzzy.unwrap_or(part))))
        });
        joined(clauses.collect())
    }
}

fn field_of(part: &dyn Query) -> Option<Field> {
    let mut field = None;
    part.query_terms(&mut |term, _| field = Some(term.field()));
    field
}

/// A word as it was typed.
struct Word<'a> {
    parser: &'a QueryParser,
    text: String,
    tilde: Option<Tilde>,
    role: Role,
}

impl Word<'_> {
    /// The error to report for a `~` if none of the word's fields can be searched with typos.
    fn check_fields(&self, fields: impl Iterator<Item = Field>) -> Option<QueryParserError> {
        let refusals = fields.map(|field| key::text_indexing(&self.parser.schema, field).err());
        refusals.collect::<Option<Vec<_>>>()?.pop().map(unsupported)
    }

    /// The fuzzy form of tantivy's query for the word in one field. `None` if it stays as it is.
    fn make_fuzzy(
        &self,
        field: Field,
        exact: &dyn Query,
    ) -> Result<Option<Box<dyn Query>>, QueryParserError> {
        let Some(tolerance) = self.parser.tolerance(field, self.tilde, self.role) else {
            return Ok(None);
        };
        let last = self.role.last_word_tolerance(tolerance.clone());
        if let Some(term) = exact.downcast_ref::<TermQuery>().map(TermQuery::term) {
            let word = key::split(term).map(|_| self.parser.word(term.clone(), last));
            return Ok(word.transpose()?.map(|word| Box::new(word) as _));
        }
        let Some(phrase) = exact.downcast_ref::<PhraseQuery>() else { return Ok(None) };
        // `PhraseQuery` exposes its terms in order of position, but not the positions themselves.
        // So the word is tokenized again to get them.
        let tokens = self.parser.tokens(field, &self.text)?;
        let mut positions: Vec<_> = tokens.iter().map(|token| token.position).collect();
        positions.sort_unstable();
        let tolerances = std::iter::repeat_n(tolerance, tokens.len().max(1) - 1).chain([last]);
        let words = phrase.phrase_terms().into_iter().zip(tolerances);
        let words = words.map(|(term, tolerance)| self.parser.word(term, tolerance));
        let words = positions.into_iter().zip(words.collect::<Result<Vec<_>, _>>()?);
        Ok(Some(Box::new(FuzzyPhraseQuery::new_with_offset(words))))
    }
}
