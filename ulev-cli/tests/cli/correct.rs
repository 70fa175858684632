//! `ulev correct`.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::Folder;

fn folder() -> Folder {
    let words = "the 9000\nhello 50\nhelp 80\nworld 90\nread 70\nthis 800\nmodern 20\ncafé 5\n";
    Folder::new().with("words.txt", words)
}

#[test]
fn each_argument_is_a_line() {
    assert_eq!(folder().run("correct words.txt Teh readthis,").ok(), "The\nread this,\n");
    assert_eq!(folder().run("correct words.txt --chi ocr rnodern w0rld").ok(), "modern\nworld\n");
}

#[test]
fn all_but_the_mistakes_is_written_back_as_it_came() {
    let typed = "  \"Teh\"\twrold \\ \r\n\ncafe\u{301} wor ld";
    let run = folder().run_with_input("correct words.txt", typed);
    assert_eq!(run.ok(), "  \"The\"\tworld \\ \r\n\ncafe\u{301} world\n");
}

#[test]
fn a_saved_lexicon_serves_as_the_words() {
    let folder = folder();
    folder.run("index words.txt -o words.ulev");
    assert_eq!(folder.run("correct words.ulev wrold").ok(), "world\n");
}

#[test]
fn json_has_each_change_with_its_bytes() {
    let printed = folder().run_with_input("correct words.txt --json", "café \"helo\"\r\n\n").ok();
    let lines: Vec<Value> =
        printed.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(lines[0]["corrected"], "café \"hello\"");
    let change = &lines[0]["changes"][0];
    let fields = ["start", "end", "typed", "replacement", "kind"].map(|key| &change[key]);
    assert_eq!(json!(fields), json!([7, 11, "helo", "hello", "typo"]));
    let other = &change["alternatives"][0];
    assert_eq!(other["replacement"], "help");
    assert!(change["cost"].as_f64().unwrap() < other["cost"].as_f64().unwrap());
    assert_eq!(lines[1..], [json!({"text": "", "corrected": "", "changes": []})]);
}

#[test]
fn a_line_is_answered_before_the_next_arrives() {
    let folder = folder();
    let mut command = folder.command("correct words.txt");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (typed, meant) in [("teh", "the"), ("wrold", "world")] {
        writeln!(input, "{typed}").unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), meant);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn what_cannot_work_is_refused() {
    folder().run("correct missing.txt teh --chi t,prefix").fails(&["flag prefix"]);
    folder().run("correct missing.txt teh").fails(&["missing.txt"]);
    folder().run("correct -").fails(&["must be arguments"]);
}
