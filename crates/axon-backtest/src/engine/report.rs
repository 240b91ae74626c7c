//! What an engine has to show.

use axon_core::{Result, ensure};
use axon_data::calendar::{DAY, WEEK, periods_per_year, usual_step};
use axon_walk_forward::{Metrics, metrics};
use serde::Serialize;

use super::{Curve, Engine};
use crate::{
    Account, ClosedTrade, Costs, Counts, Delisting, Fill, Holding, InstrumentProfit, OpenPosition,
    Outage, Rejection, Side, WorkingOrder,
};

/// The figures that are known after every event.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Statistics {
    #[serde(flatten)]
    pub counts: Counts,
    pub initial_cash: f64,
    pub final_nav: f64,
    pub cash: f64,
    pub reserved_cash: f64,
    /// Realised plus unrealised plus [dividends](Account::dividends), less fees and funding.
    pub total_pnl: f64,
    pub realized_pnl: f64,
    pub unrealized_pnl: f64,
    pub fees: f64,
    pub funding: f64,
    pub traded_value: f64,
    /// The present and the deepest fall from a peak, as positive fractions.
    pub drawdown: f64,
    pub max_drawdown: f64,
}

/// The figures that take the whole equity curve.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Report {
    #[serde(flatten)]
    pub statistics: Statistics,
    pub metrics: Metrics,
    /// Of total return without costs: the instrument's or, with the bars of several, that of equal
    /// weights of them.
    pub buy_and_hold: Option<Metrics>,
    pub periods_per_year: f64,
    pub costs: Costs,
    pub open_positions: Vec<OpenPosition>,
    pub open_orders: Vec<WorkingOrder>,
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub curve: Curve,
}

/// Nothing is left to earn a return after a value at or below zero.
#[inline]
fn simple_return(from: f64, to: f64) -> f64 {
    if from > 0.0 { to / from - 1.0 } else { 0.0 }
}

/// The gaps of more than `longest`: the row before each, and its length in years. The periods of a
/// year leave them out, but an investor had to wait through them.
fn holes(times: &[i64], longest: i64) -> Vec<(usize, f64)> {
    let gaps = times.windows(2).map(|pair| pair[1].saturating_sub(pair[0])).enumerate();
    let holes = gaps.filter(|(_, gap)| *gap > longest);
    holes.map(|(row, gap)| (row, gap as f64 / (365 * DAY) as f64)).collect()
}

impl Engine {
    #[inline]
    pub fn events_processed(&self) -> u64 {
        self.exchange.blotter.counts.events_processed
    }

    /// The clock, once an event has set it.
    pub fn time(&self) -> Option<i64> {
        Some(self.exchange.now).filter(|now| *now != i64::MIN)
    }

    pub fn account(&self) -> &Account {
        &self.exchange.account
    }

    /// The instruments in order of appearance. Only the first can lack a name.
    pub fn symbols(&self) -> impl Iterator<Item = Option<&str>> {
        self.exchange.markets.iter().map(|market| market.symbol.as_deref())
    }

    pub fn fills(&self) -> &[Fill] {
        &self.exchange.blotter.fills
    }

    pub fn closed_trades(&self) -> &[ClosedTrade] {
        &self.exchange.blotter.trades
    }

    /// The first thousand refusals of orders, amendments and cancellations.
    pub fn rejections(&self) -> &[Rejection] {
        &self.exchange.blotter.rejections
    }

    pub fn working_orders(&self) -> Vec<WorkingOrder> {
        self.exchange.working_orders(None)
    }

    /// Those of one market. There are none in a market that does not exist.
    pub fn working_orders_in(&self, market: usize) -> Vec<WorkingOrder> {
        let exists = market < self.exchange.markets.len();
        if exists { self.exchange.working_orders(Some(market)) } else { Vec::new() }
    }

    /// For each of [`Engine::symbols`].
    pub fn holdings(&self) -> Vec<Holding> {
        self.exchange.holdings()
    }

    /// For each of [`Engine::symbols`].
    pub fn profits(&self) -> Vec<InstrumentProfit> {
        self.exchange.profits()
    }

    pub fn delistings(&self) -> &[Delisting] {
        &self.exchange.findings.delistings
    }

    /// Hands over the fills and the closed trades without a copy, and leaves both logs empty.
    pub fn take_logs(&mut self) -> (Vec<Fill>, Vec<ClosedTrade>) {
        self.dispatcher.fills_sent = 0;
        let blotter = &mut self.exchange.blotter;
        (std::mem::take(&mut blotter.fills), std::mem::take(&mut blotter.trades))
    }

    /// One side of a book as prices and sizes, best first, with own orders in it.
    pub fn depth(&self, market: usize, side: Side, levels: usize) -> Result<Vec<(f64, f64)>> {
        ensure!(
            market < self.exchange.markets.len(),
            InvalidOption,
            "There is no market {market}."
        );
        Ok(self.exchange.depth(market, side, levels))
    }

    pub fn statistics(&self) -> Statistics {
        let account = self.account();
        let (nav, (peak, max_drawdown)) = (account.nav().to_f64(), self.recorder.extremes());
        Statistics {
            counts: self.exchange.blotter.counts,
            initial_cash: account.initial().to_f64(),
            final_nav: nav,
            cash: account.cash().to_f64(),
            reserved_cash: self.exchange.reserved(),
            total_pnl: (account.nav() - account.initial()).to_f64(),
            realized_pnl: account.realised().to_f64(),
            unrealized_pnl: account.unrealised().to_f64(),
            fees: account.fees().to_f64(),
            funding: account.funding().to_f64(),
            traded_value: self.exchange.blotter.volume.to_f64(),
            drawdown: 1.0 - nav / peak,
            max_drawdown,
        }
    }

    pub fn report(&mut self) -> Report {
        let curve = self.recorder.curve(&self.exchange, true);
        self.report_on(curve)
    }

    /// The report without a copy of the curve, for an engine that will not run again.
    pub fn final_report(&mut self) -> Report {
        let curve = self.recorder.curve(&self.exchange, false);
        self.report_on(curve)
    }

    fn report_on(&self, mut curve: Curve) -> Report {
        let (statistics, periods_per_year) = (self.statistics(), periods_per_year(&curve.time));
        // The prices' memory holds both series of returns in turn.
        let mut returns = std::mem::take(&mut curve.price);
        let unpriced = returns.iter().take_while(|price| **price == 0.0).count();
        for index in 1..returns.len() {
            returns[index - 1] = simple_return(returns[index - 1], returns[index]);
        }
        returns.pop();
        let held = returns.get(unpriced..).filter(|held| !held.is_empty());
        let step = usual_step(&curve.time).unwrap_or(i64::MAX);
        let holes = holes(&curve.time, step.saturating_mul(5).max(2 * WEEK));
        let measure = |returns: &[f64]| {
            let first = curve.time.len().saturating_sub(returns.len() + 1);
            let spans = holes.iter().filter(|(row, _)| *row >= first).map(|(_, years)| years);
            let (count, years) = (spans.clone().count(), spans.sum::<f64>());
            let figures = metrics(returns, periods_per_year);
            if count == 0 {
                figures
            } else {
                figures.over_years((returns.len() - count) as f64 / periods_per_year + years)
            }
        };
        let buy_and_hold = held.map(measure);
        returns.clear();
        returns.extend(curve.nav.windows(2).map(|pair| simple_return(pair[0], pair[1])));
        Report {
            statistics,
            metrics: measure(&returns),
            buy_and_hold,
            periods_per_year,
            costs: self.exchange.options.costs,
            open_positions: self.exchange.open_positions(),
            open_orders: self.working_orders(),
            warnings: self.warnings(),
            curve,
        }
    }

    /// For how long nothing could fill on each book, and why.
    pub fn outages(&self) -> Vec<Outage> {
        self.exchange.outages()
    }

    pub fn warnings(&self) -> Vec<String> {
        let counts = &self.exchange.blotter.counts;
        let reasons = self.exchange.findings.rejected_for.sentence();
        let findings = [
            (
                counts.unknown_order_ids,
                "Unknown order ids",
                "The feed changed orders that it never listed, as when it starts mid-session.",
            ),
            (counts.orders_rejected, "Rejected orders", reasons.as_str()),
            (
                counts.liquidations,
                "Liquidations",
                "NAV fell to the maintenance margin, and every position was closed.",
            ),
        ];
        let found = findings.into_iter().filter(|(count, ..)| *count > 0);
        let found = found.map(|(count, what, meaning)| format!("{what}: {count}. {meaning}"));
        let is_idle = self.dispatcher.strategy.is_some()
            && !self.recorder.has_bars
            && counts.orders_accepted == 0;
        let idle = "The strategy placed no order. Models and built-in rules act on bars, and there were none.";
        let found = found.chain(self.exchange.warnings()).chain(is_idle.then(|| idle.to_owned()));
        self.warnings.iter().cloned().chain(self.exchange.book_warnings()).chain(found).collect()
    }
}
