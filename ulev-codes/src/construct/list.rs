//! A set from a list of its codes.

use crate::store::{Node, Run, Store, Symbol};
use crate::{Error, Result, Set, Table};

impl Table {
    /// The set of these codes, which may come in any order and repeat.
    ///
    /// # Errors
    ///
    /// If a code has another length or a character that the alphabet lacks, `length` is over
    /// [`MAX_LENGTH`](crate::MAX_LENGTH), or the node limit is exceeded.
    pub fn list(
        &mut self,
        length: usize,
        codes: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Set> {
        Error::check_length(length)?;
        let encoded = codes.into_iter().map(|code| self.alphabet.encode(code.as_ref(), length));
        let strings = encoded.collect::<Result<_>>()?;
        self.compute(length, |store| from_strings(store, strings, length))
    }
}

/// The language of strings that each have `length` symbols.
pub(crate) fn from_strings(
    store: &mut Store,
    mut strings: Vec<Vec<Symbol>>,
    length: usize,
) -> Result<Node> {
    strings.sort_unstable();
    suffixes(store, &strings, length)
}

/// The language of the last `height` symbols of `strings`, which are sorted and are equal up to
/// those symbols.
fn suffixes(store: &mut Store, mut strings: &[Vec<Symbol>], height: usize) -> Result<Node> {
    if height == 0 {
        return Ok(if strings.is_empty() { Node::NONE } else { Node::ALL });
    }
    let head = |string: &Vec<Symbol>| string[string.len() - height];
    store.build(height, |store, start| match strings.first().map_or(store.alphabet_size, head) {
        end if end > start => Ok(Run { end, child: Node::NONE }),
        _ => {
            let group;
            (group, strings) = strings.split_at(strings.partition_point(|s| head(s) == start));
            Ok(Run { end: start + 1, child: suffixes(store, group, height - 1)? })
        }
    })
}
