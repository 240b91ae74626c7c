use axon_core::{Result, ensure};
use axon_data::Bar;
use axon_data::actions::Action;

use crate::exchange::{Exchange, Finding};
use crate::{
    Account, Command, Fill, OrderId, OrderRequest, Position, QuietBars, Quote, Slice, Target, Trade,
};

/// Reacts to the market. Each call comes after its event has been matched and marked, so nothing
/// that a strategy orders can trade on the event that prompted it.
pub trait Strategy {
    /// The extra columns of the bars that `on_bar` wants, in the order that it wants them.
    fn columns(&self) -> Vec<String> {
        Vec::new()
    }

    fn on_bar(&mut self, _bar: &Bar, _extra: &[f64], _context: &mut Context) -> Result<()> {
        Ok(())
    }

    /// Once for each time, with all its bars, after `on_bar` has been called for each of them.
    fn on_bars(&mut self, _slice: &Slice, _context: &mut Context) -> Result<()> {
        Ok(())
    }

    /// Each bar in turn, and then all together. As a method it is compiled for each strategy, so
    /// the engine makes one indirect call for a time, and not one for each bar.
    #[doc(hidden)]
    fn on_slice(&mut self, slice: &Slice, context: &mut Context) -> Result<()> {
        for (place, entry) in slice.bars.iter().enumerate() {
            (context.market, context.action) = (entry.market, entry.action);
            self.on_bar(&entry.bar, slice.extra(place), context)?;
        }
        (context.market, context.action) = (0, Action::NONE);
        self.on_bars(slice, context)
    }

    /// How many of the times before its start the strategy needs to see. By default, all.
    fn warm_up_span(&self) -> usize {
        usize::MAX
    }

    /// A faster way to the same end, for a strategy that decides from the bars alone: takes some
    /// in place of `on_bar`, up to the first that changes its target, and returns that target.
    fn on_quiet_bars(&mut self, _bars: &mut QuietBars) -> Option<Target> {
        None
    }

    /// For every quote, and whenever depth or order data changes the best prices or sizes.
    fn on_quote(&mut self, _quote: &Quote, _context: &mut Context) -> Result<()> {
        Ok(())
    }

    fn on_trade(&mut self, _trade: &Trade, _context: &mut Context) -> Result<()> {
        Ok(())
    }

    /// Comes before the call for the event that caused the fill.
    fn on_fill(&mut self, _fill: &Fill, _context: &mut Context) -> Result<()> {
        Ok(())
    }
}

/// What a strategy sees of one instrument, and how it trades it.
pub struct Context<'a> {
    pub(crate) exchange: &'a mut Exchange,
    pub(crate) market: usize,
    pub(crate) warming_up: bool,
    pub(crate) peak_nav: f64,
    pub(crate) action: Action,
    pub(crate) share: f64,
}

impl<'a> Context<'a> {
    #[inline(always)]
    pub(crate) fn new(exchange: &'a mut Exchange, market: usize, peak_nav: f64) -> Self {
        Self { exchange, market, warming_up: false, peak_nav, action: Action::NONE, share: 1.0 }
    }

    /// For one of the copies that share NAV equally. An instrument outside the universe gets none.
    #[inline]
    pub(crate) fn with_equal_share(&mut self) -> Context<'_> {
        let is_member = self.warming_up || self.exchange.markets[self.market].is_member;
        let share = if is_member { 1.0 / self.exchange.members.max(1) as f64 } else { 0.0 };
        Context { exchange: self.exchange, share, ..*self }
    }

    /// The same account, seen from another instrument.
    pub fn of(&mut self, symbol: &str) -> Result<Context<'_>> {
        let market = self.exchange.find(symbol)?;
        Ok(Context { exchange: self.exchange, market, action: Action::NONE, ..*self })
    }

    pub fn symbol(&self) -> Option<&str> {
        self.exchange.markets[self.market].symbol.as_deref()
    }

    /// How many markets there are. Their places are those of [`Engine::symbols`](crate::Engine::symbols).
    #[inline]
    pub fn markets(&self) -> usize {
        self.exchange.markets.len()
    }

    pub fn symbol_of(&self, market: usize) -> Option<&str> {
        self.exchange.markets.get(market)?.symbol.as_deref()
    }

    /// Whether a market has had a price, and has not been delisted since.
    #[inline]
    pub fn is_listed(&self, market: usize) -> bool {
        let market = &self.exchange.markets[market];
        !market.is_delisted && (market.is_priced || market.has_history)
    }

    /// The signed share of NAV that is held in a market now.
    #[inline]
    pub fn weight_of(&self, market: usize) -> f64 {
        self.exchange.markets[market].position.weight(self.account().nav().to_f64())
    }

    /// As [`Context::weight_of`], for each market in turn.
    #[inline]
    pub fn weights(&self) -> impl Iterator<Item = f64> {
        let nav = self.account().nav().to_f64();
        self.exchange.markets.iter().map(move |market| market.position.weight(nav))
    }

    /// The weight last asked for in a market, unless other orders have changed the position since.
    #[inline]
    pub fn target_of(&self, market: usize) -> Option<f64> {
        match self.exchange.markets[market].target {
            Some(Target::Weight(weight)) => Some(weight),
            _ => None,
        }
    }

    /// Trades a market to a share of NAV at its next price, even if that target is in force.
    #[inline]
    pub fn set_weight(&mut self, market: usize, weight: f64) {
        self.retarget(market, Target::Weight(weight));
    }

    /// As [`Context::set_weight`], for any kind of target.
    #[inline]
    pub fn retarget(&mut self, market: usize, target: Target) {
        let (Target::Weight(size) | Target::Quantity(size)) = target;
        if self.warming_up {
            return;
        } else if !size.is_finite() {
            return self.exchange.note(Finding::NotFinite, market);
        }
        let target = if size == 0.0 { Target::Weight(0.0) } else { target };
        let (time, exchange) = (self.time(), &mut *self.exchange);
        exchange.markets[market].target = Some(target);
        // Without delay, and with no book to meet on arrival, the wire would only pass it on.
        if exchange.wire.is_instant() && !exchange.markets[market].has_book() {
            exchange.accept_target(market, target);
        } else {
            exchange.wire.send(time, market, Command::Target(target));
        }
    }

    /// In `on_bar`, the bar's dividend and split, which the account has booked.
    #[inline]
    pub fn action(&self) -> Action {
        self.action
    }

    /// The share of NAV that a weight of 1 stands for in [`Context::target`] and
    /// [`Context::set_target`]. It is 1, except under [`PerInstrument`](crate::PerInstrument).
    #[inline]
    pub fn share(&self) -> f64 {
        self.share
    }

    /// The strategy's own clock, which feed latency puts after the event's time.
    #[inline]
    pub fn time(&self) -> i64 {
        self.exchange.wire.heard_at.max(self.exchange.now)
    }

    /// The bar is history, shown only to fill indicators. Orders and targets are dropped.
    #[inline]
    pub fn warming_up(&self) -> bool {
        self.warming_up
    }

    #[inline]
    pub fn account(&self) -> &Account {
        &self.exchange.account
    }

    /// The highest NAV so far, the present one included.
    #[inline]
    pub fn peak_nav(&self) -> f64 {
        self.peak_nav
    }

    #[inline]
    pub fn position(&self) -> &Position {
        &self.exchange.markets[self.market].position
    }

    /// The position in units.
    #[inline]
    pub fn quantity(&self) -> f64 {
        self.quantity_of(self.market)
    }

    /// The position in a market, in units.
    #[inline]
    pub fn quantity_of(&self, market: usize) -> f64 {
        let market = &self.exchange.markets[market];
        market.instrument.quantity(market.position.lots())
    }

    /// What was last asked for, unless other orders have changed the position since.
    pub fn target_in_force(&self) -> Option<Target> {
        self.exchange.markets[self.market].target
    }

    /// The weight last asked for or, if the position was made otherwise, its present weight.
    #[inline]
    pub fn target(&self) -> f64 {
        let weight = self.target_of(self.market).unwrap_or_else(|| self.weight_of(self.market));
        if self.share > 0.0 { weight / self.share } else { 0.0 }
    }

    /// Trades to a share of NAV at the next price. An unchanged target trades nothing. One that is
    /// not finite is ignored, with a warning.
    #[inline]
    pub fn set_target(&mut self, weight: f64) {
        self.aim_at(Target::Weight(weight));
    }

    #[inline(always)]
    pub fn aim_at(&mut self, target: Target) {
        let in_force = self.exchange.markets[self.market].target;
        let target = match target {
            // What `target` returned is unchanged, whatever the division rounded away.
            Target::Weight(weight)
                if self.share != 1.0
                    && matches!(in_force, Some(Target::Weight(held)) if held / self.share == weight) =>
            {
                return;
            }
            Target::Weight(weight) => Target::Weight(weight * self.share),
            Target::Quantity(quantity) if quantity == 0.0 || self.share == 0.0 => {
                Target::Weight(0.0)
            }
            quantity => quantity,
        };
        if in_force != Some(target) {
            self.retarget(self.market, target);
        }
    }

    /// Sends an order, which the exchange may yet reject, and returns its id.
    pub fn submit(&mut self, order: OrderRequest) -> Result<OrderId> {
        order.check()?;
        let id = if self.warming_up { 0 } else { self.exchange.new_id() };
        self.send(Command::Submit(id, Box::new(order)));
        Ok(id)
    }

    /// `quantity` is the new total. Only an order that shrinks at the same price keeps its place.
    pub fn amend(
        &mut self,
        id: OrderId,
        price: Option<f64>,
        stop_price: Option<f64>,
        quantity: Option<f64>,
    ) -> Result<()> {
        crate::order::check_size("quantity", quantity)?;
        let is_finite = price.iter().chain(&stop_price).all(|price| price.is_finite());
        ensure!(is_finite, InvalidOption, "Prices must be finite.");
        self.send(Command::Amend { id, price, stop_price, quantity });
        Ok(())
    }

    pub fn cancel(&mut self, id: OrderId) {
        self.send(Command::Cancel(id));
    }

    pub fn cancel_all(&mut self) {
        self.send(Command::CancelAll);
    }

    #[inline(never)]
    fn send(&mut self, command: Command) {
        if !self.warming_up {
            let time = self.time();
            self.exchange.wire.send(time, self.market, command);
        }
    }
}
