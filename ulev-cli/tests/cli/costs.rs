use ulev_core::{CostModel, Metric};

use crate::Folder;

const MODEL: &str = r#"{"version": 1, "precision": 0.1, "rules": [
    {"typed": 1, "meant": 1, "cost": 1.5},
    {"typed": "rn", "meant": "m", "cost": 0.3},
    {"typed": "e", "meant": "é", "cost": 0.1}]}"#;
const PAIRS: &str = "fone\tphone\t40\ngrafic\tgraphic\t25\ncafe\tcafé\n";

fn folder() -> Folder {
    Folder::new().with("words", "modern\nmodérn\n").with("model", MODEL).with("pairs", PAIRS)
}

#[test]
fn a_model_in_a_file_takes_flags_and_a_decimal_bound() {
    let folder = folder();
    assert_eq!(
        folder.run("search words rnodern --chi @model -n 0.3").ok(),
        "rnodern\tmodern\t0.3\n"
    );
    assert_eq!(folder.run("search words rnodern --chi @model -n 0.29").ok(), "");
    let found = folder.run("search words RNODE --chi @model,nocase,prefix -n 0.4").ok();
    assert_eq!(found, "RNODE\tmodern\t0.3\nRNODE\tmodérn\t0.4\n");
    assert_eq!(folder.run("distance a ab --chi @model").ok(), "inf\n");
}

#[test]
fn a_model_file_may_be_saved_and_named_in_any_way() {
    let marked = format!("\u{feff}{}", MODEL.replace('\n', "\r\n").replace('é', "e\u{301}"));
    let utf16: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let folder = folder().with("model,2", &marked).with("wide", utf16);
    for chi in ["@model,2,nocase", "@wide,nocase"] {
        assert_eq!(folder.run(&format!("distance mé RNE --chi {chi}")).ok(), "0.4\n");
    }
}

#[test]
fn a_bad_model_is_named() {
    let folder = folder().with("empty", "").with("free", MODEL.replace("0.3", "0"));
    folder.run("distance a b --chi @missing,nocase").fails(&["cannot open missing:"]);
    folder.run("distance a b --chi @empty").fails(&["empty is not a cost model"]);
    folder.run("distance a b --chi @words").fails(&["words is not a cost model"]);
    folder.run("distance a b --chi @free").fails(&["free", "rn"]);
    folder.run("distance a b --chi @model,nocas").fails(&["\"nocas\""]);
    folder.run("distance a b --chi model,nocase").fails(&["write @model,nocase"]);
    folder.run("automaton -n 1 --chi @model").fails(&["cost model"]);
}

#[test]
fn the_learned_file_is_the_model_of_the_pairs() {
    let messy = "\u{feff}typed,meant,count\r\nfone,phone,40\r\n\r\n\"grafic\", graphic,25\r\ncafe,cafe\u{301},";
    let folder = folder().with("messy", messy);
    let expected = [("fone", "phone", 40), ("grafic", "graphic", 25), ("cafe", "café", 1)];
    let expected = Metric::from(CostModel::learn(expected).unwrap());
    for pairs in ["pairs", "messy"] {
        assert_eq!(folder.run(&format!("learn {pairs} -o model")).status, Some(0));
        let saved = String::from_utf8(folder.read("model")).unwrap();
        assert_eq!(saved.parse::<Metric>().unwrap(), expected);
    }
}

#[test]
fn a_failure_to_learn_costs_no_file() {
    let long = format!("a\tb\n\n{}\ty\n", "x".repeat(300));
    let folder = folder().with("long", long).with("same", "a\ta\n");
    folder.run("learn long -o model").fails(&["long: line 3"]);
    folder.run("learn same -o model").fails(&["same: ", "no pair"]);
    folder.run("learn words -o model").fails(&["words: line 1", "not a pair"]);
    folder.run("learn pairs -o pairs").fails(&["is the input"]);
    #[cfg(unix)]
    {
        let full = folder.shell("trap '' XFSZ; ulimit -f 0; ulev learn pairs -o model");
        full.fails(&["model: ", "large"]);
        assert_eq!(folder.shell("ls -A").ok(), "long\nmodel\npairs\nsame\nwords\n");
    }
    assert_eq!((folder.read("model"), folder.read("pairs")), (MODEL.into(), PAIRS.into()));
}

#[test]
fn a_whole_number_in_a_model_may_have_a_point_and_a_bad_value_names_its_key() {
    let distance = |model: String| folder().with("model", model).run("distance a b --chi @model");
    assert_eq!(distance(MODEL.replace(": 1,", ": 1.0,")).ok(), "1.5\n");
    let with_version = |value| MODEL.replace(r#""version": 1"#, &format!(r#""version": {value}"#));
    distance(with_version("1.5")).fails(&["it has version 1.5"]);
    distance(with_version(r#""1""#)).fails(&[r#""version": invalid type"#]);
    distance(MODEL.replace("0.1,", "null,")).fails(&[r#""precision": invalid type"#]);
    distance(MODEL.replace("1.5", r#""1.5""#)).fails(&[r#"rule 1: "cost": invalid type"#]);
}

#[test]
fn learn_notes_a_missing_count_where_other_pairs_have_one() {
    let notes = |pairs| folder().run_with_input("learn - -o model", pairs).stderr;
    for pairs in ["fone\tphone\t40\nteh\tthe\t\n", "typed,meant,count\nteh,the,\n"] {
        assert!(notes(pairs).contains("line 2") && notes(pairs).contains("has no count"));
    }
    assert!(!notes("fone\tphone\nteh\tthe\n").contains("note"));
}
