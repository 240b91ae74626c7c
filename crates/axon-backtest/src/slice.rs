//! All the bars of one time.

use std::sync::Arc;

use axon_core::{Result, error};
use axon_data::actions::{Action, is_reserved};
use axon_data::{Bar, Bars, Universe};

/// One instrument's bar in a [`Slice`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SliceBar {
    /// The instrument's place in [`Engine::symbols`](crate::Engine::symbols).
    pub market: usize,
    /// Its place in the universe or, without one, the same as `market`.
    pub instrument: usize,
    /// The number that [`Engine::add_bars`](crate::Engine::add_bars) gave the series, or 0 for a
    /// bar that came as an event.
    pub series: u64,
    pub row: usize,
    /// With the prices that were traded.
    pub bar: Bar,
    pub action: Action,
    /// The share of their value that longs pay on this bar.
    pub funding: f64,
    pub is_halted: bool,
    /// False only where the universe has a table of members that leaves it out at this time.
    pub is_member: bool,
}

impl SliceBar {
    #[inline(always)]
    pub(crate) fn plain(market: usize, bar: Bar) -> Self {
        let (action, funding) = (Action::NONE, 0.0);
        Self {
            market,
            instrument: market,
            series: 0,
            row: 0,
            bar,
            action,
            funding,
            is_halted: false,
            is_member: true,
        }
    }
}

/// The bars that closed at one time, in the order in which their series were given.
#[derive(Clone, Default)]
pub struct Slice {
    pub(crate) time: i64,
    pub(crate) index: Option<usize>,
    pub(crate) universe: Option<Arc<Universe>>,
    pub(crate) bars: Vec<SliceBar>,
    /// `width` values for each bar.
    extras: Vec<f64>,
    width: usize,
}

impl Slice {
    /// Nanoseconds since 1970 in UTC.
    #[inline]
    pub fn time(&self) -> i64 {
        self.time
    }

    /// The time's place on the clock of [`Slice::universe`].
    #[inline]
    pub fn index(&self) -> Option<usize> {
        self.index
    }

    /// The universe that the bars come from, if they come from one.
    #[inline]
    pub fn universe(&self) -> Option<&Arc<Universe>> {
        self.universe.as_ref().filter(|_| self.index.is_some())
    }

    #[inline]
    pub fn bars(&self) -> &[SliceBar] {
        &self.bars
    }

    /// The values of the strategy's [columns](crate::Strategy::columns) for `bars()[place]`.
    #[inline]
    pub fn extra(&self, place: usize) -> &[f64] {
        &self.extras[place * self.width..][..self.width]
    }

    #[inline(always)]
    pub(crate) fn begin(&mut self, time: i64) {
        (self.time, self.index) = (time, None);
        self.bars.clear();
    }

    /// Reads the named columns for each bar. Bars without actions have no column for them.
    #[inline(always)]
    pub(crate) fn gather<'a>(
        &mut self,
        columns: &[String],
        series_of: impl Fn(&SliceBar) -> Option<&'a Bars>,
    ) -> Result<()> {
        self.width = columns.len();
        if columns.is_empty() {
            return Ok(());
        }
        self.extras.clear();
        for entry in &self.bars {
            let series = series_of(entry);
            for name in columns {
                let value = series.and_then(|bars| Some(bars.column(name)?[entry.row]));
                let value = value.or_else(|| is_reserved(name).then_some(f64::NAN));
                self.extras.push(value.ok_or_else(|| {
                    error!(
                        InvalidData,
                        "The strategy reads the column `{name}`, which the bars lack. Add it to them."
                    )
                })?);
            }
        }
        Ok(())
    }
}
