use std::collections::BTreeSet;
use std::process::Stdio;

use ulev_core::universal::{Edits, UniversalAutomaton};

use crate::{Folder, Run};

#[test]
fn the_sizes_are_those_of_the_thesis() {
    let sizes = Folder::new().run("automaton -n 2 --chi t").ok();
    assert_eq!(sizes, "I-states\t66\nM-states\t54\ntransitions\t6805\n");
    Folder::new().run("automaton -n 5").fails(&["5", "limit of 4"]);
}

/// The vectors that a label such as `0x(x)` stands for.
fn expand(label: &str) -> Vec<String> {
    match label.strip_suffix("(x)") {
        Some(shorter) => {
            [expand(shorter), expand(&format!("{}x", shorter.replace("(x)", "x")))].concat()
        }
        None if label.contains('x') => {
            ["0", "1"].iter().flat_map(|bit| expand(&label.replacen('x', bit, 1))).collect()
        }
        None => vec![label.to_owned()],
    }
}

#[test]
fn the_drawing_has_exactly_the_transitions() {
    for (edits, arguments, n) in [(Edits::Levenshtein, "e", 1), (Edits::MergeSplit, "ms", 2)] {
        let dot = Folder::new().run(&format!("automaton -n {n} --chi {arguments} --dot")).ok();
        let mut drawn = BTreeSet::new();
        for (arrow, label) in dot.lines().filter_map(|line| line.split_once(" [label=\" ")) {
            let vectors =
                label.split("\\l").map(str::trim).filter(|part| part.starts_with(['0', '1', 'x']));
            drawn.extend(vectors.flat_map(expand).map(|vector| format!("{arrow} {vector}")));
        }
        let automaton = UniversalAutomaton::new(edits, n).unwrap();
        let edges = automaton.transitions().iter();
        assert_eq!(
            drawn,
            edges.map(|e| format!("  {} -> {} {}", e.from, e.to, e.vector)).collect()
        );
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    for arguments in ["automaton -n 2 --dot", "distance a b"] {
        let mut command = folder.command(arguments);
        command.stdout(Stdio::from(writer.try_clone().unwrap()));
        Run::from(command.output().unwrap()).ok();
    }
}
