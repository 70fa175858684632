use std::io::Read;

use clap::Parser;
use fastrand::Rng;

use super::layout::Kind;
use super::notes::Note;
use super::{Lines, List, ReadOptions};

#[derive(Parser)]
struct Flags {
    #[command(flatten)]
    options: ReadOptions,
}

fn read(source: impl Read, kind: Kind, flags: &str) -> Result<(List, Vec<Note>), String> {
    let options = Flags::parse_from(["ulev"].into_iter().chain(flags.split_whitespace())).options;
    let mut lines = Lines::new(source, &options);
    let list = lines.rest().and_then(|text| List::read(&text, kind, &options, &mut lines.notes));
    let list = list.map_err(|error| error.to_string())?;
    Ok((list, lines.notes.0))
}

/// The entries as `text=count`, without a count of 1, and then the line of each note as `?line`.
fn summary(source: impl Read, kind: Kind, flags: &str) -> String {
    let (list, notes) = read(source, kind, flags).unwrap_or_else(|error| panic!("{error}"));
    let entries = list.entries().map(|entry| match entry.count {
        1 => entry.text.to_owned(),
        count => format!("{}={count}", entry.text),
    });
    entries.chain(notes.iter().map(|note| format!("?{}", note.line))).collect::<Vec<_>>().join("|")
}

fn words(file: impl AsRef<[u8]>, flags: &str) -> String {
    summary(file.as_ref(), Kind::Words, flags)
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

/// A pipe that delivers one byte at a time.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

#[test]
fn every_way_to_save_a_list_gives_the_same_entries() {
    let files = [
        "café 1200\nNew York 7\n",
        "\n  café   1200 \r\n\r\n\u{feff}New York 7",
        "cafe\u{301} 1,200\rNew York\t7\r",
        "word count\ncafé 1200\n\"New York\" 7\n",
        "café\t1200\t\n\tNew York\t\t7\n\t\n",
        "café,1200\nNew York, 7\n,\n",
        "café;1 200;\nNew York;7,0;\n",
        "\"café\",\"1,200\"\n\"New York\",\"7\"\n",
        "Word , Count\ncafé,1.2e3\nNew York,7.0\n",
        "sep=;\ncafé;1200\nNew York;7\n",
        "Begriff;Anzahl\ncafé;1200\nNew York;7\n",
        "frequency\tterm\n1200\tcafé\n7\tNew York\n",
    ];
    for file in files {
        let marked = format!("\u{feff}{file}");
        let little = utf16(&marked, u16::to_le_bytes);
        let big = utf16(&marked, u16::to_be_bytes);
        for bytes in [file.as_bytes(), marked.as_bytes(), &little, &big] {
            assert_eq!(words(bytes, ""), "café=1200|New York=7", "{file:?}");
            assert_eq!(summary(Trickle(bytes), Kind::Words, ""), "café=1200|New York=7");
        }
    }
}

#[test]
fn entries_stay_whole_and_guesses_are_noted() {
    let cases = [
        ("Route 66\nNew York\nParis\n", "", "Route 66|New York|Paris"),
        ("New York\nRoute 66\nApollo 11\n", "", "New York|Route 66|Apollo 11|?1"),
        ("New York\nRoute 66\nApollo 11\n", "--separator space", "New York|Route=66|Apollo=11|?1"),
        ("Route 66\nRoute 9\n", "", "Route=66|Route=9|?1"),
        ("Route 66\nRoute 9\n", "--separator none", "Route 66|Route 9"),
        ("AB 007\nCD 012\n", "", "AB 007|CD 012"),
        ("00501\n00544\n1.5\n", "", "00501|00544|1.5"),
        ("00501,3\n00544,4\n", "", "00501=3|00544=4"),
        (", 9\n\" 8\n; 7\nnan 6\n", "", ",=9|\"=8|;=7|nan=6"),
        ("\"a\nb\nc\"\n,\n", "", "\"a|b|c\"|,"),
        ("\"Paris, Texas\"\n\"6\"\" nail\"\nRome\n", "", "Paris, Texas|6\" nail|Rome"),
        ("\"Paris, Texas\"\n\"Rome, Ohio\"\n", "", "Paris, Texas|Rome, Ohio"),
        ("\"a\"\n", "--separator none", "\"a\""),
        ("Doe, Jo\nRoe, Al\n", "", "Doe, Jo|Roe, Al|?1"),
        ("Paris, Texas,5\nRome,6\n", "", "Paris, Texas=5|Rome=6|?1"),
        ("\"two\nlines\",5\nRome,6\n", "", "two\nlines=5|Rome=6|?1"),
        ("a,\nb,\nc,5\n", "", "a|b|c=5|?1"),
        ("a,\nb,\n", "", "a|b"),
        ("a\t5\nb\nc\t6\n", "", "a=5|b|c=6|?2"),
        ("a\nb\nc\t6\n", "", "a|b|c=6|?1"),
        ("word\nwork\n", "", "word|work|?1"),
        ("word\nwork\n", "--skip 1", "work"),
        ("word\nwork\n", "--skip 0", "word|work"),
        ("word,5\nwork,6\n", "", "word=5|work=6"),
        ("word,hits\nwork,6\n", "", "work=6|?1"),
        ("word,rank\nwork,6\n", "", "work|?1|?2"),
        ("Report\n\nid,word,count\n1,a,5\n2,,6\n", "", "a=5|?1|?3|?4|?5"),
        ("a;1.200\nb;7\n", "", "a=1200|b=7|?1"),
        ("a,2\nb,3\nTotal,5\n", "", "a=2|b=3|Total=5|?3"),
        ("     12 New York\n      3 a\n", "", "12 New York|3 a|?1"),
        ("     12 New York\n      3 a\n", "--columns 2,1", "New York=12|a=3"),
        ("a\tnoun\t5\n", "--columns 1,3", "a=5"),
        ("a 0.5\nb c 0.25\n", "--columns 1", "a|b c"),
        ("a 18446744073709551615\n", "", "a=18446744073709551615"),
    ];
    for (file, flags, expected) in cases {
        assert_eq!(words(file, flags), expected, "{file:?} {flags}");
    }
}

#[test]
fn other_encodings_are_detected_or_named() {
    assert_eq!(words(b"tea\ncaf\xe9\nl\x92\x9cuf\n", ""), "tea|café|l’œuf|?2");
    assert_eq!(words(b"\xec\xe8\xf0\n", "--encoding windows-1251"), "мир");
    assert_eq!(words(b"\xef\xbb\xbfcaf\xc3\xa9\n", "--encoding latin-1"), "café");
    assert_eq!(words(utf16("мир\r\nдом", u16::to_le_bytes), ""), "мир|дом");
    assert_eq!(words(utf16("tea\n", u16::to_be_bytes), ""), "tea");
    assert_eq!(words(b"a\0b\nc\n", "--encoding utf-8"), "a\0b|c");
}

#[test]
fn an_ambiguous_file_gets_its_line_and_an_option() {
    let cases: [(&[u8], _, _); 14] = [
        (b"tea\n\xec\xe8\xf0\n", 2, "--encoding"),
        (b"ma\xb3y\nw\xb9s\n", 1, "--encoding"),
        (b"caf\xc3\xa9\n\ncaf\xe9\n", 3, "--encoding"),
        (b"caf\xe9\r\ncaf\xc3\xa9\r\n", 2, "--encoding"),
        (b"\xff\xfea\0\n\0\0\xd8b\0", 2, "--encoding"),
        (b"\x7fELF\x02\0 and so on", 1, "--encoding"),
        (b"114 55\n113 20\n", 1, "--separator none"),
        (b"a 1,200\nb 3,400\n", 1, "--separator space"),
        (b"a,7\nb,1,200\n", 2, "--columns"),
        (b"a\tnoun\t5\nb\tverb\t6\n", 1, "--columns"),
        (b"a\tnoun\nb\tverb\n", 1, "--columns"),
        (b"a,5\nb,n/a\nc,6\n", 2, "--columns 1"),
        (b"a 5\nb 0.5\n", 2, "--columns 1"),
        (b"a 5\nb 18446744073709551616\n", 2, "--columns 1"),
    ];
    for (file, line, option) in cases {
        let error = read(file, Kind::Words, "").unwrap_err();
        assert!(error.starts_with(&format!("line {line} ")) && error.contains(option), "{error}");
    }
}

#[test]
fn entries_know_their_lines() {
    let (list, _) = read(&b"\r\ncode,count\r\n007,1\n\n008,1\r009,1"[..], Kind::Words, "").unwrap();
    let entries: Vec<_> = list.entries().map(|entry| (entry.line, entry.text)).collect();
    assert_eq!(entries, [(3, "007"), (5, "008"), (6, "009")]);
}

#[test]
fn pairs_are_read_with_the_same_care() {
    let files = [
        "teh\tthe\t3\na lot\tallot\t1\n",
        "\u{feff}typed\tmeant\tcount\r\n teh \tthe\t3\r\n\r\na lot\tallot\t1\t",
        "\"teh\",\"the\",3\na lot,allot,1\n",
        "count;correct;wrong\n3;the;teh\n1;allot;a lot\n",
    ];
    for file in files {
        assert_eq!(summary(file.as_bytes(), Kind::Pairs, ""), "teh=3|the=3|a lot|allot");
    }
    assert_eq!(summary(&b"a\tb\t3\nc\td\t\n"[..], Kind::Pairs, ""), "a=3|b=3|c|d|?2");
    assert_eq!(summary(&b"l0\t10\nthe\t300\n"[..], Kind::Pairs, ""), "l0|10|the|300|?2");
    let error = read(&b"teh\tthe\nadn and\n"[..], Kind::Pairs, "").unwrap_err();
    assert!(error.starts_with("line 2 \"adn and\" is not a pair"), "{error}");
}

const PIECES: [&[u8]; 27] = [
    b" ",
    b" ",
    b"\t",
    b",",
    b";",
    b"\"",
    b"\"\"",
    b"7",
    b"120",
    b"0",
    b".",
    b"e",
    b"-",
    b"word",
    b"count",
    b"typed",
    b"meant",
    b"\xc3\xa9",
    b"\xcc\x81",
    b"\xc2\xa0",
    b"\xef\xbb\xbf",
    b"\n",
    b"\r",
    b"\xe9",
    b"\0",
    b"\xff\xfe",
    b"\xfe\xff",
];

fn noise(rng: &mut Rng, pieces: &[&[u8]], most: usize) -> Vec<u8> {
    (0..rng.usize(..=most)).flat_map(|_| pieces[rng.usize(..pieces.len())]).copied().collect()
}

#[test]
fn no_bytes_make_the_reader_panic() {
    let flags = [
        "",
        "",
        "--separator none",
        "--separator space",
        "--separator comma",
        "--skip 1",
        "--columns 2,1",
        "--columns 3",
        "--encoding utf-16be",
        "--encoding shift_jis",
        "--encoding iso-2022-jp",
        "--encoding utf-8 --separator tab --columns 1,2,3",
    ];
    let mut rng = Rng::with_seed(1);
    let mut accepted = 0;
    for round in 0..12_000 {
        let file = match round % 5 {
            0 => (0..rng.usize(..40)).map(|_| rng.u8(..)).collect(),
            1 => noise(&mut rng, &PIECES, 30),
            _ => noise(&mut rng, &PIECES[..23], 30),
        };
        let kind = if rng.u8(..4) == 0 { Kind::Pairs } else { Kind::Words };
        match read(&file[..], kind, flags[rng.usize(..flags.len())]) {
            Ok(_) => accepted += 1,
            Err(error) => assert!(error.starts_with("line ") || error.starts_with("--"), "{error}"),
        }
    }
    assert!(accepted > 4_000, "{accepted}");
}

/// Each line gets a mark of its own, which must reach an entry unless a note answers for it.
#[test]
fn no_line_is_lost_in_silence() {
    let mut rng = Rng::with_seed(2);
    let mut kept = 0;
    for _ in 0..12_000 {
        let ending = ["", " 5", "\t5", ",5", ";5", ",x", "\tx\t5"][rng.usize(..7)];
        let lines = rng.usize(1..6);
        let mut file = Vec::new();
        for line in 1..=lines {
            file.extend(noise(&mut rng, &PIECES[..21], 2));
            file.extend(format!("<{line}>").bytes());
            file.extend(noise(&mut rng, &PIECES[..21], 2));
            file.extend(if rng.u8(..8) == 0 { "" } else { ending }.bytes());
            file.extend(["\n", "\r\n", "\r"][rng.usize(..3)].bytes());
        }
        let kind = if rng.u8(..4) == 0 { Kind::Pairs } else { Kind::Words };
        let Ok((list, notes)) = read(&file[..], kind, "") else { continue };
        for line in 1..=lines {
            let mark = format!("<{line}>");
            let is_kept = list.entries().any(|e| e.line <= line && e.text.contains(&mark));
            let is_noted = notes
                .iter()
                .any(|note| note.text.contains(&mark) || (note.line < line && note.lines > 1));
            assert!(is_kept || is_noted, "line {line} of {:?}", String::from_utf8_lossy(&file));
            kept += usize::from(is_kept);
        }
    }
    assert!(kept > 15_000, "{kept}");
}

#[test]
fn a_file_of_many_chunks_keeps_its_line_numbers_and_its_checks() {
    let file = "word\ncafe\u{301}\n".repeat(20_000);
    let (list, _) = read(file.as_bytes(), Kind::Words, "").unwrap();
    let expected = ["word", "café"].into_iter().cycle().zip(1..=40_000);
    assert!(list.entries().map(|entry| (entry.text, entry.line)).eq(expected));
    for fault in [&b"a\0b\n"[..], b"caf\xe9\n"] {
        let damaged = [file.as_bytes(), fault, file.as_bytes()].concat();
        assert!(read(&damaged[..], Kind::Words, "").unwrap_err().starts_with("line 40001 "));
    }
}
