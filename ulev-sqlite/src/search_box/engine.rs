//! An FTS5 table's terms and postings, as `ulev-repair` asks for them.

use ulev_core::Distance;
use ulev_repair::engine::{Doc, Lists, Lookup, Postings, Token, Tokenizers, Vocabulary, Zone};

use crate::error::{Error, Result};
use crate::fts5::{Reader, TermKey, TermQuery};

impl Tokenizers for Reader<'_> {
    type Error = Error;

    fn tokens(&mut self, _: usize, text: &str) -> Result<Vec<Token>> {
        self.offer_interrupt()?;
        let mut next_position = 0;
        let tokens = self.table.tokens(text.as_bytes())?.into_iter().filter_map(|token| {
            next_position += u32::from(!token.is_synonym);
            let term = String::from_utf8(token.term).ok()?;
            let mut converted = Token::new(term, token.span, next_position.saturating_sub(1));
            converted.is_synonym = token.is_synonym;
            Some(converted)
        });
        Ok(tokens.collect())
    }
}

impl Vocabulary for Reader<'_> {
    type Key = TermKey;

    fn search(
        &mut self,
        lookup: Lookup<'_>,
        found: &mut dyn FnMut(&str, Distance, TermKey),
    ) -> Result<()> {
        let query = TermQuery::new(lookup.typed.as_bytes(), lookup.bound, lookup.metric)?;
        // Nobody can have meant a term that is not text.
        let is_wanted = |term: &[u8], distance| {
            str::from_utf8(term).is_ok_and(|term| lookup.is_wanted(term, distance))
        };
        self.terms_near(
            &query.with_exact_start(lookup.exact_start),
            is_wanted,
            |term, distance, key| {
                if let Ok(term) = str::from_utf8(term) {
                    found(term, distance, key);
                }
            },
        )
    }

    fn get(&mut self, _: usize, term: &str) -> Result<Vec<TermKey>> {
        Ok(self.key_of(term.as_bytes())?.into_iter().collect())
    }

    fn scan_terms(&mut self, _: usize, _: &str, visit: &mut dyn FnMut(&str)) -> Result<()> {
        self.all_terms(visit)
    }
}

impl Postings for Reader<'_> {
    fn read(&mut self, term: &str, key: &TermKey, lists: &mut Lists) -> Result<()> {
        let mut postings = 0;
        for list in self.lists(term.as_bytes(), *key)? {
            lists.start(Zone { field: list.field, path: 0 });
            lists.extend(list.docs, list.frequencies);
            postings += list.docs.len();
        }
        self.offer_interrupt_after(postings)
    }

    fn positions(
        &mut self,
        term: &str,
        key: &TermKey,
        zone: Zone,
        docs: &[Doc],
        found: &mut dyn FnMut(&[u32]),
    ) -> Result<()> {
        let list = self.lists(term.as_bytes(), *key)?.find(|list| list.field == zone.field);
        list.unwrap_or_default().positions(docs).for_each(found);
        Ok(())
    }

    #[inline]
    fn relative_length(&mut self, field: usize, doc: Doc) -> Result<f32> {
        self.length_of(doc, field)
    }

    fn average_length(&mut self, field: usize) -> Result<Option<f32>> {
        Ok(self.average_of(field))
    }

    fn total_documents(&mut self) -> Result<u64> {
        Ok(self.row_count())
    }

    #[inline]
    fn check_interrupt(&mut self) -> Result<()> {
        self.offer_interrupt()
    }

    #[inline]
    fn id(&self, doc: Doc) -> i64 {
        self.rowid(doc)
    }
}
