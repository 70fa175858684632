//! The dictionaries, the queries, and real errors with what was meant.

use std::collections::BTreeMap;
use std::path::Path;

use fastrand::Rng;

use crate::Result;

/// A debug build only checks the answers, and the peers are slow in it.
const SEEDED_QUERIES: usize = if cfg!(debug_assertions) { 50 } else { 500 };

pub struct Workload {
    pub name: String,
    /// Sorted and distinct.
    pub words: Vec<String>,
    /// For each word, the count after it in the list, or else 1.
    pub frequencies: Vec<u64>,
    pub queries: Vec<String>,
    pub errors: Vec<Errors>,
}

impl Workload {
    pub fn all(english: &[String], whole: &[String], queries: Option<&Path>) -> Result<Vec<Self>> {
        let is_english =
            |word: &str| word.len() <= 25 && word.bytes().all(|byte| byte.is_ascii_lowercase());
        let english_lists = english.iter().map(|list| Workload::read(list, is_english));
        let whole_lists = whole.iter().map(|list| Workload::read(list, |_| true));
        let mut all: Vec<_> = english_lists.chain(whole_lists).collect::<Result<_>>()?;
        if all.is_empty() {
            all.push(Workload::generated());
        }
        if let Some(path) = queries {
            let queries: Vec<_> = lines(path)?;
            let count = if english.is_empty() { all.len() } else { english.len() };
            all[..count].iter_mut().for_each(|workload| workload.queries.clone_from(&queries));
        }
        Ok(all)
    }

    fn read(list: &str, keep: impl Fn(&str) -> bool) -> Result<Workload> {
        let stem = Path::new(list).file_stem().unwrap_or_default().to_string_lossy();
        let (name, path) = list.split_once('=').unwrap_or((&stem, list));
        let entries = lines(path.as_ref())?.into_iter().map(|line| {
            let counted = line.rsplit_once([' ', '\t']);
            let counted = counted.and_then(|(word, n)| Some((word.to_owned(), n.parse().ok()?)));
            counted.unwrap_or((line, 1))
        });
        let entries: BTreeMap<_, _> = entries.filter(|(word, _)| keep(word)).collect();
        if entries.is_empty() {
            return Err(format!("{path}: no entry is left after the filter").into());
        }
        Ok(Workload::new(name, entries))
    }

    /// Pronounceable words with shared endings and Zipf frequencies, much like a real list.
    fn generated() -> Workload {
        let parts = [
            "t s r n l d c m p b h g f v w k st pr tr ch sh j z qu",
            "e a i o u ea ou y",
            "- - - n r s l t m c",
            "- - s ed ing er ly ion es ness able",
        ]
        .map(|parts| parts.split(' ').map(|part| part.trim_matches('-')).collect::<Vec<_>>());
        let mut rng = Rng::with_seed(1);
        let mut entries = BTreeMap::new();
        while entries.len() < 80_000 {
            let syllables = [0, 1, 2].repeat(rng.usize(1..=3));
            let mut pick =
                |kind: usize| parts[kind][(rng.f64().powi(2) * parts[kind].len() as f64) as usize];
            let stem: String = syllables.into_iter().map(&mut pick).collect();
            for _ in 0..3 {
                let frequency = 1_000_000_000 / (entries.len() as u64 + 1);
                entries.entry(format!("{stem}{}", pick(3))).or_insert(frequency);
            }
        }
        Workload::new("generated", entries)
    }

    fn new(name: &str, entries: BTreeMap<String, u64>) -> Workload {
        let (words, frequencies): (Vec<_>, _) = entries.into_iter().unzip();
        let mut rng = Rng::with_seed(2);
        let queries = (0..SEEDED_QUERIES).map(|_| misspelt(&words, &mut rng)).collect();
        Workload { name: name.to_owned(), words, frequencies, queries, errors: Vec::new() }
    }

    /// Evenly spaced queries, as many as can each scan every word in `budget` comparisons.
    pub fn queries_for_scans(&self, budget: usize) -> Vec<&str> {
        let step = (self.queries.len() * self.words.len()).div_ceil(budget);
        self.queries.iter().step_by(step).map(String::as_str).collect()
    }
}

/// What was typed, and what was meant.
type Pair = (String, String);

/// Real errors of the kind that one built-in model is for.
#[derive(Clone)]
pub struct Errors {
    pub model: String,
    pub train: Vec<Pair>,
    pub test: Vec<Pair>,
}

impl Errors {
    /// Reads the files of an argument `MODEL=TRAIN,TEST`.
    pub fn read(argument: &str) -> Result<Errors> {
        let parts = argument
            .split_once('=')
            .and_then(|(model, paths)| Some((model, paths.split_once(',')?)));
        let (model, (train, test)) =
            parts.ok_or(format!("--errors {argument}: expected MODEL=TRAIN,TEST"))?;
        let pairs = |path: &str| -> Result<Vec<Pair>> {
            let pair = |line: String| match line.split('\t').collect::<Vec<_>>()[..] {
                [typed, meant, ..] => Ok((typed.to_owned(), meant.to_owned())),
                _ => Err(format!("{path}: no tab in {line:?}").into()),
            };
            lines(Path::new(path))?.into_iter().map(pair).collect()
        };
        Ok(Errors { model: model.to_owned(), train: pairs(train)?, test: pairs(test)? })
    }
}

/// A random word after one or two random edits, with letters from the list.
fn misspelt(words: &[String], rng: &mut Rng) -> String {
    let random = |rng: &mut Rng| words[rng.usize(..words.len())].chars().collect::<Vec<_>>();
    let mut word = random(rng);
    for _ in 0..rng.usize(1..=2) {
        let letters = random(rng);
        let (at, letter) = (rng.usize(..word.len()), letters[rng.usize(..letters.len())]);
        match rng.u8(..4) {
            0 => word[at] = letter,
            1 if word.len() > 1 => drop(word.remove(at)),
            2 if at > 0 => word.swap(at - 1, at),
            _ => word.insert(at, letter),
        }
    }
    word.into_iter().collect()
}

/// The lines of a UTF-8 file that are not blank. There is at least one.
pub fn lines(path: &Path) -> Result<Vec<String>> {
    let text = std::fs::read_to_string(path).map_err(|e| format!("{}: {e}", path.display()))?;
    let lines = text.trim_start_matches('\u{feff}').lines().map(str::trim);
    let lines: Vec<_> = lines.filter(|line| !line.is_empty()).map(String::from).collect();
    if lines.is_empty() {
        return Err(format!("{}: the file is empty", path.display()).into());
    }
    Ok(lines)
}
