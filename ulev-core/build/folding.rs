//! Expands `folding.txt` into the two-level tables of `src/text/fold.rs`.
//!
//! The table is committed, and not derived from a crate of Unicode data, so that no update of a
//! dependency can change a distance.

use std::collections::BTreeMap;

/// The code points in a block of the table. Those of one block differ only in their last UTF-8
/// byte.
const BLOCK: u32 = 64;
/// No flag changes this code point or any later one, so the tables end here.
const END: u32 = 0x3_0000;
/// The entry of a character that stays as it is.
const UNCHANGED: u32 = 0;
/// The low byte of an entry that refers to a text. No UTF-8 character starts with it.
const TEXT_TAG: u8 = 0xff;

/// The folded form of each character that folding changes.
type Mapping = BTreeMap<char, String>;

/// The Rust source of the tables.
pub fn source() -> String {
    let [case, accents, rest] = ["nocase", "noaccent", "fold"].map(read_section);
    // `nocase` and `noaccent` together strip the accents, and then fold the case of what is left.
    let mut both = case.clone();
    for (&c, bare) in &accents {
        let small = |part: char| case.get(&part).cloned().unwrap_or(part.into());
        both.insert(c, bare.chars().map(small).collect());
    }
    let mut full = both.clone();
    full.extend(rest);

    // Equal blocks are stored once. The four indexes are in the order of `Fold::number`.
    let mut blocks = vec![[UNCHANGED; BLOCK as usize]];
    let mut texts = String::new();
    let indexes = [case, accents, both, full].map(|mapping| {
        assert!(mapping.keys().all(|&c| u32::from(c) < END));
        let index = (0..END / BLOCK).map(|number| {
            let block = std::array::from_fn(|low| {
                let c = char::from_u32(number * BLOCK + low as u32);
                c.and_then(|c| mapping.get(&c)).map_or(UNCHANGED, |text| entry(text, &mut texts))
            });
            let id = blocks.iter().position(|known| *known == block).unwrap_or_else(|| {
                blocks.push(block);
                blocks.len() - 1
            });
            u16::try_from(id).expect("there are a few hundred distinct blocks")
        });
        index.collect::<Vec<u16>>()
    });
    format!(
        "const UNCHANGED: u32 = {UNCHANGED};
         const TEXT_TAG: u8 = {TEXT_TAG};
         const BLOCK_LEN: usize = {BLOCK};
         static INDEXES: [[u16; {}]; 4] = {indexes:?};
         static BLOCKS: [[u32; {BLOCK}]; {}] = {blocks:?};
         static TEXTS: &[u8] = &{:?};",
        END / BLOCK,
        blocks.len(),
        texts.as_bytes(),
    )
}

/// The table entry of a character that folds to `text`.
///
/// A single character is stored as its UTF-8, with the first byte lowest. Any other text is stored
/// in `texts`, and the entry holds, from the low end: the tag, the length, and two bytes of offset.
fn entry(text: &str, texts: &mut String) -> u32 {
    if text.chars().count() == 1 {
        return text.bytes().rev().fold(0, |packed, byte| packed << 8 | u32::from(byte));
    }
    let start = texts.find(text).unwrap_or_else(|| {
        texts.push_str(text);
        texts.len() - text.len()
    });
    let [low, high] = u16::try_from(start).expect("the texts fit 64 KiB").to_le_bytes();
    u32::from_le_bytes([TEXT_TAG, text.len() as u8, low, high])
}

/// Reads the entries of one flag. The header of the file describes their format.
fn read_section(flag: &str) -> Mapping {
    let heading = format!("[{flag}]");
    let lines = include_str!("folding.txt").lines().skip_while(|line| *line != heading).skip(1);
    let code = |hex: &str| u32::from_str_radix(hex, 16).expect("a code point is hexadecimal");
    let character = |code: u32| char::from_u32(code).expect("a code point is a character");

    let mut mapping = Mapping::new();
    for entry in lines.take_while(|line| !line.is_empty()).flat_map(str::split_whitespace) {
        let (range, target) = entry.split_once('=').expect("an entry has an equals sign");
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        let (target, step) = target.strip_suffix('+').map_or((target, 0), |start| (start, 1));
        for (offset, source) in (0..).zip(code(first)..=code(last)) {
            let parts = target.split_terminator(',').map(|part| code(part) + offset * step);
            mapping.insert(character(source), parts.map(character).collect());
        }
    }
    mapping
}
