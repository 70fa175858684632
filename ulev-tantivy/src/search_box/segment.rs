//! One segment's terms and postings, as `ulev-repair` asks for them.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::OnceLock;

use tantivy::fastfield::AliveBitSet;
use tantivy::fieldnorm::FieldNormReader;
use tantivy::postings::{BlockSegmentPostings, Postings as _, SegmentPostings, TermInfo};
use tantivy::schema::IndexRecordOption;
use tantivy::{DocSet, SegmentReader};
use ulev_core::Distance;
use ulev_repair::engine::{self, Doc, Lists, Lookup, Postings, Token, Vocabulary, Zone};

use super::Setup;
use super::tokenizers::{Failure, Tokenizers};
use crate::dictionary::{Dictionary, Matcher};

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
    /// The field's length in each document, if that is recorded.
    lengths: Option<FieldNormReader>,
    /// The reciprocal of its average length in the whole index.
    length_scale: f32,
    /// A postings reader takes over a kilobyte, so one is reused for all terms.
    reader: Option<Box<BlockSegmentPostings>>,
    /// The open cursors into positions, by the start of their postings. A scan asks for one
    /// document at a time, in ascending order, and a cursor goes on from the one before.
    cursors: HashMap<usize, SegmentPostings>,
}

/// Where a term is.
pub(super) struct Key {
    pub segment: u32,
    pub zone: Zone,
    info: Info,
}

/// The address of a term's postings.
enum Info {
    /// The search for the term has read it.
    Known(TermInfo),
    /// It is looked up when it is first needed. Many terms are found and then not used.
    Lazy(OnceLock<Option<TermInfo>>),
}

/// The size of the whole index, by which the lengths in each of its segments are measured.
pub(super) struct Size {
    pub documents: u64,
    /// The average number of tokens in each searched field.
    pub averages: Vec<f32>,
}

impl SegmentField {
    /// The address of a term's postings: from the key if it has it, or else from the dictionary.
    fn info<'k>(&self, term: &str, key: &'k Key) -> std::io::Result<Option<&'k TermInfo>> {
        let lazy = match &key.info {
            Info::Known(info) => return Ok(Some(info)),
            Info::Lazy(lazy) => lazy,
        };
        if let Some(info) = lazy.get() {
            return Ok(info.as_ref());
        }
        let info = self.look_up(term, key.zone)?;
        Ok(lazy.get_or_init(|| info).as_ref())
    }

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
                Ok(entry.insert_entry(cursor).into_mut())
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
            fields.push(SegmentField {
                paths: dictionary.paths()?,
                dictionary,
                tokenizer,
                lengths: reader.fieldnorms_readers().get_field(field)?,
                length_scale: if *average > 0.0 { average.recip() } else { 0.0 },
                reader: None,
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

    /// The number of this segment's documents that hold a term, in the zone of one of its keys.
    pub fn documents_with(&self, term: &str, key: &Key) -> std::io::Result<u64> {
        let info = self.fields[key.zone.field].info(term, key)?;
        Ok(info.map_or(0, |info| info.doc_freq.into()))
    }

    /// The prefix of the dictionary's keys in a zone.
    pub fn path(&self, zone: Zone) -> &[u8] {
        &self.fields[zone.field].paths[zone.path as usize]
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
            let matcher = Matcher::for_lookup(dictionary.field, path, lookup)?;
            dictionary.search(&matcher, &mut |key, distance, info| {
                if let Ok(term) = str::from_utf8(&key[path.len()..]) {
                    let info = info.cloned().map_or(Info::Lazy(OnceLock::new()), Info::Known);
                    found(term, distance, Key { segment: self.number, zone, info });
                }
            })?;
        }
        Ok(())
    }

    fn get(&mut self, tokenizer: usize, term: &str) -> Result<Vec<Key>, Failure> {
        let mut keys = Vec::new();
        for (zone, _, _) in self.zones(tokenizer) {
            let info = self.fields[zone.field].look_up(term, zone)?.map(Info::Known);
            keys.extend(info.map(|info| Key { segment: self.number, zone, info }));
        }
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
    fn read(&mut self, term: &str, key: &Key, lists: &mut Lists) -> Result<(), Failure> {
        if key.segment != self.number {
            return Ok(());
        }
        let field = &mut self.fields[key.zone.field];
        let Some(info) = field.info(term, key)? else { return Ok(()) };
        let SegmentField { dictionary: Dictionary { index, .. }, reader, .. } = field;
        let blocks = match reader {
            Some(blocks) => {
                index.reset_block_postings_from_terminfo(info, blocks).map(|()| blocks)?
            }
            None => reader.insert(
                index.read_block_postings_from_terminfo(info, IndexRecordOption::WithFreqs)?.into(),
            ),
        };
        lists.start(key.zone);
        let mut unread = info.doc_freq as usize;
        while !blocks.docs().is_empty() {
            lists.extend(blocks.docs(), blocks.freqs());
            unread = unread.saturating_sub(blocks.docs().len());
            if unread == 0 {
                break;
            }
            blocks.advance();
        }
        Ok(())
    }

    fn positions(
        &mut self,
        term: &str,
        key: &Key,
        zone: Zone,
        docs: &[Doc],
        found: &mut dyn FnMut(&[u32]),
    ) -> Result<(), Failure> {
        let field = &mut self.fields[zone.field];
        let Some((info, &first)) = field.info(term, key)?.zip(docs.first()) else { return Ok(()) };
        let cursor = field.cursor(info, first)?;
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
        Ok(field.lengths.as_ref().map_or(1.0, |it| it.fieldnorm(doc) as f32 * field.length_scale))
    }

    fn total_documents(&mut self) -> Result<u64, Failure> {
        Ok(self.total_documents)
    }

    #[inline]
    fn is_excluded(&self, doc: Doc) -> bool {
        self.alive.as_ref().is_some_and(|alive| alive.is_deleted(doc))
    }
}
