//! The terms, postings and documents of an index, changed together.

use super::Error;
use super::documents::{Document, Documents, FieldEnd, Id};
use super::postings::{DOC_LIMIT, FieldNumber, PostingLists};
use super::terms::{TermId, Terms};
use super::tokenizer;
use crate::engine::Doc;

/// The store is built anew when what was removed weighs more than the live documents divided by
/// this. So a removal costs, amortized, as much as adding this many documents.
const LIVE_PER_REMOVED: usize = 2;

/// So little garbage is never worth a rebuild.
const HARMLESS_GARBAGE: usize = 1 << 12;

#[derive(Clone)]
pub(super) struct Store {
    pub terms: Terms,
    pub postings: PostingLists,
    pub documents: Documents,
    /// The weight of the documents that were removed: one for each, and one for each byte.
    garbage: usize,
}

/// The buffers that adding a document needs.
#[derive(Default)]
pub(super) struct Scratch {
    term: String,
    terms: Vec<TermId>,
    ends: Vec<FieldEnd>,
}

impl Store {
    pub fn new(fields: usize) -> Store {
        Store {
            terms: Terms::default(),
            postings: PostingLists::default(),
            documents: Documents::new(fields),
            garbage: 0,
        }
    }

    /// Adds a document, in place of any that has its id. It has a text for each field, and is
    /// within the limits. Call [`Store::finish`] before the next search.
    pub fn add(&mut self, id: Id, texts: &[&str], scratch: &mut Scratch) {
        if let Some(doc) = self.documents.find(&id) {
            self.remove(doc);
        }
        if self.documents.next_doc() as usize == DOC_LIMIT {
            self.rebuild();
        }
        let doc = self.documents.next_doc();
        let mut text_len = 0;
        scratch.terms.clear();
        scratch.ends.clear();
        for (field, text) in texts.iter().enumerate() {
            for span in tokenizer::words(text) {
                let term = self.terms.intern(tokenizer::term(&text[span], &mut scratch.term));
                self.postings.add(term, field as FieldNumber, doc);
                scratch.terms.push(term);
            }
            text_len += text.len() as u32;
            scratch.ends.push(FieldEnd { text: text_len, terms: scratch.terms.len() as u32 });
        }
        let document =
            Document { id, text: texts.concat().into(), terms: scratch.terms[..].into() };
        self.documents.push(document, &scratch.ends);
    }

    /// Removes a live document. Call [`Store::finish`] before the next search.
    pub fn remove(&mut self, doc: Doc) {
        for field in 0..self.documents.fields() {
            for &term in self.documents.terms(doc, field) {
                self.postings.remove(term, field as FieldNumber, doc);
            }
        }
        self.garbage += 1 + self.documents.get(doc).text_len();
        self.documents.remove(doc);
        let live = self.documents.len() + self.documents.text_len();
        if self.garbage > HARMLESS_GARBAGE + live / LIVE_PER_REMOVED {
            self.rebuild();
        }
    }

    /// Does all the work that the changes so far have left, so that none falls to a search.
    pub fn finish(&mut self) -> Result<(), Error> {
        Ok(self.terms.update_lexicon()?)
    }

    /// Indexes the live documents again. That frees the numbers, postings and terms of the others.
    #[cold]
    fn rebuild(&mut self) {
        let fields = self.documents.fields();
        let mut old = std::mem::replace(self, Store::new(fields)).documents;
        let mut scratch = Scratch::default();
        for doc in old.live() {
            let texts: Vec<_> = (0..fields).map(|field| old.text(doc, field)).collect();
            self.add(old.get(doc).id.clone(), &texts, &mut scratch);
            old.remove(doc);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn replacing_a_document_again_and_again_takes_bounded_memory() {
        let mut store = Store::new(1);
        for round in 0..20_000 {
            store.add(Id::Integer(1), &[&format!("word{round}")], &mut Scratch::default());
        }
        assert!((store.documents.next_doc() as usize) < HARMLESS_GARBAGE);
        assert!(store.terms.text().as_str().len() < 2 * HARMLESS_GARBAGE);
    }
}
