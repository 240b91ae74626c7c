//! The event loop. Finding the earliest source costs more than a quiet event does, so a source
//! keeps its turn until another source or an order on the wire could be next.

use axon_core::{Cancel, Result};
use axon_data::zone::iso;

use super::bar_feed::BarFeed;
use super::quiet::solvent_prices;
use super::series::Series;
use super::source::{EventSource, Source};
use super::{Dispatcher, Engine, Notice, QuietBars, Recorder};
use crate::exchange::Exchange;
use crate::{Body, Context, Event, Slice};

/// How many events pass between two looks at a cancellation flag.
const CANCEL_INTERVAL: u64 = 1 << 14;

/// One source's turn, which lasts for at least one event.
struct Turn<'a> {
    exchange: &'a mut Exchange,
    recorder: &'a mut Recorder,
    dispatcher: &'a mut Dispatcher,
    /// The time of the next event elsewhere, and the count of events at which to pause.
    horizon: i64,
    last_event: u64,
}

impl Turn<'_> {
    #[inline]
    fn goes_on_to(&self, time: Option<i64>) -> bool {
        time.is_some_and(|time| time < self.horizon)
            && self.exchange.wire.in_flight.is_empty()
            && self.exchange.blotter.counts.events_processed < self.last_event
    }

    fn play_bars(&mut self, feed: &mut BarFeed) -> Result<()> {
        let mut next = feed.next_time();
        while let Some(time) = next {
            self.begin_step(time);
            while let Some(market) = feed.next_delisting(time) {
                self.exchange.delist(market);
                self.recorder.benchmark.delist(market, self.exchange.options.delisting_loss);
            }
            let Dispatcher { slice, columns, .. } = &mut *self.dispatcher;
            feed.take(slice);
            if feed.lone().is_none() || !self.exchange.skip_to_close(&mut slice.bars)? {
                self.exchange.open_bars(&mut slice.bars)?;
                feed.keep_open(slice);
                self.exchange.close_bars(&slice.bars)?;
            }
            slice.gather(columns, |entry| feed.bars_of(entry))?;
            if self.finish_step()? {
                break;
            }
            if let Some(series) = feed.lone()
                && self.horizon == i64::MAX
                && self.exchange.is_quiet()
            {
                self.offer_quiet_bars(series);
            }
            next = feed.next_time().filter(|time| self.goes_on_to(Some(*time)));
        }
        Ok(())
    }

    /// The step of the bars that are next among some events. Says whether a collector is awaited.
    #[inline(never)]
    fn play_bar_events(&mut self, source: &mut EventSource, time: i64) -> Result<bool> {
        self.begin_step(time);
        let Dispatcher { slice, columns, .. } = &mut *self.dispatcher;
        source.take_bars(self.exchange, slice)?;
        self.recorder.benchmark.prepare(self.exchange);
        self.exchange.open_bars(&mut slice.bars)?;
        self.exchange.close_bars(&slice.bars)?;
        slice.gather(columns, |_| None)?;
        self.finish_step()
    }

    #[inline(always)]
    fn begin_step(&mut self, time: i64) {
        self.exchange.advance_to(time);
        self.recorder.benchmark.prepare(self.exchange);
        self.dispatcher.slice.begin(time);
    }

    /// Records the closes of the slice's bars, and tells of them. Says whether a collector is awaited.
    #[inline(always)]
    fn finish_step(&mut self) -> Result<bool> {
        self.recorder.benchmark.follow(&self.dispatcher.slice.bars);
        self.recorder.close_bar(self.exchange);
        self.dispatcher.offer_slice();
        self.dispatcher.dispatch(self.exchange, self.recorder.peak(), 0, None)
    }

    fn offer_quiet_bars(&mut self, series: &mut Series) {
        let Self { exchange, recorder, dispatcher, last_event, .. } = self;
        let Some(strategy) = &mut dispatcher.strategy else { return };
        let allowed = last_event.saturating_sub(exchange.blotter.counts.events_processed);
        let (first, weights) = (series.rows.start, exchange.quiet_weights());
        let market = &mut exchange.markets[0];
        let mut quiet = QuietBars {
            bars: &series.bars,
            rows: first..series.next_action.min(first.saturating_add(allowed as usize)),
            solvent: solvent_prices(&exchange.account, &market.position, &market.instrument),
            weights,
            instrument: &market.instrument,
            position: &mut market.position,
            account: &mut exchange.account,
            recorder,
        };
        let target = strategy.on_quiet_bars(&mut quiet);
        series.rows.start = quiet.rows.start;
        exchange.follow_quiet_bars(&series.bars, first..series.rows.start);
        if let Some(target) = target {
            Context::new(exchange, 0, recorder.peak()).aim_at(target);
        }
    }

    /// Says whether the turn ends partway through a record.
    fn play_events(&mut self, source: &mut EventSource) -> Result<bool> {
        loop {
            if let Some(&Event { time, body: Body::Bar(_), .. }) = source.head() {
                if self.play_bar_events(source, time)?
                    || !self.goes_on_to(source.head().map(|next| next.time))
                {
                    return Ok(false);
                }
                continue;
            }
            let (market, event) = source.take(self.exchange)?;
            let continues = event.continues;
            self.exchange.advance_to(event.time);
            self.exchange.apply(market, event)?;
            self.exchange.blotter.counts.events_processed += u64::from(!continues);
            self.recorder.observe(self.exchange);
            let is_awaited = self.dispatcher.is_present() && {
                let news = self.dispatcher.news_of(event, self.exchange, market);
                self.dispatcher.dispatch(self.exchange, self.recorder.peak(), market, news)?
            };
            if is_awaited || !self.goes_on_to(source.head().map(|next| next.time)) {
                return Ok(continues);
            }
        }
    }
}

impl Engine {
    /// Handles one event, or all the bars of one time, and the orders that it prompts. Says whether
    /// there was an event.
    pub fn step(&mut self) -> Result<bool> {
        self.run_until(self.events_processed() + 1, &Cancel::default())
    }

    /// Handles every queued event, and then any orders still on their way.
    pub fn run(&mut self, cancel: &Cancel) -> Result<()> {
        while self.run_until(self.events_processed() + CANCEL_INTERVAL, cancel)? {}
        Ok(())
    }

    /// As [`Engine::step`], but the strategy hears nothing until [`Engine::decide`].
    pub fn settle(&mut self) -> Result<bool> {
        self.dispatcher.is_paused = true;
        let outcome = self.step();
        self.dispatcher.is_paused = false;
        outcome
    }

    /// Tells the strategy of the fills and bars that [`Engine::settle`] kept from it, and handles
    /// its orders. A caller that acts as the strategy collects its notices instead.
    pub fn decide(&mut self) -> Result<()> {
        let Self { exchange, recorder, dispatcher, .. } = self;
        let outcome = dispatcher.dispatch(exchange, recorder.peak(), 0, None);
        outcome.map_err(|fault| fault.at(format_args!("At {}", iso(self.exchange.now))))?;
        self.run_until(self.events_processed(), &Cancel::default()).map(drop)
    }

    /// Says whether the count of events was reached.
    fn run_until(&mut self, events: u64, cancel: &Cancel) -> Result<bool> {
        while !self.has_reached(events) {
            cancel.check()?;
            if !self.advance(events)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether so many events have been handled in full, with no order due at the exchange.
    #[inline]
    pub fn has_reached(&self, events: u64) -> bool {
        self.events_processed() >= events
            && !self.is_mid_record
            && self.exchange.wire.next_arrival().is_none_or(|arrival| arrival > self.exchange.now)
    }

    /// Handles an order, or events until there are notices to collect or their count reaches
    /// `last_event`. Says whether there was anything to do.
    pub fn advance(&mut self, last_event: u64) -> Result<bool> {
        let (next, horizon) = self.next_source()?;
        let Self { exchange, recorder, dispatcher, .. } = self;
        dispatcher.forget(exchange.blotter.fills.len());
        // An order that arrives at the very time of an event has just missed it.
        let is_order_next = exchange.wire.next_arrival().is_some_and(|arrival| {
            !self.is_mid_record
                && next.is_none_or(|(_, time)| arrival < time || arrival <= exchange.now)
        });
        let outcome = if is_order_next {
            exchange.receive().and_then(|()| {
                recorder.observe(exchange);
                dispatcher.dispatch(exchange, recorder.peak(), 0, None).map(drop)
            })
        } else {
            let Some((source, _)) = next else { return Ok(false) };
            let mut turn = Turn { exchange, recorder, dispatcher, horizon, last_event };
            match &mut self.sources[source] {
                Source::Bars(source) => turn.play_bars(source),
                Source::Events(source) => {
                    turn.play_events(source).map(|cut| self.is_mid_record = cut)
                }
            }
        };
        outcome.map_err(|fault| fault.at(format_args!("At {}", iso(self.exchange.now))))?;
        Ok(true)
    }

    /// The source whose next event is earliest with that event's time, and the next time among
    /// the others. Spent sources are dropped.
    #[inline]
    fn next_source(&mut self) -> Result<(Option<(usize, i64)>, i64)> {
        let (mut earliest, mut horizon, mut index) = (None, i64::MAX, 0);
        while let Some(source) = self.sources.get_mut(index) {
            let Some(time) = source.next_time()? else {
                self.warnings.extend(self.sources.remove(index).warnings());
                continue;
            };
            match earliest {
                Some((_, earlier)) if earlier <= time => horizon = horizon.min(time),
                _ => horizon = earliest.replace((index, time)).map_or(horizon, |(_, later)| later),
            }
            index += 1;
        }
        Ok((earliest, horizon))
    }

    /// What the latest [`Engine::advance`] left to collect, one at a time, with its market.
    #[inline]
    pub fn next_notice(&mut self) -> Option<(usize, Notice)> {
        let dispatcher = &mut self.dispatcher;
        if let Some(fill) = self.exchange.blotter.fills.get(dispatcher.fills_sent) {
            dispatcher.fills_sent += 1;
            return Some((fill.market, Notice::Fill(*fill)));
        }
        let Some(place) = dispatcher.pending_bars.next() else { return dispatcher.pending.take() };
        let entry = &dispatcher.slice.bars[place];
        let origin = (entry.series > 0).then_some((entry.series, entry.row));
        Some((entry.market, Notice::Bar(entry.bar, origin)))
    }

    /// For a collector that has no use for fills, or for bars one at a time.
    #[inline]
    pub fn skip_notices(&mut self, fills: bool, bars: bool) {
        if fills {
            self.dispatcher.fills_sent = self.exchange.blotter.fills.len();
        }
        if bars {
            self.dispatcher.pending_bars = 0..0;
        }
    }

    /// Says, once, that the notices which were just collected made up a [`Slice`].
    #[inline]
    pub fn take_slice_notice(&mut self) -> bool {
        std::mem::take(&mut self.dispatcher.is_slice_pending)
    }

    /// The latest bars, and a strategy's view of the account.
    pub fn slice(&mut self) -> (&Slice, Context<'_>) {
        (&self.dispatcher.slice, Context::new(&mut self.exchange, 0, self.recorder.peak()))
    }
}
