//! One queued series of bars.

use std::ops::Range;
use std::sync::Arc;

use axon_data::actions::{Action, Actions};
use axon_data::calendar::{DAY, WEEK};
use axon_data::{Bar, Bars};

use crate::SliceBar;

/// Bars are copied out of their columns so many at a time. Among hundreds of series, one bar from
/// each would cost a miss in the cache, and in the page table's, for every column.
const AHEAD: usize = 8;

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
    /// The coming rows, each at its number modulo `AHEAD`.
    ahead: [Bar; AHEAD],
}

impl Series {
    pub fn new(
        bars: Arc<Bars>,
        rows: Range<usize>,
        market: usize,
        instrument: Option<usize>,
    ) -> Self {
        let next_action = next_action(&bars, rows.clone());
        Self { rows, market, instrument, next_action, interval: 0, bars, ahead: Default::default() }
    }

    #[inline]
    pub fn next_time(&self) -> Option<i64> {
        self.rows.clone().next().map(|row| self.bars.time[row])
    }

    #[inline(always)]
    pub fn take(&mut self) -> SliceBar {
        self.pass(self.bars.bar(self.rows.start))
    }

    /// As `take`, after a call of `read_ahead`, and with the time of the bar that follows.
    #[inline(always)]
    pub fn take_ahead(&mut self) -> (SliceBar, Option<i64>) {
        let entry = self.pass(self.ahead[self.rows.start % AHEAD]);
        if self.rows.start.is_multiple_of(AHEAD) {
            self.read_ahead();
        }
        (entry, self.rows.clone().next().map(|row| self.ahead[row % AHEAD].time))
    }

    pub fn read_ahead(&mut self) {
        let end = self.rows.end.min((self.rows.start + 1).next_multiple_of(AHEAD));
        for row in self.rows.start..end {
            self.ahead[row % AHEAD] = self.bars.bar(row);
        }
        let Bars { time, open, high, low, close, volume, .. } = &*self.bars;
        let later = end + AHEAD - 1;
        prefetch(time.get(later));
        [open, high, low, close, volume].into_iter().for_each(|column| prefetch(column.get(later)));
    }

    #[inline(always)]
    fn pass(&mut self, bar: Bar) -> SliceBar {
        let row = self.rows.start;
        self.rows.start += 1;
        let (action, funding) =
            if row == self.next_action { self.take_action() } else { (Action::NONE, 0.0) };
        let instrument = self.instrument.unwrap_or(self.market);
        SliceBar { instrument, row, action, funding, ..SliceBar::plain(self.market, bar) }
    }

    #[inline(never)]
    fn take_action(&mut self) -> (Action, f64) {
        let row =
            std::mem::replace(&mut self.next_action, next_action(&self.bars, self.rows.clone()));
        let actions = Actions::of(&self.bars);
        (actions.at(row), actions.funding(row))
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

/// The processor's own prefetcher follows a few dozen columns, and a universe has thousands.
#[inline(always)]
fn prefetch<T>(value: Option<&T>) {
    #[cfg(target_arch = "x86_64")]
    if let Some(value) = value {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        // SAFETY: every x86-64 processor has SSE, and a prefetch changes no state.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(std::ptr::from_ref(value).cast()) };
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = value;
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
