//! The engine merges its sources by time, feeds the exchange, and tells the strategy.

mod clock;
mod curve;
mod dispatch;
mod quiet;
mod report;
mod source;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use axon_core::{Result, ensure};
use axon_data::Bars;
use axon_data::zone::iso;

pub use curve::Curve;
pub use dispatch::Notice;
pub use quiet::QuietBars;
pub use report::{Report, Statistics};

use self::curve::Recorder;
use self::dispatch::{Dispatcher, gather};
use self::source::{BarSource, EventSource, Source};
use crate::exchange::Exchange;
use crate::feeds::FeedReader;
use crate::models::{FeeModel, FeeSchedule, ImpactModel, LatencyModel};
use crate::{Context, Costs, EngineOptions, Strategy, Tape};

/// Replays events in order of time and, at equal times, of arrival.
pub struct Engine {
    exchange: Exchange,
    sources: Vec<Source>,
    series_added: u64,
    dispatcher: Dispatcher,
    recorder: Recorder,
    warnings: Vec<String>,
    is_mid_record: bool,
}

impl Engine {
    pub fn new(options: EngineOptions) -> Result<Self> {
        let exchange = Exchange::new(options)?;
        Ok(Self {
            recorder: Recorder::new(exchange.account.nav(), None),
            exchange,
            sources: Vec::new(),
            series_added: 0,
            dispatcher: Dispatcher::default(),
            warnings: Vec::new(),
            is_mid_record: false,
        })
    }

    /// Carries on from [`Engine::checkpoint`]. Books, logs and the equity curve start afresh.
    pub fn restore(options: EngineOptions, checkpoint: &str) -> Result<Self> {
        let mut engine = Self::new(options)?;
        let extremes = engine.exchange.restore(checkpoint)?;
        engine.recorder = Recorder::new(engine.exchange.account.nav(), Some(extremes));
        Ok(engine)
    }

    /// The account, its targets and its working orders, as JSON.
    pub fn checkpoint(&self) -> Result<String> {
        self.exchange.checkpoint(self.recorder.extremes())
    }

    pub fn set_costs(&mut self, costs: Costs) -> Result<()> {
        costs.check()?;
        self.set_fee_model(FeeSchedule::new(costs, &self.exchange.options.fee_tiers)?);
        self.exchange.options.costs = costs;
        // A rate applies from now on, not since a time when it was zero.
        let now = self.time();
        self.exchange.markets.iter_mut().for_each(|market| market.carried_to = now);
        Ok(())
    }

    pub fn set_fee_model(&mut self, model: impl FeeModel + 'static) {
        self.exchange.fees = Box::new(model);
    }

    pub fn set_latency_model(&mut self, model: impl LatencyModel + 'static) {
        self.exchange.wire.latency = Some(Box::new(model));
    }

    pub fn set_impact_model(&mut self, model: impl ImpactModel + 'static) {
        self.exchange.impact = Some(Box::new(model));
    }

    /// Swaps the strategy between two events. The position and any working orders stay.
    pub fn set_strategy(&mut self, strategy: Option<Box<dyn Strategy + Send>>) {
        self.collect_notices(false);
        let columns = strategy.as_ref().map(|strategy| strategy.columns());
        (self.dispatcher.columns, self.dispatcher.strategy) =
            (columns.unwrap_or_default(), strategy);
    }

    /// Without a strategy, a caller can act as one: [`Engine::advance`] then pauses whenever
    /// [`Engine::next_notice`] has something to collect, and [`Engine::context`] takes orders.
    #[inline]
    pub fn collect_notices(&mut self, is_collecting: bool) {
        self.dispatcher.has_collector = is_collecting;
    }

    /// Shows a strategy the first `length` of some past bars, on which it cannot trade.
    pub fn warm_up(
        &mut self,
        strategy: &mut dyn Strategy,
        bars: &Bars,
        length: usize,
    ) -> Result<()> {
        let (columns, mut extra) = (strategy.columns(), Vec::new());
        let mut context = Context { warming_up: true, ..self.context(0)? };
        for row in 0..length.min(bars.len()) {
            gather(&columns, Some((bars, row)), &mut extra)?;
            strategy.on_bar(&bars.bar(row), &extra, &mut context)?;
        }
        Ok(())
    }

    /// Queues the bars from row `start` on, and returns the series' number.
    pub fn add_bars(&mut self, bars: Arc<Bars>, symbol: Option<&str>, start: usize) -> Result<u64> {
        if let Some(first) = bars.time.get(start) {
            self.check_not_past(*first)?;
        }
        let market = self.exchange.market_of(symbol)?;
        self.recorder.reserve(bars.len().saturating_sub(start));
        self.series_added += 1;
        self.sources.push(Source::Bars(BarSource {
            bars,
            row: start,
            market,
            number: self.series_added,
        }));
        Ok(self.series_added)
    }

    /// Queues a file, which is read as the clock reaches it.
    pub fn add_feed(&mut self, reader: FeedReader) -> Result<()> {
        let source = EventSource::streaming(reader)?;
        self.add_events(source)
    }

    /// Queues events that are already in order.
    pub fn add_tape(&mut self, tape: Arc<Tape>) -> Result<()> {
        self.add_events(EventSource::recorded(tape))
    }

    fn add_events(&mut self, source: EventSource) -> Result<()> {
        if let Some(first) = source.head() {
            self.check_not_past(first.time)?;
        }
        self.sources.push(Source::Events(source));
        Ok(())
    }

    /// Queues events in any order: all of them, or none if the clock has passed one.
    pub fn push(&mut self, mut tape: Tape) -> Result<()> {
        tape.events.sort_by_key(|event| event.time);
        if let Some(first) = tape.events.first() {
            self.check_not_past(first.time)?;
        }
        match self.sources.last_mut() {
            Some(Source::Events(source)) if source.is_pushed() => source.merge(tape),
            _ => self.add_events(EventSource::pushed(tape)),
        }
    }

    /// Frees the equity curve and the logs, so that an endless run takes no more and more memory.
    pub fn drop_history(&mut self) {
        self.recorder.take_curve();
        self.exchange.blotter.drop_logs();
        self.dispatcher.fills_sent = 0;
    }

    /// Forgets the queued events, and closes their files.
    pub fn drop_sources(&mut self) {
        self.sources.clear();
    }

    fn check_not_past(&self, time: i64) -> Result<()> {
        ensure!(
            time >= self.exchange.now,
            InvalidData,
            "An event at {} comes after the clock has reached {}. Add events before running past them.",
            iso(time),
            iso(self.exchange.now)
        );
        Ok(())
    }

    /// The place of a symbol in [`Engine::symbols`].
    pub fn market(&self, symbol: &str) -> Result<usize> {
        self.exchange.find(symbol)
    }

    /// A strategy's view of a market, for a caller that acts as one.
    #[inline]
    pub fn context(&mut self, market: usize) -> Result<Context<'_>> {
        ensure!(
            market < self.exchange.markets.len(),
            InvalidOption,
            "There is no market {market}."
        );
        let peak_nav = self.recorder.peak();
        Ok(Context { exchange: &mut self.exchange, market, warming_up: false, peak_nav })
    }
}
