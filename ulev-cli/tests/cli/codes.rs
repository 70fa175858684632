use serde_json::{Value, json};
use ulev_oracle::{BASES, all_words, distance};

use crate::Folder;

const CODES: [&str; 6] = ["0012", "0021", "0120", "1200", "2222", "2201"];
const DNA: &str = "codes generate --alphabet ACGT";

fn folder() -> Folder {
    Folder::new().with("codes.txt", CODES.join("\n"))
}

#[test]
fn check_counts_as_brute_force_does() {
    let strings: Vec<_> = all_words("012", 4).into_iter().filter(|s| s.len() == 4).collect();
    for (chi, n) in BASES.into_iter().flat_map(|chi| (0..3).map(move |n| (chi, n))) {
        let near = |s: &str| CODES.iter().filter(|code| distance(code, s, chi) <= n).count();
        let pairs = CODES.iter().map(|code| near(code) - 1).sum::<usize>() / 2;
        let [free, correctable, ambiguous] =
            [0, 1, 2].map(|codes| strings.iter().filter(|s| near(s).min(2) == codes).count());

        let run = folder().run(&format!("codes check codes.txt -n {n} --chi {chi} --json"));
        let expected = json!({
            "codes": 6, "length": 4, "alphabet": "012", "colliding_pairs": pairs,
            "correctable": correctable, "ambiguous": ambiguous, "free": free,
        });
        assert_eq!(serde_json::from_str::<Value>(&run.stdout).unwrap(), expected);
        assert_eq!((run.status, &*run.stderr), (Some(i32::from(pairs > 0)), ""));
    }
}

#[test]
fn check_reads_what_search_reads_and_keeps_leading_zeros() {
    let csv = format!("\u{feff}code,count\r\n{},1\r\n", CODES.join(",1\r\n"));
    let folder = folder().with("codes.csv", csv);
    assert_eq!(folder.run("index codes.txt -o codes.ulev").status, Some(0));
    for file in ["codes.txt", "codes.csv", "codes.ulev", "-"] {
        let command = format!("codes check {file} -n 1 --chi t --pairs-only");
        let run = folder.run_with_input(&command, CODES.join("\n"));
        assert_eq!((run.status, &*run.stdout, &*run.stderr), (Some(1), "0012\t0021\t1\n", ""));
    }
}

#[test]
fn check_prints_counts_of_any_size_and_any_alphabet_as_json() {
    let run = Folder::new().run_with_input("codes check - -n 0 --json", "\\".repeat(199) + "\"");
    let free = "1606938044258990275541962092341162602522202993782792835301375"; // 2²⁰⁰ − 1
    assert!(run.stdout.ends_with(&format!("\"free\":{free}}}\n")), "{run:?}");
    assert_eq!(serde_json::from_str::<Value>(&run.ok()).unwrap()["alphabet"], "\"\\");
}

#[test]
fn check_speaks_up_about_repeats_and_numbers_read_as_counts() {
    let notes = |input| Folder::new().run_with_input("codes check - -n 0", input).stderr;
    assert!(notes("ab\ncd\nab\nab\n").contains("line 3 (and 1 more) repeats \"ab\" of line 1"));
    assert!(notes("AB 123\nCD 456\n").contains("use --separator none"));
}

#[test]
fn check_names_what_is_wrong() {
    let check = |options: &str, input| {
        Folder::new().run_with_input(&format!("codes check - {options}"), input)
    };
    check("-n 1", "00501\n\n544\n01001\n").fails(&["line 3", "\"544\" has length 3, not 5"]);
    check("-n 1", "501\n00544\n01001\n").fails(&["line 1", "\"501\""]);
    check("-n 1 --alphabet ACGT", "ACGT\nACNT\n").fails(&["line 2", "'N'"]);
    check("-n 1", "").fails(&["no code"]);
    check("-n 1.5", "ab").fails(&["1.5"]);
    check("-n 1 --chi t,nocase --pairs-only", "ab").fails(&["t,nocase", "e, t, ms or hamming"]);
    check("-n 1 --chi ocr", "ab").fails(&["ocr", "without flags or costs"]);
    check("-n 2 --max-nodes 5", "ACGTA\nACGTT").fails(&["1 colliding pair,", "--pairs-only"]);
}

#[test]
fn generate_keeps_the_distance_and_follows_the_seed() {
    let folder = Folder::new().with("a.txt", "ACGTAC\nTTTTTT\n").with("b.txt", "GGGCCC\n");
    for chi in BASES {
        let options = format!("--length 6 --distance 3 --count 8 --chi {chi}");
        let generate = |seed| {
            folder.run(&format!("{DNA} {options} --avoid a.txt --avoid b.txt --seed {seed}")).ok()
        };
        let printed = generate(1);
        let codes: Vec<_> =
            ["ACGTAC", "TTTTTT", "GGGCCC"].into_iter().chain(printed.lines()).collect();
        assert_eq!(codes.len(), 3 + 8);
        for (index, code) in codes.iter().enumerate() {
            assert!(codes[..index].iter().all(|other| distance(code, other, chi) >= 3));
        }
        assert!(printed == generate(1) && printed != generate(2));
    }
}

#[test]
fn generate_says_how_many_it_found_when_no_more_exist() {
    let run = Folder::new().run(&format!("{DNA} --template G[AT]? --distance 1 --count 9"));
    let mut codes: Vec<_> = run.stdout.lines().collect();
    codes.sort_unstable();
    assert_eq!(codes, ["GAA", "GAC", "GAG", "GAT", "GTA", "GTC", "GTG", "GTT"]);
    run.fails(&["found 8 of 9 codes", "no more exist"]);
}

#[test]
fn generate_names_what_is_wrong() {
    let folder = Folder::new().with("short.txt", "ACGT\nACG\n").with("lower.txt", "acgt\n");
    let generate = |options: &str| folder.run(&format!("{DNA} --count 500 {options}"));
    generate("--length 4 --distance 2 --avoid short.txt").fails(&["short.txt: line 2", "not 4"]);
    generate("--length 4 --distance 2 --avoid lower.txt").fails(&["lower.txt: line 1", "'a'"]);
    generate("--length 4 --distance 2 --template ???").fails(&["template has length 3"]);
    generate("--length 4 --distance 2 --chi prefix").fails(&["e,prefix"]);
    generate("--length 4 --distance 0").fails(&["1 or more"]);
    generate("--length 0 --distance 1").fails(&["1 or more"]);
    generate("--length 999 --distance 1").fails(&["limit of 256"]);
    generate("--distance 1").fails(&["--length"]);
    generate("--length 10 --distance 8 --max-nodes 9").fails(&["cannot tell", "--max-nodes"]);
}

#[test]
fn an_alphabet_that_looks_like_a_range_is_refused() {
    let folder = Folder::new().with("codes", "0\n");
    let check = |alphabet| folder.run(&format!("codes check codes -n 0 --alphabet {alphabet}"));
    check("0-9").fails(&["0123456789 for 0-9"]);
    check("0а-г").fails(&["абвг for а-г"]);
    for literal in ["09-", "-09", "0-1", "0-A", "9-0", "0-312"] {
        assert!(check(literal).ok().contains("alphabet\t-0"), "{literal}");
    }
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_does_not_hide_a_collision() {
    let strings: Vec<_> = all_words("0123456789", 4).into_iter().filter(|s| s.len() == 4).collect();
    let folder = Folder::new().with("codes.txt", strings.join("\n"));
    let run = folder.shell("(ulev codes check codes.txt -n 1; echo $? >&2) | head -n 1");
    assert_eq!((&*run.stdout, &*run.stderr), ("0000\t0001\t1\n", "1\n"));
}
