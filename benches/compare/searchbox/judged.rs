//! The search box on real queries with people's judgements, beside plain and stemmed BM25.
//!
//! A set is a folder with `docs.tsv` (`id TAB title TAB text`), `queries.tsv` (`id TAB text`) and
//! `qrels.tsv` (`query TAB document TAB grade`). If it has a `misspelt.tsv`, those are the same
//! queries with misspellings. The search box gets the index without stems, and no setting.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;

use ::tantivy::Searcher;
use ulev_repair::index::{Id, Index, Query};
use ulev_tantivy::{LexiconWarmer, SearchBox, Settings};

use super::{Document, Hits, PAGE, fts5, tantivy};
use crate::Result;
use crate::data::{self, Data};
use crate::report::{Case, Report};
use crate::workload::Pair;

const PLAIN: &str = "BM25 of any word";
const STEMMED: &str = "BM25 of any word, on stems";

struct Set {
    documents: Vec<Document>,
    /// For each query, the grade of each judged line.
    grades: HashMap<String, HashMap<usize, f64>>,
    /// The queries as they were written, and misspelt, each with a suffix for the names of rows.
    queries: Vec<(&'static str, Vec<Pair>)>,
}

type Ranker<'a> = &'a mut dyn FnMut(&str) -> Hits;

/// The three searches of one engine.
struct Rivals<'a> {
    engine: &'static str,
    ours: Ranker<'a>,
    plain: Ranker<'a>,
    stemmed: Ranker<'a>,
}

/// For each row and its peer, the scores of ulev and of that peer on each set.
type Scores = BTreeMap<(String, &'static str), Vec<[f64; 2]>>;

pub fn run(data: &Data, report: &mut Report) -> Result {
    let Some(folder) = &data.judged else { return Ok(()) };
    let entries = folder.read_dir().map_err(|error| format!("{}: {error}", folder.display()))?;
    let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| path.join("qrels.tsv").exists());
    paths.sort();
    if paths.is_empty() {
        return Err(format!("no folder in {} has a qrels.tsv", folder.display()).into());
    }
    let mut scores = Scores::new();
    for path in &paths {
        let set = Set::read(path)?;
        report.start(&path.file_name().unwrap_or_default().to_string_lossy(), set.documents.len());
        in_tantivy_and_memory(&set, report, &mut scores)?;
        in_fts5(&set, report, &mut scores)?;
    }
    report.start("judged", paths.len());
    for ((name, peer), of_sets) in &scores {
        let mean =
            |side: usize| of_sets.iter().map(|it| it[side]).sum::<f64>() / of_sets.len() as f64;
        report.row(Case::new(name, 0, peer), mean(0), mean(1), "%");
    }
    Ok(())
}

fn in_tantivy_and_memory(set: &Set, report: &mut Report, scores: &mut Scores) -> Result {
    let (words, fields) = tantivy::index(&set.documents, "default")?;
    let (stems, _) = tantivy::index(&set.documents, "en_stem")?;
    let warmer = Arc::new(LexiconWarmer::new(fields));
    let warmers = vec![Arc::downgrade(&warmer) as _];
    let searcher: Searcher = words.reader_builder().warmers(warmers).try_into()?.searcher();
    let stemmed = stems.reader()?.searcher();
    let search_box = SearchBox::new(&words, fields, &Settings::default())?;
    let rivals = Rivals {
        engine: "tantivy",
        ours: &mut |text| {
            tantivy::best(&searcher, &search_box.query(text).expect("a query within the limits"))
        },
        plain: &mut |text| tantivy::any_word(&searcher, fields, text),
        stemmed: &mut |text| tantivy::any_word(&stemmed, fields, text),
    };
    set.compare(rivals, report, scores)?;

    // The index in memory has no plain BM25 of its own, so it meets tantivy's.
    let rivals = Rivals {
        engine: "memory",
        ours: &mut in_memory(&set.documents)?,
        plain: &mut |text| tantivy::any_word(&searcher, fields, text),
        stemmed: &mut |text| tantivy::any_word(&stemmed, fields, text),
    };
    set.compare(rivals, report, scores)
}

/// The search of an index in memory, in which a document's id is its line.
fn in_memory(documents: &[Document]) -> Result<impl FnMut(&str) -> Hits> {
    let mut index = Index::new(["title", "text"], &Settings::default())?;
    index.add_all((1_i64..).zip(documents).map(|(line, (title, text))| (line, [title, text])))?;
    Ok(move |text: &str| {
        let hits = index.search(Query::new(text).limit(PAGE)).expect("a query within the limits");
        let lines = hits.iter().filter_map(|hit| match *hit.id {
            Id::Integer(line) => Some(line as usize),
            Id::Text(_) => None,
        });
        lines.collect()
    })
}

fn in_fts5(set: &Set, report: &mut Report, scores: &mut Scores) -> Result {
    let folder = tempfile::tempdir()?;
    let words = crate::sql::open(folder.path().join("words.db"))?;
    let stems = crate::sql::open(folder.path().join("stems.db"))?;
    fts5::store(&words, &set.documents, "unicode61")?;
    fts5::store(&stems, &set.documents, "porter")?;
    let search = format!("SELECT docid FROM ulev_fts5_search('vocab', ?1) LIMIT {PAGE}");
    let rivals = Rivals {
        engine: "fts5",
        ours: &mut fts5::searcher(&words, &search)?,
        plain: &mut fts5::any_word(&words)?,
        stemmed: &mut fts5::any_word(&stems)?,
    };
    set.compare(rivals, report, scores)
}

impl Set {
    fn read(folder: &Path) -> Result<Set> {
        let mut documents = Vec::new();
        let mut lines = HashMap::new();
        for (line, [id, title, text]) in (1..).zip(triples(&folder.join("docs.tsv"))?) {
            lines.insert(id, line);
            documents.push((title, text));
        }
        let mut grades: HashMap<_, HashMap<_, _>> = HashMap::new();
        for [query, document, grade] in triples(&folder.join("qrels.tsv"))? {
            // A judged document that the set lacks gets a line of its own, which is never a hit.
            let unused = documents.len() + lines.len() + 1;
            let line = *lines.entry(document).or_insert(unused);
            grades.entry(query).or_default().insert(line, grade.parse::<f64>()?.max(0.0));
        }
        let mut queries = vec![("", data::pairs(&folder.join("queries.tsv"))?)];
        if folder.join("misspelt.tsv").exists() {
            queries.push(("-misspelt", data::pairs(&folder.join("misspelt.tsv"))?));
        }
        Ok(Set { documents, grades, queries })
    }

    /// Reports the time and the quality of one engine's searches.
    fn compare(&self, rivals: Rivals<'_>, report: &mut Report, scores: &mut Scores) -> Result {
        let Rivals { engine, ours, plain, stemmed } = rivals;
        // The race comes first, so that it is the first to ask its queries.
        let (_, clean) = &self.queries[0];
        let name = format!("judged-{engine}-time");
        let case = Case::new(&name, 0, PLAIN).long_turns();
        report.race_by(case, clean, |it| ours(&it.1), |it| plain(&it.1), |_, _, _| true)?;
        for (suffix, queries) in &self.queries {
            let our_score = self.ndcg(queries, ours);
            let peers = [
                (PLAIN, "", self.ndcg(queries, plain)),
                (STEMMED, "-stems", self.ndcg(queries, stemmed)),
            ];
            for (peer, kind, their_score) in peers {
                let name = format!("judged-{engine}{suffix}{kind}");
                report.row(Case::new(&name, 0, peer), our_score, their_score, "%");
                scores.entry((name, peer)).or_default().push([our_score, their_score]);
            }
        }
        Ok(())
    }

    /// The mean nDCG of a page of hits, times 100, with the grade as the gain.
    fn ndcg(&self, queries: &[Pair], search: Ranker<'_>) -> f64 {
        let mut sum = 0.0;
        for (id, text) in queries {
            let Some(grades) = self.grades.get(id) else { continue };
            let mut ideal: Vec<_> = grades.values().copied().collect();
            ideal.sort_by(|a, b| b.total_cmp(a));
            let found =
                search(text).into_iter().map(|line| grades.get(&line).copied().unwrap_or(0.0));
            sum +=
                discounted_gain(found) / discounted_gain(ideal.into_iter()).max(f64::MIN_POSITIVE);
        }
        100.0 * sum / queries.len() as f64
    }
}

fn discounted_gain(grades: impl Iterator<Item = f64>) -> f64 {
    let ranks = (1..=PAGE).map(|rank| rank as f64);
    grades.zip(ranks).map(|(grade, rank)| grade / (rank + 1.0).log2()).sum()
}

/// The lines of a file with three fields each. A line may lack its last field.
fn triples(path: &Path) -> Result<Vec<[String; 3]>> {
    let fields = |line: &String| {
        let mut fields = line.splitn(3, '\t');
        std::array::from_fn(|_| fields.next().unwrap_or_default().to_owned())
    };
    Ok(data::lines(path)?.iter().map(fields).collect())
}
