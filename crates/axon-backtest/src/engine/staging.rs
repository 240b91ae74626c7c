//! The bars of the coming times, copied out of their series ahead of need.
//!
//! Among hundreds of series, one bar from each would miss the cache, and the page table's, for
//! every column. So each series gives up many bars at once, and a time's bars then lie side by side.

use std::collections::BTreeMap;
use std::iter::once_with;

use axon_data::Universe;

use super::series::Series;
use crate::{Slice, SliceBar};

/// The most bars that a series gives up at once.
const AHEAD: usize = 16;

#[derive(Default)]
struct Slot {
    /// None for a spare slot.
    time: Option<i64>,
    /// The time's place on the universe's clock.
    index: Option<usize>,
    bars: Vec<SliceBar>,
}

#[derive(Default)]
pub(super) struct Staging {
    /// The places in `slots` of the times that have bars.
    by_time: BTreeMap<i64, usize>,
    /// Those from `used` on are spare, and keep their memory.
    slots: Vec<Slot>,
    used: usize,
    /// Every bar up to this time has been staged. None once that is in doubt.
    until: Option<i64>,
}

impl Staging {
    /// For when a series has been added.
    pub fn reopen(&mut self) {
        self.until = None;
    }

    /// The earliest time, if all its bars are here.
    #[inline]
    pub fn next_time(&self) -> Option<i64> {
        self.by_time
            .first_key_value()
            .map(|(time, _)| *time)
            .filter(|time| Some(*time) <= self.until)
    }

    /// Moves the earliest time's bars into the slice.
    pub fn take(&mut self, slice: &mut Slice) {
        if let Some((_, place)) = self.by_time.pop_first() {
            let slot = &mut self.slots[place];
            std::mem::swap(&mut slice.bars, &mut slot.bars);
            (slice.index, slot.time) = (slot.index, None);
        }
    }

    /// Stages the next bars of all the series, whose numbers follow on from `first_number`.
    pub fn fill(&mut self, all: &mut [Series], first_number: u64, universe: Option<&Universe>) {
        if self.by_time.is_empty() {
            self.used = 0;
        }
        let until =
            all.iter().filter_map(|series| series.time_in(AHEAD - 1)).min().unwrap_or(i64::MAX);
        self.until = Some(until);
        for place in 0..all.len() {
            all.get(place + 1).into_iter().for_each(|next| next.prefetch(AHEAD));
            let (series, number) = (&mut all[place], first_number + place as u64);
            self.stage(series, number, universe.zip(series.instrument), until);
        }
    }

    /// `own` is the series' universe and its place in that.
    fn stage(
        &mut self,
        series: &mut Series,
        number: u64,
        own: Option<(&Universe, usize)>,
        until: i64,
    ) {
        let members = own.filter(|(universe, _)| universe.has_members());
        let template = SliceBar { series: number, ..series.template() };
        // Series mostly share their times, so a bar's slot follows that of the bar before.
        let mut place = 0;
        series.take_until(until, |row, bar, (action, funding)| {
            if self.slots.get(place).is_none_or(|slot| slot.time != Some(bar.time)) {
                place = self.place_of(bar.time);
            }
            let slot = &mut self.slots[place];
            if let (None, Some((universe, instrument))) = (slot.index, own) {
                slot.index = Some(universe.places(instrument)[row] as usize);
            }
            let is_member = members.is_none_or(|(universe, at)| universe.is_member(at, bar.time));
            // Unlike `push`, this makes room first, and so builds the bar in its place.
            slot.bars.extend(once_with(|| SliceBar {
                row,
                bar,
                action,
                funding,
                is_member,
                ..template
            }));
            place += 1;
        });
    }

    #[inline(never)]
    fn place_of(&mut self, time: i64) -> usize {
        *self.by_time.entry(time).or_insert_with(|| {
            if self.used == self.slots.len() {
                self.slots.push(Slot::default());
            }
            let slot = &mut self.slots[self.used];
            (slot.time, slot.index) = (Some(time), None);
            slot.bars.clear();
            self.used += 1;
            self.used - 1
        })
    }
}
