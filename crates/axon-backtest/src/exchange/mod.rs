//! The simulated exchange: own orders, the markets that they meet, and the account.
//!
//! `orders` admits and removes orders, `bars` and `books` decide when they trade, `listings`
//! keeps other people's orders, and `fills` books every trade.

mod bars;
mod blotter;
mod books;
mod checkpoint;
mod fills;
mod ladder;
mod listings;
mod market;
mod order;
mod orders;
mod risk;
mod views;
mod wire;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use axon_core::{Result, ensure, error};
use rustc_hash::FxHashMap;

pub use blotter::{ClosedTrade, Counts, Fill, Rejection};
pub use views::{OpenPosition, WorkingOrder};

use self::blotter::Blotter;
use self::market::Market;
use self::order::Order;
use self::wire::Wire;
use crate::models::{FeeModel, FeeSchedule, ImpactModel};
use crate::{Account, Body, EngineOptions, Event, InstrumentKind, Money, OrderId};

pub(crate) struct Exchange {
    pub options: EngineOptions,
    pub fees: Box<dyn FeeModel>,
    pub impact: Option<Box<dyn ImpactModel>>,
    pub wire: Wire,
    pub account: Account,
    /// Never empty: the first stands for events without a symbol.
    pub markets: Vec<Market>,
    pub blotter: Blotter,
    pub now: i64,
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
    pub fn new(options: EngineOptions) -> Result<Self> {
        options.check()?;
        let impact = options.impact.map(|impact| impact.checked()).transpose()?;
        let mut exchange = Self {
            fees: Box::new(FeeSchedule::new(options.costs, &options.fee_tiers)?),
            impact: impact.map(|impact| Box::new(impact) as _),
            wire: Wire::new(&options.latency)?,
            account: Account::new(options.cash)?,
            markets: vec![Market::new(None, options.instrument)?],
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
        for symbol in exchange.options.instruments.clone().keys() {
            exchange.market_of(Some(symbol))?;
        }
        Ok(exchange)
    }

    pub fn find(&self, symbol: &str) -> Result<usize> {
        self.markets.iter().position(|market| market.symbol.as_deref() == Some(symbol)).ok_or_else(|| {
            error!(
                InvalidOption,
                "No instrument is named `{symbol}`. Check its spelling, or list it in the option instruments."
            )
        })
    }

    /// The market of a symbol, opened if it is new. The first name goes to the first market.
    pub fn market_of(&mut self, symbol: Option<&str>) -> Result<usize> {
        let Some(symbol) = symbol else { return Ok(0) };
        if let Ok(known) = self.find(symbol) {
            return Ok(known);
        }
        let declared = *self.options.instruments.get(symbol).unwrap_or(&self.options.instrument);
        match &mut self.markets[0] {
            Market { symbol: name @ None, is_priced: true, .. } => *name = Some(symbol.to_owned()),
            first @ Market { symbol: None, .. } => first.declare(symbol, declared)?,
            _ => self.markets.push(Market::new(Some(symbol), declared)?),
        }
        self.find(symbol)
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

    #[inline(always)]
    pub fn apply(&mut self, market: usize, event: &Event) -> Result<()> {
        if self.options.costs.has_carry() && self.markets[market].has_book() {
            self.charge_carry(market);
        }
        match &event.body {
            Body::Bar(values) => return self.on_bar(market, *values),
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
            Body::Nothing => {}
        }
        if self.markets[market].has_book() {
            self.markets[market].is_unsettled = event.unsettled;
            if !event.unsettled {
                self.settle(market);
            }
        }
        self.check_margin();
        Ok(())
    }

    fn on_funding(&mut self, market: usize, rate: f64) -> Result<()> {
        let market = &self.markets[market];
        ensure!(
            market.declared.kind != Some(InstrumentKind::Spot),
            InvalidData,
            "A spot instrument has a funding event. Set its kind to perpetual."
        );
        self.account.pay_funding(Money::from_f64(market.position.value().to_f64() * rate));
        Ok(())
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
