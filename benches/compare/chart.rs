//! The headline ratios of one list, as bars on a logarithmic scale.

use crate::figures::{Figures, rounded};

/// Each case that is drawn, with what it measures and against what.
const CASES: [(&str, &str, &str); 9] = [
    ("compile", "Compile a pattern", "levenshtein_automata"),
    ("lexicon", "Search a lexicon", "levenshtein_automata + fst"),
    ("lexicon-liblevenshtein", "Search a lexicon", "liblevenshtein"),
    ("lexicon-symspell", "Search a lexicon", "symspell_rs"),
    ("tantivy-warm", "tantivy query, warm", "FuzzyTermQuery"),
    ("tantivy", "tantivy query, no set-up", "FuzzyTermQuery"),
    ("pairs", "Scan a list", "rapidfuzz"),
    ("fst-search", "Walk an FST", "levenshtein_automata + fst"),
    ("fst-stream", "Stream an FST", "levenshtein_automata + fst"),
];
/// For n = 1, 2 and 3.
const COLOURS: [&str; 3] = ["#9ecae1", "#4292c6", "#08519c"];
/// Where the bars start, and the width of a factor of ten, in pixels.
const LEFT: f64 = 230.0;
const DECADE: f64 = 130.0;
/// The ratio at which the bars start.
const LEAST: f64 = 0.5;
/// Where the first case starts, and the height of each, in pixels.
const TOP: usize = 60;
const ROW: usize = 48;

pub fn svg(figures: &Figures, list: &str) -> String {
    let measured = |case: &&(&str, &str, &str)| figures.of(case.0, list).next().is_some();
    let cases: Vec<_> = CASES.iter().filter(measured).collect();
    let bottom = TOP + ROW * cases.len();

    let title = r#"font-size="15" font-weight="bold""#;
    let mut parts = vec![text(16.0, 28, title, "How many times as fast as the peer")];
    for tick in [1.0, 10.0, 100.0, 1000.0] {
        let (x, colour) = (position(tick), if tick == 1.0 { "#555" } else { "#ddd" });
        parts.push(format!(r#"<path d="M{x:.0} {}V{bottom}" stroke="{colour}"/>"#, TOP - 8));
        parts.push(text(x, bottom + 16, r#"text-anchor="middle""#, &format!("{tick}×")));
    }
    for (index, colour) in COLOURS.iter().enumerate() {
        let left = 520.0 + 70.0 * index as f64;
        parts.push(bar(left, 18, 12.0, colour));
        parts.push(text(left + 17.0, 28, "", &format!("n = {}", index + 1)));
    }
    for (top, (case, what, peer)) in (TOP..).step_by(ROW).zip(cases) {
        let (bold, grey) =
            (r#"text-anchor="end" font-weight="bold""#, r##"text-anchor="end" fill="#666""##);
        parts.push(text(LEFT - 10.0, top + 15, bold, what));
        parts.push(text(LEFT - 10.0, top + 30, grey, &format!("against {peer}")));
        for (n, (y, colour)) in (1..).zip((top..).step_by(13).zip(COLOURS)) {
            let row = figures.of(case, list).find(|row| row.n == n);
            if let Some(ratio) = row.and_then(|row| row.ratio()) {
                let end = position(ratio);
                parts.push(bar(LEFT, y, end - LEFT, colour));
                parts.push(text(end + 5.0, y + 10, r#"font-size="11""#, &rounded(ratio)));
            }
        }
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 750 {height}\" width=\"750\" \
         font-family=\"sans-serif\" font-size=\"12\" fill=\"#222\">\n\
         <rect width=\"750\" height=\"{height}\" fill=\"#fff\"/>\n{}\n</svg>\n",
        parts.join("\n"),
        height = bottom + 28,
    )
}

/// Where a ratio lies on the horizontal axis.
fn position(ratio: f64) -> f64 {
    LEFT + DECADE * (ratio / LEAST).log10().max(0.0)
}

fn text(x: f64, y: usize, style: &str, text: &str) -> String {
    format!(r#"<text x="{x:.0}" y="{y}" {style}>{text}</text>"#)
}

fn bar(x: f64, y: usize, width: f64, colour: &str) -> String {
    format!(r#"<rect x="{x}" y="{y}" width="{width:.0}" height="11" fill="{colour}"/>"#)
}
