//! The words that the rules make of one stem.
//!
//! A word has up to two suffixes and one prefix. `undrinkables` is built like this:
//!
//! ```text
//! drink/A      SFX A 0 able/SU      SFX S 0 s       PFX U 0 un
//! drink    →   drinkable        →   drinkables  →   undrinkables
//! ```
//!
//! The second suffix must be named by the first. The prefix may be named by the stem or by either
//! suffix, and may itself name a first suffix that the stem does not. Under `COMPLEXPREFIXES` the
//! two sides change roles, so the code speaks of stacked affixes and the opposite one.

use anyhow::Result;

use super::affixes::Affixes;
use super::flags::{Flag, Marker};
use super::rule::{Rule, Side};

/// A callback for each form. Its second argument says whether the form is a word by itself, and not
/// only a step towards one.
type Visitor<'a> = dyn FnMut(&str, bool) -> Result<()> + 'a;

/// Hands `visitor` the stem and each form of it. A form may come more than once.
pub fn visit(
    stem: &str,
    flags: &[Flag],
    affixes: &Affixes,
    visitor: &mut Visitor<'_>,
) -> Result<()> {
    let (stacking, opposite) = match affixes.stacking_side {
        Side::Suffix => (Side::Suffix, Side::Prefix),
        Side::Prefix => (Side::Prefix, Side::Suffix),
    };
    let inflector = Inflector { affixes, flags, opposite };
    inflector.finish(stem, &[], visitor)?;

    let borrowed = affixes.rules(opposite, flags).flat_map(|rule| &rule.next_flags);
    let first_flags = distinct(flags.iter().chain(borrowed));
    for first in affixes.rules(stacking, &first_flags) {
        let Some(once) = first.apply(stem, affixes.may_strip_all) else { continue };
        inflector.finish(&once, &[first], visitor)?;
        for second in affixes.rules(stacking, &first.next_flags) {
            if let Some(twice) = second.apply(&once, affixes.may_strip_all) {
                inflector.finish(&twice, &[first, second], visitor)?;
            }
        }
    }
    Ok(())
}

struct Inflector<'a> {
    affixes: &'a Affixes,
    /// The flags of the stem.
    flags: &'a [Flag],
    opposite: Side,
}

impl Inflector<'_> {
    /// Visits a form that has its stacked affixes, alone and then with each opposite affix.
    fn finish(&self, form: &str, stacked: &[&Rule], visitor: &mut Visitor<'_>) -> Result<()> {
        visitor(form, self.is_word(stacked, None))?;
        if !stacked.first().is_none_or(|first| first.combines) {
            return Ok(());
        }
        let inherited = stacked.iter().flat_map(|rule| &rule.next_flags);
        for rule in self.affixes.rules(self.opposite, &distinct(self.flags.iter().chain(inherited)))
        {
            if (stacked.is_empty() || rule.combines)
                && let Some(whole) = rule.apply(form, self.affixes.may_strip_all)
            {
                visitor(&whole, self.is_word(stacked, Some(rule)))?;
            }
        }
        Ok(())
    }

    /// Whether the stem with just these affixes is a word outside a compound.
    fn is_word(&self, stacked: &[&Rule], opposite: Option<&Rule>) -> bool {
        let special = &self.affixes.special;
        let marks = |marker: Marker, rule: &Rule| marker.is_in(&rule.next_flags);
        let mut all = stacked.iter().copied().chain(opposite);

        let is_named = stacked.first().is_none_or(|first| {
            self.flags.contains(&first.flag)
                || opposite.is_some_and(|rule| rule.next_flags.contains(&first.flag))
        });
        let is_compound_part = special.only_in_compound.is_in(self.flags)
            || all.clone().any(|rule| marks(special.only_in_compound, rule));
        let is_balanced = stacked.iter().any(|rule| marks(special.circumfix, rule))
            == opposite.is_some_and(|rule| marks(special.circumfix, rule));
        let is_complete = match stacked.is_empty() && opposite.is_none() {
            true => !special.needs_affix.is_in(self.flags),
            false => all.any(|rule| !marks(special.needs_affix, rule)),
        };
        is_named && !is_compound_part && is_balanced && is_complete
    }
}

fn distinct<'a>(flags: impl Iterator<Item = &'a Flag>) -> Vec<Flag> {
    let mut flags: Vec<_> = flags.copied().collect();
    flags.sort_unstable();
    flags.dedup();
    flags
}
