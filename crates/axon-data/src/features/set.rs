//! Features as users ask for them, and as a fitted set that a model keeps.

use axon_core::{Result, ensure, error, nearest};
use serde::{Deserialize, Serialize};

use super::stream::{FeatureStream, RawSeries};
use super::{AccountFigure, Method, Normalizer, Source};
use crate::Bars;
use crate::actions::{Actions, is_reserved, total_return};
use crate::indicators::{Indicator, check_period};

const DEFAULT_RETURNS: usize = 10;
const DEFAULT_CLIP: f64 = 10.0;
const MAX_OBSERVATION: usize = 1 << 16;

/// A feature as asked for.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FeatureOptions {
    pub name: Option<String>,
    pub source: Source,
    /// `zscore`, but `none` for the account and the calendar's waves, whose scale is known.
    pub normalizer: Option<Normalizer>,
    /// 10 after a normaliser, else no limit.
    pub clip: Option<f64>,
    /// Shows the value from this many bars earlier.
    #[serde(default)]
    pub lag: usize,
}

impl From<Source> for FeatureOptions {
    fn from(source: Source) -> Self {
        Self { name: None, source, normalizer: None, clip: None, lag: 0 }
    }
}

/// A feature with every default filled in.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Feature {
    pub name: String,
    pub source: Source,
    pub normalizer: Normalizer,
    pub clip: Option<f64>,
    pub lag: usize,
}

impl Feature {
    fn new(options: FeatureOptions) -> Self {
        use super::Wave::{Cos, Sin};
        let FeatureOptions { name, source, normalizer, clip, lag } = options;
        let is_scaled = matches!(source, Source::Account(_) | Source::Calendar(_, Sin | Cos));
        let normalizer =
            normalizer.unwrap_or(if is_scaled { Method::None } else { Method::Zscore }.into());
        let name = name.unwrap_or_else(|| match lag {
            0 => source.label(),
            _ => format!("{}_lag{lag}", source.label()),
        });
        let clip = clip.or((normalizer.method != Method::None).then_some(DEFAULT_CLIP));
        Self { name, source, normalizer, clip, lag }
    }

    pub(super) fn is_account(&self) -> bool {
        matches!(self.source, Source::Account(_))
    }

    pub(super) fn blame(&self, failure: axon_core::Error) -> axon_core::Error {
        failure.at(format_args!("Feature `{}`", self.name))
    }

    fn fit(&mut self, markets: &[&Bars]) -> Result<()> {
        if !self.normalizer.needs_fitting() || self.is_account() {
            return Ok(());
        }
        let mut values = Vec::new();
        for bars in markets {
            let inputs = column(bars, self.source.column().unwrap_or("close"))?;
            let mut series = RawSeries::new(&self.source)?;
            values.extend(
                bars.iter().zip(inputs).filter_map(|(bar, input)| series.update(&bar, *input)),
            );
        }
        ensure!(
            !values.is_empty(),
            NotEnoughData,
            "The bars give it no value to fit on. Give more bars, or a shorter period."
        );
        self.normalizer.fit(values);
        Ok(())
    }
}

/// The total return of bars that have actions, with every extra column that they had.
fn as_features_see(bars: &Bars) -> Option<Bars> {
    let has_actions = bars.extra.iter().any(|(name, _)| is_reserved(name));
    has_actions.then(|| Bars { extra: bars.extra.clone(), ..total_return(bars) })
}

/// The column that a feature reads, or an error that offers the nearest name.
pub fn column<'a>(bars: &'a Bars, name: &str) -> Result<&'a [f64]> {
    bars.column(name).ok_or_else(|| {
        let columns: Vec<&str> = bars.columns().map(|(name, _)| name).collect();
        let mut known = columns.clone();
        Source::types().for_each(|kind| known.push(kind));
        let hint = nearest(name, known).map(|name| format!(" Did you mean `{name}`?"));
        let (columns, hint) = (columns.join(", "), hint.unwrap_or_default());
        error!(InvalidData, "The bars have no column `{name}`, only {columns}.{hint}")
    })
}

/// What a policy sees: the last `window` rows of market features, oldest first, then the account's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FeatureSet {
    pub features: Vec<Feature>,
    pub window: usize,
}

/// The market features of a whole series: a row for each bar from `first` on.
#[derive(Clone, Debug, PartialEq)]
pub struct FeatureTable {
    /// The first bar past every feature's warm-up; the number of bars if there is none.
    pub first: usize,
    pub width: usize,
    pub values: Vec<f32>,
}

impl FeatureSet {
    /// Fits the normalisers on all the markets together, and freezes them.
    pub fn fit(
        markets: &[&Bars],
        features: Option<&[FeatureOptions]>,
        window: Option<usize>,
    ) -> Result<Self> {
        let window = window.unwrap_or(1);
        let features = features.map_or_else(|| default_features(window), <[_]>::to_vec);
        let mut set = Self { features: features.into_iter().map(Feature::new).collect(), window };
        set.check_size()?;
        let totals: Vec<Option<Bars>> = markets.iter().map(|bars| as_features_see(bars)).collect();
        let markets: Vec<&Bars> = totals
            .iter()
            .zip(markets)
            .map(|(total, bars)| total.as_ref().unwrap_or(bars))
            .collect();
        for feature in &mut set.features {
            feature.fit(&markets).map_err(|failure| feature.blame(failure))?;
        }
        set.stream()?;
        Ok(set)
    }

    pub(super) fn check_size(&self) -> Result<()> {
        check_period("window", self.window)?;
        ensure!(
            !self.features.is_empty(),
            InvalidOption,
            "Option features is empty. Give one or more."
        );
        ensure!(
            self.size() <= MAX_OBSERVATION,
            LimitExceeded,
            "An observation would hold {} numbers, over the limit of {MAX_OBSERVATION}. Give fewer \
             features or a shorter window.",
            self.size()
        );
        Ok(())
    }

    /// The features that depend on the bars alone.
    pub fn market(&self) -> impl Iterator<Item = &Feature> {
        self.features.iter().filter(|feature| !feature.is_account())
    }

    /// How many numbers an observation holds.
    pub fn size(&self) -> usize {
        let width = self.market().count();
        width.saturating_mul(self.window).saturating_add(self.features.len() - width)
    }

    /// The set before its first bar. This checks every setting.
    pub fn stream(&self) -> Result<FeatureStream> {
        FeatureStream::new(self)
    }

    pub fn table(&self, bars: &Bars) -> Result<FeatureTable> {
        const MAX_VALUES: usize = 1 << 30;
        let mut stream = self.stream()?;
        let columns = stream.columns_of(bars)?;
        let width = self.market().count();
        ensure!(
            bars.len().saturating_mul(width) <= MAX_VALUES,
            LimitExceeded,
            "{width} features of {} bars are over the limit of 4 GiB. Give fewer of either.",
            bars.len()
        );
        let values = Vec::with_capacity(bars.len() * width);
        let mut table = FeatureTable { first: bars.len(), width, values };
        let actions = Actions::of(bars);
        for (index, bar) in bars.iter().enumerate() {
            if let Some(row) =
                stream.push_with(&bar, actions.at(index), |slot| columns[slot][index])
            {
                table.first = table.first.min(index);
                table.values.extend_from_slice(row);
            }
        }
        Ok(table)
    }
}

/// Each of the last ten log returns, their sum and their deviation, which tell the regime, and the
/// position. A longer window holds the returns itself. There are no more, because every input that
/// carries no information gives a learner noise to memorise.
fn default_features(window: usize) -> Vec<FeatureOptions> {
    let of_close = |indicator| {
        let column = "close".into();
        FeatureOptions::from(Source::Indicator { indicator, column, output: 0, relative: false })
    };
    let lagged = |lag| FeatureOptions { lag, ..of_close(Indicator::LogReturn { period: 1 }) };
    let position = Source::Account(AccountFigure::Position).into();
    if window > 1 {
        return vec![lagged(0), position];
    }
    let trend = of_close(Indicator::LogReturn { period: DEFAULT_RETURNS });
    let volatility = of_close(Indicator::Volatility { period: DEFAULT_RETURNS });
    (0..DEFAULT_RETURNS).rev().map(lagged).chain([trend, volatility, position]).collect()
}
