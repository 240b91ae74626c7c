//! One step for each time: book corporate actions, mark every open, fill, mark every close, and
//! test the margin. Markets trade in the order of their symbols, whatever order they came in.

use std::ops::Range;

use axon_core::Result;
use axon_data::Bars;
use axon_data::calendar::WEEK;

use super::Exchange;
use super::bars::Span;
use super::findings::Finding;
use super::market::{Data, Market};
use crate::ledger::{funding_due, is_at_risk};
use crate::{Account, Lots, Money, Reason, SliceBar, Target};

impl Market {
    /// Follows bars that met no order. One with volume says all that there is to know of halts.
    pub fn pass_over(&mut self, bars: &Bars, rows: Range<usize>) {
        let traded = rows.clone().rfind(|row| bars.volume[*row] > 0.0);
        for row in traded.unwrap_or(rows.start)..rows.end {
            self.is_halted = self.halts.update(&bars.bar(row));
        }
        for row in rows.start.max(rows.end.saturating_sub(2))..rows.end {
            self.follow_time(bars.time[row]);
        }
    }

    #[inline(always)]
    fn follow_time(&mut self, time: i64) {
        self.last_gap = time.saturating_sub(self.opened_at);
        (self.opened_at, self.seen_at) = (time, time);
    }

    /// Marks it at a bar's price, and keeps the account's sum of shorts.
    #[inline(always)]
    fn mark_at(&mut self, price: f64, account: &mut Account, shorts: &mut Money) -> Result<()> {
        let (price, before) = (self.ticks(price)?, self.position.value());
        account.mark_among_many(&mut self.position, &self.instrument, price);
        *shorts += self.position.value().change_below_zero(before);
        Ok(())
    }

    /// A holiday is no news. A gap several times the last may be.
    #[inline(always)]
    fn has_paused(&self, now: i64) -> bool {
        now.saturating_sub(self.opened_at) >> 2 >= self.last_gap
    }

    /// Whether a target or an order from before `time` would trade at any price.
    fn is_waiting(&self, time: i64) -> bool {
        self.has_target_before(time) || !self.arriving.is_empty()
    }

    #[inline]
    fn has_target_before(&self, time: i64) -> bool {
        self.pending_target.is_some_and(|(_, since)| since < time)
    }
}

impl Exchange {
    /// The whole step for the only market, if nothing can happen before its bar's close. Says
    /// whether that was so.
    #[inline(always)]
    pub fn skip_to_close(&mut self, bars: &mut [SliceBar]) -> Result<bool> {
        let ([market], [entry]) = (&mut self.markets[..], &mut *bars) else { return Ok(false) };
        let is_plain = entry.action.is_none() && entry.funding == 0.0;
        let stays =
            market.data == Data::Bars && market.is_member && entry.is_member && !market.is_excluded;
        if !(is_plain && stays && market.is_idle()) || is_at_risk(&self.account, &market.position) {
            return Ok(false);
        }
        entry.is_halted = market.halts.update(&entry.bar);
        market.is_halted = entry.is_halted;
        market.follow_time(entry.bar.time);
        let close = market.ticks(entry.bar.close)?;
        self.blotter.counts.events_processed += 1;
        self.bars_at = self.now;
        self.mark(0, close);
        if self.has_carry {
            self.charge_carry(0, self.account.cash());
        }
        self.check_margin();
        if (self.held > 0 && self.markets[0].reached.is_some())
            || self.options.rebalance_band.is_some()
        {
            self.check_drift(bars);
        }
        Ok(true)
    }

    /// Takes the account through the opens of bars that are stamped `now`, and marks their halts.
    #[inline(never)]
    pub fn open_bars(&mut self, bars: &mut [SliceBar]) -> Result<()> {
        let bars_before = std::mem::replace(&mut self.bars_at, self.now);
        self.blotter.counts.events_processed += bars.len() as u64;
        self.active.clear();
        for (place, entry) in bars.iter_mut().enumerate() {
            let index = entry.market;
            let mut market = &mut self.markets[index];
            if market.has_book() {
                continue;
            }
            entry.is_halted = market.halts.update(&entry.bar);
            (market.is_halted, market.is_mid_bar) = (entry.is_halted, true);
            entry.is_member &= !market.is_excluded;
            if !(market.is_member & entry.is_member & entry.action.is_none())
                || market.has_paused(self.now)
            {
                self.meet_news(entry, bars_before)?;
                market = &mut self.markets[index];
            }
            // Which markets are idle follows no pattern, so no branch asks.
            self.active.push((index, place));
            self.active.truncate(self.active.len() - usize::from(market.is_idle()));
            market.follow_time(entry.bar.time);
            market.mark_at(entry.bar.open, &mut self.account, &mut self.shorts)?;
            if market.working > 0 && market.position.lots() != 0 {
                self.follow_reserve(index);
            }
        }
        self.check_margin();
        if !self.active.is_empty() {
            self.trade_opens(bars);
        }
        Ok(())
    }

    /// What only few bars bring before their open.
    #[inline(never)]
    fn meet_news(&mut self, entry: &SliceBar, bars_before: i64) -> Result<()> {
        if !self.markets[entry.market].is_member || !entry.is_member {
            self.enlist(entry)?;
        }
        self.note_pause(entry.market, bars_before);
        if !entry.action.is_none() {
            self.book_action(entry.market, entry.action);
        }
        Ok(())
    }

    /// For a market's first bar, its first after a delisting, and any outside its universe.
    #[cold]
    fn enlist(&mut self, entry: &SliceBar) -> Result<()> {
        let market = &mut self.markets[entry.market];
        let (is_new, has_had_bars) = (!market.is_priced, market.data == Data::Bars);
        let open = market.ticks(entry.bar.open)?;
        self.members = self.members + usize::from(entry.is_member) - usize::from(market.is_member);
        (market.data, market.is_member, market.is_delisted) = (Data::Bars, entry.is_member, false);
        if is_new && (market.instrument.price(open) / entry.bar.open - 1.0).abs() > 0.001 {
            self.note(Finding::CoarseTick, entry.market);
        }
        // A target from before its first bar could not know that it is no member.
        if !has_had_bars
            && !entry.is_member
            && let Some((target, _)) = self.markets[entry.market].pending_target.take()
        {
            self.accept_target(entry.market, target);
        }
        Ok(())
    }

    /// What has closed outside its universe loses its orders, and is sold at its next open.
    #[cold]
    fn leave_universe(&mut self, index: usize) {
        for id in self.working_ids(index) {
            let order = self.orders[&id];
            self.cancel_for(&order, Reason::NoMarket);
        }
        let (market, flat) = (&mut self.markets[index], Target::Weight(0.0));
        if market.pending_target.is_none_or(|(target, _)| target != flat) {
            market.target = Some(flat);
            self.accept_target(index, flat);
        }
    }

    /// A pause is news to what waits through it, if it was long or others traded in it.
    fn note_pause(&mut self, index: usize, bars_before: i64) {
        let market = &self.markets[index];
        let gap = self.now.saturating_sub(market.opened_at);
        if market.has_paused(self.now)
            && (gap > 2 * WEEK || bars_before > market.seen_at)
            && market.is_waiting(self.now)
        {
            self.note(Finding::Pause, index);
        }
    }

    /// The markets in `active`, with their bars' places, in the order of their symbols.
    fn take_active(&mut self) -> Vec<(usize, usize)> {
        let mut active = std::mem::take(&mut self.active);
        if !self.is_in_order {
            active.sort_by_key(|(index, _)| &self.markets[*index].symbol);
        } else if !active.is_sorted() {
            active.sort_unstable();
        }
        active
    }

    /// Reductions go before increases, so that they can pay for them.
    #[inline(never)]
    fn trade_opens(&mut self, bars: &[SliceBar]) {
        let mut active = self.take_active();
        active.retain(|&(index, place)| self.open_for_trading(index, &bars[place]));
        let (nav, now) = (self.account.nav() - self.after_open, self.now);
        if active.len() > 1 && !self.orders.is_empty() {
            for &(index, place) in &active {
                if !self.markets[index].has_target_before(now) {
                    self.match_bar(index, &bars[place], Self::reduce_at_open);
                }
            }
        }
        self.trade_targets(active.iter().map(|(index, _)| *index), nav);
        if !self.orders.is_empty() {
            for &(index, place) in &active {
                self.match_bar(index, &bars[place], Self::match_open);
            }
        }
        self.active = active;
    }

    /// Says whether the market can trade at this open.
    #[inline]
    fn open_for_trading(&mut self, index: usize, entry: &SliceBar) -> bool {
        let market = &mut self.markets[index];
        if entry.is_halted {
            if market.is_waiting(self.now) || market.must_close {
                self.note(Finding::Halt, index);
            }
            self.match_bar(index, entry, Self::match_halt);
            return false;
        }
        let share_of_volume = |cap| market.instrument.lots(cap * entry.bar.volume).max(0);
        market.room = self.options.volume_cap.map_or(Lots::MAX, share_of_volume);
        if market.must_close {
            self.finish_liquidation(index);
        }
        true
    }

    #[inline]
    fn match_bar(
        &mut self,
        index: usize,
        entry: &SliceBar,
        matching: fn(&mut Self, usize, &mut Span),
    ) {
        if self.markets[index].working > 0 {
            let mut span = Span::of_bar(&entry.bar, &self.markets[index]);
            matching(self, index, &mut span);
            self.markets[index].room = span.room;
        }
    }

    /// Takes the account from the opens of these bars to their closes.
    #[inline(never)]
    pub fn close_bars(&mut self, bars: &[SliceBar]) -> Result<()> {
        let nav_at_open = self.account.nav();
        let has_credit = self.shorts < Money::ZERO || self.account.cash() < Money::ZERO;
        if !self.orders.is_empty() || (has_credit && self.held == 1) {
            self.trade_within(bars);
        }
        let mut has_funding = self.has_carry;
        for entry in bars {
            let market = &mut self.markets[entry.market];
            if market.has_book() {
                continue;
            }
            (market.is_mid_bar, market.seen_at) = (false, self.now);
            has_funding |= entry.funding != 0.0;
            market.mark_at(entry.bar.close, &mut self.account, &mut self.shorts)?;
            if market.working > 0 && market.position.lots() != 0 {
                self.follow_reserve(entry.market);
            }
            if !entry.is_member {
                self.leave_universe(entry.market);
            }
        }
        self.after_open += self.account.nav() - nav_at_open;
        if has_funding {
            self.pay_for_holding(bars);
        }
        self.check_margin();
        if self.held > 1 && (self.shorts < Money::ZERO || self.account.cash() < Money::ZERO) {
            self.check_extremes(bars);
        }
        if self.held > 0 || self.options.rebalance_band.is_some() {
            self.check_drift(bars);
        }
        if !self.held_back.is_empty() {
            self.release_held_back();
        }
        Ok(())
    }

    /// Each market meets its own bar's range while every other stands at its open.
    #[inline(never)]
    fn trade_within(&mut self, bars: &[SliceBar]) {
        self.active.clear();
        for (place, entry) in bars.iter().enumerate().filter(|(_, entry)| !entry.is_halted) {
            let market = &self.markets[entry.market];
            let is_only_position = self.held == 1 && market.position.lots() != 0;
            if (market.working > 0 || is_only_position) && !market.has_book() {
                self.active.push((entry.market, place));
            }
        }
        let active = self.take_active();
        for &(index, place) in &active {
            let mut span = Span::of_bar(&bars[place].bar, &self.markets[index]);
            self.check_margin_within(index, &mut span);
            if self.markets[index].working > 0 {
                self.match_within(index, &mut span);
                self.mark(index, span.open);
                self.check_margin_within(index, &mut span);
            }
        }
        self.active = active;
    }

    #[inline(never)]
    fn pay_for_holding(&mut self, bars: &[SliceBar]) {
        let cash = self.account.cash();
        for entry in bars {
            let market = &self.markets[entry.market];
            if market.has_book() {
                continue;
            }
            if entry.funding != 0.0 {
                let due = funding_due(&market.instrument, market.position.value(), entry.funding);
                self.pay_funding(entry.market, due);
            }
            if self.has_carry {
                self.charge_carry(entry.market, cash);
            }
        }
    }

    /// Whether a plain bar could do no more than move the mark, or take the account to a limit.
    #[inline]
    pub fn is_quiet(&self) -> bool {
        matches!(&self.markets[..], [only] if only.data == Data::Bars && only.is_idle())
            && self.wire.is_instant()
            && !self.has_carry
            && self.options.risk.maintenance_margin == 0.0
    }

    /// Catches up with quiet bars, which were marked on the account directly.
    #[inline]
    pub fn follow_quiet_bars(&mut self, bars: &Bars, rows: Range<usize>) {
        self.shorts = self.account.holdings().min(Money::ZERO);
        if !rows.is_empty() {
            self.blotter.counts.events_processed += rows.len() as u64;
            self.advance_to(bars.time[rows.end - 1]);
            self.bars_at = self.now;
            self.markets[0].pass_over(bars, rows);
        }
    }
}
