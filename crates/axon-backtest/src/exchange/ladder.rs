use crate::Lots;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Rung {
    /// As the feed last gave it.
    pub size: Lots,
    /// How much of that own orders have since taken.
    pub taken: Lots,
}

impl Rung {
    #[inline]
    pub fn available(&self) -> Lots {
        self.size - self.taken
    }
}

/// One side of a market's depth, by [`Side::rank`](crate::Side::rank).
///
/// The best level is last, where changes are cheap, and is never empty. Deeper levels stay in
/// place when they empty: most are soon refilled, which then moves nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ladder {
    ranks: Vec<i64>,
    rungs: Vec<Rung>,
    /// The length at which empty levels are next swept out.
    sweep_at: usize,
}

impl Ladder {
    #[inline]
    pub fn best(&self) -> Option<(i64, Lots)> {
        Some((*self.ranks.last()?, self.rungs.last()?.size))
    }

    pub fn worst_rank(&self) -> Option<i64> {
        self.ranks.first().copied()
    }

    #[inline]
    pub fn rung(&self, rank: i64) -> Rung {
        self.ranks.binary_search(&rank).map_or(Rung::default(), |index| self.rungs[index])
    }

    /// The levels that the feed shows, best first.
    pub fn levels(&self) -> impl Iterator<Item = (i64, Rung)> + '_ {
        let levels = self.ranks.iter().copied().zip(self.rungs.iter().copied());
        levels.rev().filter(|(_, rung)| rung.size > 0)
    }

    /// The feed restates a level, which renews what own orders took from it.
    #[inline]
    pub fn set(&mut self, rank: i64, size: Lots) {
        self.update(rank, |_| Rung { size, taken: 0 });
    }

    /// The feed adds to a level or takes from it. What own orders took stays taken.
    pub fn change(&mut self, rank: i64, by: Lots) {
        self.update(rank, |rung| {
            let size = rung.size.saturating_add(by).max(0);
            Rung { size, taken: rung.taken.min(size) }
        });
    }

    pub fn take(&mut self, rank: i64, lots: Lots) {
        self.update(rank, |rung| Rung { taken: rung.taken + lots, ..rung });
    }

    pub fn clear(&mut self) {
        self.truncate(0);
    }

    /// Forgets this level and all worse ones.
    pub fn remove_from(&mut self, rank: i64) {
        let count = self.ranks.partition_point(|other| *other <= rank);
        self.ranks.drain(..count);
        self.rungs.drain(..count);
    }

    pub fn remove_better_than(&mut self, rank: i64) {
        self.truncate(self.ranks.partition_point(|other| *other <= rank));
    }

    #[inline]
    fn update(&mut self, rank: i64, change: impl Fn(Rung) -> Rung) {
        match self.ranks.binary_search(&rank) {
            Ok(index) => {
                self.rungs[index] = change(self.rungs[index]);
                if index + 1 == self.rungs.len() {
                    self.truncate(index + 1);
                }
            }
            Err(index) => self.insert(index, rank, change(Rung::default())),
        }
    }

    fn insert(&mut self, index: usize, rank: i64, rung: Rung) {
        if rung.size == 0 {
            return;
        }
        self.ranks.insert(index, rank);
        self.rungs.insert(index, rung);
        if self.ranks.len() > self.sweep_at {
            let mut rungs = self.rungs.iter();
            self.ranks.retain(|_| rungs.next().is_some_and(|rung| rung.size > 0));
            self.rungs.retain(|rung| rung.size > 0);
            self.sweep_at = 2 * self.ranks.len() + 256;
        }
    }

    /// Keeps the best level among the first `length` that is not empty, and those below it.
    #[inline]
    fn truncate(&mut self, length: usize) {
        let best = self.rungs[..length].iter().rposition(|rung| rung.size > 0);
        let length = best.map_or(0, |index| index + 1);
        self.ranks.truncate(length);
        self.rungs.truncate(length);
    }
}
