//! Merges any number of series into one slice for each time, at a cost for each bar that does not
//! grow with their number.

use std::collections::BTreeMap;
use std::sync::Arc;

use axon_data::{Bars, Universe};

use super::series::{Series, interval_of};
use crate::{Slice, SliceBar};

#[derive(Default)]
pub(super) struct BarFeed {
    series: Vec<Series>,
    /// That of the first series. The others follow on.
    first_number: u64,
    universe: Option<Arc<Universe>>,
    /// The series by the time of their next bar. Empty for a lone series, and until `schedule`.
    due: BTreeMap<i64, Vec<u32>>,
    is_scheduled: bool,
    spare: Vec<Vec<u32>>,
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
        if !self.is_scheduled {
            self.schedule();
        }
        self.due.first_key_value().map(|(time, _)| *time)
    }

    #[cold]
    fn schedule(&mut self) {
        self.is_scheduled = true;
        self.due.clear();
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
        let mut until = i64::MIN;
        for (place, series) in (0..).zip(&mut self.series) {
            series.read_ahead();
            if let Some(time) = series.next_time() {
                self.due.entry(time).or_default().push(place);
                until = until.max(series.bars.time[series.rows.end - 1]);
            }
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

    /// Adds the bars that are stamped with `next_time`.
    #[inline(always)]
    pub fn take(&mut self, slice: &mut Slice) {
        let series = self.first_number;
        match self.lone() {
            Some(only) => slice.bars.push(SliceBar { series, ..only.take() }),
            None => self.take_several(slice),
        }
    }

    fn take_several(&mut self, slice: &mut Slice) {
        let Some((time, mut due)) = self.due.pop_first() else { return };
        if !due.is_sorted() {
            due.sort();
        }
        let members = self.universe.as_deref().filter(|universe| universe.has_members());
        // Neighbours mostly share their next time, and are filed together.
        let (mut run, mut run_time) = (self.spare.pop().unwrap_or_default(), time);
        for &place in &due {
            let series = &mut self.series[place as usize];
            let (entry, next) = series.take_ahead();
            let is_member = members
                .zip(series.instrument)
                .is_none_or(|(universe, instrument)| universe.is_member(instrument, time));
            slice.bars.push(SliceBar {
                series: self.first_number + u64::from(place),
                is_member,
                ..entry
            });
            let Some(next) = next else { continue };
            if next != run_time {
                file(
                    &mut self.due,
                    &mut self.spare,
                    std::mem::replace(&mut run_time, next),
                    &mut run,
                );
            }
            run.push(place);
        }
        file(&mut self.due, &mut self.spare, run_time, &mut run);
        self.place_on_clock(&due, slice);
        due.clear();
        self.spare.extend([run, due]);
    }

    fn place_on_clock(&self, taken: &[u32], slice: &mut Slice) {
        let Some(universe) = &self.universe else { return };
        slice.index = taken.iter().find_map(|place| {
            let series = &self.series[*place as usize];
            Some(universe.places(series.instrument?)[series.rows.start - 1] as usize)
        });
        if !slice.universe.as_ref().is_some_and(|known| Arc::ptr_eq(known, universe)) {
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

/// Empties `run` into the series that are due at `time`.
fn file(
    due: &mut BTreeMap<i64, Vec<u32>>,
    spare: &mut Vec<Vec<u32>>,
    time: i64,
    run: &mut Vec<u32>,
) {
    if !run.is_empty() {
        due.entry(time).or_insert_with(|| spare.pop().unwrap_or_default()).append(run);
    }
}
