//! Reads an `.aff` file. The settings that only serve Hunspell's own suggestions are ignored.

use std::borrow::Cow;
use std::collections::HashMap;

use anyhow::{Context, Result, bail};
use encoding_rs::Encoding;

use super::charset;
use super::flags::{Flag, Marker, Syntax};
use super::rule::{Condition, Rule, Side};
use crate::input::ReadOptions;
use crate::input::notes::Notes;

/// The rules and settings of an `.aff` file.
pub struct Affixes {
    pub(super) encoding: &'static Encoding,
    pub(super) syntax: Syntax,
    pub(super) special: Special,
    /// The side on which a word may have two affixes. It may have one on the other side.
    pub(super) stacking_side: Side,
    pub(super) may_strip_all: bool,
    /// Characters that are left out of every word, such as Arabic vowel marks.
    ignored: String,
    groups: HashMap<(Side, Flag), Group>,
}

/// The flags that mark a stem or an affix as special.
#[derive(Default)]
pub(super) struct Special {
    /// It makes no word unless a further affix is added.
    pub needs_affix: Marker,
    /// It occurs only inside compounds.
    pub only_in_compound: Marker,
    /// A prefix with this flag needs a suffix with it, and the other way round.
    pub circumfix: Marker,
    /// The stem is a wrong spelling.
    pub forbidden: Marker,
}

/// The rules that share a flag.
struct Group {
    combines: bool,
    rules: Vec<Rule>,
}

impl Affixes {
    pub fn read(bytes: &[u8], options: &ReadOptions, notes: &mut Notes) -> Result<Affixes> {
        let encoding = options.encoding.map_or_else(|| charset::declared(bytes), Ok)?;
        let text = charset::decode(bytes, encoding, notes);
        let mut affixes = Affixes {
            encoding,
            syntax: Syntax::default(),
            special: Special::default(),
            stacking_side: Side::Suffix,
            may_strip_all: false,
            ignored: String::new(),
            groups: HashMap::new(),
        };
        // These settings affect how other lines are read, even earlier ones, so they are read
        // first.
        let is_early = |line: &str| ["FLAG", "IGNORE"].iter().any(|word| line.starts_with(word));
        let (early, late): (Vec<_>, Vec<_>) =
            text.lines().map(str::trim).zip(1..).partition(|(line, _)| is_early(line));
        let (mut has_alias_count, mut has_compounds) = (false, false);
        for (line, number) in early.into_iter().chain(late) {
            let words: Vec<_> = line.split([' ', '\t']).filter(|word| !word.is_empty()).collect();
            match words[..] {
                // The first AF line gives the number of the others.
                ["AF", ..] if !has_alias_count => has_alias_count = true,
                ["COMPOUNDFLAG" | "COMPOUNDBEGIN" | "COMPOUNDRULE", ..] if !has_compounds => {
                    has_compounds = true;
                    let remark =
                        "allows compound words. Only those that the .dic file lists are read";
                    notes.add(number, line, remark);
                }
                _ => {
                    affixes.parse_line(&words).with_context(|| charset::cite_line(number, line))?
                }
            }
        }
        Ok(affixes)
    }

    /// Applies one line, given as its words.
    fn parse_line(&mut self, words: &[&str]) -> Result<()> {
        let marker = |flag| self.syntax.parse_one(flag).map(|flag| Marker(Some(flag)));
        match *words {
            ["FLAG", name, ..] => self.syntax = Syntax::named(name)?,
            ["AF", flags, ..] => self.syntax.add_alias(flags),
            ["AF"] => self.syntax.add_alias(""),
            ["IGNORE", characters, ..] => self.ignored = characters.into(),
            ["FULLSTRIP", ..] => self.may_strip_all = true,
            ["COMPLEXPREFIXES", ..] => self.stacking_side = Side::Prefix,
            ["NEEDAFFIX" | "PSEUDOROOT", flag, ..] => self.special.needs_affix = marker(flag)?,
            ["ONLYINCOMPOUND", flag, ..] => self.special.only_in_compound = marker(flag)?,
            ["CIRCUMFIX", flag, ..] => self.special.circumfix = marker(flag)?,
            ["FORBIDDENWORD", flag, ..] => self.special.forbidden = marker(flag)?,
            ["PFX", ref rest @ ..] => self.parse_affix_line(Side::Prefix, rest)?,
            ["SFX", ref rest @ ..] => self.parse_affix_line(Side::Suffix, rest)?,
            _ => {}
        }
        Ok(())
    }

    /// Applies the rest of a `PFX` or `SFX` line. That is a group's header, such as `S Y 4`, or one
    /// of its rules, such as `S y ies [^aeiou]y`.
    fn parse_affix_line(&mut self, side: Side, words: &[&str]) -> Result<()> {
        let &[flag, first, second, ref rest @ ..] = words else {
            bail!("expected a flag, what to strip, what to add, and a condition");
        };
        let flag = self.syntax.parse_one(flag)?;
        let has_condition = rest.first().is_some_and(|word| !word.starts_with('#'));
        let is_new = !self.groups.contains_key(&(side, flag));
        let is_header = matches!(first, "Y" | "N")
            && second.parse::<usize>().is_ok()
            && (is_new || !has_condition);
        if is_header {
            let group = Group { combines: false, rules: Vec::new() };
            self.groups.entry((side, flag)).or_insert(group).combines = first == "Y";
            return Ok(());
        }

        let (affix, next_flags) = second.split_once('/').unwrap_or((second, ""));
        charset::check(affix, self.encoding)?;
        // A zero stands for nothing.
        let [strip, affix] = [first, affix].map(|text| if text == "0" { "" } else { text });
        let (affix, next_flags) =
            (self.without_ignored(affix).into_owned(), self.syntax.parse_list(next_flags)?);
        let condition =
            Condition::parse(if has_condition && rest[0] != "." { rest[0] } else { "" })?;
        let group = self.groups.get_mut(&(side, flag));
        let Group { combines, rules } =
            group.context("no header such as SFX A Y 1 comes before it")?;
        let strip = strip.to_owned();
        rules.push(Rule { side, flag, combines: *combines, strip, affix, next_flags, condition });
        Ok(())
    }

    /// The rules for one side that any of the flags names.
    pub(super) fn rules<'a>(
        &'a self,
        side: Side,
        flags: &[Flag],
    ) -> impl Iterator<Item = &'a Rule> {
        let groups = flags.iter().filter_map(move |&flag| self.groups.get(&(side, flag)));
        groups.flat_map(|group| &group.rules)
    }

    pub(super) fn without_ignored<'a>(&self, text: &'a str) -> Cow<'a, str> {
        match self.ignored.is_empty() {
            true => text.into(),
            false => text.replace(|c| self.ignored.contains(c), "").into(),
        }
    }
}
