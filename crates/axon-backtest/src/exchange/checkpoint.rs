//! The account, its targets and its working orders, as text from which to carry on exactly.

use axon_core::{Result, ensure, error};
use axon_data::actions::Halts;
use serde::{Deserialize, Serialize};

use super::Exchange;
use super::blotter::{Counts, OpenTrade, Tally};
use super::market::{Data, Market};
use super::order::{Order, Stage};
use super::targets::Attempt;
use super::wire::Message;
use crate::{Account, Command, Contract, Increment, Instrument, Money, OrderId, Position, Target};

/// Format 2 is written only for an account that a reader of format 1 would get wrong.
const FORMAT_VERSION: u64 = 2;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct SavedMarket {
    symbol: Option<String>,
    declared: Contract,
    instrument: Option<Instrument>,
    data: Data,
    position: Position,
    open_trade: Option<OpenTrade>,
    carried_to: Option<i64>,
    pushed_by: f64,
    target: Option<Target>,
    pending_target: Option<(Target, i64)>,
    target_order: Option<OrderId>,
    last_trade: Option<i64>,
    #[serde(default)]
    bars: Option<SavedBars>,
    #[serde(default)]
    tally: Tally,
    #[serde(default)]
    attempt: Attempt,
    #[serde(default)]
    reached: Option<f64>,
}

/// What a market's bars so far mean for its next.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct SavedBars {
    opened_at: i64,
    last_gap: i64,
    halts: Halts,
    is_halted: bool,
    is_member: bool,
    is_delisted: bool,
    must_close: bool,
}

impl SavedBars {
    fn of(market: &Market) -> Self {
        let &Market {
            opened_at,
            last_gap,
            halts,
            is_halted,
            is_member,
            is_delisted,
            must_close,
            ..
        } = market;
        Self { opened_at, last_gap, halts, is_halted, is_member, is_delisted, must_close }
    }

    fn into_market(self, rest: Market) -> Market {
        let Self { opened_at, last_gap, halts, is_halted, is_member, is_delisted, must_close } =
            self;
        let seen_at = opened_at;
        Market {
            opened_at,
            seen_at,
            last_gap,
            halts,
            is_halted,
            is_member,
            is_delisted,
            must_close,
            ..rest
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Checkpoint {
    format_version: u64,
    time: i64,
    account: Account,
    markets: Vec<SavedMarket>,
    orders: Vec<Order>,
    in_flight: Vec<Message>,
    counts: Counts,
    volume: Money,
    ruined: bool,
    last_id: OrderId,
    exits_placed: u64,
    sequence: u64,
    /// The highest NAV so far, and the deepest drawdown.
    extremes: (f64, f64),
}

impl Exchange {
    pub fn checkpoint(&self, extremes: (f64, f64)) -> Result<String> {
        let markets = self.markets.iter().map(|market| SavedMarket {
            symbol: market.symbol.clone(),
            declared: market.declared,
            instrument: market.is_priced.then_some(market.instrument),
            data: market.data,
            position: market.position,
            open_trade: market.open_trade,
            carried_to: market.carried_to,
            pushed_by: market.pushed_by,
            target: market.target,
            pending_target: market.pending_target,
            target_order: market.target_order,
            last_trade: market.last_trade,
            bars: (market.data == Data::Bars).then(|| SavedBars::of(market)),
            tally: market.tally,
            attempt: market.attempt,
            reached: market.reached,
        });
        let mut orders: Vec<_> = self.orders.values().copied().collect();
        orders.sort_unstable_by_key(|order| order.sequence);
        let mut checkpoint = Checkpoint {
            format_version: FORMAT_VERSION,
            time: self.now,
            account: self.account,
            markets: markets.collect(),
            orders,
            in_flight: self.held_back.iter().chain(&self.wire.in_flight).cloned().collect(),
            counts: self.blotter.counts,
            volume: self.blotter.volume,
            ruined: self.ruined,
            last_id: self.last_id,
            exits_placed: self.exits_placed,
            sequence: self.sequence,
            extremes,
        };
        checkpoint.format_version = checkpoint.format_needed();
        serde_json::to_string(&checkpoint).map_err(|cause| error!(Internal, "{cause}"))
    }

    /// For a new exchange only. Returns the extremes that were saved.
    pub fn restore(&mut self, text: &str) -> Result<(f64, f64)> {
        let saved = Checkpoint::parse(text)?;
        self.markets.clear();
        for market in saved.markets {
            let blank = Market::new(market.symbol.as_deref(), market.declared, self.options.costs)?;
            let blank = match market.bars {
                Some(bars) => bars.into_market(blank),
                None => Market { is_member: market.data == Data::Bars, ..blank },
            };
            self.markets.push(Market {
                tally: market.tally,
                attempt: market.attempt,
                reached: market.reached,
                instrument: market.instrument.unwrap_or(blank.instrument),
                is_priced: market.instrument.is_some(),
                data: market.data,
                position: market.position,
                open_trade: market.open_trade,
                carried_to: market.carried_to,
                pushed_by: market.pushed_by,
                target: market.target,
                pending_target: market.pending_target,
                target_order: market.target_order,
                last_trade: market.last_trade,
                ..blank
            });
        }
        self.recount();
        saved.orders.into_iter().for_each(|order| self.insert(order));
        self.wire.in_flight = saved.in_flight.into();
        (self.now, self.account, self.ruined) = (saved.time, saved.account, saved.ruined);
        (self.blotter.counts, self.blotter.volume) = (saved.counts, saved.volume);
        (self.last_id, self.exits_placed) = (saved.last_id, saved.exits_placed);
        self.sequence = saved.sequence;
        self.open_declared()?;
        Ok(saved.extremes)
    }
}

impl Checkpoint {
    fn parse(text: &str) -> Result<Self> {
        let damaged = |cause: &dyn std::fmt::Display| {
            error!(InvalidState, "The checkpoint is damaged ({cause}). Give it as it was made.")
        };
        let value: serde_json::Value =
            serde_json::from_str(text).map_err(|cause| damaged(&cause))?;
        let version = value["formatVersion"].as_u64().unwrap_or(FORMAT_VERSION);
        ensure!(
            version <= FORMAT_VERSION,
            UnsupportedVersion,
            "The checkpoint has format {version}, and this AXON reads up to {FORMAT_VERSION}. Upgrade AXON."
        );
        let saved: Self = serde_json::from_value(value)
            .map_err(|cause| damaged(&format!("read as format {version}: {cause}")))?;
        if saved.is_consistent() { Ok(saved) } else { Err(damaged(&"its parts do not add up")) }
    }

    fn format_needed(&self) -> u64 {
        let is_newer = |market: &SavedMarket| {
            market.declared.multiplier.is_some()
                || market.declared.costs.is_some()
                || market.bars.as_ref().is_some_and(|bars| bars.is_delisted || bars.must_close)
        };
        1 + u64::from(!self.account.dividends().is_zero() || self.markets.iter().any(is_newer))
    }

    fn is_consistent(&self) -> bool {
        let Self { account, markets, orders, .. } = self;
        let mut ids: Vec<_> = orders.iter().map(|order| order.id).collect();
        ids.sort_unstable();
        let is_sound = |order: &Order| {
            markets.get(order.market).is_some_and(|market| {
                !order.reduce_only || order.side.sign() * market.position.lots().signum() < 0
            }) && (0..order.quantity).contains(&order.filled)
                && order.quantity <= 2 * Increment::MAX_COUNT
                && order.display.is_none_or(|shown| shown > 0)
                && (order.stage != Stage::Resting || (order.limit.is_some() && order.shown() > 0))
        };
        let is_deliverable = |message: &Message| {
            message.market < markets.len()
                && !matches!(&message.command, Command::Submit(_, order) if order.check().is_err())
        };
        let held: Money = markets.iter().map(|market| market.position.value()).sum();
        let profit = account.realised() + account.unrealised() + account.dividends()
            - account.fees()
            - account.funding();
        !markets.is_empty()
            && account.nav() == account.cash() + held
            && account.nav() == account.initial() + profit
            && ids.is_sorted_by(|a, b| a < b)
            && orders.is_sorted_by(|a, b| a.sequence < b.sequence)
            && orders.iter().all(is_sound)
            && self.in_flight.iter().all(is_deliverable)
    }
}
