//! One segment's terms and postings, as `ulev-repair` asks for them.

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;
use tantivy::directory::OwnedBytes;
use tantivy::fastfield::AliveBitSet;
use tantivy::fieldnorm::FieldNormReader;
use tantivy::postings::{Postings as _, SegmentPostings, TermInfo};
use tantivy::schema::IndexRecordOption;
use tantivy::{DocSet, SegmentReader};
use ulev_core::Distance;
use ulev_repair::engine::{self, Doc, Lists, Lookup, Postings, Token, Vocabulary, Zone};

use super::Setup;
use super::tokenizers::{Failure, Tokenizers};
use crate::dictionary::{Dictionary, ListReader};

/// The most cursors into positions that a field keeps open. Each takes some kilobytes.
const MAX_CURSORS: usize = 256;

/// Implements the engine traits of `ulev-repair` for one segment.
pub(super) struct Segment {
    /// Its place among the segments that are searched together.
    number: u32,
    tokenizers: Tokenizers,
    fields: Vec<SegmentField>,
    alive: Option<AliveBitSet>,
    total_documents: u64,
    /// A buffer for the positions of one document.
    positions: Vec<u32>,
}

struct SegmentField {
    dictionary: Dictionary,
    tokenizer: usize,
    /// The prefix of the dictionary's keys for each JSON path. A text field has one empty prefix.
    paths: Vec<Vec<u8>>,
    /// The code of the field's length in each document. It is empty if lengths are not recorded.
    length_codes: OwnedBytes,
    /// The length for each code, divided by the field's average in the whole index.
    lengths: [f32; 256],
    reader: ListReader,
    /// The open cursors into positions, by the start of their postings. A scan asks for one
    /// document at a time, in ascending order, and a cursor goes on from the one before.
    cursors: HashMap<usize, Box<SegmentPostings>>,
}

/// Where a term is.
pub(super) struct Key {
    pub segment: u32,
    pub zone: Zone,
    info: TermInfo,
}

impl Key {
    /// The number of its segment's documents that hold the term in its zone.
    pub fn documents(&self) -> u64 {
        self.info.doc_freq.into()
    }
}

/// The size of the whole index, by which the lengths in each of its segments are measured.
pub(super) struct Size {
    pub documents: u64,
    /// The average number of tokens in each searched field.
    pub averages: Vec<f32>,
}

impl SegmentField {
    fn look_up(&self, term: &str, zone: Zone) -> std::io::Result<Option<TermInfo>> {
        match &self.paths[zone.path as usize][..] {
            [] => self.dictionary.get(term.as_bytes()),
            path => self.dictionary.get(&[path, term.as_bytes()].concat()),
        }
    }

    /// A cursor into a term's positions that is not yet past `doc`.
    fn cursor(&mut self, info: &TermInfo, doc: Doc) -> std::io::Result<&mut SegmentPostings> {
        if self.cursors.len() >= MAX_CURSORS {
            self.cursors.clear();
        }
        match self.cursors.entry(info.postings_range.start) {
            Entry::Occupied(open) if open.get().doc() <= doc => Ok(open.into_mut()),
            entry => {
                let detail = IndexRecordOption::WithFreqsAndPositions;
                let cursor = self.dictionary.index.read_postings_from_terminfo(info, detail)?;
                Ok(entry.insert(cursor.into()).into_mut())
            }
        }
    }
}

impl Segment {
    pub fn open(
        setup: &Setup,
        reader: &SegmentReader,
        number: u32,
        size: &Size,
    ) -> tantivy::Result<Segment> {
        let mut fields = Vec::new();
        for (&(field, tokenizer), average) in setup.fields.iter().zip(&size.averages) {
            let dictionary = Dictionary::open(reader, field)?;
            let scale = if *average > 0.0 { average.recip() } else { 0.0 };
            let relative = |code| FieldNormReader::id_to_fieldnorm(code as u8) as f32 * scale;
            let lengths = reader.fieldnorms_readers().get_inner_file().open_read(field);
            fields.push(SegmentField {
                paths: dictionary.paths()?,
                dictionary,
                tokenizer,
                length_codes: lengths.map_or(Ok(OwnedBytes::empty()), |it| it.read_bytes())?,
                lengths: std::array::from_fn(relative),
                reader: ListReader::default(),
                cursors: HashMap::new(),
            });
        }
        Ok(Segment {
            number,
            tokenizers: setup.tokenizers.clone(),
            fields,
            alive: reader.alive_bitset().cloned(),
            total_documents: size.documents,
            positions: Vec::new(),
        })
    }

    /// The prefix of the dictionary's keys in a zone.
    pub fn path(&self, zone: Zone) -> &[u8] {
        &self.fields[zone.field].paths[zone.path as usize]
    }

    /// Appends a key for each zone of a tokenizer that holds exactly this term.
    pub fn add_keys(
        &self,
        tokenizer: usize,
        term: &str,
        keys: &mut Vec<Key>,
    ) -> std::io::Result<()> {
        for (zone, _, _) in self.zones(tokenizer) {
            let info = self.fields[zone.field].look_up(term, zone)?;
            keys.extend(info.map(|info| Key { segment: self.number, zone, info }));
        }
        Ok(())
    }

    /// The zones of a tokenizer, each with its dictionary and the prefix of its keys.
    pub fn zones(&self, tokenizer: usize) -> impl Iterator<Item = (Zone, &Dictionary, &[u8])> {
        let fields =
            self.fields.iter().enumerate().filter(move |(_, it)| it.tokenizer == tokenizer);
        fields.flat_map(|(field, SegmentField { dictionary, paths, .. })| {
            (0..)
                .zip(paths)
                .map(move |(path, start)| (Zone { field, path }, dictionary, &start[..]))
        })
    }
}

impl engine::Tokenizers for Segment {
    type Error = Failure;

    fn tokens(&mut self, tokenizer: usize, text: &str) -> Result<Vec<Token>, Failure> {
        self.tokenizers.tokens(tokenizer, text)
    }
}

impl Vocabulary for Segment {
    type Key = Key;

    fn search(
        &mut self,
        lookup: Lookup<'_>,
        found: &mut dyn FnMut(&str, Distance, Key),
    ) -> Result<(), Failure> {
        for (zone, dictionary, path) in self.zones(lookup.tokenizer) {
            dictionary.search_for(lookup, path, &mut |key, distance, info| {
                if let Ok(term) = str::from_utf8(&key[path.len()..]) {
                    let info = info.clone();
                    found(term, distance, Key { segment: self.number, zone, info });
                }
            })?;
        }
        Ok(())
    }

    fn get(&mut self, tokenizer: usize, term: &str) -> Result<Vec<Key>, Failure> {
        let mut keys = Vec::new();
        self.add_keys(tokenizer, term, &mut keys)?;
        Ok(keys)
    }

    fn scan_terms(
        &mut self,
        tokenizer: usize,
        word: &str,
        visit: &mut dyn FnMut(&str),
    ) -> Result<(), Failure> {
        for field in self.fields.iter().filter(|field| field.tokenizer == tokenizer) {
            field.dictionary.text()?.scan(word, visit);
        }
        Ok(())
    }
}

impl Postings for Segment {
    fn read(&mut self, _: &str, key: &Key, lists: &mut Lists) -> Result<(), Failure> {
        if key.segment == self.number {
            let SegmentField { dictionary, reader, .. } = &mut self.fields[key.zone.field];
            lists.start(key.zone);
            let add = |docs: &[Doc], frequencies: &[u32]| lists.extend(docs, frequencies);
            reader.read(&dictionary.index, dictionary.postings(), &key.info, add)?;
        }
        Ok(())
    }

    fn positions(
        &mut self,
        _: &str,
        key: &Key,
        zone: Zone,
        docs: &[Doc],
        found: &mut dyn FnMut(&[u32]),
    ) -> Result<(), Failure> {
        let Some(&first) = docs.first() else { return Ok(()) };
        let cursor = self.fields[zone.field].cursor(&key.info, first)?;
        for &doc in docs {
            self.positions.clear();
            if cursor.doc() <= doc && cursor.seek(doc) == doc {
                cursor.positions(&mut self.positions);
            }
            found(&self.positions);
        }
        Ok(())
    }

    #[inline]
    fn relative_length(&mut self, field: usize, doc: Doc) -> Result<f32, Failure> {
        let field = &self.fields[field];
        let code = field.length_codes.as_slice().get(doc as usize);
        Ok(code.map_or(1.0, |&code| field.lengths[usize::from(code)]))
    }

    fn total_documents(&mut self) -> Result<u64, Failure> {
        Ok(self.total_documents)
    }

    #[inline]
    fn is_excluded(&self, doc: Doc) -> bool {
        self.alive.as_ref().is_some_and(|alive| alive.is_deleted(doc))
    }
}
