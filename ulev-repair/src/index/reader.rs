//! The store during one search, as the traits of [`engine`](crate::engine) ask for it.

use ulev_core::Distance;

use super::store::Store;
use super::terms::TermId;
use super::{Error, Filter, tokenizer};
use crate::engine::{Doc, Lists, Lookup, Postings, Token, Tokenizers, Vocabulary, Zone};

/// The terms of a field are compared in groups of this many, which becomes vector code.
const GROUP: usize = 16;

pub(super) struct Reader<'a> {
    store: &'a Store,
    filter: Option<Filter<'a>>,
    /// The average length of each field, or 1 if it is empty in every document.
    divisors: Vec<f32>,
    positions: Vec<u32>,
}

impl<'a> Reader<'a> {
    pub fn new(store: &'a Store, filter: Option<Filter<'a>>) -> Reader<'a> {
        let fields = 0..store.documents.fields();
        let averages = fields.map(|field| store.documents.average_length(field));
        let divisors = averages.map(|average| if average > 0.0 { average } else { 1.0 }).collect();
        Reader { store, filter, divisors, positions: Vec::new() }
    }
}

impl Tokenizers for Reader<'_> {
    type Error = Error;

    fn tokens(&mut self, _: usize, text: &str) -> Result<Vec<Token>, Error> {
        Ok(tokenizer::tokens(text))
    }
}

/// A term whose last document was removed is not reported.
impl Vocabulary for Reader<'_> {
    type Key = TermId;

    fn search(
        &mut self,
        lookup: Lookup<'_>,
        found: &mut dyn FnMut(&str, Distance, TermId),
    ) -> Result<(), Error> {
        self.store.terms.search(lookup, |term, distance, id| {
            if self.store.postings.has_documents(id) {
                found(term, distance, id);
            }
        })?;
        Ok(())
    }

    fn get(&mut self, _: usize, term: &str) -> Result<Vec<TermId>, Error> {
        let id = self.store.terms.id(term).filter(|&id| self.store.postings.has_documents(id));
        Ok(Vec::from_iter(id))
    }

    fn scan_terms(
        &mut self,
        _: usize,
        word: &str,
        visit: &mut dyn FnMut(&str),
    ) -> Result<(), Error> {
        self.store.terms.text().scan(word, visit);
        Ok(())
    }
}

impl Postings for Reader<'_> {
    fn read(&mut self, _: &str, &term: &TermId, lists: &mut Lists) -> Result<(), Error> {
        self.store.postings.read(term, lists);
        Ok(())
    }

    fn positions(
        &mut self,
        _: &str,
        &term: &TermId,
        zone: Zone,
        docs: &[Doc],
        found: &mut dyn FnMut(&[u32]),
    ) -> Result<(), Error> {
        for &doc in docs {
            self.positions.clear();
            let groups = self.store.documents.terms(doc, zone.field).chunks(GROUP);
            for (group, first) in groups.zip((0..).step_by(GROUP)) {
                if group.iter().fold(false, |is_there, &other| is_there | (other == term)) {
                    let places = group.iter().zip(first..).filter(|&(&other, _)| other == term);
                    self.positions.extend(places.map(|(_, position): (_, u32)| position));
                }
            }
            found(&self.positions);
        }
        Ok(())
    }

    #[inline(always)]
    fn relative_length(&mut self, field: usize, doc: Doc) -> Result<f32, Error> {
        Ok(self.store.documents.length(doc, field) as f32 / self.divisors[field])
    }

    fn average_length(&mut self, field: usize) -> Result<Option<f32>, Error> {
        Ok(Some(self.store.documents.average_length(field)))
    }

    fn total_documents(&mut self) -> Result<u64, Error> {
        Ok(self.store.documents.len() as u64)
    }

    /// Removed documents are in no list that was read, so only the filter is left.
    #[inline(always)]
    fn is_excluded(&self, doc: Doc) -> bool {
        self.filter.is_some_and(|accepts| !accepts(&self.store.documents.get(doc).id))
    }
}
