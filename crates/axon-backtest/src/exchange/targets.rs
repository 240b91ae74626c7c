//! A target stands until it is reached or replaced. It is sized when it trades, and clipped to
//! what the limits allow.

use serde::{Deserialize, Serialize};

use super::Exchange;
use super::blotter::Deal;
use super::findings::Finding;
use super::market::{Data, Market};
use super::order::Order;
use crate::ledger::{lots_to_trade, whole_lots, worsened};
use crate::models::Liquidity;
use crate::{Costs, Increment, Lots, Money, Reason, Side, Target};

/// Shares of NAV. A target that the leverage limit cuts by less than the first counts as reached,
/// and one that is still held back trades again only for the second or more.
const NEGLIGIBLE: f64 = 1e-4;
const WORTH_TRADING: f64 = 1e-3;

/// How far a pending target has come. What goes wrong with one is reported at its first attempt.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Attempt {
    #[default]
    First,
    Again,
    /// Part of it has been filled, and the rest is the same order.
    Rest,
}

/// The trade that a target comes to.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    market: usize,
    target: Target,
    since: i64,
    /// A first estimate of what the trade costs.
    cost: f64,
    held: Lots,
    lots: Lots,
    /// The limit that made it smaller than asked.
    clipped: Option<Reason>,
    /// It falls short now, and is to be tried again.
    stands: bool,
}

impl Plan {
    /// How much of the position the trade leaves standing, and how much it adds to that.
    fn kept_and_added(&self) -> (Lots, Lots) {
        let after = self.held + self.lots;
        let kept = if after.signum() == self.held.signum() { self.held.abs() } else { 0 };
        (kept, after.abs() - kept)
    }

    fn is_increase(&self) -> bool {
        self.kept_and_added().1 > 0
    }
}

impl Exchange {
    /// A target has reached the exchange.
    #[inline]
    pub fn accept_target(&mut self, index: usize, target: Target) {
        let market = &mut self.markets[index];
        if !market.is_closed() {
            market.await_target(target, self.now);
        } else if target == Target::Weight(0.0) {
            market.pending_target = (market.position.lots() != 0).then_some((target, self.now));
            market.attempt = Attempt::First;
        } else {
            // It can be asked for again once the market is open.
            market.target = Some(Target::Weight(0.0));
            let id = self.new_id();
            self.reject(index, id, Reason::NoMarket);
        }
    }

    #[inline]
    pub(super) fn allowed_weight(&self, weight: f64) -> f64 {
        let risk = &self.options.risk;
        let most = risk.max_leverage.unwrap_or(f64::MAX);
        weight.clamp(if risk.allow_short { -most } else { 0.0 }, most)
    }

    /// Trades the targets that are due in these markets, at their marks and all on one `nav`.
    pub(super) fn trade_targets(&mut self, markets: impl IntoIterator<Item = usize>, nav: Money) {
        let mut plans = std::mem::take(&mut self.plans);
        plans.clear();
        plans.extend(markets.into_iter().filter_map(|index| self.take_target(index)));
        // Each weight is a share of what all the trades' costs leave.
        let mut costs = 0.0;
        if plans.len() > 1 {
            let nav = nav.to_f64();
            for plan in &mut plans {
                plan.cost = self.estimate_cost(plan, nav);
                costs += plan.cost;
            }
        }
        let rough_nav = nav.to_f64();
        for plan in &mut plans {
            let left = if costs > 0.0 { nav - Money::from_f64(costs - plan.cost) } else { nav };
            self.size(plan, left, rough_nav);
            self.fit_volume(plan);
        }
        plans.retain(|plan| {
            plan.is_increase() || {
                self.execute(plan, rough_nav);
                false
            }
        });
        self.fit_leverage(&mut plans);
        plans.iter().for_each(|plan| self.execute(plan, rough_nav));
        if !plans.is_empty() && self.held > 1 {
            self.check_stuck(rough_nav);
        }
        self.plans = plans;
    }

    /// Without a limit on leverage, an increase does not wait for the reduction that was to pay for it.
    fn check_stuck(&mut self, nav: f64) {
        let gross = self.gross().to_f64();
        if self.options.risk.max_leverage.is_some() || gross <= nav {
            return;
        }
        let excess = |market: &Market| match market.pending_target {
            Some((Target::Weight(weight), _)) => {
                (market.worth(market.position.lots()).abs() - weight.abs() * nav).max(0.0)
            }
            _ => 0.0,
        };
        let stuck: f64 = self.markets.iter().map(excess).sum();
        if stuck.min(gross - nav) > 0.1 * (gross - stuck).max(nav) {
            self.findings.note(Finding::Stuck, self.now, None);
        }
    }

    /// Turns a pending target into a market order for a book, sized at the position's mark.
    pub(super) fn order_target(&mut self, index: usize) {
        let Some(mut plan) = self.take_target(index) else { return };
        let nav = self.account.nav() - self.after_open;
        self.size(&mut plan, nav, nav.to_f64());
        let is_sized = matches!(plan.target, Target::Weight(_));
        if is_sized && plan.is_increase() {
            self.fit_leverage(std::slice::from_mut(&mut plan));
        }
        let Some(id) = self.order_id(&plan) else { return };
        // The book may leave a rest, and what was wrong with the target has been said.
        self.markets[index].attempt = Attempt::Again;
        let (side, quantity, since) = (Side::of(plan.lots), plan.lots.abs(), plan.since);
        let order =
            Order { id, market: index, side, quantity, is_sized, since, ..Order::default() };
        if self.submit(index, id, Ok(order)) {
            self.markets[index].target_order = Some(id);
        }
    }

    /// A bar's open is too early for a target that arrived at its stamp.
    #[inline]
    fn take_target(&mut self, index: usize) -> Option<Plan> {
        let market = &mut self.markets[index];
        let is_bar = market.data == Data::Bars;
        let (target, since) =
            market.pending_target.take_if(|(_, since)| !is_bar || *since < self.now)?;
        let held = market.position.lots();
        if let Some(unfinished) = market.target_order.filter(|_| market.working > 0) {
            self.cancel(unfinished);
        }
        Some(Plan {
            market: index,
            target,
            since,
            cost: 0.0,
            held,
            lots: 0,
            clipped: None,
            stands: false,
        })
    }

    #[inline(always)]
    fn estimate_cost(&self, plan: &Plan, nav: f64) -> f64 {
        let market = &self.markets[plan.market];
        let wanted = match plan.target {
            Target::Weight(weight) => self.allowed_weight(weight) * nav,
            Target::Quantity(quantity) => market.worth(market.instrument.lots(quantity)),
        };
        let mut traded = (wanted - market.worth(plan.held)).abs();
        if market.room != Lots::MAX {
            traded = traded.min(market.worth(market.room).abs());
        }
        let Costs { fee, slippage, flat_fee, .. } = market.costs;
        if traded > 0.0 { traded * (fee + slippage + fee * slippage) + flat_fee } else { 0.0 }
    }

    /// Finds the lots, within the limits that the market has to itself.
    #[inline(always)]
    fn size(&mut self, plan: &mut Plan, nav: Money, rough_nav: f64) {
        let (index, market) = (plan.market, &self.markets[plan.market]);
        if self.ruined {
            plan.clipped = (plan.target != Target::Weight(0.0)).then_some(Reason::Liquidated);
            return;
        }
        match plan.target {
            Target::Weight(asked) => {
                let weight = self.allowed_weight(asked);
                if weight != asked {
                    plan.clipped = Some(match weight {
                        0.0 => Reason::ShortSale,
                        _ => self.shortfall(index, Side::of(weight.signum() as i64)),
                    });
                }
                plan.lots = self.lots_for(index, weight, nav);
                if market.attempt == Attempt::First && misses(market, plan, weight, rough_nav) {
                    let is_priced = market.position.mark() > 0;
                    self.note(if is_priced { Finding::Lots } else { Finding::NoPrice }, index);
                }
            }
            Target::Quantity(quantity) => {
                let lot = market.instrument.lot;
                let exact = market
                    .declared
                    .lot
                    .map_or(Some(lot.count(quantity)), |_| lot.exact_count(quantity));
                plan.lots = exact.unwrap_or_else(|| whole_lots(quantity / lot.size())) - plan.held;
                plan.clipped = exact.is_none().then_some(Reason::OffLot);
            }
        }
        let risk = &self.options.risk;
        if risk.max_position.is_some() || !risk.allow_short {
            self.fit_position(plan);
        }
    }

    #[inline]
    fn lots_for(&self, index: usize, weight: f64, nav: Money) -> Lots {
        let Market { position, instrument, costs, .. } = &self.markets[index];
        let lots = lots_to_trade(weight, nav, position, instrument, costs);
        if self.impact.is_none() {
            return lots;
        }
        // Impact is a cost too. That of the first size is near enough to that of the second.
        let costs = Costs { slippage: self.slippage_of(index, lots), ..*costs };
        lots_to_trade(weight, nav, position, instrument, &costs)
    }

    /// Slippage and impact together, for as much of `lots` as the volume allows.
    fn slippage_of(&self, index: usize, lots: Lots) -> f64 {
        let Market { costs, room, .. } = self.markets[index];
        let impact = self.impact_of(index, lots.clamp(-room, room));
        costs.slippage + impact * (1.0 + costs.slippage)
    }

    /// Working orders count towards the limits, as they do for any order.
    fn fit_position(&self, plan: &mut Plan) {
        let (market, risk, side) =
            (&self.markets[plan.market], &self.options.risk, Side::of(plan.lots));
        let (most, reason) = match risk.max_position {
            _ if side == Side::Sell && !risk.allow_short => (0, Reason::ShortSale),
            Some(most) => (whole_lots(most / market.instrument.lot.size()), Reason::PositionLimit),
            None => (Increment::MAX_COUNT, Reason::PositionLimit),
        };
        let room =
            i128::from(most - side.sign() * plan.held) - market.committed[side as usize].lots;
        if room < i128::from(plan.lots.abs()) && plan.lots != 0 {
            (plan.lots, plan.clipped) = (side.sign() * room.max(0) as Lots, Some(reason));
        }
    }

    #[inline]
    fn fit_volume(&mut self, plan: &mut Plan) {
        let Market { room, attempt, .. } = self.markets[plan.market];
        if plan.lots.abs() > room {
            (plan.lots, plan.stands) = (plan.lots.signum() * room, true);
            if attempt == Attempt::First {
                self.note(Finding::Volume, plan.market);
            }
        }
    }

    /// Weights state their own leverage unless a limit is given. Quantities are held as orders are.
    fn leverage_for(&self, plan: &Plan) -> Option<f64> {
        match plan.target {
            Target::Weight(_) => self.options.risk.max_leverage,
            Target::Quantity(_) => Some(self.leverage()),
        }
    }

    /// Cuts all increases by the same share, so that none is favoured for its symbol.
    fn fit_leverage(&self, increases: &mut [Plan]) {
        let Some(leverage) = increases.iter().find_map(|plan| self.leverage_for(plan)) else {
            return;
        };
        let nav = (self.account.nav() - self.after_open).to_f64();
        let mut room = leverage * nav - self.gross().to_f64() - self.total_reserve();
        let mut needed = 0.0;
        for plan in &*increases {
            let market = &self.markets[plan.market];
            let (kept, added) = plan.kept_and_added();
            let (closed, added) =
                (market.worth(plan.held.abs() - kept).abs(), market.worth(added).abs());
            let mark = market.position.mark();
            let price =
                worsened(mark, plan.lots.signum(), self.slippage_of(plan.market, plan.lots));
            let per_lot = (price - mark).abs() as f64 + market.costs.fee * price.abs() as f64;
            let rate = per_lot / mark.abs().max(1) as f64;
            room += closed - leverage * (closed * rate + market.costs.flat_fee);
            needed += added * (1.0 + leverage * rate);
        }
        if needed <= room + 1e-9 * nav {
            return;
        }
        let share = (room / needed).max(0.0);
        for plan in increases.iter_mut().filter(|plan| self.leverage_for(plan).is_some()) {
            let (market, added) = (&self.markets[plan.market], plan.kept_and_added().1);
            let mut allowed = whole_lots(added as f64 * share);
            if market.attempt != Attempt::First && market.worth(allowed) < WORTH_TRADING * nav {
                allowed = 0;
            }
            let side = Side::of(plan.lots);
            plan.lots -= side.sign() * (added - allowed);
            if (needed - room) > NEGLIGIBLE * nav || matches!(plan.target, Target::Quantity(_)) {
                (plan.clipped, plan.stands) = (Some(self.shortfall(plan.market, side)), true);
            }
        }
    }

    /// Reports what was clipped, and gives the id of the plan's order, unless it trades nothing.
    #[inline(always)]
    fn order_id(&mut self, plan: &Plan) -> Option<u64> {
        let Market { attempt, target_order, .. } = self.markets[plan.market];
        let clipped = plan.clipped.filter(|_| attempt == Attempt::First);
        if plan.lots == 0 && clipped.is_none() {
            return None;
        }
        let id = target_order.filter(|_| attempt == Attempt::Rest).unwrap_or_else(|| self.new_id());
        if let Some(reason) = clipped {
            self.report_clipped(plan, id, reason);
        }
        (plan.lots != 0).then_some(id)
    }

    #[cold]
    fn report_clipped(&mut self, plan: &Plan, id: u64, reason: Reason) {
        match plan.lots {
            0 => self.reject(plan.market, id, reason),
            _ => self.blotter.refuse(self.now, plan.market, id, reason),
        }
        self.findings.clipped_for.add(reason);
        self.note(Finding::Clipped, plan.market);
    }

    #[inline(never)]
    fn execute(&mut self, plan: &Plan, rough_nav: f64) {
        let (index, lots) = (plan.market, plan.lots);
        let is_rest = self.markets[index].attempt == Attempt::Rest;
        if let Some(id) = self.order_id(plan) {
            let market = &self.markets[index];
            let mut price = market.costs.slipped(market.position.mark(), lots.signum());
            if self.impact.is_some() {
                price = worsened(price, lots.signum(), self.impact_of(index, lots));
                self.push_price(index, lots);
            }
            let market = &mut self.markets[index];
            (market.target_order, market.room) = (Some(id), market.room - lots.abs());
            let deal = Deal::of(&market.instrument, price, lots);
            let fee = self.fee(index, deal.value.abs(), Liquidity::Taker, !is_rest);
            self.blotter.counts.orders_accepted += u64::from(!is_rest);
            self.blotter.counts.fills += 1;
            self.book_trade(index, id, deal, fee, Liquidity::Taker);
            self.cancel_spent_reducers(index);
        }
        let market = &mut self.markets[index];
        let is_weight = matches!(plan.target, Target::Weight(_)) && rough_nav > 0.0;
        market.reached = is_weight.then(|| market.worth(plan.held + lots) / rough_nav);
        if plan.stands {
            market.pending_target = Some((plan.target, plan.since));
            market.attempt = if is_rest || lots != 0 { Attempt::Rest } else { Attempt::Again };
        } else {
            market.target_order = None;
        }
    }
}

/// Whether whole lots, or a price that is none, leave a position well off its weight.
#[inline]
fn misses(market: &Market, plan: &Plan, weight: f64, nav: f64) -> bool {
    let after = plan.held + plan.lots;
    let miss = (market.worth(after) - weight * nav).abs();
    // Costs make a position smaller too, and that is as asked.
    let is_explained = || miss > market.worth(1).abs() && market.position.mark() > 0 && after != 0;
    miss > 0.05 * weight.abs() * nav
        && nav > 0.0
        && !is_explained()
        && (after == 0 || miss > 0.005 * nav)
}
