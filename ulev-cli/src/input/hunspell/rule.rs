//! One prefix or suffix rule.

use anyhow::{Context, Result};

use super::flags::Flag;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Side {
    Prefix,
    Suffix,
}

/// `SFX S y ies/T [^aeiou]y` says: a word with the flag `S` that ends in a consonant and `y` may
/// lose the `y` and gain `ies`. The result has the flag `T`.
pub struct Rule {
    pub side: Side,
    pub flag: Flag,
    /// Whether it may be combined with an affix on the other side.
    pub combines: bool,
    pub strip: String,
    pub affix: String,
    pub next_flags: Vec<Flag>,
    pub condition: Condition,
}

impl Rule {
    /// The word with this affix, if the rule fits it. Unless `may_strip_all`, some of it must stay.
    pub fn apply(&self, word: &str, may_strip_all: bool) -> Option<String> {
        let Rule { strip, affix, condition: Condition(classes), .. } = self;
        let (kept, fits) = match self.side {
            Side::Prefix => (word.strip_prefix(strip)?, matches(classes.iter(), word.chars())),
            Side::Suffix => {
                (word.strip_suffix(strip)?, matches(classes.iter().rev(), word.chars().rev()))
            }
        };
        (fits && (may_strip_all || !kept.is_empty())).then(|| match self.side {
            Side::Prefix => [affix, kept].concat(),
            Side::Suffix => [kept, affix].concat(),
        })
    }
}

/// What the characters at one end of a word must be.
pub struct Condition(Vec<Class>);

/// What one character must be, or must not be.
struct Class {
    characters: String,
    is_negated: bool,
}

impl Condition {
    /// Reads a sequence of `a`, `[abc]`, `[^abc]` and `.`, which stands for any character.
    pub fn parse(mut text: &str) -> Result<Condition> {
        let mut classes = Vec::new();
        while let Some(first) = text.chars().next() {
            let (own, rest) = text.split_at(first.len_utf8());
            let (characters, is_negated, rest) = match first {
                '.' => ("", true, rest),
                '[' => {
                    let (inside, rest) = rest.split_once(']').context("its condition has no ]")?;
                    (inside.strip_prefix('^').unwrap_or(inside), inside.starts_with('^'), rest)
                }
                _ => (own, false, rest),
            };
            classes.push(Class { characters: characters.into(), is_negated });
            text = rest;
        }
        Ok(Condition(classes))
    }
}

fn matches<'a>(
    mut classes: impl Iterator<Item = &'a Class>,
    mut characters: impl Iterator<Item = char>,
) -> bool {
    classes.all(|class| {
        characters.next().is_some_and(|c| class.characters.contains(c) != class.is_negated)
    })
}
