//! The command's readers of Hunspell dictionaries and of barcode files.

use std::collections::HashSet;
use std::fs;

use tempfile::TempDir;

use crate::input::{Codes, ReadOptions, Source};
use crate::list::{chosen_options, line_count, stored};

/// What stands between the `.aff` file and the `.dic` file in an input.
const DIVIDER: &[u8] = b"\n=====\n";

pub fn hunspell(data: &[u8]) {
    let Some(at) = data.windows(DIVIDER.len()).position(|bytes| bytes == DIVIDER) else { return };
    let folder = TempDir::new().unwrap();
    let dictionary = folder.path().join("words.dic");
    fs::write(dictionary.with_extension("aff"), &data[..at]).unwrap();
    fs::write(&dictionary, &data[at + DIVIDER.len()..]).unwrap();
    if let Ok(list) = Source::open(&dictionary).and_then(|s| s.words(&ReadOptions::default())) {
        let mut seen = HashSet::new();
        assert!(list.entries().all(|entry| !entry.text.is_empty() && seen.insert(entry.text)));
    }
}

/// A byte for the options, and then the file.
pub fn barcodes(data: &[u8]) {
    let [choice, bytes @ ..] = data else { return };
    let (file, names) = (stored(bytes), (*choice >= 128).then_some(0));
    let codes = Source::open(file.path()).and_then(|s| s.codes(chosen_options(*choice), names));
    if let Ok(Codes::Samples(found)) = codes {
        assert!(found.samples.is_sorted_by(|a, b| a.line < b.line));
        assert!(found.samples.iter().all(|sample| (1..=line_count(bytes)).contains(&sample.line)));
        // Only a sample sheet may leave an index out.
        assert!(found.is_sheet || found.samples.iter().all(|sample| !sample.code.is_empty()));
    }
}
