//! Most bars of a backtest meet no order, and only move the mark. A rule takes those in a loop of
//! its own, which the compiler joins with the marking.

use std::ops::Range;

use axon_data::{Bar, Bars};

use super::Recorder;
use crate::{Account, Increment, Instrument, Money, Position};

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
        // A bar that ruins the account is left to the exchange, which marks it the same again.
        self.account.mark(self.position, self.instrument, close);
        if self.account.nav() <= Money::ZERO {
            return None;
        }
        self.rows.start += 1;
        self.recorder.record(bar.time, self.account, self.instrument.price(close));
        Some(bar)
    }
}
