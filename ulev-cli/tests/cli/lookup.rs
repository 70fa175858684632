use std::cmp::Reverse;
use std::fmt::Write as _;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::{Value, json};
use ulev_core::Lexicon;
use ulev_oracle::all_words;

use crate::{Folder, Run};

fn folder() -> Folder {
    Folder::new().with("words", "hello 50\nhelp 80\nheld 50\nworld 9\ncafé 3\nмир 2\n")
}

#[test]
fn matches_are_those_of_the_oracle_in_the_stated_order() {
    let words = &all_words("aBд", 4)[1..];
    let frequency = |word: &str| word.len() % 3;
    let list: String = words.iter().rev().map(|w| format!("{w} {}\n", frequency(w))).collect();
    let folder = Folder::new().with("words", list);
    let queries = &all_words("abд", 4)[1..];
    for (chi, n) in [("e", 2), ("t,nocase", 1), ("ms", 1), ("t,prefix", 0)] {
        let mut expected = String::new();
        for query in queries {
            let mut found = ulev_oracle::search(words, query, n, chi);
            found.sort_by_key(|(word, distance)| {
                (*distance, Reverse(frequency(word)), word.clone())
            });
            for (word, distance) in found {
                writeln!(expected, "{query}\t{word}\t{distance}").unwrap();
            }
        }
        let arguments = format!("search words -n {n} --chi {chi}");
        assert_eq!(folder.run_with_input(&arguments, queries.join("\n")).ok(), expected);
    }
}

#[test]
fn the_bound_is_two_unless_given_and_no_match_is_success() {
    assert_eq!(folder().run("search words wrold zzzzzz").ok(), "wrold\tworld\t2\n");
    assert_eq!(folder().run("search words wrold -n 1").ok(), "");
}

#[test]
fn suggestions_come_best_first() {
    assert_eq!(folder().run("suggest words helo --top 2").ok(), "helo\thelp\t1\nhelo\theld\t1\n");
    folder().run("suggest words helo --top 0").fails(&["--top"]);
}

#[test]
fn queries_are_read_like_lists() {
    let text = "\u{feff}cafe\u{301} \r\n\r\n\"world\"";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let expected = "café\tcafé\t0\nworld\tworld\t0\n";
    for input in [text.as_bytes(), &utf16] {
        assert_eq!(folder().run_with_input("search words -n 0", input).ok(), expected);
    }
    assert_eq!(folder().run("search words -n 0 cafe\u{301} world").ok(), expected);
    let western = folder().run_with_input("search words -n 0", b"caf\xe9\nworld\n");
    assert_eq!(western.stdout, expected);
    assert!(western.stderr.contains("line 1") && western.stderr.contains("Windows-1252"));
}

#[test]
fn queries_may_be_in_the_encoding_of_the_list_or_in_unicode() {
    let folder = Folder::new().with("words", b"\xec\xe8\xf0\n");
    for input in ["a\nмир\n".as_bytes(), b"a\r\n\xec\xe8\xf0\r\nb", b"\xec\xe8\xf0"] {
        let run = folder.run_with_input("search words -n 0 --encoding cp1251", input);
        assert_eq!(run.ok(), "мир\tмир\t0\n");
    }
}

#[test]
fn a_bad_query_is_named_and_the_others_are_answered() {
    let input = format!("help\n\n{}\nworld\n", "x".repeat(10_001));
    let run = folder().run_with_input("search words -n 0", input);
    assert_eq!(run.stdout, "help\thelp\t0\nworld\tworld\t0\n");
    run.fails(&["line 3", "10000"]);

    let run = folder().run_with_input("search words -n 0", b"caf\xc3\xa9\ncaf\xe9\n");
    assert_eq!(run.stdout, "café\tcafé\t0\n");
    run.fails(&["standard input: line 2", "--encoding"]);
}

#[test]
fn bad_arguments_are_named() {
    folder().run("search words -n 31").fails(&["31", "30"]);
    folder().run("search words a -n -1").fails(&["-1", "0 or more"]);
    folder().run("search missing a").fails(&["cannot open missing"]);
    folder().run("search words a --encoding klingon").fails(&["klingon", "koi8-r"]);
    folder().run("search -").fails(&["queries must be arguments"]);
}

#[test]
fn a_record_is_one_line_whatever_the_word_holds() {
    let folder = Folder::new();
    let words: [&[u8]; 5] = [b"a\tb", b"a\nb", b"a\"\\", "a\0\u{2028}".as_bytes(), b"a\xff"];
    Lexicon::new(words).unwrap().save(folder.0.path().join("words")).unwrap();

    let rows = ["a\\xff\t1", "a\\u0000\\u2028\t2", "a\\tb\t2", "a\\nb\t2", "a\"\\\\\t2"];
    assert_eq!(folder.run("search words a").ok(), rows.map(|row| format!("a\t{row}\n")).concat());

    let printed = folder.run("search words a \"\\zzzz --json").ok();
    let objects: Vec<Value> = printed.lines().map(|l| serde_json::from_str(l).unwrap()).collect();
    let hits = [("a\u{fffd}", 1), ("a\0\u{2028}", 2), ("a\tb", 2), ("a\nb", 2), ("a\"\\", 2)];
    let hits =
        hits.map(|(word, distance)| json!({"word": word, "distance": distance, "frequency": 1}));
    let none = json!({"query": "\"\\zzzz", "matches": []});
    assert_eq!(objects, [json!({"query": "a", "matches": hits}), none]);
}

#[test]
fn each_line_is_answered_before_the_next_is_sent() {
    let folder = folder();
    let mut command = folder.command("suggest words --top 1");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut questions = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (question, answer) in [("helo\r\n\n", "helo\thelp\t1"), ("мор\n", "мор\tмир\t1")] {
        questions.write_all(question.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), answer);
    }
    // With its reader gone, it stops although more could come.
    drop(answers);
    while questions.write_all(b"helo\n").is_ok() {}
    Run::from(child.wait_with_output().unwrap()).ok();
}

#[test]
#[cfg(unix)]
fn words_may_be_a_pipe() {
    let folder = folder();
    assert_eq!(folder.run("index words -o saved").status, Some(0));
    for file in ["words", "saved"] {
        for name in ["-", "/dev/stdin"] {
            let run = folder.shell(&format!("cat {file} | ulev search {name} wrold"));
            assert_eq!(run.ok(), "wrold\tworld\t2\n");
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn output_that_cannot_be_written_is_an_error() {
    folder().shell("ulev search words helo > /dev/full").fails(&["standard output"]);
}
