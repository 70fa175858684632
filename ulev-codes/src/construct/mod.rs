//! The ways to make a set from something else.

mod list;
mod nfa;
mod pattern;
mod template;
mod unfold;

pub(crate) use list::from_strings;
pub use nfa::Nfa;
pub(crate) use unfold::{Machine, unfold};
