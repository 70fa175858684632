//! Cost models whose costs are whole numbers.

use crate::{Words, has};

/// One side of a rule.
#[derive(Clone, Debug)]
pub enum Side {
    /// Any text of this many characters.
    Any(usize),
    /// Exactly this text.
    Text(String),
}

/// The edits that are allowed.
#[derive(Clone, Debug)]
pub struct Model {
    /// What was typed, what was meant, and the cost.
    pub rules: Vec<(Side, Side, u32)>,
    /// The cost of swapping two neighbours.
    pub swap: Option<u32>,
}

impl Model {
    /// The model of the base `e`, `t`, `ms` or `hamming` in a metric string.
    pub fn unit(metric: &str) -> Model {
        // The typed and the meant length of each edit. The first is a substitution, the next two
        // are an extra and a missing character, and the last two are those that `ms` adds.
        let lengths = [(1, 1), (1, 0), (0, 1), (2, 1), (1, 2)];
        let lengths = match () {
            _ if has(metric, "hamming") => &lengths[..1],
            _ if has(metric, "ms") => &lengths[..],
            _ => &lengths[..3],
        };
        let rules = lengths.iter().map(|&(x, y)| (Side::Any(x), Side::Any(y), 1)).collect();
        Model { rules, swap: has(metric, "t").then_some(1) }
    }

    /// A valid model whose rules are made of the source's letters, with costs up to 9.
    pub fn random(source: &mut Words) -> Model {
        let mut rules = Vec::new();
        for _ in 0..source.rng.usize(..12) {
            let [typed, meant] = [(); 2].map(|()| {
                let text = String::from_utf8_lossy(&source.word(3)).into_owned();
                match source.rng.usize(..8) {
                    len @ 0..3 => (len, Side::Any(len)),
                    _ => (text.chars().count(), Side::Text(text)),
                }
            });
            let cost = source.rng.u32(u32::from(typed.0 != meant.0)..10);
            if (1..=8).contains(&typed.0.max(meant.0)) {
                rules.push((typed.1, meant.1, cost));
            }
        }
        if source.rng.bool() {
            rules.extend(
                Model::unit("e").rules.into_iter().map(|(x, y, _)| (x, y, source.rng.u32(3..10))),
            );
        }
        Model { rules, swap: source.rng.bool().then(|| source.rng.u32(..10)) }
    }

    /// The model as ulev's JSON, with every cost multiplied by `unit`.
    pub fn json(&self, unit: f64) -> String {
        let side = |side: &Side| match side {
            Side::Any(len) => len.to_string(),
            Side::Text(text) => {
                let escaped: String =
                    text.encode_utf16().map(|unit| format!("\\u{unit:04x}")).collect();
                format!("\"{escaped}\"")
            }
        };
        let rule = |(typed, meant, cost): &(Side, Side, u32)| {
            let (typed, meant, cost) = (side(typed), side(meant), f64::from(*cost) * unit);
            format!(r#"{{"typed": {typed}, "meant": {meant}, "cost": {cost}}}"#)
        };
        let rules = self.rules.iter().map(rule).collect::<Vec<_>>().join(", ");
        let swap = self.swap.map(|cost| format!(r#""transpose": {}, "#, f64::from(cost) * unit));
        format!(
            r#"{{"version": 1, "precision": {unit}, {}"rules": [{rules}]}}"#,
            swap.unwrap_or_default()
        )
    }
}
