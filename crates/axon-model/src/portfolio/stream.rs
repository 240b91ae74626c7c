//! Sections from bars that come one time after another.

use axon_core::{Result, ensure};
use axon_data::actions::Action;
use axon_data::{Bar, zone};

use super::PanelSpec;
use super::section::{Section, SectionMaker};
use super::tracker::Tracker;

/// Makes sections: [`Self::begin`], [`Self::push`] for each bar in any order, [`Self::finish`].
#[derive(Clone, Debug)]
pub(super) struct SectionStream {
    columns: Vec<String>,
    fresh: Tracker,
    trackers: Vec<Tracker>,
    maker: SectionMaker,
}

impl SectionStream {
    pub fn new(spec: &PanelSpec) -> Result<Self> {
        let (fresh, columns) = Tracker::new(spec)?;
        Ok(Self { columns, fresh, trackers: Vec::new(), maker: SectionMaker::new(spec) })
    }

    /// The extra columns whose values `push` takes.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    pub fn width(&self) -> usize {
        self.maker.width()
    }

    /// Its two stages, with room for so many instruments.
    #[inline]
    pub fn parts(&mut self, instruments: usize) -> (&mut [Tracker], &mut SectionMaker) {
        if self.trackers.len() < instruments {
            self.trackers.resize(instruments, self.fresh.clone());
            self.maker.widen(instruments);
        }
        (&mut self.trackers, &mut self.maker)
    }

    pub fn begin(&mut self) {
        self.maker.begin();
    }

    #[inline]
    pub fn push(
        &mut self,
        instrument: usize,
        (bar, action): (&Bar, Action),
        is_member: bool,
        extra: &[f64],
    ) -> Result<()> {
        ensure!(
            bar.open > 0.0 && bar.close > 0.0,
            InvalidData,
            "A price at {} is at or below zero, so it has no return to size by. Use prices that \
             are adjusted by ratio.",
            zone::iso(bar.time)
        );
        let (trackers, maker) = self.parts(instrument + 1);
        let reading = trackers[instrument].update(bar, action, extra, maker.values_of(instrument));
        maker.add(instrument, reading, is_member);
        Ok(())
    }

    pub fn finish(&mut self, time: i64) -> Section<'_> {
        self.maker.finish(time)
    }
}
