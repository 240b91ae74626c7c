//! Which holdings to trade, given their targets.

use axon_backtest::Context;

use super::section::Section;
use super::sizing::{Holding, Sizer};

/// Rounding may take a sum of weights this far over its limit.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Plan {
    /// It has no row at this time.
    Wait,
    /// It is within its band.
    Keep,
    Trade,
}

#[derive(Clone, Debug)]
pub(super) struct Rebalancer {
    band: f64,
    plans: Vec<Plan>,
    /// Each market's weight, before any trade.
    held: Vec<f64>,
    /// Kept holdings that are larger than their targets, with the amount.
    oversized: Vec<(f64, usize)>,
}

impl Rebalancer {
    pub fn new(band: f64) -> Self {
        Self { band, plans: Vec::new(), held: Vec::new(), oversized: Vec::new() }
    }

    /// Trades to its target each holding that has left its band, and as many others as the limit
    /// on leverage calls for.
    pub fn rebalance(&mut self, sizer: &Sizer, section: &Section, context: &mut Context) {
        self.plans.clear();
        self.plans.resize(sizer.holdings.len(), Plan::Wait);
        self.held.clear();
        self.held.extend(context.weights());
        let most = sizer.options.max_weight.unwrap_or(f64::INFINITY);
        for row in section.rows {
            let market = row.instrument as usize;
            let Holding { weight, usual_weight, .. } = sizer.holdings[market];
            let held = self.held[market];
            let is_near = (held - weight).abs() <= self.band * usual_weight && held.abs() <= most;
            // A target of nothing is meant exactly.
            let stays = if weight == 0.0 { held == 0.0 } else { is_near };
            self.plans[market] = if stays { Plan::Keep } else { Plan::Trade };
        }
        for &outsider in section.outsiders {
            if self.held[outsider as usize] != 0.0 || is_aimed(context, outsider as usize) {
                context.set_weight(outsider as usize, 0.0);
            }
        }
        let share = self.make_room(sizer, section);
        for &market in &sizer.order {
            let weight = sizer.holdings[market].weight;
            let is_called_off = weight == 0.0 && is_aimed(context, market);
            match self.plans[market] {
                Plan::Trade => context.set_weight(market, weight * share),
                Plan::Keep if is_called_off => context.set_weight(market, 0.0),
                Plan::Keep | Plan::Wait => {}
            }
        }
    }

    /// Bands and paused holdings can add up to more than the limit. The most oversized holdings
    /// then trade too. Returns the share of their targets that those which trade have room for.
    fn make_room(&mut self, sizer: &Sizer, section: &Section) -> f64 {
        let (mut kept, mut traded) = (0.0, 0.0);
        self.oversized.clear();
        for &market in &sizer.order {
            let (held, target) = (self.held[market], sizer.holdings[market].weight);
            let excess = held.abs() - target.abs();
            match self.plans[market] {
                Plan::Trade => traded += target.abs(),
                Plan::Wait if held == 0.0 => {}
                Plan::Wait if section.outsiders.contains(&(market as u32)) => {}
                // One that is only on holiday will make room at its next bar.
                Plan::Wait if sizer.counts(market) => kept += held.abs().min(target.abs()),
                Plan::Wait => kept += held.abs(),
                Plan::Keep => {
                    kept += held.abs();
                    self.oversized.extend((excess > 0.0).then_some((excess, market)));
                }
            }
        }
        let limit = sizer.options.max_leverage;
        if kept + traded > limit + ROUNDING {
            self.oversized.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        while kept + traded > limit + ROUNDING {
            let Some((excess, market)) = self.oversized.pop() else {
                return ((limit - kept) / traded).clamp(0.0, 1.0);
            };
            let target = sizer.holdings[market].weight.abs();
            (kept, traded) = (kept - target - excess, traded + target);
            self.plans[market] = Plan::Trade;
        }
        1.0
    }
}

/// Whether an earlier target may yet open a position.
fn is_aimed(context: &Context, market: usize) -> bool {
    context.target_of(market).is_some_and(|target| target != 0.0)
}
