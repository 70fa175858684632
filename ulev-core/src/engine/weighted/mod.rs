//! The engine for cost models: one row of costs, and the rules that are half read.
//!
//! A rule is paid for at its first stored character. So a branch is left as soon as no rule can
//! be afforded, and no earlier row has to be kept.
//!
//! Take the typed text `foto` and a rule that reads the stored `ph` for a typed `f` at 0.3. The
//! first row has the cost 0 at place 0. Reading `p` begins the rule: the next row holds it as
//! pending, at 0.3 and waiting for `h`. Reading `h` ends it, and gives place 1 the cost 0.3. Any
//! other character would have dropped it.

mod row;

use row::{Cells, Pending, Row, UNREACHED};

use super::{Cost, Engine};
use crate::costs::{CostModel, Edge, Group, Tables};
use crate::text::{Fold, Symbol, Symbols};
use crate::{Error, MAX_CHARS};

/// Keeps a product such as 3 × (1 / 3) from being rounded down to the whole number below.
const ROUNDING_MARGIN: f64 = 0.001;

#[derive(Clone, Debug)]
pub(crate) struct Weighted {
    model: CostModel,
    fold: Fold,
    /// In units of the model, and less than [`UNREACHED`].
    bound: u64,
    pub text: PreparedText,
}

/// The typed text, and the groups of rules that apply at each place in it.
#[derive(Clone, Debug, Default)]
pub(crate) struct PreparedText {
    pub symbols: Vec<Symbol>,
    groups: Vec<u32>,
    /// Where the groups of each place start, and where those of the last end.
    starts: Vec<u32>,
}

impl PreparedText {
    /// Replaces the typed text.
    pub fn read(&mut self, typed: &[u8], fold: Fold) -> Result<(), Error> {
        let mut symbols = Symbols::new(typed, fold);
        self.symbols.clear();
        self.symbols.extend(symbols.by_ref().take(MAX_CHARS));
        Error::check_length(self.symbols.len() + symbols.count())
    }
}

impl Weighted {
    /// Makes the engine for the typed text in `text.symbols`. The other buffers of `text` are reused.
    pub fn new(model: &CostModel, fold: Fold, bound: u64, mut text: PreparedText) -> Weighted {
        let (tables, PreparedText { symbols, groups, starts }) = (model.tables(fold), &mut text);
        groups.clear();
        starts.clear();
        starts.push(0);
        for place in 0..=symbols.len() {
            tables.find_groups(&symbols[place..], groups);
            starts.push(groups.len() as u32);
        }
        Weighted { model: model.clone(), fold, bound: bound.min(UNREACHED / 2), text }
    }

    /// Sets the bound for the words that are started from now on.
    #[cfg(feature = "lexicon")]
    pub fn set_bound(&mut self, bound: u64) {
        self.bound = bound;
    }

    #[inline]
    fn tables(&self) -> &Tables {
        self.model.tables(self.fold)
    }

    #[inline]
    fn groups_at<'a>(
        &'a self,
        tables: &'a Tables,
        place: usize,
    ) -> impl Iterator<Item = &'a Group> {
        let PreparedText { groups, starts, .. } = &self.text;
        let indexes = &groups[starts[place] as usize..starts[place + 1] as usize];
        indexes.iter().map(|&index| &tables.groups[index as usize])
    }

    /// The most that a match can differ in length, and the most characters that it can spoil.
    pub fn harm(&self) -> [usize; 2] {
        let tables = self.tables();
        let of_rules = self.text.groups.iter().map(|&index| tables.groups[index as usize].harm);
        // A swap spoils nothing, and moves two characters by one place.
        let all = of_rules.chain(tables.transpose.map(|cost| [1.0 / cost as f64, 0.0]));
        let worst =
            all.fold([0f64; 2], |worst, harm| [worst[0].max(harm[0]), worst[1].max(harm[1])]);
        worst.map(|rate| (rate * (self.bound as f64 + ROUNDING_MARGIN)) as usize)
    }

    /// Like [`Engine::cost`], for any bound.
    #[inline]
    pub fn wide_cost(&self, row: &Row) -> Option<u64> {
        let cells = row.0.as_ref()?;
        let cost = cells.costs.get(self.text.symbols.len().checked_sub(cells.first)?)?;
        Some(*cost).filter(|&cost| cost != UNREACHED)
    }

    /// The character that a half-read rule reads next.
    #[inline]
    fn expected(&self, tables: &Tables, pending: &Pending) -> Symbol {
        match pending.rest.is_empty() {
            true => self.text.symbols[pending.place - 2],
            false => tables.meant[pending.rest.start as usize],
        }
    }

    /// The cost after a swap that starts at `place`, and the character that it reads first.
    #[inline]
    fn swap(&self, tables: &Tables, place: usize, cost: u64) -> Option<(u64, Symbol)> {
        let cost = Some(cost + tables.transpose?).filter(|&cost| cost <= self.bound)?;
        Some((cost, *self.text.symbols.get(place + 1)?))
    }

    /// Reads `symbol` at one place, by keeping it or by beginning a rule.
    #[inline]
    fn read(&self, tables: &Tables, (place, cost): (usize, u64), symbol: Symbol, next: &mut Cells) {
        if self.text.symbols.get(place) == Some(&symbol) {
            next.relax(place + 1, cost);
        } else if let Some((cost, _)) =
            self.swap(tables, place, cost).filter(|swap| swap.1 == symbol)
        {
            next.pending.push(Pending { place: place + 2, rest: 0..0, cost });
        }
        let slack = self.bound - cost;
        for group in self.groups_at(tables, place).filter(|group| group.cheapest <= slack) {
            group.edges_on(symbol).filter(|edge| edge.cost <= slack).for_each(|edge| {
                let (place, rest) = (place + group.typed.len(), edge.rest.clone());
                advance(Pending { place, rest, cost: cost + edge.cost }, next);
            });
        }
    }

    /// Follows the rules that read no stored character. They only lead to the right.
    #[inline]
    fn skip_typed(&self, tables: &Tables, cells: &mut Cells) {
        let mut index = 0;
        while let Some(&cost) = cells.costs.get(index) {
            let place = cells.first + index;
            index += 1;
            if cost >= self.bound {
                continue;
            }
            for group in self.groups_at(tables, place) {
                if let Some(skip) = group.skip.filter(|skip| cost + skip <= self.bound) {
                    cells.relax(place + group.typed.len(), cost + skip);
                }
            }
        }
    }
}

/// Goes on with a rule whose `rest` is what remains after the character just read.
#[inline]
fn advance(rule: Pending, next: &mut Cells) {
    if rule.rest.is_empty() { next.relax(rule.place, rule.cost) } else { next.pending.push(rule) }
}

impl Engine for Weighted {
    type State = Row;

    fn start(&self) -> Row {
        Row::new(0, |cells| {
            cells.relax(0, 0);
            self.skip_typed(self.tables(), cells);
        })
    }

    #[inline]
    fn dead(&self) -> Row {
        Row::default()
    }

    #[inline]
    fn is_dead(&self, row: &Row) -> bool {
        row.0.is_none()
    }

    fn step(&self, row: &Row, symbol: Symbol) -> Row {
        let (Some(cells), tables) = (&row.0, self.tables()) else { return self.dead() };
        let first = cells.pending.iter().map(|pending| pending.place).fold(cells.first, usize::min);
        Row::new(first, |next| {
            for pending in &cells.pending {
                if [symbol, Symbol::ANY].contains(&self.expected(tables, pending)) {
                    let rest = pending.rest.start + 1..pending.rest.end;
                    advance(Pending { rest, ..*pending }, next);
                }
            }
            cells.reached().for_each(|cell| self.read(tables, cell, symbol, next));
            self.skip_typed(tables, next);
        })
    }

    #[inline]
    fn cost(&self, row: &Row) -> Option<Cost> {
        self.wide_cost(row)?.try_into().ok()
    }

    #[cfg(feature = "fst")]
    fn floor(&self, row: &Row) -> Cost {
        let costs = row.0.iter().flat_map(|cells| {
            cells.costs.iter().copied().chain(cells.pending.iter().map(|pending| pending.cost))
        });
        costs.min().and_then(|cost| cost.try_into().ok()).unwrap_or(Cost::MAX)
    }

    #[inline]
    fn wanted(&self, row: &Row, mut each: impl FnMut(Symbol)) -> bool {
        let (Some(cells), tables) = (&row.0, self.tables()) else { return true };
        for symbol in cells.pending.iter().map(|pending| self.expected(tables, pending)) {
            if symbol == Symbol::ANY {
                return false;
            }
            each(symbol);
        }
        for (place, cost) in cells.reached() {
            let is_affordable = |edge: &&Edge| edge.cost <= self.bound - cost;
            for group in self.groups_at(tables, place).filter(|g| g.cheapest <= self.bound - cost) {
                if group.wildcard_edges().iter().any(|edge| is_affordable(&edge)) {
                    return false;
                }
                group
                    .literal_edges()
                    .iter()
                    .filter(is_affordable)
                    .for_each(|edge| each(edge.first));
            }
            let swapped = self.swap(tables, place, cost).map(|(_, symbol)| symbol);
            self.text.symbols.get(place).copied().into_iter().chain(swapped).for_each(&mut each);
        }
        true
    }
}
