//! The command's readers of Hunspell dictionaries, of barcode files, and of files to join.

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

/// A byte for the options, and then a file to join.
pub fn csv(data: &[u8]) {
    let [choice, bytes @ ..] = data else { return };
    let on = [&["name"][..], &[], &["2"], &["1", "name"]][usize::from(choice / 16) % 4];
    let (file, on) = (stored(bytes), on.iter().map(|&name| name.into()).collect::<Vec<_>>());
    if let Ok(table) = Source::open(file.path()).and_then(|s| s.table(&on, chosen_options(*choice)))
    {
        let lines: Vec<_> = (0..table.len()).map(|row| table.line(row)).collect();
        assert!(lines.is_sorted_by(|a, b| a < b) && lines.last() <= Some(&line_count(bytes)));
        assert_eq!(table.titles.iter().collect::<HashSet<_>>().len(), table.titles.len());
        for row in 0..table.len() {
            let is_from_a_cell = |word| table.cells(row).any(|cell| cell.contains(word));
            assert!(on.is_empty() || table.key(row).split(' ').all(is_from_a_cell));
        }
    }
}
