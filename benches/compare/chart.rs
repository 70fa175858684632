//! The headline ratios of the first dictionary, as bars on a logarithmic scale.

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
const LEFT: f64 = 230.0;
const DECADE: f64 = 130.0;
/// The ratio at which the bars start.
const LEAST: f64 = 0.5;
const TOP: usize = 60;
const ROW: usize = 48;

#[derive(Default)]
pub struct Chart {
    dictionary: Option<String>,
    ratios: [[Option<f64>; COLOURS.len()]; CASES.len()],
}

impl Chart {
    pub fn add(&mut self, dictionary: &str, case: &str, n: u32, ratio: f64) {
        if self.dictionary.get_or_insert_with(|| dictionary.to_owned()) == dictionary
            && let Some(row) = CASES.iter().position(|(name, ..)| *name == case)
            && let Some(bar) = self.ratios[row].get_mut((n as usize).wrapping_sub(1))
        {
            *bar = Some(ratio);
        }
    }

    pub fn svg(&self) -> String {
        let x = |ratio: f64| LEFT + DECADE * (ratio / LEAST).log10().max(0.0);
        let text = |x: f64, y: usize, style: &str, text: &str| {
            format!(r#"<text x="{x:.0}" y="{y}" {style}>{text}</text>"#)
        };
        let rows: Vec<_> = CASES
            .iter()
            .zip(&self.ratios)
            .filter(|(_, bars)| bars.iter().any(Option::is_some))
            .collect();
        let bottom = TOP + ROW * rows.len();

        let mut parts = vec![text(
            16.0,
            28,
            r#"font-size="15" font-weight="bold""#,
            "How many times as fast as the peer",
        )];
        for tick in [1.0, 10.0, 100.0, 1000.0] {
            let colour = if tick == 1.0 { "#555" } else { "#ddd" };
            parts.push(format!(
                r#"<path d="M{:.0} {}V{bottom}" stroke="{colour}"/>"#,
                x(tick),
                TOP - 8
            ));
            parts.push(text(x(tick), bottom + 16, r#"text-anchor="middle""#, &format!("{tick}×")));
        }
        for (index, colour) in COLOURS.iter().enumerate() {
            let left = 520.0 + 70.0 * index as f64;
            parts.push(format!(
                r#"<rect x="{left}" y="18" width="12" height="12" fill="{colour}"/>"#
            ));
            parts.push(text(left + 17.0, 28, "", &format!("n = {}", index + 1)));
        }
        for (top, ((_, what, peer), bars)) in (TOP..).step_by(ROW).zip(rows) {
            parts.push(text(
                LEFT - 10.0,
                top + 15,
                r#"text-anchor="end" font-weight="bold""#,
                what,
            ));
            parts.push(text(
                LEFT - 10.0,
                top + 30,
                r##"text-anchor="end" fill="#666""##,
                &format!("against {peer}"),
            ));
            for ((y, colour), ratio) in (top..).step_by(13).zip(COLOURS).zip(bars.iter().flatten())
            {
                let (width, digits) = (x(*ratio) - LEFT, usize::from(*ratio < 10.0));
                parts.push(format!(
                    r#"<rect x="{LEFT}" y="{y}" width="{width:.0}" height="11" fill="{colour}"/>"#
                ));
                parts.push(text(
                    x(*ratio) + 5.0,
                    y + 10,
                    r#"font-size="11""#,
                    &format!("{ratio:.digits$}"),
                ));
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
}
