//! Telling a strategy what happened.

use std::ops::Range;

use axon_core::Result;
use axon_data::Bar;

use crate::exchange::Exchange;
use crate::{Body, Context, Event, Fill, Lots, Quote, Slice, Strategy, Ticks, Trade};

/// Something that a strategy is to hear of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Notice {
    Fill(Fill),
    /// With the series' number, from [`Engine::add_bars`](super::Engine::add_bars), and the row in it.
    Bar(Bar, Option<(u64, usize)>),
    Quote(Quote),
    Trade(Trade),
}

/// A strategy that is called, or else a caller that collects notices, or nobody.
#[derive(Default)]
pub(super) struct Dispatcher {
    pub strategy: Option<Box<dyn Strategy + Send>>,
    pub has_collector: bool,
    /// Nobody hears anything until the caller says so.
    pub is_paused: bool,
    /// The strategy's extra columns.
    pub columns: Vec<String>,
    /// The latest bars.
    pub slice: Slice,
    /// What has yet to be heard: the fills from this one on, and then the event, or else these
    /// bars of the slice and the slice as a whole.
    pub fills_sent: usize,
    pub pending: Option<(usize, Notice)>,
    pub pending_bars: Range<usize>,
    pub is_slice_pending: bool,
    /// Each market's best prices and sizes when they were last told.
    tops: Vec<[(Ticks, Lots); 2]>,
}

impl Dispatcher {
    #[inline]
    pub fn is_present(&self) -> bool {
        self.has_collector || self.strategy.is_some()
    }

    /// Drops what nobody came to hear.
    #[inline]
    pub fn forget(&mut self, fills: usize) {
        if !self.is_paused {
            (self.fills_sent, self.pending) = (fills, None);
            (self.pending_bars, self.is_slice_pending) = (0..0, false);
        }
    }

    /// Makes the slice the next thing to be heard.
    #[inline(always)]
    pub fn offer_slice(&mut self) {
        (self.pending_bars, self.is_slice_pending) =
            (0..self.slice.bars.len(), !self.slice.bars.is_empty());
    }

    /// Tells of any new fills, and then of `news` or the slice. Says whether something awaits a collector.
    #[inline(always)]
    pub fn dispatch(
        &mut self,
        exchange: &mut Exchange,
        peak_nav: f64,
        market: usize,
        news: Option<Notice>,
    ) -> Result<bool> {
        if self.is_paused {
            return Ok(true);
        }
        exchange.wire.publish(exchange.now);
        let Some(strategy) = &mut self.strategy else {
            self.pending = news.map(|news| (market, news));
            let has_fills = self.fills_sent < exchange.blotter.fills.len();
            return Ok(self.has_collector && (news.is_some() || has_fills || self.is_slice_pending));
        };
        while let Some(&fill) = exchange.blotter.fills.get(self.fills_sent) {
            self.fills_sent += 1;
            strategy.on_fill(&fill, &mut Context::new(exchange, fill.market, peak_nav))?;
        }
        let context = &mut Context::new(exchange, market, peak_nav);
        match &news {
            Some(Notice::Quote(quote)) => strategy.on_quote(quote, context)?,
            Some(Notice::Trade(trade)) => strategy.on_trade(trade, context)?,
            _ if self.is_slice_pending => {
                (self.pending_bars, self.is_slice_pending) = (0..0, false);
                strategy.on_slice(&self.slice, context)?;
            }
            _ => {}
        }
        Ok(false)
    }

    /// Depth and order data reach a strategy as a quote, whenever they change the best levels.
    #[inline]
    pub fn news_of(&mut self, event: &Event, exchange: &Exchange, market: usize) -> Option<Notice> {
        match event.body {
            Body::Trade(trade) => Some(Notice::Trade(trade)),
            _ if event.unsettled => None,
            _ => {
                if self.tops.len() <= market {
                    self.tops.resize(market + 1, Default::default());
                }
                let top = exchange.top(market);
                let has_changed = std::mem::replace(&mut self.tops[market], top) != top;
                let is_news = has_changed || matches!(event.body, Body::Quote(_));
                is_news.then(|| Notice::Quote(exchange.quote(market)))
            }
        }
    }
}
