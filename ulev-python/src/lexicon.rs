//! The class `Lexicon`.

use std::path::PathBuf;
use std::sync::{PoisonError, RwLock, RwLockReadGuard};

use pyo3::exceptions::{PyKeyError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::RwLockExt;
use pyo3::types::{PyBytes, PyIterator, PyList, PyMapping, PyString, PyTuple};
use ulev_core::{Error, Hit, Metric, Searcher};
use ulev_repair::Speller;

use crate::arguments;
use crate::column::{self, Texts};
use crate::corrector;
use crate::error::{Signals, exception};
use crate::hit::list_of_hits;

/// A set of words with frequencies, in one index that serves every bound and every metric.
///
/// `words` is a column, or a mapping from words to frequencies such as a `Counter`. Without
/// `frequencies`, a word's frequency is how often it is given. Nulls are skipped.
///
/// A lexicon has `len`, `in` and iteration, can be pickled, and can be shared between threads.
///
/// >>> lexicon = Lexicon({"help": 80, "hello": 50, "helmet": 9})
/// >>> [hit.word for hit in lexicon.search("helo", n=1)]
/// ['help', 'hello']
#[pyclass(frozen, module = "ulev")]
pub struct Lexicon(RwLock<Speller>);

impl From<ulev_core::Lexicon> for Lexicon {
    fn from(words: ulev_core::Lexicon) -> Lexicon {
        Lexicon(RwLock::new(Speller::new(words)))
    }
}

// These methods release the GIL while they wait for the lock, because its holder may need the GIL.
impl Lexicon {
    fn read(&self, py: Python<'_>) -> RwLockReadGuard<'_, Speller> {
        self.0.read_py_attached(py).unwrap_or_else(PoisonError::into_inner)
    }

    /// Changes the words without the GIL.
    fn change<T: Send>(&self, py: Python<'_>, change: impl FnOnce(&mut Speller) -> T + Send) -> T {
        let speller = &mut *self.0.write_py_attached(py).unwrap_or_else(PoisonError::into_inner);
        py.detach(|| change(speller))
    }

    /// Runs one search without the GIL.
    fn find<'py>(
        &self,
        py: Python<'py>,
        metric: &Metric,
        search: impl FnOnce(&ulev_core::Lexicon) -> Result<Vec<Hit<'_>>, Error> + Send,
    ) -> PyResult<Bound<'py, PyList>> {
        let speller = self.read(py);
        let lexicon = speller.lexicon();
        list_of_hits(py, &py.detach(|| search(lexicon)).map_err(exception)?, metric)
    }

    /// Runs one search for each query, on all cores and without the GIL.
    fn find_many<'py>(
        &self,
        queries: &Bound<'py, PyAny>,
        metric: &Metric,
        search: impl for<'a> Fn(&mut Searcher<'a>, &[u8]) -> Result<Vec<Hit<'a>>, Error> + Sync,
    ) -> PyResult<Vec<Bound<'py, PyList>>> {
        let py = queries.py();
        let queries = Texts::read(queries, "queries")?;
        let speller = self.read(py);
        let lexicon = speller.lexicon();
        let mut answers = Vec::new();
        py.detach(|| {
            let signals = Signals::new();
            lexicon.batch(
                queries.iter().enumerate(),
                |searcher, (_, typed)| {
                    typed.map_or(Ok(Vec::new()), |typed| search(searcher, typed))
                },
                |(row, _), hits| {
                    let invalid = |error| format!("row {row} of queries: {error}");
                    answers.push(hits.map_err(|error| PyValueError::new_err(invalid(error)))?);
                    signals.check()
                },
            )
        })?;
        let convert = |hits: Vec<Hit<'_>>| {
            py.check_signals()?;
            list_of_hits(py, &hits, metric)
        };
        answers.into_iter().map(convert).collect()
    }
}

fn missing(word: &str) -> PyErr {
    PyKeyError::new_err(word.to_owned())
}

#[pymethods]
impl Lexicon {
    #[new]
    #[pyo3(signature = (words = None, *, frequencies = None))]
    fn new(
        py: Python<'_>,
        words: Option<&Bound<'_, PyAny>>,
        frequencies: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Lexicon> {
        let mapping = words.and_then(|words| words.cast::<PyMapping>().ok());
        if mapping.is_some() && frequencies.is_some() {
            return Err(PyTypeError::new_err("give either a mapping or frequencies, not both"));
        }
        let values = mapping.map(|mapping| mapping.values().map(Bound::into_any)).transpose()?;
        let words = words.map_or(Ok(Texts::default()), |words| Texts::read(words, "words"))?;
        let counts = column::counts(frequencies.or(values.as_ref()), "frequencies", words.len())?;
        let entries = words.iter().zip(counts).filter_map(|(word, count)| Some((word?, count)));
        Ok(py.detach(|| ulev_core::Lexicon::with_frequencies(entries)).map_err(exception)?.into())
    }

    /// Opens a lexicon that `save`, the Rust library or `ulev index` wrote.
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf) -> PyResult<Lexicon> {
        Ok(py.detach(|| ulev_core::Lexicon::open(path)).map_err(exception)?.into())
    }

    /// Reads what `to_bytes` returned, or the content of a saved file.
    #[staticmethod]
    fn from_bytes(py: Python<'_>, data: &[u8]) -> PyResult<Lexicon> {
        Ok(py.detach(|| ulev_core::Lexicon::from_bytes(data)).map_err(exception)?.into())
    }

    /// Saves the lexicon. An existing file is replaced whole, or else left as it was.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let speller = self.read(py);
        let lexicon = speller.lexicon();
        py.detach(|| lexicon.save(path)).map_err(exception)
    }

    /// The bytes that `save` would write.
    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let speller = self.read(py);
        let lexicon = speller.lexicon();
        let mut bytes = Vec::new();
        py.detach(|| lexicon.write_to(&mut bytes))?;
        Ok(PyBytes::new(py, &bytes))
    }

    /// Every word within `n` of `typed`, ordered by distance, falling frequency and code point.
    ///
    /// >>> Lexicon(["hello", "world"]).search("WROLD", n=1, chi="t,nocase")
    /// [Hit(word='world', distance=1, frequency=1, id=1)]
    #[pyo3(signature = (typed, *, n = 2.0, chi = "e"))]
    fn search<'py>(
        &self,
        py: Python<'py>,
        typed: &str,
        n: f64,
        chi: &str,
    ) -> PyResult<Bound<'py, PyList>> {
        let bound = arguments::bound(n)?;
        let metric = arguments::metric(chi)?;
        self.find(py, &metric, |lexicon| lexicon.search(typed, bound, &metric))
    }

    /// The first `k` hits of `search`, found with less work. With `prefix`, this is type-ahead.
    ///
    /// >>> Lexicon(["helmet", "world"]).best("hlem", k=1, n=1, chi="t,prefix")[0].word
    /// 'helmet'
    #[pyo3(signature = (typed, *, k = 1, n = 2.0, chi = "e"))]
    fn best<'py>(
        &self,
        py: Python<'py>,
        typed: &str,
        k: i64,
        n: f64,
        chi: &str,
    ) -> PyResult<Bound<'py, PyList>> {
        let k = arguments::count("k", k)?;
        let bound = arguments::bound(n)?;
        let metric = arguments::metric(chi)?;
        self.find(py, &metric, |lexicon| lexicon.best(typed, k, bound, &metric))
    }

    /// The `k` words that were most likely meant, best first, within a bound that it picks itself.
    ///
    /// >>> Lexicon({"help": 80, "hello": 50}).suggest("helo", k=1)[0].word
    /// 'hello'
    #[pyo3(signature = (typed, *, k = 5, chi = "typo"))]
    fn suggest<'py>(
        &self,
        py: Python<'py>,
        typed: &str,
        k: i64,
        chi: &str,
    ) -> PyResult<Bound<'py, PyList>> {
        let k = arguments::count("k", k)?;
        let metric = arguments::metric(chi)?;
        self.find(py, &metric, |lexicon| lexicon.suggest(typed, k, &metric))
    }

    /// Runs `search` for each row of a column, on all cores, or `best` if `k` is given. A null has
    /// no hits.
    ///
    /// >>> [len(hits) for hits in Lexicon(["hello", "help"]).search_many(["helo", None], n=1)]
    /// [2, 0]
    #[pyo3(signature = (queries, *, k = None, n = 2.0, chi = "e"))]
    fn search_many<'py>(
        &self,
        queries: &Bound<'py, PyAny>,
        k: Option<i64>,
        n: f64,
        chi: &str,
    ) -> PyResult<Vec<Bound<'py, PyList>>> {
        let k = k.map_or(Ok(usize::MAX), |k| arguments::count("k", k))?;
        let bound = arguments::bound(n)?;
        let metric = arguments::metric(chi)?;
        self.find_many(queries, &metric, |searcher, typed| {
            searcher.best(typed, k, bound, &metric).map(<[_]>::to_vec)
        })
    }

    /// `suggest` for each row of a column, on all cores. A null has no hits.
    #[pyo3(signature = (queries, *, k = 5, chi = "typo"))]
    fn suggest_many<'py>(
        &self,
        queries: &Bound<'py, PyAny>,
        k: i64,
        chi: &str,
    ) -> PyResult<Vec<Bound<'py, PyList>>> {
        let k = arguments::count("k", k)?;
        let metric = arguments::metric(chi)?;
        self.find_many(queries, &metric, |searcher, typed| {
            searcher.suggest(typed, k, &metric).map(<[_]>::to_vec)
        })
    }

    /// Fixes the misspellings in a text, and splits or joins words where that is likelier.
    ///
    /// Capitals, punctuation and spacing are kept. The first call reads every word of the lexicon,
    /// and so does the next one after a hundredth of the words have been added or removed.
    ///
    /// >>> Lexicon(["the", "quick", "brown", "fox"]).correct("Teh quick brownfox!")
    /// 'The quick brown fox!'
    #[pyo3(signature = (text, *, chi = "spelling"))]
    fn correct(&self, py: Python<'_>, text: &str, chi: &str) -> PyResult<String> {
        let metric = arguments::metric(chi)?;
        let speller = &*self.read(py);
        py.detach(|| corrector::correct(speller, text, &metric))
    }

    /// Adds a word, or adds to its frequency if it is there already. Returns its id.
    #[pyo3(signature = (word, *, frequency = 1))]
    fn insert(&self, py: Python<'_>, word: &str, frequency: u64) -> PyResult<usize> {
        Ok(self.change(py, |words| words.insert(word, frequency)).map_err(exception)?.index())
    }

    /// Removes a word. Raises `KeyError` if it is not there.
    fn remove(&self, py: Python<'_>, word: &str) -> PyResult<()> {
        self.change(py, |words| words.remove(word)).map(drop).ok_or_else(|| missing(word))
    }

    /// The frequency of a word. Raises `KeyError` if it is not there.
    fn frequency(&self, py: Python<'_>, word: &str) -> PyResult<u64> {
        self.read(py).lexicon().frequency(word).ok_or_else(|| missing(word))
    }

    /// Replaces the frequency of a word. Raises `KeyError` if it is not there.
    fn set_frequency(&self, py: Python<'_>, word: &str, frequency: u64) -> PyResult<()> {
        self.change(py, |words| words.set_frequency(word, frequency))
            .map(drop)
            .ok_or_else(|| missing(word))
    }

    /// Merges all changes into the index, which makes searches as fast as in a new lexicon.
    fn compact(&self, py: Python<'_>) {
        self.change(py, |words| words.compact());
    }

    fn __len__(&self, py: Python<'_>) -> usize {
        self.read(py).lexicon().len()
    }

    fn __contains__(&self, word: &Bound<'_, PyAny>) -> bool {
        let text = word.cast::<PyString>().ok().and_then(|text| text.to_str().ok());
        text.is_some_and(|text| self.read(word.py()).lexicon().contains(text))
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        let speller = self.read(py);
        let lexicon = speller.lexicon();
        let words: Vec<_> = lexicon.iter().map(|(word, _)| String::from_utf8_lossy(word)).collect();
        PyList::new(py, words)?.try_iter()
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyTuple>> {
        let bytes = this.get().to_bytes(this.py())?;
        (this.getattr("from_bytes")?, (bytes,)).into_pyobject(this.py())
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        format!("<ulev.Lexicon of length {}>", self.read(py).lexicon().len())
    }
}
