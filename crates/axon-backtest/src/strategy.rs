use axon_core::{Result, ensure};
use axon_data::Bar;

use crate::exchange::Exchange;
use crate::{
    Account, Command, Fill, OrderId, OrderRequest, Position, QuietBars, Quote, Target, Trade,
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
}

impl Context<'_> {
    /// The same account, seen from another instrument.
    pub fn of(&mut self, symbol: &str) -> Result<Context<'_>> {
        let market = self.exchange.find(symbol)?;
        Ok(Context { exchange: self.exchange, market, ..*self })
    }

    pub fn symbol(&self) -> Option<&str> {
        self.exchange.markets[self.market].symbol.as_deref()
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
        let market = &self.exchange.markets[self.market];
        market.instrument.quantity(market.position.lots())
    }

    /// What was last asked for, unless other orders have changed the position since.
    pub fn target_in_force(&self) -> Option<Target> {
        self.exchange.markets[self.market].target
    }

    /// The weight last asked for or, if the position was made otherwise, its present weight.
    #[inline]
    pub fn target(&self) -> f64 {
        match self.exchange.markets[self.market].target {
            Some(Target::Weight(weight)) => weight,
            _ => self.position().weight(self.account().nav().to_f64()),
        }
    }

    /// Trades to a share of NAV at the next price. An unchanged target trades nothing, and so does
    /// one that is not finite.
    #[inline]
    pub fn set_target(&mut self, weight: f64) {
        self.aim_at(Target::Weight(weight));
    }

    #[inline]
    pub fn aim_at(&mut self, target: Target) {
        let (Target::Weight(size) | Target::Quantity(size)) = target;
        let target = if size == 0.0 { Target::Weight(0.0) } else { target };
        let in_force = &mut self.exchange.markets[self.market].target;
        if *in_force != Some(target) && size.is_finite() && !self.warming_up {
            *in_force = Some(target);
            self.send(Command::Target(target));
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
