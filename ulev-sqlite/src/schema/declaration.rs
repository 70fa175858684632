//! Reads `CREATE VIRTUAL TABLE`, whose arguments SQLite keeps only as text.

/// What follows `USING`.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Module {
    pub name: String,
    /// Each argument as its words and signs, without their quotes.
    pub arguments: Vec<Vec<String>>,
}

impl Module {
    pub fn parse(sql: &str) -> Module {
        let mut tokens = tokens(sql).skip_while(|token| !token.eq_ignore_ascii_case("USING"));
        let name = tokens.nth(1).map(unquoted).unwrap_or_default();
        let (mut arguments, mut argument, mut depth) = (Vec::new(), Vec::new(), 0);
        for token in tokens.skip(1) {
            match token {
                "," | ")" if depth == 0 => arguments.push(std::mem::take(&mut argument)),
                _ => {
                    depth += i32::from(token == "(") - i32::from(token == ")");
                    argument.push(unquoted(token));
                }
            }
        }
        arguments.retain(|argument| !argument.is_empty());
        Module { name, arguments }
    }

    /// The words of FTS5's `tokenize` option, whose name may be cut short.
    pub fn tokenizer(&self) -> Vec<String> {
        let option = self.arguments.iter().find_map(|argument| match &argument[..] {
            [key, sign, value] if sign == "=" && "tokenize".starts_with(&key.to_lowercase()) => {
                Some(value)
            }
            _ => None,
        });
        option.into_iter().flat_map(|value| tokens(value)).map(unquoted).collect()
    }
}

/// The words, quoted texts and signs of SQL, without spaces and comments.
fn tokens(mut sql: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        sql = sql.trim_ascii_start();
        let token;
        (token, sql) = sql.split_at(token_len(sql)?);
        Some(token)
    })
    .filter(|token| !token.starts_with("--") && !token.starts_with("/*"))
}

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
