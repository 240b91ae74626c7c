//! The engine merges its sources by time, feeds the exchange, and tells the strategy.

#[cfg(test)]
mod action_tests;
mod bar_feed;
mod benchmark;
mod clock;
mod curve;
mod dispatch;
mod history;
mod quiet;
mod report;
mod series;
mod source;
mod staging;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

use axon_core::{Result, ensure};
use axon_data::zone::iso;
use axon_data::{Bars, Universe};

pub use curve::Curve;
pub use dispatch::Notice;
pub use history::History;
pub use quiet::QuietBars;
pub use report::{Report, Statistics};

use self::bar_feed::BarFeed;
use self::curve::Recorder;
use self::dispatch::Dispatcher;
use self::series::Series;
use self::source::{EventSource, Source};
use crate::exchange::Exchange;
use crate::feeds::FeedReader;
use crate::models::{FeeModel, FeeSchedule, ImpactModel, LatencyModel};
use crate::{Context, Costs, EngineOptions, EngineSettings, Statement, Strategy, Tape};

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
        Self::with_settings(options.into())
    }

    pub fn with_settings(settings: EngineSettings) -> Result<Self> {
        let exchange = Exchange::new(settings)?;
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
        Self::restore_with_settings(options.into(), checkpoint)
    }

    /// As [`Engine::restore`]. The symbols in the checkpoint keep the terms that they had.
    pub fn restore_with_settings(settings: EngineSettings, checkpoint: &str) -> Result<Self> {
        let mut engine = Self::with_settings(settings)?;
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
        self.exchange.set_costs(costs, self.time());
        Ok(())
    }

    pub fn set_fee_model(&mut self, model: impl FeeModel + 'static) {
        (self.exchange.fees, self.exchange.has_plain_fees) = (Box::new(model), false);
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
        self.dispatcher.forget(self.exchange.blotter.fills.len());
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

    /// Queues the bars from row `start` on, and returns the series' number.
    pub fn add_bars(&mut self, bars: Arc<Bars>, symbol: Option<&str>, start: usize) -> Result<u64> {
        let rows = start..bars.len();
        self.add_rows(bars, symbol, rows)
    }

    /// As [`Engine::add_bars`], for these rows alone.
    pub fn add_rows(
        &mut self,
        bars: Arc<Bars>,
        symbol: Option<&str>,
        rows: Range<usize>,
    ) -> Result<u64> {
        let end = rows.end.min(bars.len());
        let rows = rows.start.min(end)..end;
        if let Some(first) = bars.time[rows.clone()].first() {
            self.check_not_past(*first)?;
        }
        let market = self.exchange.market_of(symbol)?;
        self.recorder.reserve(rows.len());
        Ok(self.add_series(Series::new(bars, rows, market, None)))
    }

    /// Queues a `range` of a universe's clock, on the terms of its table of instruments. Returns
    /// the number of its first series, from which the others follow on.
    pub fn add_universe(&mut self, universe: Arc<Universe>, range: Range<usize>) -> Result<u64> {
        ensure!(
            range.start < range.end && range.end <= universe.len(),
            InvalidOption,
            "The times from {} to {} are not among the universe's {}.",
            range.start,
            range.end,
            universe.len()
        );
        self.check_not_past(universe.time()[range.start])?;
        let markets = self.exchange.markets_of(&universe)?;
        self.recorder.reserve(range.len());
        let (first, is_only) = (self.series_added + 1, self.bar_feed().set_universe(&universe));
        for (instrument, market) in markets.into_iter().enumerate() {
            let (bars, rows) =
                (universe.series(instrument).clone(), universe.rows(instrument, range.clone()));
            self.add_series(Series::new(bars, rows, market, is_only.then_some(instrument)));
        }
        Ok(first)
    }

    fn add_series(&mut self, series: Series) -> u64 {
        let market = &mut self.exchange.markets[series.market];
        if !market.is_priced {
            market.pass_over(&series.bars, 0..series.rows.start);
        }
        self.exchange.has_queued_bars = true;
        self.bar_feed().add(series);
        self.series_added += 1;
        self.series_added
    }

    /// All series share one source, so that the bars of a time make one step.
    fn bar_feed(&mut self) -> &mut BarFeed {
        if !self.sources.iter().any(|source| matches!(source, Source::Bars(_))) {
            self.sources.push(Source::Bars(Box::new(BarFeed::starting_at(self.series_added + 1))));
        }
        let feed = self.sources.iter_mut().find_map(|source| match source {
            Source::Bars(feed) => Some(feed),
            Source::Events(_) => None,
        });
        feed.expect("the feed was found or added above")
    }

    /// Says which markets are outside the universe from their next bars on, where those do not
    /// come from a [`Universe`] that could. A checkpoint does not keep this.
    pub fn exclude(&mut self, markets: &[usize]) {
        for (index, market) in self.exchange.markets.iter_mut().enumerate() {
            market.is_excluded = markets.contains(&index);
        }
    }

    /// Closes a holding whose bars have ended for good, where they come one time after another and
    /// the engine cannot tell. A later bar lists it again.
    pub fn delist(&mut self, market: usize) -> Result<()> {
        self.context(market)?;
        self.exchange.delist(market);
        self.recorder.benchmark.delist(market, self.exchange.options.delisting_loss);
        self.recorder.observe(&self.exchange);
        Ok(())
    }

    /// Brings the account into line with the real one that it stands for. Call it before
    /// [`Engine::settle`], which then has no target to fill.
    pub fn reconcile(&mut self, statement: &Statement) -> Result<()> {
        self.exchange.reconcile(statement)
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
        Ok(Context::new(&mut self.exchange, market, self.recorder.peak()))
    }
}
