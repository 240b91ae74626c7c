//! Past bars, shown to a strategy only to fill its indicators.

use std::ops::Range;
use std::sync::Arc;

use axon_core::Result;
use axon_data::actions::{Actions, Halts};
use axon_data::{Bars, Universe};

use super::Engine;
use super::bar_feed::BarFeed;
use super::series::Series;
use crate::{Context, Slice, SliceBar, Strategy};

/// Past bars, one time after another, for a caller that acts as a strategy. Their series are
/// numbered from 1, in the universe's order.
pub struct History {
    feed: BarFeed,
    halts: Vec<Halts>,
    slice: Slice,
}

impl History {
    /// Moves on to the next time, and says whether there was one.
    pub fn advance(&mut self) -> bool {
        let Some(time) = self.feed.next_time() else { return false };
        self.slice.begin(time);
        self.feed.take(&mut self.slice);
        for entry in &mut self.slice.bars {
            entry.is_halted = self.halts[entry.series as usize - 1].update(&entry.bar);
        }
        true
    }

    pub fn slice(&self) -> &Slice {
        &self.slice
    }
}

impl Engine {
    /// Shows a strategy the first `length` of some past bars, on which it cannot trade.
    pub fn warm_up(
        &mut self,
        strategy: &mut dyn Strategy,
        bars: &Bars,
        length: usize,
    ) -> Result<()> {
        let (columns, actions, end) =
            (strategy.columns(), Actions::of(bars), length.min(bars.len()));
        let (mut slice, mut halts) = (Slice::default(), Halts::default());
        self.exchange.markets[0].has_history = true;
        let mut context = self.warming_context();
        for row in end.saturating_sub(strategy.warm_up_span())..end {
            let bar = bars.bar(row);
            let (action, funding, is_halted) =
                (actions.at(row), actions.funding(row), halts.update(&bar));
            slice.begin(bar.time);
            slice.bars.push(SliceBar {
                row,
                action,
                funding,
                is_halted,
                ..SliceBar::plain(0, bar)
            });
            slice.gather(&columns, |_| Some(bars))?;
            strategy.on_slice(&slice, &mut context)?;
        }
        Ok(())
    }

    /// As [`Engine::warm_up`], for the times of a universe before `end`.
    pub fn warm_up_on(
        &mut self,
        strategy: &mut dyn Strategy,
        universe: &Arc<Universe>,
        end: usize,
    ) -> Result<()> {
        let (columns, end) = (strategy.columns(), end.min(universe.len()));
        let mut history =
            self.history(universe, end.saturating_sub(strategy.warm_up_span())..end)?;
        let mut context = self.warming_context();
        while history.advance() {
            history.slice.gather(&columns, |entry| history.feed.bars_of(entry))?;
            strategy.on_slice(&history.slice, &mut context)?;
        }
        Ok(())
    }

    /// The `range` of a universe's clock as history. Its instruments get their markets.
    pub fn history(&mut self, universe: &Arc<Universe>, range: Range<usize>) -> Result<History> {
        let mut feed = BarFeed::starting_at(1);
        feed.set_universe(universe);
        for (instrument, market) in self.exchange.markets_of(universe)?.into_iter().enumerate() {
            let rows = universe.rows(instrument, range.clone());
            self.exchange.markets[market].has_history |= rows.end > 0;
            feed.add(Series::new(
                universe.series(instrument).clone(),
                rows,
                market,
                Some(instrument),
            ));
        }
        Ok(History {
            feed,
            halts: vec![Halts::default(); universe.count()],
            slice: Slice::default(),
        })
    }

    /// The first `length` bars of a series of the first instrument, as history.
    pub fn history_of(&mut self, bars: Arc<Bars>, length: usize) -> History {
        let (mut feed, rows) = (BarFeed::starting_at(1), 0..length.min(bars.len()));
        feed.add(Series::new(bars, rows, 0, None));
        self.exchange.markets[0].has_history = true;
        History { feed, halts: vec![Halts::default()], slice: Slice::default() }
    }

    /// A view of the account that drops orders and targets.
    pub fn warming_context(&mut self) -> Context<'_> {
        Context { warming_up: true, ..Context::new(&mut self.exchange, 0, self.recorder.peak()) }
    }
}
