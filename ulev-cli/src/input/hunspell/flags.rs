//! Flags, which name the rules and mark special stems, in the ways that they are written.

use anyhow::{Context, Result, bail};

/// One character, two characters side by side, or a number.
pub type Flag = u64;

/// How a dictionary writes its flags.
#[derive(Default)]
pub struct Syntax {
    style: Style,
    /// The flag lists of the `AF` lines. If there are any, a stem gives its flags as an index into
    /// them, counted from 1.
    aliases: Vec<Vec<Flag>>,
}

#[derive(Clone, Copy, Default)]
enum Style {
    /// `AB` is two flags.
    #[default]
    Single,
    /// `AaBb` is two flags.
    Long,
    /// `12,305` is two flags.
    Numbers,
}

impl Syntax {
    /// The syntax that a `FLAG` line names.
    pub fn named(name: &str) -> Result<Syntax> {
        let style = match name.to_lowercase().as_str() {
            "utf-8" => Style::Single,
            "long" => Style::Long,
            "num" => Style::Numbers,
            _ => bail!("expected FLAG long, num or UTF-8"),
        };
        Ok(Syntax { style, aliases: Vec::new() })
    }

    pub fn add_alias(&mut self, flags: &str) {
        self.aliases.push(self.split(flags));
    }

    /// The flag that a rule or a setting is about.
    pub fn parse_one(&self, text: &str) -> Result<Flag> {
        self.split(text).first().copied().context("expected a flag")
    }

    /// The flags after the slash of a stem or an affix.
    pub fn parse_list(&self, text: &str) -> Result<Vec<Flag>> {
        if self.aliases.is_empty() || text.is_empty() {
            return Ok(self.split(text));
        }
        let alias = text.parse::<usize>().ok().and_then(|n| self.aliases.get(n.checked_sub(1)?));
        alias.cloned().with_context(|| {
            format!("expected the number of an AF line, from 1 to {}", self.aliases.len())
        })
    }

    /// Splits a list of flags. Like Hunspell, it skips malformed ones, which published dictionaries
    /// have.
    fn split(&self, text: &str) -> Vec<Flag> {
        let characters = text.chars().map(Flag::from);
        match self.style {
            Style::Single => characters.collect(),
            Style::Long => {
                let characters: Vec<_> = characters.collect();
                characters.chunks_exact(2).map(|pair| pair[0] << 32 | pair[1]).collect()
            }
            Style::Numbers => text.split(',').filter_map(|number| number.parse().ok()).collect(),
        }
    }
}

/// A flag with a special meaning, which a dictionary need not define.
#[derive(Clone, Copy, Default)]
pub struct Marker(pub Option<Flag>);

impl Marker {
    pub fn is_in(self, flags: &[Flag]) -> bool {
        self.0.is_some_and(|flag| flags.contains(&flag))
    }
}
