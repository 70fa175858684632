//! Reads an `.aff` file. The settings that only serve Hunspell's own suggestions are ignored.

use std::borrow::Cow;

use anyhow::{Context, Result, bail};
use encoding_rs::Encoding;
use hashbrown::HashMap;

use super::charset;
use super::flags::{Flag, Marker, Syntax};
use super::rule::{Condition, Rule, Side};
use super::spelling::Spelling;
use crate::input::ReadOptions;
use crate::input::notes::Notes;

/// The rules and settings of an `.aff` file.
pub struct Affixes {
    /// The encoding that is declared for both files.
    pub(super) encoding: &'static Encoding,
    pub(super) syntax: Syntax,
    pub(super) special: Special,
    pub(super) spelling: Spelling,
    /// The side on which a word may have two affixes. It may have one on the other side.
    pub(super) stacking_side: Side,
    /// Whether there is any rule for that other side.
    pub(super) has_opposite_rules: bool,
    may_strip_all: bool,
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
    /// The stem and its forms are wrong spellings.
    pub forbidden: Marker,
}

/// The rules that share a flag.
#[derive(Default)]
struct Group {
    combines: bool,
    /// The rules of a batch strip the same text and have the same condition, so they fit the same
    /// words. Korean has tens of thousands of rules for one flag, in a few batches.
    batches: Vec<Vec<Rule>>,
    /// The index of the batch for each text to strip and each condition.
    batch_indexes: HashMap<[String; 2], usize>,
}

impl Group {
    fn add(&mut self, rule: Rule, condition: &str) {
        let key = [rule.strip.clone(), condition.to_owned()];
        let index = *self.batch_indexes.entry(key).or_insert(self.batches.len());
        if index == self.batches.len() {
            self.batches.push(Vec::new());
        }
        self.batches[index].push(rule);
    }
}

impl Affixes {
    pub fn read(bytes: &[u8], options: &ReadOptions, notes: &mut Notes) -> Result<Affixes> {
        let encoding = options.encoding.map_or_else(|| charset::declared(bytes), Ok)?;
        let actual_encoding = charset::actual(bytes, encoding, notes);
        let text = charset::decode(bytes, actual_encoding);
        let mut affixes = Affixes {
            encoding,
            syntax: Syntax::unnamed(bytes, actual_encoding),
            special: Special::default(),
            spelling: Spelling::default(),
            stacking_side: Side::Suffix,
            has_opposite_rules: false,
            may_strip_all: false,
            ignored: String::new(),
            groups: HashMap::new(),
        };
        // These settings affect how other lines are read, even earlier ones, so they are read
        // first.
        let is_early = |line: &str| ["FLAG", "IGNORE"].iter().any(|word| line.starts_with(word));
        let (early, late): (Vec<_>, Vec<_>) =
            text.lines().map(str::trim).zip(1..).partition(|(line, _)| is_early(line));
        let mut has_alias_count = false;
        let mut has_compounds = false;
        for (line, number) in early.into_iter().chain(late) {
            let words: Vec<_> = line.split([' ', '\t']).filter(|word| !word.is_empty()).collect();
            let cited = || charset::cite_line(number, line);
            match words[..] {
                ["FLAG", name, ..] => {
                    affixes.syntax = Syntax::named(name, actual_encoding).with_context(cited)?;
                }
                // The first AF line gives the number of the others.
                ["AF", ..] if !has_alias_count => has_alias_count = true,
                ["COMPOUNDFLAG" | "COMPOUNDBEGIN" | "COMPOUNDRULE", ..] if !has_compounds => {
                    has_compounds = true;
                    let remark =
                        "allows compound words. Only those that the .dic file lists are read";
                    notes.add(number, line, remark);
                }
                _ => affixes.parse_line(number, &words).with_context(cited)?,
            }
        }
        affixes.has_opposite_rules =
            affixes.groups.keys().any(|&(side, _)| side != affixes.stacking_side);
        Ok(affixes)
    }

    /// Applies one line, given as its words.
    fn parse_line(&mut self, line: usize, words: &[&str]) -> Result<()> {
        let marker = |flag| self.syntax.parse_one(flag).map(|flag| Marker(Some(flag)));
        match *words {
            ["AF", flags, ..] => self.syntax.add_alias(flags),
            ["AF"] => self.syntax.add_alias(""),
            ["IGNORE", characters, ..] => self.ignored = characters.into(),
            ["ICONV" | "OCONV", from, to, ..] if !is_count(from, to) => {
                charset::check(from, self.encoding)?;
                charset::check(to, self.encoding)?;
                if words[0] == "ICONV" {
                    self.spelling.add_input_rule(from, to);
                } else {
                    self.spelling.add_output_rule(from, to);
                }
            }
            ["FULLSTRIP", ..] => self.may_strip_all = true,
            ["COMPLEXPREFIXES", ..] => self.stacking_side = Side::Prefix,
            ["NEEDAFFIX" | "PSEUDOROOT", flag, ..] => self.special.needs_affix = marker(flag)?,
            ["ONLYINCOMPOUND", flag, ..] => self.special.only_in_compound = marker(flag)?,
            ["CIRCUMFIX", flag, ..] => self.special.circumfix = marker(flag)?,
            ["FORBIDDENWORD", flag, ..] => self.special.forbidden = marker(flag)?,
            ["PFX", ref rest @ ..] => self.parse_affix_line(line, Side::Prefix, rest)?,
            ["SFX", ref rest @ ..] => self.parse_affix_line(line, Side::Suffix, rest)?,
            _ => {}
        }
        Ok(())
    }

    /// Applies the rest of a `PFX` or `SFX` line. That is a group's header, such as `S Y 4`, or one
    /// of its rules, such as `S y ies [^aeiou]y`.
    fn parse_affix_line(&mut self, line: usize, side: Side, words: &[&str]) -> Result<()> {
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
            self.groups.entry((side, flag)).or_default().combines = first == "Y";
            return Ok(());
        }

        let (affix, next_flags) = second.split_once('/').unwrap_or((second, ""));
        charset::check(affix, self.encoding)?;
        // A zero stands for nothing.
        let [strip, affix] = [first, affix].map(|text| if text == "0" { "" } else { text });
        let affix = self.without_ignored(affix.into()).into_owned();
        let next_flags = self.syntax.parse_list(next_flags)?;
        let condition = if has_condition && rest[0] != "." { rest[0] } else { "" };
        let group = self.groups.get_mut(&(side, flag));
        let group = group.context("no header such as SFX A Y 1 comes before it")?;
        let rule = Rule {
            line,
            side,
            flag,
            combines: group.combines,
            strip: strip.to_owned(),
            affix,
            next_flags,
            condition: Condition::parse(condition, side)?,
        };
        group.add(rule, condition);
        Ok(())
    }

    /// The rules for one side that any of the flags names.
    pub(super) fn rules(&self, side: Side, flags: &[Flag]) -> impl Iterator<Item = &Rule> {
        self.batches(side, flags).flatten()
    }

    /// Those of the [`rules`](Affixes::rules) that fit a word.
    pub(super) fn rules_for(
        &self,
        word: &str,
        side: Side,
        flags: &[Flag],
    ) -> impl Iterator<Item = &Rule> {
        self.batches(side, flags).filter(|batch| batch[0].fits(word, self.may_strip_all)).flatten()
    }

    fn batches(&self, side: Side, flags: &[Flag]) -> impl Iterator<Item = &Vec<Rule>> {
        let groups = flags.iter().filter_map(move |&flag| self.groups.get(&(side, flag)));
        groups.flat_map(|group| &group.batches)
    }

    pub(super) fn without_ignored<'a>(&self, text: Cow<'a, str>) -> Cow<'a, str> {
        if self.ignored.is_empty() {
            return text;
        }
        text.replace(|c| self.ignored.contains(c), "").into()
    }
}

/// Whether two words are the number of a table's rules, and the start of a comment.
fn is_count(first: &str, second: &str) -> bool {
    first.parse::<usize>().is_ok() && second.starts_with('#')
}
