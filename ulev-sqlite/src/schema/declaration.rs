//! Reads `CREATE VIRTUAL TABLE`, whose arguments SQLite keeps only as text.

use std::ops::Range;

/// FTS5's options, in the order in which it tries them. It accepts any prefix of a name, so `token`
/// means `tokenize`, and `tokend` means `tokendata`.
const FTS5_OPTIONS: [&str; 10] = [
    "prefix",
    "tokenize",
    "content",
    "contentless_delete",
    "contentless_unindexed",
    "content_rowid",
    "columnsize",
    "locale",
    "detail",
    "tokendata",
];

/// What follows `USING`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Module {
    pub name: String,
    /// Each argument as its words and signs, without their quotes.
    pub arguments: Vec<Vec<String>>,
    /// Each argument as `fts5vocab` reads a name. If the argument starts with a quote, that is the
    /// quoted text. Otherwise it is the whole argument, so `my-docs` and `my docs` are one name
    /// each.
    pub names: Vec<String>,
}

impl Module {
    pub fn parse(sql: &str) -> Module {
        let mut spans = spans(sql).skip_while(|at| !sql[at.clone()].eq_ignore_ascii_case("USING"));
        let name = spans.nth(1).map(|at| unquoted(&sql[at])).unwrap_or_default();
        let mut module = Module { name, ..Module::default() };
        let mut argument = Vec::new();
        let mut depth = 0;
        // The token that is skipped is the opening parenthesis.
        for span in spans.skip(1) {
            match &sql[span.clone()] {
                "," | ")" if depth == 0 => module.add_argument(sql, &std::mem::take(&mut argument)),
                token => {
                    depth += i32::from(token == "(") - i32::from(token == ")");
                    argument.push(span);
                }
            }
        }
        module
    }

    /// Adds the argument that consists of these tokens of `sql`. SQLite ignores an empty one.
    fn add_argument(&mut self, sql: &str, tokens: &[Range<usize>]) {
        let (Some(first), Some(last)) = (tokens.first(), tokens.last()) else { return };
        let is_quoted = sql[first.start..].starts_with(['\'', '"', '`', '[']);
        self.names.push(unquoted(&sql[first.start..if is_quoted { first.end } else { last.end }]));
        self.arguments.push(tokens.iter().map(|at| unquoted(&sql[at.clone()])).collect());
    }

    /// The value of one of FTS5's options, given by its full name. The last one counts.
    pub fn fts5_option(&self, name: &str) -> Option<&str> {
        debug_assert!(FTS5_OPTIONS.contains(&name));
        self.arguments.iter().rev().find_map(|argument| {
            let [key, sign, value @ ..] = &argument[..] else { return None };
            let meant = FTS5_OPTIONS.iter().find(|full| full.starts_with(&key.to_lowercase()))?;
            (sign == "=" && *meant == name).then(|| value.first().map_or("", String::as_str))
        })
    }

    /// The words of FTS5's `tokenize` option: the tokenizer's name, and its arguments.
    pub fn tokenizer(&self) -> Vec<String> {
        let option = self.fts5_option("tokenize").unwrap_or_default();
        spans(option).map(|at| unquoted(&option[at])).collect()
    }
}

/// Where the words, quoted texts and signs of SQL are. Spaces and comments are left out.
fn spans(sql: &str) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = sql.len() - sql[end..].trim_ascii_start().len();
        end = start + token_len(&sql[start..])?;
        Some(start..end)
    })
    .filter(|at| !sql[at.start..].starts_with("--") && !sql[at.start..].starts_with("/*"))
}

/// The length of the token or comment that `sql` starts with. `None` at the end.
fn token_len(sql: &str) -> Option<usize> {
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '$' || !c.is_ascii();
    let through = |from: usize, end: &str| {
        sql[from..].find(end).map_or(sql.len(), |at| from + at + end.len())
    };
    Some(match sql.chars().next()? {
        '\'' | '"' | '`' => {
            let mut len = through(1, &sql[..1]);
            while sql[len..].starts_with(&sql[..1]) {
                len = through(len + 1, &sql[..1]);
            }
            len
        }
        '[' => through(1, "]"),
        _ if sql.starts_with("--") => through(2, "\n"),
        _ if sql.starts_with("/*") => through(2, "*/"),
        first if is_word(first) => sql.find(|c| !is_word(c)).unwrap_or(sql.len()),
        _ => 1,
    })
}

fn unquoted(token: &str) -> String {
    let inside = |(open, close): (&str, &str)| {
        Some(token.strip_prefix(open)?.strip_suffix(close)?.replace(&close.repeat(2), close))
    };
    let quotes = [("'", "'"), ("\"", "\""), ("`", "`"), ("[", "]")];
    quotes.into_iter().find_map(inside).unwrap_or_else(|| token.to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_and_comments_hide_syntax() {
        let module = Module::parse(
            "CREATE VIRTUAL TABLE \"using\" /* USING x */ using [fts5] (é, -- tokenize = no,\n\
             `a,``b`, tokenize, f(1, 2), Token = \"unicode61 tokenchars '-'')\"\"'\")",
        );
        assert_eq!(module.name, "fts5");
        assert_eq!(module.arguments.len(), 5);
        assert_eq!(module.arguments[1], ["a,`b"]);
        assert_eq!(module.tokenizer(), ["unicode61", "tokenchars", "-')\""]);
    }

    #[test]
    fn a_declaration_that_breaks_off_has_no_arguments() {
        let sql = "CREATE VIRTUAL TABLE t USING m('é''' /* é */ [é] \"é\"";
        for (end, _) in sql.char_indices() {
            assert!(Module::parse(&sql[..end]).arguments.is_empty());
        }
    }
}
