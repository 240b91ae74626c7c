use std::sync::Arc;

use axon_core::Result;
use axon_data::Bar;
use rustc_hash::FxHashSet;

use super::bar_feed::BarFeed;
use crate::exchange::Exchange;
use crate::feeds::FeedReader;
use crate::{Body, Event, Slice, SliceBar, Tape};

/// Events in order of time.
pub(super) enum Source {
    Bars(Box<BarFeed>),
    Events(EventSource),
}

impl Source {
    #[inline]
    pub fn next_time(&mut self) -> Result<Option<i64>> {
        match self {
            Self::Bars(source) => Ok(source.next_time()),
            Self::Events(source) => {
                if source.cursor == source.ready {
                    source.refill()?;
                }
                Ok(source.head().map(|event| event.time))
            }
        }
    }

    pub fn warnings(self) -> Vec<String> {
        match self {
            Self::Bars(_) => Vec::new(),
            Self::Events(source) => source.tape.warnings.clone(),
        }
    }
}

enum Supply {
    Recorded,
    Pushed,
    Streaming(Box<FeedReader>),
}

pub(super) struct EventSource {
    tape: Arc<Tape>,
    supply: Supply,
    /// The events in `cursor..ready` are next. A reader may still reorder those after them.
    cursor: usize,
    ready: usize,
    /// The market of each of the tape's symbols that has come up.
    markets: Vec<Option<usize>>,
}

impl EventSource {
    pub fn recorded(tape: Arc<Tape>) -> Self {
        Self {
            ready: tape.events.len(),
            tape,
            supply: Supply::Recorded,
            cursor: 0,
            markets: Vec::new(),
        }
    }

    pub fn pushed(tape: Tape) -> Self {
        Self { supply: Supply::Pushed, ..Self::recorded(Arc::new(tape)) }
    }

    pub fn streaming(reader: FeedReader) -> Result<Self> {
        let supply = Supply::Streaming(Box::new(reader));
        let mut source = Self { supply, ..Self::recorded(Arc::default()) };
        source.refill()?;
        Ok(source)
    }

    pub fn is_pushed(&self) -> bool {
        matches!(self.supply, Supply::Pushed)
    }

    #[inline]
    pub fn head(&self) -> Option<&Event> {
        self.tape.events[..self.ready].get(self.cursor)
    }

    /// The next event, which must exist, and its market.
    #[inline(always)]
    pub fn take(&mut self, exchange: &mut Exchange) -> Result<(usize, &Event)> {
        let event = &self.tape.events[self.cursor];
        self.cursor += 1;
        let symbol = usize::from(event.symbol);
        let market = match self.markets.get(symbol) {
            Some(Some(market)) => *market,
            _ => {
                let market = exchange.market_on(&self.tape, event.symbol)?;
                self.markets.resize(self.markets.len().max(symbol + 1), None);
                *self.markets[symbol].insert(market)
            }
        };
        Ok((market, event))
    }

    /// Takes the bars that come next and share the slice's time, one for each market.
    pub fn take_bars(&mut self, exchange: &mut Exchange, slice: &mut Slice) -> Result<()> {
        let mut taken = FxHashSet::default();
        while let Some(&Event {
            time,
            symbol,
            body: Body::Bar([open, high, low, close, volume]),
            ..
        }) = self.head()
            && time == slice.time
            && taken.insert(symbol)
        {
            let (market, _) = self.take(exchange)?;
            slice.bars.push(SliceBar::plain(market, Bar { time, open, high, low, close, volume }));
            if self.cursor == self.ready {
                self.refill()?;
            }
        }
        Ok(())
    }

    #[cold]
    fn refill(&mut self) -> Result<()> {
        if let Supply::Streaming(reader) = &mut self.supply {
            let tape = Arc::make_mut(&mut self.tape);
            tape.events.drain(..self.cursor);
            (self.cursor, self.ready) = (0, 0);
            self.ready = reader.read_more(tape)?;
        }
        Ok(())
    }

    /// Adds sorted events, after any of the same time that are here already.
    pub fn merge(&mut self, mut more: Tape) -> Result<()> {
        let tape = Arc::make_mut(&mut self.tape);
        let mut events = std::mem::take(&mut more.events);
        for event in &mut events {
            event.symbol = tape.symbol(more.name(event.symbol).unwrap_or_default())?;
        }
        if self.cursor > tape.events.len() / 2 {
            tape.events.drain(..std::mem::take(&mut self.cursor));
        }
        let first = events.first().map_or(i64::MAX, |event| event.time);
        let settled = tape.events.partition_point(|event| event.time <= first).max(self.cursor);
        tape.events.append(&mut events);
        tape.events[settled..].sort_by_key(|event| event.time);
        self.ready = tape.events.len();
        Ok(())
    }
}
