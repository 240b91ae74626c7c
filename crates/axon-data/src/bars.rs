use std::ops::Range;

use axon_core::{Result, ensure, error, sha256_hex};

use crate::{actions, calendar, zone};

/// One period of trading. `time` is nanoseconds since 1970 in UTC.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Bar {
    pub time: i64,
    pub open: f64,
    pub high: f64,
    pub low: f64,
    pub close: f64,
    pub volume: f64,
}

/// A series of bars, as columns of one length.
///
/// Times rise strictly and prices are finite. A source without volume gives zeros. An extra
/// column holds NaN where its source had no value. Three of their names are kept for [`actions`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Bars {
    pub symbol: Option<String>,
    pub time: Vec<i64>,
    pub open: Vec<f64>,
    pub high: Vec<f64>,
    pub low: Vec<f64>,
    pub close: Vec<f64>,
    pub volume: Vec<f64>,
    pub extra: Vec<(String, Vec<f64>)>,
}

impl Bars {
    #[inline]
    pub fn len(&self) -> usize {
        self.time.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.time.is_empty()
    }

    /// Always inlined, so that a caller's loop loads only the fields that it uses.
    #[inline(always)]
    pub fn bar(&self, index: usize) -> Bar {
        Bar {
            time: self.time[index],
            open: self.open[index],
            high: self.high[index],
            low: self.low[index],
            close: self.close[index],
            volume: self.volume[index],
        }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Bar> + '_ {
        (0..self.len()).map(|index| self.bar(index))
    }

    /// Appends a bar, which has no value in any extra column.
    pub fn push(&mut self, bar: Bar) {
        self.time.push(bar.time);
        self.open.push(bar.open);
        self.high.push(bar.high);
        self.low.push(bar.low);
        self.close.push(bar.close);
        self.volume.push(bar.volume);
        for (_, values) in &mut self.extra {
            values.push(f64::NAN);
        }
    }

    /// Appends later bars. An extra column that only one side has is NaN on the other.
    pub fn append(&mut self, later: &Self) {
        let length = self.len();
        for (name, _) in &later.extra {
            if self.column(name).is_none() {
                self.extra.push((name.clone(), vec![f64::NAN; length]));
            }
        }
        self.time.extend(&later.time);
        for (values, (_, more)) in self.values_mut().zip(later.columns()).take(5) {
            values.extend(more);
        }
        for (name, values) in &mut self.extra {
            values.extend(later.column(name).unwrap_or_default());
            values.resize(self.time.len(), f64::NAN);
        }
    }

    pub fn reserve(&mut self, more: usize) {
        self.time.reserve(more);
        self.values_mut().for_each(|values| values.reserve(more));
    }

    /// Every column but the time, in the order of [`Bars::columns`].
    pub(crate) fn values_mut(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        let standard =
            [&mut self.open, &mut self.high, &mut self.low, &mut self.close, &mut self.volume];
        standard.into_iter().chain(self.extra.iter_mut().map(|(_, values)| values))
    }

    #[must_use]
    pub fn slice(&self, range: Range<usize>) -> Self {
        let part = |values: &[f64]| values[range.clone()].to_vec();
        Self {
            symbol: self.symbol.clone(),
            time: self.time[range.clone()].to_vec(),
            open: part(&self.open),
            high: part(&self.high),
            low: part(&self.low),
            close: part(&self.close),
            volume: part(&self.volume),
            extra: self.extra.iter().map(|(name, values)| (name.clone(), part(values))).collect(),
        }
    }

    /// `open`, `high`, `low`, `close`, `volume` or an extra column.
    pub fn column(&self, name: &str) -> Option<&[f64]> {
        self.columns().find(|(known, _)| *known == name).map(|(_, values)| values)
    }

    /// Every column but the time, by name: the five standard ones, then the extra ones.
    pub fn columns(&self) -> impl Iterator<Item = (&str, &[f64])> {
        let standard = [
            ("open", &self.open),
            ("high", &self.high),
            ("low", &self.low),
            ("close", &self.close),
            ("volume", &self.volume),
        ];
        let extra = self.extra.iter().map(|(name, values)| (name.as_str(), values));
        standard.into_iter().chain(extra).map(|(name, values)| (name, values.as_slice()))
    }

    /// Checks the invariants of bars that were put together by hand.
    pub fn validate(&self) -> Result<()> {
        for (place, (name, values)) in self.columns().enumerate() {
            let (count, times) = (values.len(), self.len());
            ensure!(
                count == times,
                InvalidData,
                "Column {name} has {count} values for {times} times. Give columns of one length."
            );
            ensure!(
                self.columns().take(place).all(|(earlier, _)| earlier != name) && name != "time",
                InvalidData,
                "Two columns are named {name}. Rename the extra one."
            );
            let may_be_missing = place >= 5;
            let is_bad = |value: &f64| value.is_infinite() || (value.is_nan() && !may_be_missing);
            if let Some(index) = values.iter().position(is_bad) {
                let value = values[index];
                return Err(error!(
                    InvalidData,
                    "Bar {index}: {name} is {value}. Give a finite number, or leave the bar out."
                ));
            }
        }
        let splits = self.column(actions::SPLIT).unwrap_or_default();
        if let Some(index) = splits.iter().position(|split| *split < 0.0) {
            return Err(error!(
                InvalidData,
                "Bar {index}: split is {}. That column holds the new shares for each old one, so \
                 give a number above 0, or another name to the column.",
                splits[index]
            ));
        }
        match self.time.windows(2).position(|pair| pair[0] >= pair[1]) {
            None => Ok(()),
            Some(before) => Err(error!(
                InvalidData,
                "Bar {}: its time, {}, is not after that of the bar before. Give bars oldest \
                 first, each time once.",
                before + 1,
                zone::iso(self.time[before + 1])
            )),
        }
    }

    /// How many bars a year holds, going by this series' own calendar.
    pub fn periods_per_year(&self) -> f64 {
        calendar::periods_per_year(&self.time)
    }

    /// The SHA-256 of the times and values. Names and file formats do not enter it.
    pub fn hash(&self) -> String {
        let length = (self.len() as u64).to_le_bytes();
        let head = [length.as_slice(), bytemuck::cast_slice(&self.time)];
        let values = self.columns().map(|(_, values)| bytemuck::cast_slice(values));
        sha256_hex(head.into_iter().chain(values))
    }
}

impl FromIterator<Bar> for Bars {
    fn from_iter<I: IntoIterator<Item = Bar>>(bars: I) -> Self {
        let mut series = Self::default();
        bars.into_iter().for_each(|bar| series.push(bar));
        series
    }
}
