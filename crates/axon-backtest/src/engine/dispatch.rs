//! Telling a strategy what happened.

use axon_core::{Result, error};
use axon_data::{Bar, Bars};

use crate::exchange::Exchange;
use crate::{Body, Context, Event, Fill, Lots, Quote, Strategy, Ticks, Trade};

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
    /// The strategy's extra columns, and their values in the latest bar.
    pub columns: Vec<String>,
    pub extra: Vec<f64>,
    /// What has yet to be heard: the fills from this one on, and then the event.
    pub fills_sent: usize,
    pub pending: Option<(usize, Notice)>,
    /// Each market's best prices and sizes when they were last told.
    tops: Vec<[(Ticks, Lots); 2]>,
}

impl Dispatcher {
    #[inline]
    pub fn is_present(&self) -> bool {
        self.has_collector || self.strategy.is_some()
    }

    /// Tells of any new fills and then of `news`. Says whether something awaits a collector.
    #[inline(always)]
    pub fn dispatch(
        &mut self,
        exchange: &mut Exchange,
        peak_nav: f64,
        market: usize,
        news: Option<Notice>,
    ) -> Result<bool> {
        exchange.wire.publish(exchange.now);
        let Some(strategy) = &mut self.strategy else {
            self.pending = news.map(|news| (market, news));
            return Ok(self.has_collector
                && (news.is_some() || self.fills_sent < exchange.blotter.fills.len()));
        };
        while let Some(&fill) = exchange.blotter.fills.get(self.fills_sent) {
            self.fills_sent += 1;
            strategy.on_fill(
                &fill,
                &mut Context { exchange, market: fill.market, warming_up: false, peak_nav },
            )?;
        }
        let context = &mut Context { exchange, market, warming_up: false, peak_nav };
        match &news {
            Some(Notice::Bar(bar, _)) => strategy.on_bar(bar, &self.extra, context)?,
            Some(Notice::Quote(quote)) => strategy.on_quote(quote, context)?,
            Some(Notice::Trade(trade)) => strategy.on_trade(trade, context)?,
            Some(Notice::Fill(_)) | None => {}
        }
        Ok(false)
    }

    /// Depth and order data reach a strategy as a quote, whenever they change the best levels.
    #[inline]
    pub fn news_of(&mut self, event: &Event, exchange: &Exchange, market: usize) -> Option<Notice> {
        match event.body {
            Body::Bar([open, high, low, close, volume]) => {
                Some(Notice::Bar(Bar { time: event.time, open, high, low, close, volume }, None))
            }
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

/// Fills `values` with the named columns of one row.
#[inline(always)]
pub(super) fn gather(
    columns: &[String],
    row: Option<(&Bars, usize)>,
    values: &mut Vec<f64>,
) -> Result<()> {
    values.clear();
    for name in columns {
        let value = row.and_then(|(bars, row)| Some(bars.column(name)?[row]));
        values.push(value.ok_or_else(|| {
            error!(
                InvalidData,
                "The strategy reads the column `{name}`, which the bars lack. Add it to them."
            )
        })?);
    }
    Ok(())
}
