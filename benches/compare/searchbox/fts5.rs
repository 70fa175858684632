//! The search box in FTS5, beside `ulev_fts5_query` and FTS5's own `MATCH`.

use rusqlite::Connection;

use super::{Detail, Document, Hits, PAGE, Query, judge, report_accuracy, words_of};
use crate::Result;
use crate::report::{Case, Report};

const PEER: &str = "ulev_fts5_query, ordered by rank";

/// How often a common word is repeated in one query.
const REPEATS: usize = 32;

pub fn run(documents: &[Document], queries: &[Query], report: &mut Report) -> Result {
    let search = format!(
        r#"SELECT docid FROM ulev_fts5_search('vocab', ?1, '{{"typeahead": true}}') LIMIT {PAGE}"#
    );
    for (name, tokenizer, detail) in
        [("box-fts5", "unicode61", Detail::EachKind), ("box-fts5-stem", "porter", Detail::Means)]
    {
        // Each side has a connection of its own, so that neither fills a cache for the other.
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("documents.db");
        store(&crate::sql::open(&path)?, documents, tokenizer)?;
        let (our_db, their_db) = (crate::sql::open(&path)?, crate::sql::open(&path)?);
        let mut ours = searcher(&our_db, &search)?;
        let mut theirs = searcher(&their_db, &ranked("ulev_fts5_query('vocab', ?1)"))?;
        // The two rank differently, so the rows of accuracy are what checks the answers.
        let case = Case::new(name, 0, PEER).long_turns();
        report.race_by(
            case,
            queries,
            |it| ours(&it.text),
            |it| theirs(&it.text),
            |_, _, _| true,
        )?;

        if detail == Detail::EachKind {
            let mut plain = searcher(&their_db, &ranked("?1"))?;
            let case = Case::new("box-fts5-repeated", 0, "FTS5's MATCH, ordered by rank");
            let queries = repeated_words(&their_db)?;
            let is_as_full = |_: &String, ours: Hits, theirs: Hits| ours.len() == theirs.len();
            report.race_by(case, &queries, |it| ours(it), |it| plain(it), is_as_full)?;
        }
        let verdicts = [judge(queries, |it| ours(&it.text)), judge(queries, |it| theirs(&it.text))];
        report_accuracy(report, (name, PEER), detail, queries, &verdicts);
    }
    Ok(())
}

/// A table in which a document's rowid is its line.
pub fn store(db: &Connection, documents: &[Document], tokenizer: &str) -> Result {
    db.execute_batch(&format!(
        "CREATE VIRTUAL TABLE docs USING fts5(name, description, tokenize = {tokenizer});
         CREATE VIRTUAL TABLE vocab USING fts5vocab(docs, row);
         BEGIN"
    ))?;
    let mut insert = db.prepare("INSERT INTO docs VALUES (?, ?)")?;
    for (name, description) in documents {
        insert.execute([name, description])?;
    }
    Ok(db.execute_batch("COMMIT")?)
}

/// The `MATCH` operand for the rows that hold any word of a text.
pub fn any_of(text: &str) -> String {
    Vec::from_iter(words_of(text).map(|word| format!("\"{word}\""))).join(" OR ")
}

/// FTS5's own BM25, for the rows with any of the words.
pub fn any_word(db: &Connection) -> Result<impl FnMut(&str) -> Hits> {
    let mut ranked = searcher(db, &ranked("?1"))?;
    Ok(move |text: &str| ranked(&any_of(text)))
}

fn ranked(operand: &str) -> String {
    format!("SELECT rowid FROM docs WHERE docs MATCH {operand} ORDER BY rank LIMIT {PAGE}")
}

/// The most common words, each typed many times over.
fn repeated_words(db: &Connection) -> Result<Vec<String>> {
    let mut commonest = db.prepare("SELECT term FROM vocab ORDER BY doc DESC LIMIT 12")?;
    let terms = commonest.query_map([], |row| row.get::<_, String>(0))?;
    terms.map(|term| Ok(format!("{} ", term?).repeat(REPEATS))).collect()
}

pub fn searcher<'a>(db: &'a Connection, sql: &str) -> Result<impl FnMut(&str) -> Hits + use<'a>> {
    let mut statement = db.prepare(sql)?;
    Ok(move |text: &str| {
        let lines = statement.query_map([text], |row| row.get::<_, u32>(0)).expect("valid SQL");
        lines.map(|line| line.expect("a query within the limits") as usize).collect()
    })
}
