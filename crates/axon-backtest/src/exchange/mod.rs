//! The simulated exchange: own orders, the markets that they meet, and the account.
//!
//! `step` takes the account through one time. `orders` admits and removes orders, `bars` and `books`
//! decide when they trade, `targets` sizes and trades targets, `listings` keeps other people's
//! orders, and `fills` books every trade. `findings` keeps what went other than asked.

mod actions;
mod bars;
mod blotter;
mod books;
mod checkpoint;
mod drift;
mod fills;
mod findings;
mod health;
mod ladder;
mod listings;
mod margin;
mod market;
mod order;
mod orders;
mod reconcile;
mod resting;
mod risk;
mod step;
mod symbols;
mod targets;
mod views;
mod wire;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use axon_core::{Result, ensure};
use rustc_hash::FxHashMap;

pub use actions::Delisting;
pub use blotter::{ClosedTrade, Counts, Fill, Rejection};
pub(crate) use findings::Finding;
pub use health::{Outage, OutageCause};
pub use reconcile::Statement;
pub use views::{Holding, InstrumentProfit, OpenPosition, WorkingOrder};

use self::blotter::Blotter;
use self::findings::Findings;
use self::market::Market;
use self::order::Order;
use self::targets::Plan;
use self::wire::{Message, Wire};
use crate::models::{FeeModel, FeeSchedule, ImpactModel};
use crate::{Account, Body, EngineSettings, Event, InstrumentKind, Money, OrderId, Ticks};

pub(crate) struct Exchange {
    pub options: EngineSettings,
    pub fees: Box<dyn FeeModel>,
    /// The fee model says no more than the costs do, so no fill need ask it.
    pub has_plain_fees: bool,
    pub impact: Option<Box<dyn ImpactModel>>,
    pub wire: Wire,
    pub account: Account,
    /// Never empty: the first stands for events without a symbol.
    pub markets: Vec<Market>,
    pub blotter: Blotter,
    pub findings: Findings,
    pub now: i64,
    pub has_queued_bars: bool,
    /// How many markets are members.
    pub members: usize,
    /// Whether any market pays interest or funding at a yearly rate.
    has_carry: bool,
    by_symbol: FxHashMap<String, usize>,
    /// The markets were opened in the order of their symbols.
    is_in_order: bool,
    /// Sums over the markets, so that no bar or order has to visit them all: how many have a
    /// position, the negative values among those, and the reserves.
    held: usize,
    shorts: Money,
    reserve: Money,
    /// The time of the latest bars.
    bars_at: i64,
    /// Cancellations and amendments that wait for a bar to close.
    held_back: Vec<Message>,
    /// Room to work in, kept from one time to the next.
    active: Vec<(usize, usize)>,
    plans: Vec<Plan>,
    /// NAV fell to zero, and no order is accepted any more.
    pub ruined: bool,
    /// Working orders only.
    orders: FxHashMap<OrderId, Order>,
    oco_groups: FxHashMap<u64, Vec<OrderId>>,
    expiries: BinaryHeap<Reverse<(i64, OrderId)>>,
    last_id: OrderId,
    exits_placed: u64,
    /// Counts arrivals in any queue, own or not, and so gives time priority.
    sequence: u64,
    /// What the bars stamped `now` gained after their opens. Another instrument's open, which was
    /// at the same moment as theirs, must not know it.
    after_open: Money,
}

impl Exchange {
    pub fn new(options: EngineSettings) -> Result<Self> {
        options.check()?;
        let impact = options.impact.map(|impact| impact.checked()).transpose()?;
        let mut exchange = Self {
            fees: Box::new(FeeSchedule::new(options.costs, &options.fee_tiers)?),
            has_plain_fees: options.fee_tiers.is_empty(),
            impact: impact.map(|impact| Box::new(impact) as _),
            wire: Wire::new(&options.latency)?,
            account: Account::new(options.cash)?,
            markets: vec![Market::new(None, options.instrument, options.costs)?],
            findings: Findings::default(),
            members: 0,
            has_queued_bars: false,
            has_carry: options.instrument.costs_over(options.costs).has_carry(),
            by_symbol: FxHashMap::default(),
            is_in_order: true,
            held: 0,
            shorts: Money::ZERO,
            reserve: Money::ZERO,
            bars_at: i64::MIN,
            held_back: Vec::new(),
            active: Vec::new(),
            plans: Vec::new(),
            blotter: Blotter::default(),
            now: i64::MIN,
            ruined: false,
            orders: FxHashMap::default(),
            oco_groups: FxHashMap::default(),
            expiries: BinaryHeap::new(),
            last_id: 0,
            exits_placed: 0,
            sequence: 0,
            after_open: Money::ZERO,
            options,
        };
        exchange.open_declared()?;
        Ok(exchange)
    }

    /// Moves the clock, which never runs backwards.
    #[inline]
    pub fn advance_to(&mut self, time: i64) {
        if time > self.now {
            self.now = time;
            self.after_open = Money::ZERO;
            if !self.expiries.is_empty() {
                self.expire();
            }
        }
    }

    /// Handles any event but a bar. Those of one time are taken together, by `open_bars`.
    #[inline(always)]
    pub fn apply(&mut self, market: usize, event: &Event) -> Result<()> {
        if self.has_carry && self.markets[market].has_book() {
            self.charge_carry(market, self.account.cash());
        }
        match &event.body {
            Body::Trade(trade) => self.on_trade(market, trade)?,
            Body::Quote(quote) => self.on_quote(market, quote)?,
            Body::Depth { side, price, quantity } => {
                self.on_depth(market, *side, *price, *quantity)?
            }
            Body::Add(order) => self.on_add(market, order)?,
            Body::Modify(order) => self.on_modify(market, order)?,
            Body::Remove { id, quantity, level } => self.on_remove(market, *id, *quantity, *level),
            Body::Clear { partial } => self.markets[market].clear_book(*partial),
            Body::Funding { rate } => self.on_funding(market, *rate)?,
            Body::Command(command) => self.wire.send(self.now, market, command.clone()),
            Body::Gap => self.blotter.counts.sequence_gaps += 1,
            Body::Bar(_) | Body::Nothing => {}
        }
        self.after_event(market, event);
        self.check_margin();
        Ok(())
    }

    fn on_funding(&mut self, index: usize, rate: f64) -> Result<()> {
        let market = &self.markets[index];
        ensure!(
            market.declared.kind != Some(InstrumentKind::Spot),
            InvalidData,
            "A spot instrument has a funding event. Set its kind to perpetual."
        );
        self.pay_funding(index, Money::from_f64(market.position.value().to_f64() * rate));
        Ok(())
    }

    #[inline(always)]
    fn mark(&mut self, index: usize, price: Ticks) {
        let market = &mut self.markets[index];
        let before = market.position.value();
        self.account.mark(&mut market.position, &market.instrument, price);
        if market.position.lots() != 0 {
            self.follow_value(index, before);
        }
    }

    /// Brings the sums up to date with a position that was worth `before`.
    #[inline(always)]
    fn follow_value(&mut self, index: usize, before: Money) {
        let market = &self.markets[index];
        self.shorts += market.position.value().change_below_zero(before);
        if market.working > 0 {
            self.follow_reserve(index);
        }
    }

    /// All positions' values, without their signs.
    #[inline]
    pub fn gross(&self) -> Money {
        self.account.holdings() - self.shorts - self.shorts
    }

    pub fn new_id(&mut self) -> OrderId {
        self.last_id += 1;
        self.last_id
    }

    fn next_in_sequence(&mut self) -> u64 {
        self.sequence += 1;
        self.sequence
    }
}
