//! The documents of an index: their ids, their texts, and their terms in order.
//!
//! Positions are not stored. A term's positions are its places among the terms of the field, which
//! takes half the memory, and a search asks for those of few documents.

use std::fmt;
use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::terms::TermId;
use crate::engine::Doc;

/// What an application calls a document. The integer 7 and the text `"7"` are different ids.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Id {
    /// An integer, such as a row's number.
    Integer(i64),
    /// A text, such as a path.
    Text(Box<str>),
}

impl Id {
    /// The bytes of its text.
    pub(super) fn text_len(&self) -> usize {
        match self {
            Id::Integer(_) => 0,
            Id::Text(text) => text.len(),
        }
    }
}

impl From<i64> for Id {
    fn from(integer: i64) -> Id {
        Id::Integer(integer)
    }
}

impl From<&str> for Id {
    fn from(text: &str) -> Id {
        Id::Text(text.into())
    }
}

impl From<String> for Id {
    fn from(text: String) -> Id {
        Id::Text(text.into())
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Id::Integer(integer) => integer.fmt(f),
            Id::Text(text) => text.fmt(f),
        }
    }
}

/// Where a field ends in the text and in the terms of its document.
#[derive(Clone, Copy)]
pub(super) struct FieldEnd {
    pub text: u32,
    pub terms: u32,
}

/// One document, with its fields one after the other. A removed one is left empty.
#[derive(Clone)]
pub(super) struct Document {
    pub id: Id,
    pub text: Box<str>,
    pub terms: Box<[TermId]>,
}

impl Document {
    /// The bytes that count towards the limit of an index.
    pub fn text_len(&self) -> usize {
        self.id.text_len() + self.text.len()
    }
}

#[derive(Clone)]
pub(super) struct Documents {
    /// The documents by number, those that were removed included.
    all: Vec<Document>,
    /// For each document, the end of each field in its text.
    text_ends: Vec<u32>,
    /// The same in its terms. Ranking reads these for every candidate, so they are kept dense.
    term_ends: Vec<u32>,
    /// The live documents.
    by_id: HashTable<Doc>,
    hasher: DefaultHashBuilder,
    /// For each field, its tokens in all live documents.
    total_tokens: Vec<u64>,
    /// The sum of [`Document::text_len`] over the live documents.
    text_len: usize,
}

impl Documents {
    pub fn new(fields: usize) -> Documents {
        Documents {
            all: Vec::new(),
            text_ends: Vec::new(),
            term_ends: Vec::new(),
            by_id: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            total_tokens: vec![0; fields],
            text_len: 0,
        }
    }

    /// The number of live documents.
    pub fn len(&self) -> usize {
        self.by_id.len()
    }

    #[inline(always)]
    pub fn fields(&self) -> usize {
        self.total_tokens.len()
    }

    pub fn text_len(&self) -> usize {
        self.text_len
    }

    /// The number that the next document gets.
    pub fn next_doc(&self) -> Doc {
        self.all.len() as Doc
    }

    /// The live documents, in the order in which they were added.
    pub fn live(&self) -> Vec<Doc> {
        (0..self.next_doc()).filter(|&doc| self.find(&self.get(doc).id) == Some(doc)).collect()
    }

    pub fn find(&self, id: &Id) -> Option<Doc> {
        self.by_id.find(self.hasher.hash_one(id), |&doc| self.get(doc).id == *id).copied()
    }

    #[inline]
    pub fn get(&self, doc: Doc) -> &Document {
        &self.all[doc as usize]
    }

    pub fn text(&self, doc: Doc, field: usize) -> &str {
        &self.get(doc).text[self.bounds(&self.text_ends, doc, field)]
    }

    #[inline(always)]
    pub fn terms(&self, doc: Doc, field: usize) -> &[TermId] {
        &self.get(doc).terms[self.bounds(&self.term_ends, doc, field)]
    }

    /// The number of tokens in a field.
    #[inline(always)]
    pub fn length(&self, doc: Doc, field: usize) -> u32 {
        let Range { start, end } = self.bounds(&self.term_ends, doc, field);
        (end - start) as u32
    }

    pub fn average_length(&self, field: usize) -> f32 {
        self.total_tokens[field] as f32 / self.len().max(1) as f32
    }

    /// Appends a document whose id no live document has.
    pub fn push(&mut self, document: Document, ends: &[FieldEnd]) {
        debug_assert!(self.find(&document.id).is_none() && ends.len() == self.fields());
        let doc = self.next_doc();
        self.text_len += document.text_len();
        self.all.push(document);
        self.text_ends.extend(ends.iter().map(|end| end.text));
        self.term_ends.extend(ends.iter().map(|end| end.terms));
        for field in 0..self.fields() {
            self.total_tokens[field] += u64::from(self.length(doc, field));
        }
        let hash_of = |&doc: &Doc| self.hasher.hash_one(&self.all[doc as usize].id);
        self.by_id.insert_unique(hash_of(&doc), doc, hash_of);
    }

    /// Removes a live document, and frees its text and terms.
    pub fn remove(&mut self, doc: Doc) {
        for field in 0..self.fields() {
            self.total_tokens[field] -= u64::from(self.length(doc, field));
        }
        let empty = Document { id: Id::Integer(0), text: Box::default(), terms: Box::default() };
        let document = std::mem::replace(&mut self.all[doc as usize], empty);
        self.text_len -= document.text_len();
        if let Ok(entry) =
            self.by_id.find_entry(self.hasher.hash_one(&document.id), |&it| it == doc)
        {
            entry.remove();
        }
    }

    #[inline(always)]
    fn bounds(&self, ends: &[u32], doc: Doc, field: usize) -> Range<usize> {
        let at = doc as usize * self.fields() + field;
        let start = if field == 0 { 0 } else { ends[at - 1] };
        start as usize..ends[at] as usize
    }
}
