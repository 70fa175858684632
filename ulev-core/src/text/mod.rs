//! From bytes to the characters that edits count.

mod fold;
mod symbol;

pub(crate) use fold::{Fold, Folded};
pub(crate) use symbol::{Decoded, Partial, Symbol};

/// The characters of a text, folded.
#[derive(Clone)]
pub(crate) struct Symbols<'a> {
    /// What is read next: the text, or the expansion of one of its characters, such as `ss`.
    rest: &'a [u8],
    /// While `rest` is an expansion, the text after the character that it stands for.
    resume: Option<&'a [u8]>,
    fold: Fold,
}

impl<'a> Symbols<'a> {
    #[inline]
    pub fn new(text: &'a [u8], fold: Fold) -> Self {
        Symbols { rest: text, resume: None, fold }
    }

    /// Reads past ignored accents, which belong to the character before them.
    #[inline]
    pub fn skip_ignored(&mut self) {
        let text = self.resume.as_mut().unwrap_or(&mut self.rest);
        while self.fold.includes(Fold::ACCENTS)
            && let Some((symbol, rest)) = Symbol::split_first(text)
            && let Folded::Text([]) = self.fold.apply(symbol)
        {
            *text = rest;
        }
    }

    /// The number of bytes not read yet. A character counts as read once its expansion has begun.
    #[inline]
    pub fn unread(&self) -> usize {
        self.resume.unwrap_or(self.rest).len()
    }
}

impl Iterator for Symbols<'_> {
    type Item = Symbol;

    #[inline(always)]
    fn next(&mut self) -> Option<Symbol> {
        loop {
            let Some((symbol, rest)) = Symbol::split_first(self.rest) else {
                self.rest = self.resume.take()?;
                continue;
            };
            self.rest = rest;
            match self.fold.apply(symbol) {
                Folded::One(folded) => return Some(folded),
                Folded::Text(expansion) => {
                    debug_assert!(self.resume.is_none(), "an expansion is already folded");
                    (self.rest, self.resume) = (expansion, Some(rest));
                }
            }
        }
    }
}
