//! Named series on one clock, each with its own start, end and gaps.

mod clock;
mod dates;
#[cfg(feature = "files")]
mod load;
mod members;
mod snapshot;

use std::ops::Range;
use std::sync::Arc;

use axon_core::{Result, ensure, error, sha256_hex};
use serde_json::{Map, Value};

use clock::Clock;
#[cfg(feature = "files")]
pub use load::{LoadedMarket, Selection, UniverseReport, load_market};
pub use members::Membership;

use crate::{Bars, calendar, zone};

/// Instruments in the order of their symbols, and the clock of every time at which one has a bar.
///
/// No series is empty, every price is above zero, and all bars are of one length.
///
/// ```
/// use axon_data::{Universe, synthetic};
///
/// let bars = synthetic::generate(&Default::default())?.bars;
/// let late = bars.slice(1000..5000);
/// let universe = Universe::new(vec![("OLD".into(), bars), ("NEW".into(), late)])?;
/// assert_eq!(universe.symbols(), ["NEW", "OLD"]);
/// assert_eq!((universe.len(), universe.places(0)[0]), (5000, 1000));
/// # Ok::<(), axon_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Universe {
    symbols: Vec<String>,
    series: Vec<Arc<Bars>>,
    clock: Clock,
    /// For each instrument, the times in which it is a member: in order and apart.
    members: Option<Vec<Vec<Range<i64>>>>,
    instrument_table: Map<String, Value>,
    warnings: Vec<String>,
}

impl Universe {
    /// Bars of a day or longer whose stamps differ between instruments are restamped with their
    /// dates, which [`Universe::warnings`] then says.
    ///
    /// # Errors
    ///
    /// If a symbol repeats, a series is empty or has a price at or below zero, or the bars differ
    /// in length or overlap in time.
    pub fn new(instruments: Vec<(String, impl Into<Arc<Bars>>)>) -> Result<Self> {
        let instruments = instruments.into_iter().map(|(symbol, bars)| (symbol, bars.into(), None));
        Self::with_offsets(instruments.collect())
    }

    /// A universe of one, under the bars' own symbol or else the empty one.
    ///
    /// # Errors
    ///
    /// If there are no bars, or a price is at or below zero.
    pub fn single(bars: Arc<Bars>) -> Result<Self> {
        Self::new(vec![(bars.symbol.clone().unwrap_or_default(), bars)])
    }

    /// As `new`, with the offset from UTC that each instrument's file wrote its times in.
    fn with_offsets(mut instruments: Vec<(String, Arc<Bars>, Option<i64>)>) -> Result<Self> {
        ensure!(!instruments.is_empty(), NotEnoughData, "A universe needs an instrument.");
        instruments.sort_by(|a, b| a.0.cmp(&b.0));
        if let Some(pair) = instruments.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let symbol = quoted(&pair[0].0);
            return Err(error!(InvalidData, "Two instruments are named {symbol}. Rename one."));
        }
        let (symbols, mut series, offsets): (Vec<_>, Vec<_>, Vec<_>) =
            instruments.into_iter().collect();
        for (symbol, bars) in symbols.iter().zip(&mut series) {
            let name = quoted(symbol);
            ensure!(!bars.is_empty(), NotEnoughData, "{name} has no bars. Leave it out.");
            rename(bars, symbol);
        }
        check_prices(&symbols, &series)?;
        let mut warnings = Vec::new();
        let clock = clock::align(&symbols, &mut series, &offsets, &mut warnings)?;
        Ok(Self { symbols, series, clock, members: None, instrument_table: Map::new(), warnings })
    }

    /// Sets each symbol's costs, lot, tick and multiplier, written as the engine's `instruments`.
    /// Entries for other symbols are dropped.
    #[must_use]
    pub fn with_instrument_table(mut self, mut table: Map<String, Value>) -> Self {
        self.instrument_table =
            self.symbols.iter().filter_map(|symbol| table.remove_entry(symbol)).collect();
        self
    }

    /// Other bars at the same times, in the order of the symbols, under the same tables.
    ///
    /// # Errors
    ///
    /// If any time differs, or a price is at or below zero.
    pub fn with_series(&self, mut series: Vec<Arc<Bars>>) -> Result<Self> {
        let is_on_time =
            series.iter().map(|new| &new.time).eq(self.series.iter().map(|old| &old.time));
        ensure!(
            is_on_time,
            InvalidData,
            "The new bars have other times. Change only their values."
        );
        self.symbols.iter().zip(&mut series).for_each(|(symbol, bars)| rename(bars, symbol));
        check_prices(&self.symbols, &series)?;
        Ok(Self { series, ..self.clone() })
    }

    /// In the order of their bytes.
    pub fn symbols(&self) -> &[String] {
        &self.symbols
    }

    /// How many instruments there are.
    pub fn count(&self) -> usize {
        self.symbols.len()
    }

    pub fn find(&self, symbol: &str) -> Option<usize> {
        self.symbols.binary_search_by(|own| own.as_str().cmp(symbol)).ok()
    }

    #[inline]
    pub fn series(&self, instrument: usize) -> &Arc<Bars> {
        &self.series[instrument]
    }

    /// The clock.
    #[inline]
    pub fn time(&self) -> &[i64] {
        &self.clock.time
    }

    /// How many times the clock has.
    #[inline]
    pub fn len(&self) -> usize {
        self.clock.time.len()
    }

    pub fn is_empty(&self) -> bool {
        self.clock.time.is_empty()
    }

    /// The index on the clock of each of an instrument's bars.
    #[inline]
    pub fn places(&self, instrument: usize) -> &[u32] {
        &self.clock.places[instrument]
    }

    /// The bars of an instrument that lie in a range of the clock.
    pub fn rows(&self, instrument: usize, range: Range<usize>) -> Range<usize> {
        let before =
            |end: usize| self.places(instrument).partition_point(|at| (*at as usize) < end);
        before(range.start)..before(range.end.max(range.start))
    }

    pub fn instrument_table(&self) -> &Map<String, Value> {
        &self.instrument_table
    }

    /// What had to be assumed to put the instruments together.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The usual step of the clock, in nanoseconds.
    pub fn interval(&self) -> Option<i64> {
        calendar::usual_step(self.time())
    }

    /// How many times of the clock a year holds.
    pub fn periods_per_year(&self) -> f64 {
        calendar::periods_per_year(self.time())
    }

    /// A range of the clock. Instruments without a bar in it are left out.
    #[must_use]
    pub fn slice(&self, range: Range<usize>) -> Self {
        self.part((0..self.count()).filter_map(|instrument| {
            let (bars, rows) = (self.series(instrument), self.rows(instrument, range.clone()));
            let is_whole = rows.len() == bars.len();
            (!rows.is_empty()).then(|| {
                (instrument, if is_whole { bars.clone() } else { bars.slice(rows).into() })
            })
        }))
    }

    /// Some of the instruments, on the clock that they make.
    ///
    /// # Errors
    ///
    /// If there are no symbols, or one is unknown.
    pub fn select(&self, symbols: &[String]) -> Result<Self> {
        ensure!(!symbols.is_empty(), InvalidOption, "No symbol is given. Give at least one.");
        let found = symbols.iter().map(|symbol| self.require(symbol));
        let mut chosen = found.collect::<Result<Vec<_>>>()?;
        chosen.sort_unstable();
        chosen.dedup();
        Ok(self.part(chosen.into_iter().map(|index| (index, self.series(index).clone()))))
    }

    /// As [`Universe::find`].
    ///
    /// # Errors
    ///
    /// If the symbol is unknown. The message suggests the nearest.
    pub fn require(&self, symbol: &str) -> Result<usize> {
        self.find(symbol).ok_or_else(|| unknown_symbol(symbol, &self.symbols))
    }

    fn part(&self, kept: impl Iterator<Item = (usize, Arc<Bars>)>) -> Self {
        let (kept, series): (Vec<usize>, Vec<Arc<Bars>>) = kept.unzip();
        let members = self.members.as_ref();
        let part = Self {
            symbols: kept.iter().map(|index| self.symbols[*index].clone()).collect(),
            clock: Clock::of(&series),
            series,
            members: members.map(|all| kept.iter().map(|index| all[*index].clone()).collect()),
            instrument_table: Map::new(),
            warnings: Vec::new(),
        };
        part.with_instrument_table(self.instrument_table.clone())
    }

    /// The SHA-256 of the symbols, their bars, their membership at each bar, and their table.
    pub fn hash(&self) -> String {
        let entry = |instrument: usize| {
            let (symbol, bars) = (&self.symbols[instrument], self.series(instrument));
            let outside = |row: &usize| !self.is_member(instrument, bars.time[*row]);
            let outside: Vec<usize> = (0..bars.len()).filter(outside).collect();
            let mut settings = self.instrument_table.get(symbol).cloned().unwrap_or_default();
            settings.sort_all_objects();
            serde_json::json!([symbol, bars.hash(), outside, settings]).to_string()
        };
        let entries: Vec<String> = (0..self.count()).map(entry).collect();
        sha256_hex(entries.iter().map(String::as_bytes))
    }
}

fn rename(bars: &mut Arc<Bars>, symbol: &str) {
    if bars.symbol.as_deref().unwrap_or_default() != symbol {
        Arc::make_mut(bars).symbol = Some(symbol.into());
    }
}

/// Weights and returns are ratios of prices, which mean nothing at or below zero.
fn check_prices(symbols: &[String], series: &[Arc<Bars>]) -> Result<()> {
    let last_fault = |bars: &Bars| {
        let prices = [&bars.open, &bars.high, &bars.low, &bars.close];
        let faulty =
            prices.into_iter().filter(|all| all.iter().fold(false, |any, x| any | (*x <= 0.0)));
        faulty.filter_map(|all| all.iter().rposition(|price| *price <= 0.0)).max()
    };
    let faults: Vec<(&String, i64)> = symbols
        .iter()
        .zip(series)
        .filter_map(|(symbol, bars)| Some((symbol, bars.time[last_fault(bars)?])))
        .collect();
    let Some(last) = faults.iter().map(|(_, time)| *time).max() else { return Ok(()) };
    Err(error!(
        InvalidData,
        "Prices are at or below zero in {}, for the last time at {}, so they have no returns. \
         Futures that are back-adjusted by subtraction do that. Use prices adjusted by ratio, \
         begin later with the option from (--from), or choose other symbols (--symbols).",
        some_of(faults.iter().map(|(symbol, _)| symbol)),
        zone::iso(last)
    ))
}

fn unknown_symbol(symbol: &str, known: &[String]) -> axon_core::Error {
    let hint = match axon_core::nearest(symbol, known.iter().map(String::as_str)) {
        Some(nearest) => format!("Did you mean {}?", quoted(nearest)),
        None => format!("The symbols are {}.", some_of(known)),
    };
    error!(InvalidOption, "No instrument has the symbol {}. {hint}", quoted(symbol))
}

/// A symbol for a message: short, and harmless to a terminal.
fn quoted(symbol: &str) -> String {
    if symbol.is_empty() {
        return "the series".into();
    }
    let shown = symbol.chars().take(60).map(|c| if c.is_control() { ' ' } else { c });
    format!("\"{}\"", shown.collect::<String>())
}

/// The first few symbols, and a count of the others.
fn some_of(symbols: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut symbols = symbols.into_iter();
    let shown: Vec<String> = symbols.by_ref().take(5).map(|one| quoted(one.as_ref())).collect();
    match symbols.count() {
        0 => shown.join(", "),
        others => format!("{} and {others} more", shown.join(", ")),
    }
}
