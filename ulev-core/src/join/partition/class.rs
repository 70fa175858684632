//! The texts of one length, as a table of codes.

use std::sync::OnceLock;

use super::Encoding;
use super::buckets::{Buckets, Group};
use crate::join::list::{List, TextId};
use crate::join::rounds::Texts;

/// The padding before the first text of a plane and after the last. It lets a vector load reach
/// this far outside a text without leaving the plane.
pub(super) const MARGIN: usize = 128;

/// The number of a text within its class.
pub(super) type Member = u32;

/// The texts of one length. Their codes have a fixed width, so no table of offsets is needed.
pub(super) struct Class {
    /// The characters in each text.
    pub length: usize,
    /// The text of each member, in rising order.
    pub ids: Vec<TextId>,
    /// Plane p holds byte p of every code: a margin, the members one after another, and a margin.
    pub planes: Vec<Vec<u8>>,
    /// All members as a single bucket.
    all_members: Buckets,
}

/// A class that is built when a worker first needs it.
pub(super) struct LazyClass<'a> {
    list: &'a List,
    pub length: usize,
    pub ids: Vec<TextId>,
    class: OnceLock<Class>,
}

impl<'a> LazyClass<'a> {
    /// The classes of some texts, shortest first.
    pub fn all(Texts { list, ids }: Texts<'a>) -> Vec<Self> {
        let mut by_length = vec![Vec::new(); list.longest() + 1];
        ids.iter().for_each(|&id| by_length[list.length(id)].push(id));
        let present = by_length.into_iter().enumerate().filter(|(_, ids)| !ids.is_empty());
        present
            .map(|(length, ids)| LazyClass { list, length, ids, class: OnceLock::new() })
            .collect()
    }

    pub fn get(&self, encoding: &Encoding) -> &Class {
        self.class.get_or_init(|| {
            let size = 2 * MARGIN + self.ids.len() * self.length;
            let mut planes: Vec<_> =
                (0..encoding.planes).map(|_| Vec::with_capacity(size)).collect();
            planes.iter_mut().for_each(|plane| plane.resize(MARGIN, 0));
            let texts = self.list.texts_with_lookahead(&self.ids);
            let all_members = Buckets::single(texts.map(|text| encoding.append(text, &mut planes)));
            planes.iter_mut().for_each(|plane| plane.resize(size, 0));
            Class { length: self.length, ids: self.ids.clone(), planes, all_members }
        })
    }
}

impl Class {
    pub fn all_members(&self) -> Group<'_> {
        self.all_members.group(0..self.ids.len())
    }

    /// Where a member starts in each plane.
    #[inline(always)]
    pub fn start(&self, member: Member) -> usize {
        MARGIN + member as usize * self.length
    }
}
