//! A universe's sections, made from its bars without an engine.

use axon_core::{Result, error, nearest};
use axon_data::actions::{Actions, is_reserved};
use axon_data::{Bars, Universe};
use rayon::prelude::*;

use super::section::Section;
use super::stream::SectionStream;
use super::tracker::{Reading, Tracker};

/// Each instrument goes through so many times at once, while its columns and state are in the cache.
const BLOCK: usize = 32;

/// One instrument's bars, and what those of the present block have told.
struct Lane<'a> {
    bars: &'a Bars,
    places: &'a [u32],
    actions: Actions<'a>,
    columns: Vec<&'a [f64]>,
    next: usize,
    /// By the place in the block. `None` without a bar, and `Some(None)` for a halt.
    readings: [Option<Option<Reading>>; BLOCK],
    values: Vec<f64>,
}

impl<'a> Lane<'a> {
    fn new(universe: &'a Universe, instrument: usize, stream: &SectionStream) -> Result<Self> {
        let bars = &**universe.series(instrument);
        Ok(Self {
            bars,
            places: universe.places(instrument),
            actions: Actions::of(bars),
            columns: columns_of(bars, stream.columns())?,
            next: 0,
            readings: [None; BLOCK],
            values: vec![0.0; BLOCK * stream.width()],
        })
    }

    /// Takes the bars of the block that ends at `end`.
    fn read(&mut self, tracker: &mut Tracker, end: usize) {
        let (width, mut extra) = (self.values.len() / BLOCK, Vec::new());
        self.readings.fill(None);
        for place in self.places[self.next..].iter().map(|place| *place as usize) {
            if place >= end {
                break;
            }
            let (row, slot) = (self.next, place % BLOCK);
            self.next += 1;
            extra.clear();
            extra.extend(self.columns.iter().map(|cells| *cells.get(row).unwrap_or(&f64::NAN)));
            let values = &mut self.values[slot * width..][..width];
            self.readings[slot] =
                Some(tracker.update(&self.bars.bar(row), self.actions.at(row), &extra, values));
        }
    }
}

/// Takes a fresh stream through the times before `end`, and shows `visit` each one's section.
/// `traded` hears of an instrument, a place on the clock and a reading for each bar but the halts.
pub(super) fn replay(
    universe: &Universe,
    end: usize,
    stream: &mut SectionStream,
    on_all_cores: bool,
    mut traded: impl FnMut(usize, usize, Reading),
    mut visit: impl FnMut(Section) -> Result<()>,
) -> Result<()> {
    let lanes = (0..universe.count()).map(|instrument| Lane::new(universe, instrument, stream));
    let mut lanes = lanes.collect::<Result<Vec<_>>>()?;
    let width = stream.width();
    let (trackers, maker) = stream.parts(universe.count());
    for (block, times) in universe.time()[..end].chunks(BLOCK).enumerate() {
        let start = block * BLOCK;
        let read =
            |(lane, tracker): (&mut Lane, &mut Tracker)| lane.read(tracker, start + times.len());
        if on_all_cores {
            lanes.par_iter_mut().zip(&mut *trackers).for_each(read);
        } else {
            lanes.iter_mut().zip(&mut *trackers).for_each(read);
        }
        for (instrument, lane) in lanes.iter().enumerate() {
            for (slot, reading) in lane.readings.iter().enumerate() {
                reading
                    .flatten()
                    .into_iter()
                    .for_each(|reading| traded(instrument, start + slot, reading));
            }
        }
        for (slot, &time) in times.iter().enumerate() {
            maker.begin();
            for (instrument, lane) in lanes.iter().enumerate() {
                let Some(reading) = lane.readings[slot] else { continue };
                if reading.is_some() {
                    maker
                        .values_of(instrument)
                        .copy_from_slice(&lane.values[slot * width..][..width]);
                }
                maker.add(instrument, reading, universe.is_member(instrument, time));
            }
            visit(maker.finish(time))?;
        }
    }
    Ok(())
}

/// Fails as [`replay`] would, if an instrument lacks a column that the stream reads.
pub(super) fn check_columns(universe: &Universe, stream: &SectionStream) -> Result<()> {
    (0..universe.count()).try_for_each(|instrument| {
        columns_of(universe.series(instrument), stream.columns()).map(drop)
    })
}

/// Bars without actions have no column for them, and get an empty one.
fn columns_of<'a>(bars: &'a Bars, names: &[String]) -> Result<Vec<&'a [f64]>> {
    let column = |name: &String| {
        bars.column(name).or(is_reserved(name).then_some(&[])).ok_or_else(|| {
            let hint = nearest(name, bars.columns().map(|(known, _)| known));
            let hint = hint.map_or("Add it, or give other features.".into(), |known| {
                format!("Did you mean `{known}`?")
            });
            let whose = bars.symbol.as_deref().unwrap_or("the series");
            error!(InvalidData, "A feature reads the column `{name}`, which {whose} lacks. {hint}")
        })
    };
    names.iter().map(column).collect()
}
