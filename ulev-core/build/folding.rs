//! Derives the two-level tables of `src/text/fold.rs` from the Unicode data.

use unicode_normalization::UnicodeNormalization;

/// The characters of one block differ only in their last UTF-8 byte.
const BLOCK: u32 = 64;
/// No character from here on has a case or an accent.
const END: u32 = 0x2_0000;
const UNCHANGED: u32 = 0;
const DROPPED: u32 = u32::MAX;

type Folding = fn(char) -> Option<char>;

pub fn source() -> String {
    let foldings: [Folding; 3] =
        [|c| Some(fold_case(c)), strip_accents, |c| strip_accents(c).map(fold_case)];
    let mut blocks = vec![[UNCHANGED; BLOCK as usize]];
    let indexes = foldings.map(|fold| {
        let index = (0..END / BLOCK).map(|number| {
            let block = std::array::from_fn(|low| entry(number * BLOCK + low as u32, fold));
            let id = blocks.iter().position(|known| *known == block).unwrap_or_else(|| {
                blocks.push(block);
                blocks.len() - 1
            });
            u8::try_from(id).expect("few blocks")
        });
        index.collect::<Vec<u8>>()
    });
    let values =
        indexes.iter().flatten().map(|&id| id.into()).chain(blocks.iter().flatten().copied());
    let fingerprint =
        values.fold(0x811c_9dc5, |hash: u32, value: u32| (hash ^ value).wrapping_mul(0x0100_0193));
    format!(
        "/// Changes when the tables do, as with a new version of Unicode.
         #[cfg(feature = \"save\")]
         pub(crate) const FINGERPRINT: u32 = {fingerprint};
         const UNCHANGED: u32 = {UNCHANGED};
         const DROPPED: u32 = {DROPPED};
         static INDEXES: [[u8; {}]; 3] = {indexes:?};
         static BLOCKS: [[u32; {BLOCK}]; {}] = {blocks:?};",
        END / BLOCK,
        blocks.len()
    )
}

/// What `code` folds to, as UTF-8 with the first byte lowest.
fn entry(code: u32, fold: Folding) -> u32 {
    let Some(original) = char::from_u32(code) else { return UNCHANGED };
    match fold(original) {
        None => DROPPED,
        Some(folded) if folded == original => UNCHANGED,
        Some(folded) => {
            let mut bytes = [0; 4];
            folded.encode_utf8(&mut bytes);
            u32::from_le_bytes(bytes)
        }
    }
}

fn fold_case(c: char) -> char {
    unicode_case_mapping::case_folded(c).and_then(|code| char::from_u32(code.get())).unwrap_or(c)
}

fn strip_accents(c: char) -> Option<char> {
    let is_accent = |c: &char| ('\u{300}'..='\u{36f}').contains(c);
    let (accents, rest): (Vec<char>, Vec<char>) = [c].into_iter().nfd().partition(is_accent);
    if accents.is_empty() {
        return Some(c);
    }
    assert!(rest.len() <= 1, "{c:?} is more than one character without its accents");
    rest.first().copied()
}
