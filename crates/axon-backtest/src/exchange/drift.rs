//! Prices move a holding away from its target weight. Either a band trades it back, or the result
//! says how far it went.

use std::ops::Range;

use super::Exchange;
use super::targets::Attempt;
use crate::{SliceBar, Target};

/// A share of NAV.
const LEAST_DRIFT: f64 = 0.25;

/// A weight that has moved far from where a target left it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Drift {
    pub time: i64,
    /// None for the gross exposure of several.
    pub market: Option<usize>,
    pub from: f64,
    pub to: f64,
}

impl Exchange {
    /// How far from `weight` counts as news: half of it and a quarter of NAV, and any drift so far.
    #[inline(always)]
    fn tolerated_drift(&self, weight: f64) -> f64 {
        let so_far = self.findings.drift.map_or(0.0, |drift| (drift.to - drift.from).abs());
        (weight.abs() / 2.0).max(LEAST_DRIFT).max(so_far)
    }

    #[inline(always)]
    fn note_drift(&mut self, market: Option<usize>, from: f64, to: f64) {
        if (to - from).abs() > LEAST_DRIFT && (to - from).abs() > self.tolerated_drift(from) {
            self.findings.drift = Some(Drift { time: self.now, market, from, to });
        }
    }

    #[inline]
    pub(super) fn check_drift(&mut self, bars: &[SliceBar]) {
        let nav = self.account.nav().to_f64();
        if nav <= 0.0 {
            return;
        }
        let (per_nav, mut gross_reached, mut gross) = (1.0 / nav, 0.0, 0.0);
        for &SliceBar { market: index, .. } in bars {
            let market = &self.markets[index];
            if let Some(reached) = market.reached {
                let weight = market.worth(market.position.lots()) * per_nav;
                (gross_reached, gross) = (gross_reached + reached.abs(), gross + weight.abs());
                self.note_drift(Some(index), reached, weight);
            }
            if let Some(band) = self.options.rebalance_band {
                self.keep_in_band(index, band, nav);
            }
        }
        if self.held > 1 {
            self.note_drift(None, gross_reached, gross);
        }
    }

    fn keep_in_band(&mut self, index: usize, band: f64, nav: f64) {
        let market = &self.markets[index];
        if let (Some(target @ Target::Weight(weight)), None) =
            (market.target, market.pending_target)
            && (market.position.weight(nav) - self.allowed_weight(weight)).abs() > band
        {
            let market = &mut self.markets[index];
            (market.pending_target, market.attempt) = (Some((target, self.now)), Attempt::Again);
        }
    }

    /// The weights of the only market at which `check_drift` is sure to do nothing.
    #[inline]
    pub fn quiet_weights(&self) -> Range<f64> {
        let around =
            |weight: f64, distance: f64| weight - distance + 1e-9..weight + distance - 1e-9;
        let market = &self.markets[0];
        let calm = market
            .reached
            .map_or(f64::MIN..f64::MAX, |reached| around(reached, self.tolerated_drift(reached)));
        let (Some(band), Some(Target::Weight(weight))) =
            (self.options.rebalance_band, market.target)
        else {
            return calm;
        };
        let band = around(self.allowed_weight(weight), band);
        calm.start.max(band.start)..calm.end.min(band.end)
    }
}
