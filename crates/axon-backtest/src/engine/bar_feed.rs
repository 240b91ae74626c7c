//! Merges any number of series into one slice for each time, at a cost for each bar that does not
//! grow with their number.

use std::collections::BTreeMap;
use std::sync::Arc;

use axon_data::{Bars, Universe};

use super::series::{Series, interval_of};
use super::staging::Staging;
use crate::{Slice, SliceBar};

#[derive(Default)]
pub(super) struct BarFeed {
    series: Vec<Series>,
    /// That of the first series. The others follow on.
    first_number: u64,
    universe: Option<Arc<Universe>>,
    /// Empty for a lone series.
    staging: Staging,
    is_scheduled: bool,
    /// The shortest interval, where the series may differ in theirs or in their stamps.
    finest: Option<i64>,
    /// Bars that have opened, by their end.
    open: BTreeMap<i64, Vec<SliceBar>>,
    /// The series that will be delisted, by when.
    endings: BTreeMap<i64, Vec<u32>>,
}

impl BarFeed {
    pub fn starting_at(first_number: u64) -> Self {
        Self { first_number, ..Self::default() }
    }

    pub fn add(&mut self, series: Series) {
        self.series.push(series);
        self.is_scheduled = false;
        self.staging.reopen();
    }

    /// Says whether the feed had none yet.
    pub fn set_universe(&mut self, universe: &Arc<Universe>) -> bool {
        self.universe.is_none() && self.universe.replace(universe.clone()).is_none()
    }

    /// The only series, unless its bars need more than the series can tell.
    #[inline]
    pub fn lone(&mut self) -> Option<&mut Series> {
        match (&mut self.series[..], &self.universe) {
            ([only], None) => Some(only),
            _ => None,
        }
    }

    pub fn bars_of(&self, entry: &SliceBar) -> Option<&Bars> {
        let place = entry.series.checked_sub(self.first_number)?;
        Some(&self.series.get(place as usize)?.bars)
    }

    #[inline]
    pub fn next_time(&mut self) -> Option<i64> {
        if let Some(only) = self.lone() {
            return only.next_time();
        }
        self.staging.next_time().or_else(|| self.stage())
    }

    #[inline(never)]
    fn stage(&mut self) -> Option<i64> {
        if !self.is_scheduled {
            self.schedule();
        }
        self.staging.fill(&mut self.series, self.first_number, self.universe.as_deref());
        self.staging.next_time()
    }

    #[cold]
    fn schedule(&mut self) {
        self.is_scheduled = true;
        self.endings.clear();
        // A universe has one interval and one way of stamping.
        if self.series.iter().any(|series| series.instrument.is_none()) {
            for series in &mut self.series {
                series.interval = interval_of(&series.bars.time).unwrap_or(0);
            }
            self.finest =
                self.series.iter().map(|series| series.interval).filter(|step| *step > 0).min();
        }
        let interval = self.finest.or_else(|| self.universe.as_ref()?.interval()).unwrap_or(0);
        // Of several series of one market, only the latest can end it.
        let mut latest = BTreeMap::new();
        let until =
            self.series.iter().filter_map(|series| series.last_time).max().unwrap_or(i64::MIN);
        for (place, series) in (0..).zip(&self.series) {
            let last = (series.bars.time.last().copied(), place);
            latest
                .entry(series.market)
                .and_modify(|known| *known = last.max(*known))
                .or_insert(last);
        }
        for (_, place) in latest.into_values() {
            if let Some(time) = self.series[place as usize].delisting_time(interval, until) {
                self.endings.entry(time).or_default().push(place);
            }
        }
    }

    /// The next market whose series ended well before `time`.
    #[inline]
    pub fn next_delisting(&mut self, time: i64) -> Option<usize> {
        let mut ending = self.endings.first_entry().filter(|ending| *ending.key() < time)?;
        let place = ending.get_mut().pop()?;
        if ending.get().is_empty() {
            ending.remove();
        }
        Some(self.series[place as usize].market)
    }

    /// Fills an empty slice with the bars that are stamped with `next_time`.
    #[inline(always)]
    pub fn take(&mut self, slice: &mut Slice) {
        let series = self.first_number;
        match self.lone() {
            Some(only) => slice.bars.push(SliceBar { series, ..only.take() }),
            None => self.take_several(slice),
        }
    }

    fn take_several(&mut self, slice: &mut Slice) {
        self.staging.take(slice);
        if let Some(universe) = &self.universe
            && !slice.universe.as_ref().is_some_and(|known| Arc::ptr_eq(known, universe))
        {
            slice.universe = Some(universe.clone());
        }
    }

    /// Turns the bars that have just opened into those that now close. A bar closes at the last
    /// time before its end, so that nothing which opens within it can be traded on its close.
    #[inline(always)]
    pub fn keep_open(&mut self, slice: &mut Slice) {
        if let Some(finest) = self.finest {
            self.stagger(finest, slice);
        }
    }

    fn stagger(&mut self, finest: i64, slice: &mut Slice) {
        // The slack covers a day of 23 hours, and stamps that are a little off.
        let next = self.next_time().map_or(i64::MAX, |time| time.saturating_add(finest / 8));
        slice.bars.retain(|entry| {
            let Some(place) = entry.series.checked_sub(self.first_number) else { return true };
            let end = self.series[place as usize].end_of(entry.row);
            if end > next {
                self.open.entry(end).or_default().push(*entry);
            }
            end <= next
        });
        let fresh = slice.bars.len();
        while let Some(ended) = self.open.first_entry().filter(|open| *open.key() <= next) {
            slice.bars.extend(ended.remove());
        }
        if slice.bars.len() > fresh {
            slice.bars.sort_by_key(|entry| entry.series);
        }
    }
}
