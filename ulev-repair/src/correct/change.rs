//! What a corrector changes in a text, for users.

use std::ops::Range;

use ulev_core::Distance;

use crate::RepairKind;

/// One replacement in a text. The changes of a text never overlap.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// The bytes of the text to replace.
    pub span: Range<usize>,
    /// What replaces them, with the capitals of what was typed.
    pub text: String,
    /// [`Typo`](RepairKind::Typo), [`Split`](RepairKind::Split) or [`Join`](RepairKind::Join). A
    /// split or a join may also mend a typo.
    pub kind: RepairKind,
    /// The cost of the mistakes that it assumes, and of the rarity of its words. A reading that
    /// costs 1 less is about e times as likely.
    pub cost: Distance,
    /// Up to four other replacements for the same bytes, likeliest first. Each costs at least as
    /// much as the change, and at most 10 more.
    pub alternatives: Vec<Alternative>,
}

impl Change {
    /// Applies changes to `text`, such as those that a user has accepted.
    ///
    /// The changes must be in the order of the text. One that is not, or that does not fit the
    /// text, is left out.
    ///
    /// ```
    /// # use ulev_repair::{Change, Corrector};
    /// let lexicon = ulev_core::Lexicon::new(["hello", "world"])?;
    /// let text = "helo wrold";
    /// let changes: Vec<_> = Corrector::new(&lexicon)?.changes(text).collect::<Result<_, _>>()?;
    /// assert_eq!(Change::apply(&changes[1..], text), "helo world");
    /// # Ok::<(), ulev_repair::Error>(())
    /// ```
    pub fn apply(changes: &[Change], text: &str) -> String {
        let mut corrected = String::with_capacity(text.len());
        let mut copied = 0;
        for change in changes.iter().filter(|change| text.get(change.span.clone()).is_some()) {
            if let Some(before) = text.get(copied..change.span.start) {
                corrected.extend([before, &change.text]);
                copied = change.span.end;
            }
        }
        corrected + &text[copied..]
    }
}

/// A replacement that is less likely than the one in a [`Change`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Alternative {
    /// What would replace the bytes of the change.
    pub text: String,
    /// Its cost, on the scale of the change's.
    pub cost: Distance,
}
