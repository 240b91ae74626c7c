//! The event loop. Finding the earliest source costs more than a quiet event does, so a source
//! keeps its turn until another source or an order on the wire could be next.

use axon_core::{Cancel, Result};
use axon_data::zone::iso;

use super::dispatch::gather;
use super::source::{BarSource, EventSource, Source};
use super::{Dispatcher, Engine, Notice, QuietBars, Recorder};
use crate::exchange::Exchange;
use crate::{Body, Context};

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

    fn play_bars(&mut self, source: &mut BarSource) -> Result<()> {
        loop {
            let (bars, market) = (&*source.bars, source.market);
            let (row, bar) = (source.row, bars.bar(source.row));
            source.row += 1;
            self.exchange.advance_to(bar.time);
            gather(&self.dispatcher.columns, Some((bars, row)), &mut self.dispatcher.extra)?;
            self.exchange.on_bar(market, [bar.open, bar.high, bar.low, bar.close, bar.volume])?;
            self.exchange.blotter.counts.events_processed += 1;
            self.recorder.close_bar(self.exchange);
            let news = Some(Notice::Bar(bar, Some((source.number, row))));
            let is_awaited =
                self.dispatcher.dispatch(self.exchange, self.recorder.peak(), market, news)?;
            if is_awaited {
                return Ok(());
            }
            if self.horizon == i64::MAX && self.exchange.is_quiet() {
                self.offer_quiet_bars(source);
            }
            if !self.goes_on_to(source.bars.time.get(source.row).copied()) {
                return Ok(());
            }
        }
    }

    fn offer_quiet_bars(&mut self, source: &mut BarSource) {
        let Self { exchange, recorder, dispatcher, last_event, .. } = self;
        let Some(strategy) = &mut dispatcher.strategy else { return };
        let allowed = last_event.saturating_sub(exchange.blotter.counts.events_processed);
        let end = source.bars.len().min(source.row.saturating_add(allowed as usize));
        let market = &mut exchange.markets[0];
        let mut quiet = QuietBars {
            bars: &source.bars,
            rows: source.row..end,
            instrument: &market.instrument,
            position: &mut market.position,
            account: &mut exchange.account,
            recorder,
        };
        let target = strategy.on_quiet_bars(&mut quiet);
        let first = std::mem::replace(&mut source.row, quiet.rows.start);
        exchange.blotter.counts.events_processed += (source.row - first) as u64;
        exchange.advance_to(source.bars.time[source.row - 1]);
        if let Some(target) = target {
            let peak_nav = recorder.peak();
            Context { exchange, market: 0, warming_up: false, peak_nav }.aim_at(target);
        }
    }

    /// Says whether the turn ends partway through a record.
    fn play_events(&mut self, source: &mut EventSource) -> Result<bool> {
        loop {
            let (market, event) = source.take(self.exchange)?;
            let continues = event.continues;
            self.exchange.advance_to(event.time);
            self.exchange.apply(market, event)?;
            self.exchange.blotter.counts.events_processed += u64::from(!continues);
            if matches!(event.body, Body::Bar(_)) {
                gather(&self.dispatcher.columns, None, &mut self.dispatcher.extra)?;
                self.recorder.close_bar(self.exchange);
            } else {
                self.recorder.observe(self.exchange);
            }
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
    /// Handles one event and the orders that it prompts. Says whether there was an event.
    pub fn step(&mut self) -> Result<bool> {
        self.run_until(self.events_processed() + 1, &Cancel::default())
    }

    /// Handles every queued event, and then any orders still on their way.
    pub fn run(&mut self, cancel: &Cancel) -> Result<()> {
        while self.run_until(self.events_processed() + CANCEL_INTERVAL, cancel)? {}
        Ok(())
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
        (dispatcher.fills_sent, dispatcher.pending) = (exchange.blotter.fills.len(), None);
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
        let Some(fill) = self.exchange.blotter.fills.get(self.dispatcher.fills_sent) else {
            return self.dispatcher.pending.take();
        };
        self.dispatcher.fills_sent += 1;
        Some((fill.market, Notice::Fill(*fill)))
    }
}
