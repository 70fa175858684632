//! The sets of unit-cost edits.

/// Which edits cost one (χ in Mitankin's notation).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Edits {
    /// Insert, delete or substitute a character (ε).
    #[default]
    Levenshtein,
    /// Also swap two neighbours (t). No character is edited twice.
    Transposition,
    /// Also replace any two characters by one, or one by two (ms).
    MergeSplit,
    /// Only substitute a character, so that both texts have one length. It is not in the thesis.
    Hamming,
}
