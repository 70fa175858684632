//! Where the entries and counts of a file can be.

use super::fields::Records;
use super::notes::Notes;
use super::options::{ReadOptions, Separator};

/// What a file lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Words,
    Pairs,
}

impl Kind {
    /// The texts in an entry. A count may follow them.
    pub fn texts(self) -> usize {
        if self == Kind::Words { 1 } else { 2 }
    }
}

/// How a record becomes an entry.
pub enum Layout {
    /// The line as it stands.
    Literal,
    /// The line, without any quotes around it.
    Plain,
    /// A word, which may hold the separator, and then its count.
    Counted(Separator),
    /// A count and, after a space, the rest of the line.
    CountFirst,
    /// The columns of the texts, and then that of any count.
    Table(Separator, Vec<usize>),
}

/// The search for a layout.
pub struct Survey<'a, 'b> {
    /// What is left once titles and the header are taken off.
    pub records: Records<'a>,
    pub kind: Kind,
    pub options: &'b ReadOptions,
    pub notes: &'b mut Notes,
}
