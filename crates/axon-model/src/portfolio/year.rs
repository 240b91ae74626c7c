use axon_data::calendar::periods_per_year;

/// How many of the latest times the count goes by, at least, once there are so many.
const WINDOW: usize = 1 << 13;

/// How many times a year holds, going by the times so far. The whole clock would tell of the future.
#[derive(Clone, Debug, Default)]
pub(super) struct Year {
    times: Vec<i64>,
    periods: f64,
}

impl Year {
    /// Counts afresh only when the times have doubled, so that sizes seldom move for it.
    pub fn update(&mut self, time: i64) -> f64 {
        self.times.push(time);
        if self.times.len().is_power_of_two() {
            self.periods = periods_per_year(&self.times);
        }
        if self.times.len() == 2 * WINDOW {
            self.times.drain(..WINDOW);
        }
        self.periods
    }
}
