//! The query parser: its settings, and what its entry points share.

mod grammar;
mod nesting;
mod pieces;
mod spelling;
mod syntax;
mod text;

use std::collections::HashMap;

use tantivy::query::{BooleanQuery, BoostQuery, Occur, Query, QueryParserError};
use tantivy::schema::{Field, Schema};
use tantivy::tokenizer::{Token, TokenizerManager};
use tantivy::{Index, Score, Term};

use self::grammar::Tilde;
use crate::dictionary::{Matcher, key};
use crate::{FuzzyTermQuery, Tolerance};

/// tantivy's query parser, with ranked fuzzy words.
///
/// | Query | Meaning |
/// |---|---|
/// | `helo~` | a bound by length |
/// | `helo~1`, `helo~0.5` | that bound |
/// | `helo` | exact, unless [its field has a tolerance](Self::set_field_tolerance) |
/// | `e-mial~` | a fuzzy phrase, if the tokenizer makes several words of it |
/// | `"helo"`, `-helo`, `-helo~` | exact: quoted and negated words always are |
///
/// Everything else parses as in tantivy. For text with no syntax, see
/// [`parse_text`](Self::parse_text).
///
/// ```
/// use tantivy::collector::Count;
/// use ulev_tantivy::{QueryParser, Tolerance};
///
/// # use tantivy::schema::{STORED, Schema, TEXT};
/// # let mut schema = Schema::builder();
/// # let body = schema.add_text_field("body", TEXT | STORED);
/// # let index = tantivy::Index::create_in_ram(schema.build());
/// # let mut writer = index.writer(15_000_000)?;
/// for text in ["hello world"] {
///     writer.add_document(tantivy::doc!(body => text))?;
/// }
/// writer.commit()?;
/// let searcher = index.reader()?.searcher();
///
/// let mut parser = QueryParser::for_index(&index, vec![body]);
/// assert_eq!(searcher.search(&parser.parse_query("helo")?, &Count)?, 0);
/// assert_eq!(searcher.search(&parser.parse_query("helo~")?, &Count)?, 1);
///
/// parser.set_field_tolerance(body, Tolerance::by_length());
/// assert_eq!(searcher.search(&parser.parse_query("helo")?, &Count)?, 1);
/// assert_eq!(searcher.search(&parser.parse_text("wrld :-(")?, &Count)?, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct QueryParser {
    /// tantivy's parser, which builds the exact queries that we then make fuzzy. It is given no
    /// field boosts, because a `BoostQuery` would hide the terms inside it.
    exact: tantivy::query::QueryParser,
    schema: Schema,
    default_fields: Vec<Field>,
    tokenizers: TokenizerManager,
    default_occur: Occur,
    boosts: HashMap<Field, Score>,
    fallback: Tolerance,
    /// Whether the application has set the fallback.
    has_fallback: bool,
    field_tolerances: HashMap<Field, Tolerance>,
    last_word_is_prefix: bool,
}

/// How the position of a word, or of a group of words, in its query affects its matching.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// Nothing special applies.
    Plain,
    /// It is negated or quoted, and so is never fuzzy.
    Exact,
    /// It ends a query that is still being typed, so its last word matches as a prefix.
    Unfinished,
}

impl Role {
    fn last_word_tolerance(self, tolerance: Tolerance) -> Tolerance {
        if self == Role::Unfinished { tolerance.for_prefixes() } else { tolerance }
    }
}

impl QueryParser {
    /// A parser that searches `default_fields` for the words that name no field.
    pub fn new(schema: Schema, default_fields: Vec<Field>, tokenizers: TokenizerManager) -> Self {
        let fields = default_fields.clone();
        QueryParser {
            exact: tantivy::query::QueryParser::new(schema.clone(), fields, tokenizers.clone()),
            schema,
            default_fields,
            tokenizers,
            default_occur: Occur::Should,
            boosts: HashMap::new(),
            fallback: Tolerance::default(),
            has_fallback: false,
            field_tolerances: HashMap::new(),
            last_word_is_prefix: false,
        }
    }

    /// A parser with the schema and the tokenizers of an index.
    pub fn for_index(index: &Index, default_fields: Vec<Field>) -> Self {
        QueryParser::new(index.schema(), default_fields, index.tokenizers().clone())
    }

    /// Requires all the words of a query, and not just one.
    pub fn set_conjunction_by_default(&mut self) {
        self.exact.set_conjunction_by_default();
        self.default_occur = Occur::Must;
    }

    /// Multiplies the scores of a field's words.
    pub fn set_field_boost(&mut self, field: Field, boost: Score) {
        self.boosts.insert(field, boost);
    }

    /// Accepts tantivy's `field:/regex/`.
    pub fn allow_regexes(&mut self) {
        self.exact.allow_regexes();
    }

    /// Makes the plain words of a field fuzzy. Its words with `~` change only the bound.
    pub fn set_field_tolerance(&mut self, field: Field, tolerance: Tolerance) {
        self.field_tolerances.insert(field, tolerance);
    }

    /// The tolerance for `~` and for "did you mean", in fields that have none of their own.
    ///
    /// It makes no plain word fuzzy, and `~` replaces its bound.
    pub fn set_fallback_tolerance(&mut self, tolerance: Tolerance) {
        self.fallback = tolerance;
        self.has_fallback = true;
    }

    /// Lets the word that ends a query be unfinished, for search as you type.
    ///
    /// A quoted or negated word stays exact.
    pub fn set_last_word_as_prefix(&mut self) {
        self.last_word_is_prefix = true;
    }

    fn tolerance_of(&self, field: Field) -> &Tolerance {
        self.field_tolerances.get(&field).unwrap_or(&self.fallback)
    }

    /// The tolerance for a word in a field. `None` if the word is matched exactly.
    fn tolerance(&self, field: Field, tilde: Option<Tilde>, role: Role) -> Option<Tolerance> {
        let with_bound = |bound| Some(self.tolerance_of(field).clone().with_bound(bound));
        match tilde {
            _ if role == Role::Exact => None,
            Some(Tilde::Alone) => with_bound(None),
            Some(Tilde::Bound(bound)) => with_bound(Some(bound)),
            None => {
                let of_field = self.field_tolerances.get(&field).cloned();
                of_field.or_else(|| (role == Role::Unfinished).then(|| Tolerance::within(0)))
            }
        }
    }

    /// Runs a field's tokenizer on `text`.
    fn tokens(&self, field: Field, text: &str) -> Result<Vec<Token>, QueryParserError> {
        let indexing = key::text_indexing(&self.schema, field).map_err(unsupported)?;
        let mut analyzer = self.tokenizers.get(indexing.tokenizer()).ok_or_else(|| {
            let field = self.schema.get_field_name(field).to_owned();
            QueryParserError::UnknownTokenizer { tokenizer: indexing.tokenizer().into(), field }
        })?;
        let mut tokens = Vec::new();
        analyzer.token_stream(text).process(&mut |token| tokens.push(token.clone()));
        Ok(tokens)
    }

    /// The fuzzy query for a word. The word is compiled once here, so that a word or a bound over
    /// the limits is reported by the parser, and not later by the search.
    fn word(&self, term: Term, tolerance: Tolerance) -> Result<FuzzyTermQuery, QueryParserError> {
        Matcher::new(&self.schema, &term, &tolerance).map_err(unsupported)?;
        Ok(FuzzyTermQuery::ranked(term, tolerance))
    }

    fn boosted(&self, field: Field, query: Box<dyn Query>) -> Box<dyn Query> {
        match self.boosts.get(&field) {
            Some(&boost) => Box::new(BoostQuery::new(query, boost)),
            None => query,
        }
    }
}

fn unsupported(error: tantivy::TantivyError) -> QueryParserError {
    use tantivy::TantivyError::{InvalidArgument, SchemaError};
    QueryParserError::UnsupportedQuery(match error {
        InvalidArgument(cause) | SchemaError(cause) => cause,
        other => other.to_string(),
    })
}

/// Combines clauses into one query. `None` if there are none, and a lone positive one is unwrapped.
fn joined(mut clauses: Vec<(Occur, Box<dyn Query>)>) -> Option<Box<dyn Query>> {
    match clauses[..] {
        [] | [(Occur::Must | Occur::Should, _)] => clauses.pop().map(|(_, query)| query),
        _ => Some(Box::new(BooleanQuery::new(clauses))),
    }
}
