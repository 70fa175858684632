//! One segment's terms and postings, as `ulev-repair` asks for them.

use tantivy::fieldnorm::FieldNormReader;
use tantivy::postings::{BlockSegmentPostings, Postings as _, TermInfo};
use tantivy::schema::IndexRecordOption;
use tantivy::{DocSet, Searcher, SegmentReader};
use ulev_core::Distance;
use ulev_repair::engine::{self, Doc, Lists, Lookup, Postings, Token, Vocabulary, Zone};

use super::Setup;
use super::tokenizers::{Failure, Tokenizers};
use crate::dictionary::{Dictionary, Matcher};

/// Implements the engine traits of `ulev-repair` for one segment.
pub(super) struct Segment<'a> {
    tokenizers: Tokenizers,
    fields: Vec<SegmentField<'a>>,
    /// The other segments of the index. They count in BM25, so that scores can be compared.
    others: Vec<&'a SegmentReader>,
    total_documents: u64,
}

struct SegmentField<'a> {
    dictionary: Dictionary<'a>,
    tokenizer: usize,
    /// The prefix of the dictionary's keys for each JSON path. A text field has one empty prefix.
    paths: Vec<Vec<u8>>,
    /// The field's length in each document, if that is recorded, and the reciprocal of the average.
    lengths: Option<(FieldNormReader, f32)>,
    /// A postings reader takes over a kilobyte, so one is reused for all terms.
    reader: Option<BlockSegmentPostings>,
}

/// The zone of a term, and the address of its postings if the search for the term has already read
/// it.
pub(super) struct Key {
    zone: Zone,
    info: Option<TermInfo>,
}

impl SegmentField<'_> {
    /// The address of a term's postings: from the key if it has it, or else from the dictionary.
    fn info(&self, term: &str, key: &Key) -> std::io::Result<Option<TermInfo>> {
        match (&key.info, &self.paths[key.zone.path as usize][..]) {
            (Some(info), _) => Ok(Some(info.clone())),
            (None, []) => self.dictionary.get(term.as_bytes()),
            (None, path) => self.dictionary.get(&[path, term.as_bytes()].concat()),
        }
    }
}

impl<'a> Segment<'a> {
    /// Opens a segment. Without a searcher, BM25 uses the statistics of this segment alone.
    pub fn open(
        setup: &Setup,
        reader: &'a SegmentReader,
        searcher: Option<&'a Searcher>,
    ) -> tantivy::Result<Self> {
        let all = searcher.iter().flat_map(|searcher| searcher.segment_readers());
        let others: Vec<_> =
            all.filter(|other| other.segment_id() != reader.segment_id()).collect();
        let segments = || others.iter().chain([&reader]);
        let total_documents = segments().map(|segment| u64::from(segment.max_doc())).sum();
        let mut fields = Vec::new();
        for &(field, tokenizer) in &setup.fields {
            crate::dictionary::key::text_indexing(reader.schema(), field)?;
            let dictionary = Dictionary::open(reader, field)?;
            let mut tokens = 0;
            for segment in segments() {
                tokens += segment.inverted_index(field)?.total_num_tokens();
            }
            let lengths = reader.fieldnorms_readers().get_field(field)?;
            let lengths = lengths.map(|it| (it, total_documents as f32 / tokens.max(1) as f32));
            let paths = dictionary.paths()?;
            fields.push(SegmentField { dictionary, tokenizer, paths, lengths, reader: None });
        }
        Ok(Segment { tokenizers: setup.tokenizers.clone(), fields, others, total_documents })
    }

    /// The zones of a tokenizer, each with its dictionary and the prefix of its keys.
    fn zones(&self, tokenizer: usize) -> impl Iterator<Item = (Zone, &Dictionary<'a>, &[u8])> {
        let fields =
            self.fields.iter().enumerate().filter(move |(_, it)| it.tokenizer == tokenizer);
        fields.flat_map(|(field, SegmentField { dictionary, paths, .. })| {
            (0..)
                .zip(paths)
                .map(move |(path, start)| (Zone { field, path }, dictionary, &start[..]))
        })
    }
}

impl engine::Tokenizers for Segment<'_> {
    type Error = Failure;

    fn tokens(&mut self, tokenizer: usize, text: &str) -> Result<Vec<Token>, Failure> {
        self.tokenizers.tokens(tokenizer, text)
    }
}

impl Vocabulary for Segment<'_> {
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
                    found(term, distance, Key { zone, info: info.cloned() });
                }
            })?;
        }
        Ok(())
    }

    fn get(&mut self, tokenizer: usize, term: &str) -> Result<Vec<Key>, Failure> {
        let mut keys = Vec::new();
        for (zone, _, _) in self.zones(tokenizer) {
            let info = self.fields[zone.field].info(term, &Key { zone, info: None })?;
            keys.extend(info.is_some().then_some(Key { zone, info }));
        }
        Ok(keys)
    }
}

impl Postings for Segment<'_> {
    fn read(&mut self, term: &str, key: &Key, lists: &mut Lists) -> Result<(), Failure> {
        let field = &mut self.fields[key.zone.field];
        let Some(info) = &field.info(term, key)? else { return Ok(()) };
        let SegmentField { dictionary: Dictionary { index, .. }, reader, .. } = field;
        let blocks = match reader {
            Some(blocks) => {
                index.reset_block_postings_from_terminfo(info, blocks).map(|()| blocks)?
            }
            None => reader.insert(
                index.read_block_postings_from_terminfo(info, IndexRecordOption::WithFreqs)?,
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
        let field = &self.fields[zone.field];
        let Some(info) = field.info(term, key)? else { return Ok(()) };
        let detail = IndexRecordOption::WithFreqsAndPositions;
        let mut postings = field.dictionary.index.read_postings_from_terminfo(&info, detail)?;
        let mut positions = Vec::new();
        for &doc in docs {
            positions.clear();
            if postings.doc() <= doc && postings.seek(doc) == doc {
                postings.positions(&mut positions);
            }
            found(&positions);
        }
        Ok(())
    }

    #[inline]
    fn relative_length(&mut self, field: usize, doc: Doc) -> Result<f32, Failure> {
        let lengths = self.fields[field].lengths.as_ref();
        Ok(lengths.map_or(1.0, |(lengths, scale)| lengths.fieldnorm(doc) as f32 * scale))
    }

    fn total_documents(&mut self) -> Result<u64, Failure> {
        Ok(self.total_documents)
    }

    fn documents_elsewhere(&mut self, tokenizer: usize, term: &str) -> Result<u64, Failure> {
        let mut documents = 0;
        for segment in &self.others {
            for (_, dictionary, path) in self.zones(tokenizer) {
                let index = segment.inverted_index(dictionary.field)?;
                let info = index.terms().get([path, term.as_bytes()].concat())?;
                documents += info.map_or(0, |info| u64::from(info.doc_freq));
            }
        }
        Ok(documents)
    }
}
