//! Queries of twelve kinds, each made from a few words of one document.

use std::collections::HashMap;
use std::path::Path;

use fastrand::Rng;

use super::Document;
use crate::workload::{Pair, Workload};
use crate::{Result, data};

/// What was typed. `docs/performance.md` explains each.
pub const KINDS: [&str; 12] = [
    "word",
    "words",
    "typo",
    "two-typos",
    "slip",
    "joined",
    "split",
    "typing",
    "typing-typo",
    "whole",
    "number",
    "extra",
];

/// The times of a debug build mean nothing, so it takes few documents and queries.
const GENERATED_DOCUMENTS: usize = if cfg!(debug_assertions) { 300 } else { 20_000 };
const QUERIES_OF_A_KIND: usize = if cfg!(debug_assertions) { 4 } else { 200 };

/// A kind that the documents cannot give, such as `number`, is given up after this many tries.
const TRIES: usize = 500 * QUERIES_OF_A_KIND;

#[derive(Debug)]
pub struct Query {
    pub kind: String,
    pub text: String,
    /// The lines of the documents that hold the words that were meant.
    pub right: Vec<usize>,
    /// Every second query was not looked at while the costs were chosen.
    pub is_held_out: bool,
}

pub fn read(path: &Path) -> Result<Vec<Query>> {
    let parse = |(index, line): (usize, &String)| {
        let [kind, text, right] = line.split('\t').collect::<Vec<_>>()[..] else { return None };
        let right = right.split(',').map(|line| line.parse().ok()).collect::<Option<_>>()?;
        Some(Query { kind: kind.into(), text: text.into(), right, is_held_out: index % 2 == 1 })
    };
    let queries: Option<_> = data::lines(path)?.iter().enumerate().map(parse).collect();
    Ok(queries.ok_or(format!("{}: expected kind TAB query TAB line numbers", path.display()))?)
}

/// Seeded documents of invented words, of which a few are very common.
pub fn generate_documents() -> Vec<Document> {
    let (mut rng, mut words) =
        (Rng::with_seed(4), Vec::from_iter(Workload::generate_entries().into_keys()));
    rng.shuffle(&mut words);
    let mut text = |length: usize| {
        let mut word = |_| words[(words.len() as f64).powf(rng.f64()) as usize - 1].as_str();
        (0..length).map(&mut word).collect::<Vec<_>>().join(" ")
    };
    (0..GENERATED_DOCUMENTS)
        .map(|number| (format!("{} {}", text(2), number % 3000), text(7)))
        .collect()
}

pub fn generate(documents: &[Document], misspellings: &[Pair]) -> Vec<Query> {
    let words_of = |(name, description): &Document| {
        let text = format!("{name} {description}").to_lowercase();
        let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        words.map(String::from).collect::<Vec<_>>()
    };
    let documents: Vec<_> = documents.iter().map(words_of).collect();
    let mut maker = Maker {
        rng: Rng::with_seed(5),
        lines: HashMap::new(),
        typos: HashMap::new(),
        documents: &documents,
    };
    for (line, words) in (1..).zip(&documents) {
        words.iter().for_each(|word| maker.lines.entry(word).or_default().push(line));
    }
    for (typed, meant) in
        misspellings.iter().filter(|(typed, _)| !maker.lines.contains_key(&**typed))
    {
        maker.typos.entry(meant).or_default().push(typed);
    }
    let mut queries = Vec::new();
    for kind in KINDS {
        let made = (0..TRIES).filter_map(|_| maker.query(kind)).take(QUERIES_OF_A_KIND);
        queries.extend(made.zip(0..).map(|((text, right), index)| Query {
            kind: kind.into(),
            text,
            right,
            is_held_out: index % 2 == 1,
        }));
    }
    queries
}

struct Maker<'a> {
    rng: Rng,
    documents: &'a [Vec<String>],
    /// The lines that hold each word.
    lines: HashMap<&'a str, Vec<usize>>,
    /// The real misspellings of each word.
    typos: HashMap<&'a str, Vec<&'a str>>,
}

impl Maker<'_> {
    /// One try at a query and its right lines. It fails if the words that it draws do not suit.
    fn query(&mut self, kind: &str) -> Option<(String, Vec<usize>)> {
        let count = if matches!(kind, "word" | "whole") { 1 } else { self.rng.usize(2..=3) };
        let document = self.rng.choice(self.documents)?;
        let meant = self.rng.choice(document.windows(count))?;
        let (mut typed, last, any) = (meant.to_vec(), count - 1, self.rng.usize(..count));
        match kind {
            "typo" => typed[any] = self.misspell(&meant[any])?,
            "two-typos" => {
                for at in [any, (any + 1) % count] {
                    typed[at] = self.misspell(&meant[at])?;
                }
            }
            "slip" => typed[any] = self.slip(&meant[any])?,
            "joined" => {
                typed[any.min(last - 1)] =
                    typed.remove(any.min(last - 1)) + &meant[any.min(last - 1) + 1]
            }
            "split" => {
                let (cut, _) =
                    self.rng.choice(Vec::from_iter(meant[any].char_indices().skip(3)))?;
                (meant[any].len() - cut >= 3).then(|| typed[any].insert(cut, ' '))?;
            }
            "typing" | "typing-typo" => {
                let (cut, _) =
                    self.rng.choice(Vec::from_iter(meant[last].char_indices().skip(1)))?;
                typed[last].truncate(cut);
                if kind == "typing-typo" {
                    typed[0] = self.misspell(&meant[0])?;
                }
            }
            "number" => {
                let is_number = |word: &String| word.len() > 2 && word.parse::<u32>().is_ok();
                meant.iter().any(is_number).then_some(())?;
                typed[any] = self.misspell(&meant[any])?;
            }
            "extra" => {
                let other = self.rng.choice(self.documents)?;
                let stranger =
                    self.rng.choice(other).filter(|word| self.lines[&***word].len() < 20)?;
                (count == 3).then(|| typed.insert(self.rng.usize(..=count), stranger.clone()))?;
            }
            _ => {}
        }
        // A word that is still being typed is right in any document with a word that starts so.
        let is_typing = kind.starts_with("typing");
        let whole = &meant[..count - usize::from(is_typing)];
        let holds = |line: &usize| {
            let words = &self.documents[line - 1];
            whole.iter().all(|word| words.contains(word))
                && (!is_typing || words.iter().any(|word| word.starts_with(&typed[last])))
        };
        let right = self.lines[&*meant[0]].iter().copied().filter(holds).collect();
        Some((typed.join(" ") + if is_typing || kind == "whole" { "" } else { " " }, right))
    }

    /// A real misspelling, or where none are given, a slip.
    fn misspell(&mut self, word: &str) -> Option<String> {
        match self.typos.is_empty() {
            true => self.slip(word),
            false => self.rng.choice(self.typos.get(word)?).map(|typo| typo.to_string()),
        }
    }

    /// One random edit of a word of five or more letters.
    fn slip(&mut self, word: &str) -> Option<String> {
        let mut letters: Vec<char> = word.chars().collect();
        (letters.len() >= 5 && word.chars().all(char::is_alphabetic)).then_some(())?;
        let (at, new) = (self.rng.usize(..letters.len() - 1), self.rng.lowercase());
        match self.rng.u8(..4) {
            0 => letters.insert(at, new),
            1 => drop(letters.remove(at)),
            2 => letters[at] = new,
            _ => letters.swap(at, at + 1),
        }
        Some(String::from_iter(letters)).filter(|typed| typed != word)
    }
}
