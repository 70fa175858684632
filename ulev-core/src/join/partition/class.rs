//! The texts of one length, as a table with one byte for each character.

use super::Alphabet;
use super::buckets::{Buckets, Group};
use crate::join::list::TextId;
use crate::join::rounds::Texts;

/// Unused bytes before the first text and after the last, so that a wide load that starts up to
/// this many bytes outside of a text, or ends there, stays within the table.
pub(super) const MARGIN: usize = 128;

/// The number of a text within its class.
pub(super) type Member = u32;

pub(super) struct Class {
    /// The characters in each text.
    pub length: usize,
    /// The text of each member, in rising order.
    pub ids: Vec<TextId>,
    /// The codes of the members one after another, between two margins.
    pub codes: Vec<u8>,
    /// All members as a single bucket.
    everyone: Buckets,
}

impl Class {
    /// The classes of some texts, shortest first.
    pub fn all(texts: Texts<'_>, alphabet: &Alphabet) -> Vec<Class> {
        let mut by_length = vec![Vec::new(); texts.list.longest() + 1];
        texts.ids.iter().for_each(|&id| by_length[texts.list.length(id)].push(id));
        let class = |(length, ids): (usize, Vec<TextId>)| {
            let mut codes = vec![0; 2 * MARGIN + ids.len() * length];
            let signatures = ids.iter().enumerate().map(|(member, &id)| {
                let codes = &mut codes[MARGIN + member * length..][..length];
                alphabet.encode(texts.list.text(id), codes);
                alphabet.signature(codes)
            });
            let everyone = Buckets::single(signatures);
            Class { length, ids, codes, everyone }
        };
        by_length.into_iter().enumerate().filter(|(_, ids)| !ids.is_empty()).map(class).collect()
    }

    pub fn everyone(&self) -> Group<'_> {
        self.everyone.group(0..self.ids.len())
    }

    /// Where a member starts in `codes`.
    #[inline(always)]
    pub fn start(&self, member: Member) -> usize {
        MARGIN + member as usize * self.length
    }

    #[inline(always)]
    pub fn text(&self, member: Member) -> &[u8] {
        &self.codes[self.start(member)..][..self.length]
    }
}
