//! Most bars of a backtest meet no order, and only move the mark. A rule takes those in a loop of
//! its own, which the compiler joins with the marking.

use std::ops::Range;

use axon_data::{Bar, Bars};

use super::Recorder;
use crate::ledger::is_at_risk;
use crate::{Account, Increment, Instrument, Position};

/// The coming bars of the only instrument, while no order works and no interest runs.
///
/// Each is marked and recorded before it is shown. They end before one that takes more than that.
pub struct QuietBars<'a> {
    pub(super) bars: &'a Bars,
    pub(super) rows: Range<usize>,
    pub(super) instrument: &'a Instrument,
    pub(super) position: &'a mut Position,
    pub(super) account: &'a mut Account,
    pub(super) recorder: &'a mut Recorder,
    /// The weights that the exchange would let pass.
    pub(super) weights: Range<f64>,
    /// For a short or a loan, the prices that are sure to leave the account some NAV.
    pub(super) solvent: Option<Range<f64>>,
}

impl Iterator for QuietBars<'_> {
    type Item = Bar;

    #[inline(always)]
    fn next(&mut self) -> Option<Bar> {
        let bar = self.bars.bar(self.rows.clone().next()?);
        let close = self.instrument.ticks(bar.close);
        if !(1..Increment::MAX_COUNT).contains(&close) {
            return None;
        }
        if let Some(Range { start, end }) = self.solvent
            && (bar.low.min(bar.open) <= start || bar.high.max(bar.open) >= end)
        {
            return None;
        }
        // A close that takes the account to a limit is left to the exchange, which marks it the same again.
        self.account.mark(self.position, self.instrument, close);
        let price = self.instrument.price(close);
        self.recorder.record_within(bar.time, self.account, price, &self.weights).then(|| {
            self.rows.start += 1;
            bar
        })
    }
}

/// See [`QuietBars::solvent`].
#[inline]
pub(super) fn solvent_prices(
    account: &Account,
    position: &Position,
    instrument: &Instrument,
) -> Option<Range<f64>> {
    is_at_risk(account, position).then(|| {
        let units = instrument.quantity(position.lots()) * instrument.multiplier();
        let ruin = -account.cash().to_f64() / units;
        // Room for the rounding of a price to its tick.
        let slack = instrument.tick.size() + ruin.abs() * 1e-9;
        if units > 0.0 { ruin + slack..f64::MAX } else { f64::MIN..ruin - slack }
    })
}
