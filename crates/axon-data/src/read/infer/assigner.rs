//! Gives the columns their roles: by option, then by name, then by shape.

use axon_core::{Error, Result, error};

use super::clues::{self, Clue};
use super::fields::{Fields, PRICE_NAMES};
use super::frame::Frame;
use super::shapes::Shapes;
use super::times::Timing;
use super::vocabulary::Role;
use super::{extras, returns};
use crate::read::options::{ColumnChoice, ReadOptions};
use crate::read::values::words::{self, among};
use crate::read::values::{listed, quoted};

const PRICE_ROLES: [Role; 4] = [Role::Open, Role::High, Role::Low, Role::Close];
const IDENTIFIERS: &str = "permno lpermno gvkey cusip ncusip sedol figi ric stkcd secucode windcode \
    instrumentid securityid stockid assetid symbolid conid";

/// Failures and warnings do not name the file: the caller adds it.
pub struct Assigner<'a> {
    frame: &'a Frame,
    shapes: &'a Shapes,
    options: &'a ReadOptions,
    is_taken: Vec<bool>,
    pub warnings: Vec<String>,
}

impl<'a> Assigner<'a> {
    /// With a `symbol`, the columns of other symbols are out of reach.
    pub fn new(
        frame: &'a Frame,
        shapes: &'a Shapes,
        timing: &Timing,
        options: &'a ReadOptions,
        symbol: Option<&str>,
    ) -> Self {
        let is_others = |own: &Option<String>| {
            own.as_deref().zip(symbol).is_some_and(|(own, symbol)| own != symbol)
        };
        let mut is_taken: Vec<bool> =
            frame.headings.iter().map(|heading| is_others(&heading.symbol)).collect();
        timing.columns().for_each(|column| is_taken[column] = true);
        Self { frame, shapes, options, is_taken, warnings: Vec::new() }
    }

    pub fn assign(&mut self, times_repeat: bool) -> Result<Fields> {
        let choices = &self.options.columns;
        let mut prices = [
            self.choose("open", &choices.open)?,
            self.choose("high", &choices.high)?,
            self.choose("low", &choices.low)?,
            self.choose("close", &choices.close)?,
        ];
        let volume = self.choose("volume", &choices.volume)?;
        let adjusted = self.choose("adjustedClose", &choices.adjusted_close)?;
        let symbol = self.choose("symbol", &choices.symbol)?;
        let symbol = symbol.or_else(|| self.take(self.find_symbol(times_repeat)));

        let is_wide = self
            .named(Role::Close)
            .iter()
            .any(|column| self.frame.headings[*column].symbol.is_some());
        if self.options.returns.is_some() && prices[3].is_none() && !is_wide {
            let named = returns::named(self.frame, self.shapes);
            prices[3] = self.take(named.into_iter().find(|column| !self.is_taken[*column]));
        }
        self.prices_by_name(&mut prices)?;
        self.prices_by_shape(&mut prices);
        let [open, high, low, close] = prices;
        let close = close.or_else(|| self.lone_close(prices)).ok_or_else(|| self.no_close())?;
        self.take(Some(close));
        let name = self.frame.headings[close].symbol.clone();
        let mut fields = Fields { open, high, low, close, symbol, name, ..Fields::default() };
        if let Some(unit) = self.options.returns {
            returns::check(self.frame, self.shapes, close, unit)?;
            fields.keep_close_only();
        } else if fields.has_close_only() && returns::are_in(self.frame, self.shapes, close) {
            return Err(returns::refusal(self.frame, self.shapes, close));
        }
        fields.volume = volume.or_else(|| self.take(self.find_volume(&fields)));
        let adjusted = adjusted.or(self.named_beside(Role::AdjustedClose, close).first().copied());
        if self.options.adjusted {
            let is_close = self.frame.role(close) == Some(Role::AdjustedClose);
            fields.adjusted_close = self.take(adjusted).or(is_close.then_some(close));
            if fields.adjusted_close.is_none() {
                return Err(self.missing("adjusted close", "adjustedClose"));
            }
        }
        let free: Vec<usize> = self.free().collect();
        fields.clues =
            clues::find(self.frame, self.shapes, &free, adjusted, &fields, self.options)?;
        if self.options.extra.is_none() {
            self.warnings.extend(extras::warning(self.frame, self.shapes, &free));
        }
        fields.extra =
            extras::find(self.frame, self.shapes, free.into_iter(), close, self.options)?;
        for (_, column) in &fields.clues {
            self.take(Some(*column));
        }
        self.warn_of_stand_ins(&fields);
        Ok(fields)
    }

    fn choose(&mut self, field: &str, choice: &Option<ColumnChoice>) -> Result<Option<usize>> {
        Ok(self.take(self.frame.chosen(&format!("columns.{field}"), choice.as_ref())?))
    }

    fn take(&mut self, column: Option<usize>) -> Option<usize> {
        column.into_iter().for_each(|column| self.is_taken[column] = true);
        column
    }

    fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.frame.headings.len()).filter(|column| !self.is_taken[*column])
    }

    fn named(&self, role: Role) -> Vec<usize> {
        self.frame.ranked(role, self.free())
    }

    fn qualifier(&self, column: usize) -> &str {
        self.frame.meaning(column).map_or("", |found| &found.qualifier)
    }

    /// As `named`, but only the columns that are qualified as `close` is, if there are any.
    fn named_beside(&self, role: Role, close: usize) -> Vec<usize> {
        let mut columns = self.named(role);
        let wanted = self.qualifier(close);
        if !wanted.is_empty() && columns.iter().any(|column| self.qualifier(*column) == wanted) {
            columns.retain(|column| self.qualifier(*column) == wanted);
        }
        columns
    }

    /// Columns of numbers whose names say nothing.
    fn unexplained(&self) -> Vec<usize> {
        let is_open = |column: &usize| {
            self.frame.role(*column).is_none()
                && self.shapes.has_numbers(*column)
                && !self.shapes.is_counter(*column)
        };
        self.free().filter(is_open).collect()
    }

    fn find_symbol(&self, times_repeat: bool) -> Option<usize> {
        let is_plain = |column: &usize| {
            self.frame.meaning(*column).is_some_and(|found| found.rank() == (false, false))
        };
        // Any other text is a symbol only if it stays the same, or explains why times repeat.
        let acts_as_symbol = |column: &usize| {
            let mut cells = self.frame.column(*column);
            let first = cells.next();
            let is_flag = first
                .is_some_and(|cell| among("true false buy sell b s", &cell.text().to_lowercase()));
            !is_flag
                && (times_repeat
                    || self.options.symbol.is_some()
                    || cells.all(|cell| Some(cell) == first))
        };
        // A vendor's number for the instrument serves where no ticker does.
        let is_identifier = |column: &usize| {
            among(IDENTIFIERS, &words::split(&self.frame.headings[*column].name).concat())
        };
        let mut named = self.named(Role::Symbol);
        // "Stock splits" and "market cap" are quantities.
        named.retain(|column| self.qualifier(*column).is_empty() || self.shapes.is_text(*column));
        let nameless = self.free().filter(|column| {
            self.frame.headings[*column].name.is_empty()
                && self.shapes.is_text(*column)
                && !self.frame.column(*column).any(|cell| cell.is_value())
        });
        named
            .iter()
            .copied()
            .find(is_plain)
            .or_else(|| self.free().find(is_identifier))
            .or_else(|| named.iter().copied().chain(nameless).find(acts_as_symbol))
    }

    fn prices_by_name(&mut self, prices: &mut [Option<usize>; 4]) -> Result<()> {
        if prices[3].is_none() {
            prices[3] = self.take(self.named_close()?);
        }
        for (slot, role) in PRICE_ROLES.into_iter().enumerate().take(3) {
            let found = match prices[3] {
                None => self.named(role).first().copied(),
                Some(close) => self.named_beside(role, close).into_iter().find(|column| {
                    let is_exact = self.frame.meaning(*column).is_some_and(|found| {
                        !found.vague
                            && ["", self.qualifier(close)].contains(&found.qualifier.as_str())
                    });
                    is_exact || self.shapes.are_near(*column, close)
                }),
            };
            prices[slot] = prices[slot].or_else(|| self.take(found));
        }
        Ok(())
    }

    fn named_close(&self) -> Result<Option<usize>> {
        let vague = |column: usize| self.frame.meaning(column).is_some_and(|found| found.vague);
        let others: Vec<usize> =
            PRICE_ROLES[..3].iter().flat_map(|role| self.named(*role)).collect();
        let mut columns = self.named(Role::Close);
        columns.retain(|column| {
            let is_near = others.is_empty()
                || others.iter().any(|other| self.shapes.are_near(*column, *other));
            !vague(*column) || (self.shapes.has_numbers(*column) && is_near)
        });
        // A title above all the rivals does not tell them apart.
        let group = |column: &usize| self.frame.headings[*column].group.as_str();
        let is_shared = columns.windows(2).all(|pair| group(&pair[0]) == group(&pair[1]));
        let title = columns.first().filter(|_| is_shared).map_or("", group);
        let qualifier = |column: usize| self.qualifier(column).strip_suffix(title).unwrap_or("");
        let rank = |column: &usize| (vague(*column), !qualifier(*column).is_empty());
        let Some(best) = columns.iter().copied().min_by_key(rank) else { return Ok(None) };
        columns.retain(|column| rank(column) == rank(&best));
        if columns.iter().all(|column| qualifier(*column) == qualifier(best)) {
            return Ok(Some(best));
        }
        let qualified = |wanted: &str| {
            columns.iter().copied().find(|column| words::same(qualifier(*column), wanted))
        };
        let chosen = self.options.symbol.as_deref().and_then(qualified);
        chosen
            .or_else(|| ["mid", "bid", "last"].into_iter().find_map(qualified))
            .map(Some)
            .ok_or_else(|| {
                let name = |column: &usize| {
                    self.frame.headings[*column]
                        .symbol
                        .clone()
                        .unwrap_or_else(|| self.frame.label(*column))
                };
                error!(
                    AmbiguousData,
                    "there are closes for several symbols: {}. Choose one with the option symbol \
                 (--symbol), or name its column with columns.close (--columns).",
                    listed(columns.iter().map(name))
                )
            })
    }

    fn prices_by_shape(&mut self, prices: &mut [Option<usize>; 4]) {
        let unexplained = self.unexplained();
        let is_chosen = |column: &usize| self.is_symbols_column(*column);
        if prices.iter().all(Option::is_some) || unexplained.iter().any(is_chosen) {
            return;
        }
        let mut columns: Vec<usize> =
            prices.iter().flatten().chain(&unexplained).copied().collect();
        columns.sort_unstable();
        let are_named = columns.iter().all(|column| !self.frame.is_index(*column));
        let Some(mut found) = self.shapes.find_bar(&columns, are_named) else { return };
        // A name knows the open from the close better than the values do.
        if prices[0] == Some(found[3]) || prices[3] == Some(found[0]) {
            found.swap(0, 3);
        }
        if prices.iter().zip(found).any(|(known, found)| known.is_some_and(|known| known != found))
        {
            return;
        }
        let has_names = found.iter().any(|column| !self.frame.headings[*column].name.is_empty());
        if has_names || !found.is_sorted() {
            let labels = listed(found.map(|column| self.frame.label(column)));
            self.warn(format!(
                "going by their values, the columns {labels} are open, high, low and close"
            ));
        }
        found.into_iter().for_each(|column| self.is_taken[column] = true);
        *prices = found.map(Some);
    }

    /// In a table with a column of closes for each symbol, whether this is the chosen one's.
    fn is_symbols_column(&self, column: usize) -> bool {
        let name = &self.frame.headings[column].name;
        self.options.symbol.as_ref().is_some_and(|symbol| words::same(name, symbol))
    }

    /// The close of a table that names none.
    fn lone_close(&mut self, [open, high, low, _]: [Option<usize>; 4]) -> Option<usize> {
        let adjusted = self.named(Role::AdjustedClose);
        if let [column] = adjusted[..]
            && high.is_none_or(|high| self.shapes.is_at_most(column, high))
            && low.is_none_or(|low| self.shapes.is_at_most(low, column))
        {
            self.warn(format!(
                "there is no close, so {} is used",
                quoted(&self.frame.label(column))
            ));
            return Some(column);
        }
        if open.or(high).or(low).is_some() {
            return None;
        }
        if let Some(column) = self.free().find(|column| self.is_symbols_column(*column)) {
            return Some(column);
        }
        let is_nameless = |column: usize| self.frame.headings[column].name.is_empty();
        match self.unexplained()[..] {
            [column] => Some(column),
            [price, size, ..]
                if is_nameless(price)
                    && self.shapes.is_smooth(price)
                    && !self.shapes.are_near(price, size) =>
            {
                self.warn(format!(
                    "going by its values, the column {} is the price",
                    self.frame.label(price)
                ));
                Some(price)
            }
            _ => None,
        }
    }

    fn find_volume(&self, fields: &Fields) -> Option<usize> {
        let Fields { close, .. } = *fields;
        let mut columns = self.named_beside(Role::Volume, close);
        let is_of_quotes = |column| {
            ["bid", "ask"].iter().any(|side| self.qualifier(column).contains(side))
                && self.qualifier(column) != self.qualifier(close)
        };
        columns.retain(|column| !self.shapes.is_text(*column) && !is_of_quotes(*column));
        let is_half = |column: &usize| {
            Clue::named(&self.frame.headings[*column].name).is_some_and(Clue::is_half_volume)
        };
        if self.qualifier(close).is_empty() && self.free().filter(is_half).count() == 2 {
            columns.retain(|column| !is_half(column));
        }
        let ticks = self.named(Role::TickVolume).first().copied();
        let is_price = self.options.returns.is_none() && !self.is_symbols_column(close);
        if columns.is_empty() && self.frame.role(close).is_none() && is_price {
            columns = self.unexplained();
            columns.retain(|column| Clue::named(&self.frame.headings[*column].name).is_none());
            columns.retain(|column| !self.shapes.follows(*column, close));
            columns.sort_by_key(|column| *column < close);
        }
        let Some(&best) = columns.first() else { return ticks };
        if !self.shapes.has_positive(best) {
            return ticks.or(Some(best));
        }
        let (low, high) = (fields.low.unwrap_or(close), fields.high.unwrap_or(close));
        let is_value_of = |money, units| self.shapes.is_value_of(money, units, low, high);
        let in_units = columns[1..]
            .iter()
            .find(|other| is_value_of(best, **other) && !is_value_of(**other, best));
        Some(*in_units.unwrap_or(&best))
    }

    fn warn_of_stand_ins(&mut self, fields: &Fields) {
        let label = quoted(&self.frame.label(fields.close));
        let absent = PRICE_NAMES.iter().zip(fields.prices()).filter(|(_, column)| column.is_none());
        let absent: Vec<&str> = absent.map(|(name, _)| *name).collect();
        if !absent.is_empty() && !fields.has_close_only() {
            self.warn(format!(
                "there is no column for the {}, so the other prices stand in",
                absent.join(" or the ")
            ));
        }
        let mut others = self
            .unexplained()
            .into_iter()
            .filter(|column| !self.shapes.follows(*column, fields.close));
        if let Some(column) = others.find(|column| self.shapes.has_positive(*column))
            && fields.volume.is_none()
            && fields.clues.iter().all(|(clue, _)| *clue != Clue::BuyVolume)
            && !fields.has_close_only()
        {
            let label = quoted(&self.frame.label(column));
            self.warnings.push(format!(
                "no column is named as the volume, so it is zero. If {label} holds it, say so with \
                 the option columns.volume (--columns)."
            ));
        }
        let name = self.frame.label(fields.close);
        let is_rival = |column: &usize| {
            self.frame.headings[*column].name == name
                && self.qualifier(*column) == self.qualifier(fields.close)
        };
        if self.options.columns.close.is_none() {
            if self.named(Role::Close).iter().any(is_rival) {
                self.warn(format!("two columns are named {label}, and the first is used"));
            } else if words::split(&name).contains(&"bid".into())
                || self.qualifier(fields.close) == "bid"
            {
                self.warn(format!("the prices are bids, from {label}"));
            }
        }
    }

    fn warn(&mut self, guess: String) {
        self.warnings.push(format!("{guess}. The option columns (--columns) overrides that."));
    }

    fn no_close(&self) -> Error {
        let mut named = returns::named(self.frame, self.shapes).into_iter();
        if let Some(column) = named.find(|column| returns::are_in(self.frame, self.shapes, *column))
            && self.named(Role::High).is_empty()
            && self.unexplained().is_empty()
        {
            return returns::refusal(self.frame, self.shapes, column);
        }
        let mut failure = self.missing("close", "close");
        let has_range = PRICE_ROLES[..3].iter().any(|role| !self.frame.named(*role).is_empty());
        let named = self.unexplained().into_iter().filter(|column| !self.frame.is_index(*column));
        if named.count() > 1 && !has_range {
            failure.message += " If each column is a symbol's, choose one with symbol (--symbol).";
        }
        failure
    }

    fn missing(&self, field: &str, option: &str) -> Error {
        error!(
            InvalidData,
            "no column holds the {field}; the columns are {}. Name it with the option \
             columns.{option} (--columns {option}=NAME).",
            self.frame.listed_labels()
        )
    }
}
