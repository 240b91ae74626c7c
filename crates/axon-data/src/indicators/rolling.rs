//! Statistics of the last `period` values. Each answers `None` until it has seen that many.

/// The last `period` values, in no particular order. It grows as they arrive.
#[derive(Clone, Debug)]
pub struct Delay {
    values: Vec<f64>,
    period: usize,
    /// Where the next value goes: past the end while filling, then over the oldest.
    next: usize,
}

impl Delay {
    pub fn new(period: usize) -> Self {
        Self { values: Vec::new(), period: period.max(1), next: 0 }
    }

    /// Takes a value and returns the one from `period` updates ago.
    #[inline]
    pub fn update(&mut self, value: f64) -> Option<f64> {
        let slot = self.next;
        self.next = if slot + 1 == self.period { 0 } else { slot + 1 };
        match self.values.get_mut(slot) {
            Some(oldest) => Some(std::mem::replace(oldest, value)),
            None => {
                self.grow(value);
                None
            }
        }
    }

    #[cold]
    fn grow(&mut self, value: f64) {
        self.values.push(value);
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.values.len() == self.period
    }

    /// Whether the last update ended a lap, which leaves the values in order of arrival.
    #[inline]
    fn has_lapped(&self) -> bool {
        self.next == 0
    }
}

/// The simple moving average.
#[derive(Clone, Debug)]
pub struct Sma {
    window: Delay,
    count: f64,
    sum: f64,
    last: f64,
    repeats: usize,
}

impl Sma {
    pub fn new(period: usize) -> Self {
        let window = Delay::new(period);
        Self { count: window.period as f64, window, sum: 0.0, last: f64::NAN, repeats: 0 }
    }

    #[inline]
    pub fn update(&mut self, value: f64) -> Option<f64> {
        self.repeats = self.repeats * usize::from(value == self.last) + 1;
        self.last = value;
        let dropped = self.window.update(value);
        if self.window.has_lapped() {
            // Adding up afresh once a lap keeps rounding errors from outliving their values.
            self.sum = self.window.values.iter().sum();
        } else {
            self.sum += value - dropped?;
        }
        // Averages of a flat price must equal it exactly, or they would cross one another.
        Some(if self.is_flat() { value } else { self.sum / self.count })
    }

    #[inline]
    fn is_flat(&self) -> bool {
        self.repeats >= self.window.period
    }
}

/// The population standard deviation.
#[derive(Clone, Debug)]
pub struct StdDev {
    average: Sma,
    /// Squares are taken about this recent mean, so that a high price level costs no digits.
    anchor: f64,
    squares: f64,
    /// The largest `squares` since they were added up afresh, which bounds their rounding error.
    peak: f64,
}

impl StdDev {
    pub fn new(period: usize) -> Self {
        Self { average: Sma::new(period), anchor: 0.0, squares: 0.0, peak: 0.0 }
    }

    #[inline]
    pub fn update(&mut self, value: f64) -> Option<f64> {
        self.update_with_mean(value).map(|(_, deviation)| deviation)
    }

    /// The mean and the deviation.
    #[inline]
    pub fn update_with_mean(&mut self, value: f64) -> Option<(f64, f64)> {
        let window = &self.average.window;
        let dropped = window.values.get(window.next).copied().unwrap_or(value);
        let mean = self.average.update(value)?;
        let Sma { ref window, count, .. } = self.average;
        let square = |value: f64| value * value;
        self.squares += square(value - self.anchor) - square(dropped - self.anchor);
        self.peak = self.peak.max(self.squares);
        let mut spread = self.squares - count * square(mean - self.anchor);
        let is_flat = self.average.is_flat();
        let cancelled = !is_flat && (spread.is_nan() || spread < self.peak * 1e-4);
        if window.has_lapped() || cancelled {
            spread = window.values.iter().map(|value| square(value - mean)).sum();
            (self.anchor, self.squares, self.peak) = (mean, spread, spread);
        }
        Some((mean, if is_flat { 0.0 } else { (spread / count).sqrt() }))
    }
}

/// The greatest value. A window is the end of the last lap and the start of this one, so two
/// maxima answer it, with no branch that depends on the values.
#[derive(Clone, Debug)]
pub struct Highest {
    /// This lap's values, then for each later slot the last lap's greatest from there to its end.
    window: Delay,
    greatest_of_lap: f64,
}

impl Highest {
    pub fn new(period: usize) -> Self {
        Self { window: Delay::new(period), greatest_of_lap: f64::NEG_INFINITY }
    }

    #[inline]
    pub fn update(&mut self, value: f64) -> Option<f64> {
        let greater = |earlier: f64, later: f64| if earlier > later { earlier } else { later };
        self.window.update(value);
        self.greatest_of_lap = greater(self.greatest_of_lap, value);
        if !self.window.has_lapped() {
            return Some(greater(*self.window.values.get(self.window.next)?, self.greatest_of_lap));
        }
        self.greatest_of_lap = f64::NEG_INFINITY;
        let mut greatest = value;
        for slot in self.window.values.iter_mut().rev() {
            greatest = greater(*slot, greatest);
            *slot = greatest;
        }
        Some(greatest)
    }
}

/// The least value.
#[derive(Clone, Debug)]
pub struct Lowest(Highest);

impl Lowest {
    pub fn new(period: usize) -> Self {
        Self(Highest::new(period))
    }

    #[inline]
    pub fn update(&mut self, value: f64) -> Option<f64> {
        self.0.update(-value).map(|highest| -highest)
    }
}

/// The values in rising order, from which to read quantiles.
#[derive(Clone, Debug)]
pub struct Sorted {
    window: Delay,
    sorted: Vec<f64>,
}

impl Sorted {
    pub fn new(period: usize) -> Self {
        Self { window: Delay::new(period), sorted: Vec::new() }
    }

    pub fn update(&mut self, value: f64) -> Option<&[f64]> {
        let place = |sorted: &[f64], value: f64| {
            sorted.partition_point(|other| other.total_cmp(&value).is_lt())
        };
        if let Some(dropped) = self.window.update(value) {
            self.sorted.remove(place(&self.sorted, dropped));
        }
        self.sorted.insert(place(&self.sorted, value), value);
        self.window.is_full().then_some(&self.sorted)
    }
}

/// The quantile of one or more sorted values, interpolated linearly as NumPy does.
pub fn quantile(sorted: &[f64], share: f64) -> f64 {
    let rank = share * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[rank.floor() as usize], sorted[rank.ceil() as usize]);
    below + (above - below) * rank.fract()
}
