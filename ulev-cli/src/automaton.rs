//! `ulev automaton`.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use anyhow::{Context, Result};
use ulev_core::universal::UniversalAutomaton;

use crate::chi::Chi;
use crate::output::Output;
use crate::progress::Progress;

const EXAMPLES: &str = "\
Examples:
  ulev automaton -n 2 --chi t
  ulev automaton -n 1 --dot | dot -Tsvg > automaton.svg";

const LEGEND: &str = "x is either bit, and (x) may be absent. \
                      A state with a double border accepts, at the distance given.";

/// Count the states and transitions of a universal automaton, or draw it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The number of edits, at most 4
    #[arg(short, allow_negative_numbers = true)]
    n: u32,
    #[command(flatten)]
    chi: Chi,
    /// Print a Graphviz drawing
    #[arg(long)]
    dot: bool,
}

impl Args {
    pub fn run(self, out: &mut Output) -> Result<()> {
        let edits = self.chi.metric.edits();
        let edits = edits.context("a cost model has no table to show: use --chi e, t or ms")?;
        let automaton = Progress::during("building", || UniversalAutomaton::new(edits, self.n))?;
        Ok(if self.dot { draw(&automaton, out) } else { count(&automaton, out) }?)
    }
}

/// Prints the size of the automaton. The theory calls the non-accepting states I-states, and the
/// accepting ones M-states.
fn count(automaton: &UniversalAutomaton, out: &mut Output) -> io::Result<()> {
    let states = automaton.states();
    let accepting = states.iter().filter(|state| state.distance().is_some()).count();
    out.row(&["I-states", &(states.len() - accepting).to_string()])?;
    out.row(&["M-states", &accepting.to_string()])?;
    out.row(&["transitions", &automaton.transitions().len().to_string()])
}

/// Prints the automaton in Graphviz's DOT language, with one arrow for all the transitions between
/// two states.
fn draw(automaton: &UniversalAutomaton, out: &mut Output) -> io::Result<()> {
    writeln!(out, "digraph universal {{")?;
    writeln!(out, r#"  graph [fontname=Helvetica, nodesep=0.3, ranksep=0.7, label="\n{LEGEND}"]"#)?;
    writeln!(out, r#"  node [fontname=Helvetica, shape=box, style="rounded,filled"]"#)?;
    writeln!(out, "  edge [fontname=Courier, fontsize=14]")?;
    writeln!(out, "  start [shape=point]\n  start -> 0")?;
    for (id, state) in automaton.states().iter().enumerate() {
        let (caption, colour, borders) = match state.distance() {
            Some(distance) => (format!("\\ndistance {distance}"), "#dff3df", 2),
            None => (String::new(), "#e3edfb", 1),
        };
        let style = format!(r#"fillcolor="{colour}", peripheries={borders}"#);
        let positions = state.to_string().replace(", ", ",\\n");
        let ink = ink(id);
        writeln!(out, r#"  {id} [label="{positions}{caption}", color="{ink}", {style}]"#)?;
    }
    for leaving in automaton.transitions().chunk_by(|a, b| a.from == b.from) {
        let mut arrows = BTreeMap::<_, BTreeSet<_>>::new();
        for edge in leaving {
            arrows.entry((edge.from, edge.to)).or_default().insert(edge.vector.to_string());
        }
        for ((from, to), vectors) in arrows {
            let label = with_optional_ends(with_wildcards(vectors)).join("\\l ");
            let style = format!(r#"color="{0}", fontcolor="{0}""#, ink(from as usize));
            // A blank line lifts the label of a loop above the arrows that pass it.
            let lift = if from == to { " \\l" } else { "" };
            writeln!(out, r#"  {from} -> {to} [label=" {label}\l{lift}", {style}]"#)?;
        }
    }
    writeln!(out, "}}")
}

/// The colour of a state and of the arrows that leave it, which ties each label to its arrow.
fn ink(state: usize) -> &'static str {
    const INKS: [&str; 7] =
        ["#222222", "#b3261e", "#1558c0", "#1b7a34", "#8e2fb5", "#a85b00", "#00788a"];
    INKS[state % INKS.len()]
}

/// Merges bit vectors that differ in one place, and writes `x` there. `010` and `011` become `01x`.
fn with_wildcards(mut vectors: BTreeSet<String>) -> BTreeSet<String> {
    for place in (0..vectors.iter().map(String::len).max().unwrap_or(0)).rev() {
        let merged = |vector: &String| {
            let with = |bit| Some([vector.get(..place)?, bit, vector.get(place + 1..)?].concat());
            let is_free = vectors.contains(&with("0")?) && vectors.contains(&with("1")?);
            with("x").filter(|_| is_free)
        };
        vectors = vectors.iter().map(|v| merged(v).unwrap_or_else(|| v.clone())).collect();
    }
    vectors
}

/// Merges a vector with its extensions by wildcards. `01` and `01x` become `01(x)`.
fn with_optional_ends(mut vectors: BTreeSet<String>) -> Vec<String> {
    let mut labels = Vec::new();
    while let Some(mut label) = vectors.pop_first() {
        let mut longer = format!("{label}x");
        while vectors.remove(&longer) {
            label.push_str("(x)");
            longer.push('x');
        }
        labels.push(label);
    }
    labels
}
