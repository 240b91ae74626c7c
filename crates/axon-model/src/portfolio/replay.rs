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

/// What one instrument's bars in a block have told, by their place in it.
#[derive(Clone)]
struct Block {
    /// `None` without a bar, and `Some(None)` for a halt.
    readings: [Option<Option<Reading>>; BLOCK],
    values: Vec<f64>,
}

/// One instrument's bars, and how far they have been read.
struct Lane<'a> {
    bars: &'a Bars,
    places: &'a [u32],
    actions: Actions<'a>,
    columns: Vec<&'a [f64]>,
    tracker: &'a mut Tracker,
    next: usize,
}

impl Lane<'_> {
    /// Takes the bars of the block that ends at `end`.
    fn read(&mut self, block: &mut Block, end: usize) {
        let (width, mut extra) = (block.values.len() / BLOCK, Vec::new());
        block.readings.fill(None);
        for place in self.places[self.next..].iter().map(|place| *place as usize) {
            if place >= end {
                break;
            }
            let (row, slot) = (self.next, place % BLOCK);
            self.next += 1;
            extra.clear();
            extra.extend(self.columns.iter().map(|cells| *cells.get(row).unwrap_or(&f64::NAN)));
            let (bar, values) = (self.bars.bar(row), &mut block.values[slot * width..][..width]);
            block.readings[slot] =
                Some(self.tracker.update(&bar, self.actions.at(row), &extra, values));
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
    let (names, width) = (stream.columns().to_vec(), stream.width());
    let (trackers, maker) = stream.parts(universe.count());
    let lanes = (0..universe.count()).zip(trackers).map(|(instrument, tracker)| {
        let (bars, places) = (&**universe.series(instrument), universe.places(instrument));
        let columns = columns_of(bars, &names)?;
        Ok(Lane { bars, places, actions: Actions::of(bars), columns, tracker, next: 0 })
    });
    let mut lanes = lanes.collect::<Result<Vec<_>>>()?;
    let mut read = |blocks: &mut [Block], start: usize| {
        let read =
            |(lane, block): (&mut Lane, &mut Block)| lane.read(block, end.min(start + BLOCK));
        if on_all_cores {
            lanes.par_iter_mut().zip(blocks).for_each(read);
        } else {
            lanes.iter_mut().zip(blocks).for_each(read);
        }
    };
    let mut show = |blocks: &[Block], start: usize| {
        for (instrument, block) in blocks.iter().enumerate() {
            for (place, reading) in (start..).zip(block.readings) {
                reading.flatten().into_iter().for_each(|told| traded(instrument, place, told));
            }
        }
        universe.time()[start..end].iter().take(BLOCK).enumerate().try_for_each(|(slot, &time)| {
            maker.begin();
            for (instrument, Block { readings, values }) in blocks.iter().enumerate() {
                let Some(reading) = readings[slot] else { continue };
                if reading.is_some() {
                    maker.values_of(instrument).copy_from_slice(&values[slot * width..][..width]);
                }
                maker.add(instrument, reading, universe.is_member(instrument, time));
            }
            visit(maker.finish(time))
        })
    };

    let empty = Block { readings: [None; BLOCK], values: vec![0.0; BLOCK * width] };
    let mut present = vec![empty; universe.count()];
    let mut next = present.clone();
    read(&mut present, 0);
    for start in (0..end).step_by(BLOCK) {
        if on_all_cores {
            // Sections are made one after another, so the other cores read ahead meanwhile.
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| read(&mut next, start + BLOCK));
                show(&present, start)
            })?;
            std::mem::swap(&mut present, &mut next);
        } else {
            show(&present, start)?;
            read(&mut present, start + BLOCK);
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
