//! One queued series of bars.

use std::ops::Range;
use std::sync::Arc;

use axon_data::actions::{Action, Actions};
use axon_data::calendar::{DAY, WEEK};
use axon_data::{Bar, Bars};

use crate::SliceBar;

/// A series that has ended is delisted once the others have gone on for so many of its bars.
const BARS_TO_DELIST: i64 = 5;

pub(super) struct Series {
    /// The rows still to come.
    pub rows: Range<usize>,
    pub market: usize,
    /// Its place in the feed's universe, if it belongs to that.
    pub instrument: Option<usize>,
    /// The first of `rows` with an action or funding, or their end.
    pub next_action: usize,
    /// How long its bars last, or 0 where that is not known or does not matter.
    pub interval: i64,
    pub bars: Arc<Bars>,
    /// That of the last row that was queued.
    pub last_time: Option<i64>,
}

impl Series {
    pub fn new(
        bars: Arc<Bars>,
        rows: Range<usize>,
        market: usize,
        instrument: Option<usize>,
    ) -> Self {
        let next_action = next_action(&bars, rows.clone());
        let last_time = bars.time[rows.clone()].last().copied();
        Self { rows, market, instrument, next_action, interval: 0, bars, last_time }
    }

    #[inline]
    pub fn next_time(&self) -> Option<i64> {
        self.time_in(0)
    }

    /// The time of the bar that comes so many after the next.
    #[inline]
    pub fn time_in(&self, bars: usize) -> Option<i64> {
        self.rows.clone().nth(bars).map(|row| self.bars.time[row])
    }

    /// Asks for so many of the next bars. The processor's own prefetcher would start too late.
    #[inline]
    pub fn prefetch(&self, bars: usize) {
        const PER_LINE: usize = 8;
        let Bars { time, open, high, low, close, volume, .. } = &*self.bars;
        for row in self.rows.clone().take(bars + 1).step_by(PER_LINE) {
            prefetch(&time[row]);
            [open, high, low, close, volume].into_iter().for_each(|column| prefetch(&column[row]));
        }
    }

    /// What all its bars have in common in a slice.
    #[inline(always)]
    pub fn template(&self) -> SliceBar {
        let instrument = self.instrument.unwrap_or(self.market);
        SliceBar { instrument, ..SliceBar::plain(self.market, Bar::default()) }
    }

    #[inline(always)]
    pub fn take(&mut self) -> SliceBar {
        let row = self.rows.start;
        self.rows.start += 1;
        let (action, funding) = action_at(&self.bars, row..self.rows.end, &mut self.next_action);
        SliceBar { row, bar: self.bars.bar(row), action, funding, ..self.template() }
    }

    /// Gives `put` each bar up to a time, with its row, its action and its funding.
    #[inline(always)]
    pub fn take_until(&mut self, until: i64, mut put: impl FnMut(usize, Bar, (Action, f64))) {
        let (bars, end) = (&*self.bars, self.rows.end);
        let [open, high, low, close, volume] =
            [&bars.open, &bars.high, &bars.low, &bars.close, &bars.volume]
                .map(|column| &column[..end]);
        let (times, mut row) = (&bars.time[..end], self.rows.start);
        while let Some(&time) = times.get(row).filter(|time| **time <= until) {
            let bar = Bar {
                time,
                open: open[row],
                high: high[row],
                low: low[row],
                close: close[row],
                volume: volume[row],
            };
            put(row, bar, action_at(bars, row..end, &mut self.next_action));
            row += 1;
        }
        self.rows.start = row;
    }

    /// When a bar is over. Bars are stamped with their start, and days and months vary in length.
    #[inline]
    pub fn end_of(&self, row: usize) -> i64 {
        let (start, interval) = (self.bars.time[row], self.interval);
        let next = self
            .bars
            .time
            .get(row + 1)
            .filter(|next| next.saturating_sub(start) <= interval.saturating_add(interval / 8));
        let longest =
            if interval >= 28 * DAY { interval.saturating_add(3 * DAY) } else { interval };
        next.copied().unwrap_or(start.saturating_add(longest))
    }

    /// The time after which the others have gone on long enough for its end to be a delisting, if
    /// that is before `until`. It must outlast the weekends and holidays that the series has had.
    pub fn delisting_time(&self, fallback: i64, until: i64) -> Option<i64> {
        let times = &self.bars.time;
        let last = times.last().filter(|last| **last < until && self.rows.end == times.len())?;
        let interval = interval_of(times).unwrap_or(fallback);
        let longest_gap = times.windows(2).map(|pair| pair[1].saturating_sub(pair[0])).max();
        let wait =
            interval.saturating_mul(BARS_TO_DELIST).max(longest_gap.unwrap_or(0).min(2 * WEEK));
        Some(last.saturating_add(wait)).filter(|time| interval > 0 && *time < until)
    }
}

#[inline(always)]
fn prefetch<T>(value: &T) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 processor has SSE, and a prefetch changes no state.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast()) };
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = value;
}

/// The action and the funding of the first of `rows`. `next` is the first that has either.
#[inline(always)]
fn action_at(bars: &Bars, rows: Range<usize>, next: &mut usize) -> (Action, f64) {
    #[inline(never)]
    fn take(bars: &Bars, rows: Range<usize>, next: &mut usize) -> (Action, f64) {
        *next = next_action(bars, rows.start + 1..rows.end);
        let actions = Actions::of(bars);
        (actions.at(rows.start), actions.funding(rows.start))
    }
    if rows.start == *next { take(bars, rows, next) } else { (Action::NONE, 0.0) }
}

fn next_action(bars: &Bars, mut rows: Range<usize>) -> usize {
    let (actions, end) = (Actions::of(bars), rows.end);
    if actions.is_empty() {
        return end;
    }
    rows.find(|row| !actions.at(*row).is_none() || actions.funding(*row) != 0.0).unwrap_or(end)
}

/// The lower quartile of the steps between the first bars. The median would take a share that
/// seldom trades for one with longer bars.
pub(super) fn interval_of(times: &[i64]) -> Option<i64> {
    let steps = times.windows(2).take(256).map(|pair| pair[1].saturating_sub(pair[0]));
    let mut steps: Vec<i64> = steps.collect();
    let quartile = steps.len().checked_sub(1)? / 4;
    Some(*steps.select_nth_unstable(quartile).1)
}
