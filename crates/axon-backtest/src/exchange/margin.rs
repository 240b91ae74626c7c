//! What happens when an account has lost too much.

use super::Exchange;
use super::bars::Span;
use super::findings::Finding;
use super::market::{Data, Market};
use crate::ledger::{breach_price, is_at_risk, is_breached};
use crate::models::Liquidity;
use crate::{Money, Side, SliceBar, Ticks};

impl Exchange {
    #[inline(always)]
    pub(super) fn check_margin(&mut self) {
        let (nav, margin) = (self.account.nav(), self.options.risk.maintenance_margin);
        if nav <= Money::ZERO || (margin > 0.0 && is_breached(nav, self.gross(), margin)) {
            self.call_margin();
        }
    }

    /// Closes every position. One that cannot trade now is closed at its next open.
    #[cold]
    #[inline(never)]
    fn call_margin(&mut self) {
        let is_called = |market: &Market| market.position.lots() == 0 || market.must_close;
        let is_repeat = self.held > 0 && self.markets.iter().all(is_called);
        if self.ruined || self.options.unchecked || is_repeat {
            return;
        }
        self.blotter.counts.liquidations += 1;
        for index in 0..self.markets.len() {
            self.cancel_all(index);
            let market = &mut self.markets[index];
            market.pending_target = None;
            if market.position.lots() == 0 {
                // A target that was dropped here can be asked for again.
                market.target = None;
            } else if market.data == Data::Bars
                && (market.is_halted || market.seen_at < self.bars_at)
            {
                market.must_close = true;
            } else {
                self.liquidate(index);
            }
        }
        self.check_ruin();
    }

    pub(super) fn finish_liquidation(&mut self, index: usize) {
        self.markets[index].must_close = false;
        self.liquidate(index);
        self.check_ruin();
    }

    pub(super) fn check_ruin(&mut self) {
        self.ruined = self.held == 0 && self.account.nav() <= Money::ZERO;
    }

    /// Closes a position at once and in full, at the going price.
    fn liquidate(&mut self, index: usize) {
        let market = &self.markets[index];
        let (held, mark) = (market.position.lots(), market.position.mark());
        if held == 0 {
            return;
        }
        let side = Side::of(-held);
        let slipped = market.costs.slipped(mark, side.sign());
        let touch = market.best(side.opposite()).filter(|_| !market.health.stops_trading());
        let price = touch.map_or(slipped, |(price, _)| price);
        let fee =
            self.fee(index, market.instrument.value(price, held).abs(), Liquidity::Taker, true);
        self.close_out(index, price, fee);
    }

    /// Where the bar takes the account's only position to the margin, if it does.
    #[inline]
    fn breach_within(&self, index: usize, span: &Span) -> Option<Ticks> {
        let Market { position, instrument, .. } = &self.markets[index];
        if self.held != 1 || !is_at_risk(&self.account, position) {
            return None;
        }
        let worst = span.worst(Side::of(-position.lots()));
        breach_price(
            &self.account,
            position,
            instrument,
            self.options.risk.maintenance_margin,
            worst,
        )
    }

    /// Liquidates at the price of the breach, or at the close if that is worse. Stops that lie
    /// before the breach go first. The market stands at its open, before and after.
    pub(super) fn check_margin_within(&mut self, index: usize, span: &mut Span) {
        let Some(first) = self.breach_within(index, span) else { return };
        self.match_stops_to(index, first, span);
        self.mark(index, span.open);
        let Some(breach) = self.breach_within(index, span) else { return };
        let market = &self.markets[index];
        let is_close_worse = (span.close - breach).signum() == -market.position.lots().signum();
        if is_close_worse && market.working == 0 {
            return;
        }
        self.mark(index, if is_close_worse { span.close } else { breach });
        self.call_margin();
        self.mark(index, span.open);
    }

    /// Nobody knows whether the worst prices of several bars came at one moment. If they would
    /// have breached the margin together, the result says so.
    #[inline(never)]
    pub(super) fn check_extremes(&mut self, bars: &[SliceBar]) {
        let (mut nav, mut gross) = (self.account.nav().to_f64(), self.gross().to_f64());
        for SliceBar { market, bar, .. } in bars {
            let Market { position, instrument, .. } = &self.markets[*market];
            let worst = if position.lots() < 0 { bar.high } else { bar.low };
            if worst > 0.0 {
                let units = instrument.quantity(position.lots()) * instrument.multiplier();
                nav += units * (worst - bar.close);
                gross += units.abs() * (worst - bar.close);
            }
        }
        if nav <= gross * self.options.risk.maintenance_margin {
            self.findings.note(Finding::Extremes, self.now, None);
        }
    }
}
