use axon_core::{Result, error};

/// The mean and central moments of a sample.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moments {
    count: f64,
    pub mean: f64,
    second: f64,
    third: f64,
    fourth: f64,
}

impl Moments {
    /// All NaN for an empty sample.
    pub fn of(values: &[f64]) -> Self {
        Self::visiting(values, |_| {})
    }

    /// Also shows each value to `visit`, whose sums then run beside these at almost no cost.
    pub fn visiting(values: &[f64], mut visit: impl FnMut(f64)) -> Self {
        let count = values.len() as f64;
        let mean = mean(values);
        let (mut second, mut third, mut fourth) = (0.0, 0.0, 0.0);
        for value in values {
            visit(*value);
            let gap = value - mean;
            let square = gap * gap;
            second += square;
            third += square * gap;
            fourth += square * square;
        }
        Self { count, mean, second: second / count, third: third / count, fourth: fourth / count }
    }

    /// The sample standard deviation.
    pub fn deviation(&self) -> Option<f64> {
        finite((self.second * self.count / (self.count - 1.0)).sqrt())
    }

    /// The mean over the deviation: for returns, the Sharpe ratio per period.
    pub fn ratio(&self) -> Option<f64> {
        ratio(self.mean, self.deviation()?)
    }

    pub fn skewness(&self) -> Option<f64> {
        self.ratio().and(finite(self.third / (self.second * self.second.sqrt())))
    }

    /// Raw: 3 for a normal distribution.
    pub fn kurtosis(&self) -> Option<f64> {
        self.ratio().and(finite(self.fourth / (self.second * self.second)))
    }
}

/// Summed as gaps from the first value, so that a constant sample has exactly its own mean.
pub(crate) fn mean(values: &[f64]) -> f64 {
    let Some(first) = values.first() else { return f64::NAN };
    first + values.iter().map(|value| value - first).sum::<f64>() / values.len() as f64
}

/// `mean / spread`, unless the spread is only rounding. A return is a price ratio less one, so its
/// rounding error is relative to one and not to itself.
pub(crate) fn ratio(mean: f64, spread: f64) -> Option<f64> {
    let rounding = 8.0 * f64::EPSILON * (1.0 + mean.abs());
    if spread > rounding { finite(mean / spread) } else { None }
}

pub(crate) fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

/// Refuses a series with NaN or an infinity in it, naming the place.
pub fn check_finite(name: &str, values: &[f64]) -> Result<()> {
    match values.iter().position(|value| !value.is_finite()) {
        None => Ok(()),
        Some(index) => Err(error!(
            InvalidData,
            "{name}[{index}] is {}. Give finite numbers only.", values[index]
        )),
    }
}
