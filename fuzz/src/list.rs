//! The command's reader of word lists: a byte for the options, and then the file.

use std::io::Write;
use std::sync::LazyLock;

use clap::Parser;
use tempfile::NamedTempFile;

use crate::input::{Lines, ReadOptions, Source};

#[derive(Parser)]
struct Flags {
    #[command(flatten)]
    options: ReadOptions,
}

static OPTIONS: LazyLock<[ReadOptions; 16]> = LazyLock::new(|| {
    [
        "",
        "--separator none",
        "--separator space",
        "--separator tab",
        "--separator comma",
        "--separator semicolon --skip 0",
        "--skip 1",
        "--columns 1",
        "--columns 2,1",
        "--columns 3,1,2",
        "--separator space --columns 2,1",
        "--encoding utf-8",
        "--encoding utf-16be",
        "--encoding windows-1251",
        "--encoding shift_jis",
        "--encoding iso-2022-jp",
    ]
    .map(|flags| Flags::parse_from(["ulev"].into_iter().chain(flags.split_whitespace())).options)
});

pub fn chosen_options(choice: u8) -> &'static ReadOptions {
    &OPTIONS[usize::from(choice) % OPTIONS.len()]
}

pub fn stored(bytes: &[u8]) -> NamedTempFile {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(bytes).unwrap();
    file
}

/// The most lines that a file can have. Those of a gzip file cannot be counted from outside.
pub fn line_count(bytes: &[u8]) -> usize {
    match bytes {
        [0x1f, 0x8b, ..] => usize::MAX,
        _ => 1 + bytes.iter().filter(|byte| b"\r\n".contains(byte)).count(),
    }
}

pub fn check(data: &[u8]) {
    let [choice, bytes @ ..] = data else { return };
    let options = chosen_options(*choice);
    let _ = Lines::beside_a_file(bytes, options).rest();

    let (file, lines) = (stored(bytes), line_count(bytes));
    let open = || Source::open(file.path());
    if let Ok(list) = open().and_then(|source| source.words(options)) {
        assert!(list.entries().is_sorted_by(|a, b| a.line < b.line));
        assert!(list.entries().all(|entry| (1..=lines).contains(&entry.line)));
    }
    if let Ok(pairs) = open().and_then(|source| source.pairs(options)) {
        for (typed, meant) in pairs.iter() {
            assert_eq!((typed.line, typed.count), (meant.line, meant.count));
            assert!(!typed.text.is_empty() && !meant.text.is_empty());
        }
    }
}

/// Takes the place of the command's module, and prints nothing.
pub mod output {
    pub use crate::printing::Escaped;

    /// No text of a file may reach a terminal as a control character.
    pub fn tell(_kind: &str, message: impl std::fmt::Display) {
        assert!(!message.to_string().contains(char::is_control));
    }
}

/// Takes the place of the command's module, and draws nothing.
pub mod progress {
    pub struct Progress;

    impl Progress {
        pub fn new(_task: &str, _total: Option<u64>) -> Progress {
            Progress
        }

        pub fn wrap_read<R>(&self, reader: R) -> R {
            reader
        }
    }

    impl Drop for Progress {
        fn drop(&mut self) {}
    }
}
