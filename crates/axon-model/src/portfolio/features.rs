//! What a portfolio model sees of one instrument. Nothing here is fitted, so one table of features
//! serves every fold and trial.

use axon_core::{Result, ensure, error};
use axon_data::Universe;
use axon_data::features::{FeatureOptions, FeatureSet, Method, Normalizer, Source};
use axon_data::indicators::MAX_PERIOD;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::columns::default_columns;

const DEFAULT_PERIODS: [usize; 8] = [1, 2, 5, 10, 21, 63, 126, 252];
/// In deviations.
const DEFAULT_CLIP: f64 = 3.0;
const MAX_CLIP: f64 = 1e6;
const MAX_FEATURES: usize = 1024;
const SCALED_RETURN: &str = "scaledReturn";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Value", into = "Value")]
pub enum PanelSource {
    /// The log return over a period, in units of what trailing volatility would make of it.
    ScaledReturn { period: usize },
    /// A column, an indicator or the calendar.
    Series(Source),
}

impl TryFrom<Value> for PanelSource {
    type Error = axon_core::Error;

    fn try_from(value: Value) -> Result<Self> {
        #[derive(Deserialize)]
        #[serde(tag = "type", rename_all = "camelCase", deny_unknown_fields)]
        enum Own {
            ScaledReturn { period: usize },
        }

        if value != SCALED_RETURN && value["type"] != SCALED_RETURN {
            return value.try_into().map(Self::Series);
        }
        let Own::ScaledReturn { period } = serde_json::from_value(value).map_err(|_| {
            error!(InvalidOption, "`{SCALED_RETURN}` takes one setting, a whole `period`")
        })?;
        Ok(Self::ScaledReturn { period })
    }
}

impl From<PanelSource> for Value {
    fn from(source: PanelSource) -> Self {
        match source {
            PanelSource::ScaledReturn { period } => {
                json!({ "type": SCALED_RETURN, "period": period })
            }
            PanelSource::Series(source) => source.into(),
        }
    }
}

/// How a value is set against those of the other instruments of its time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Across {
    /// Its place among them, spread evenly with a mean of 0 and a deviation of about 1.
    Rank,
    /// Less their mean.
    Demean,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PanelFeature {
    #[serde(default)]
    pub name: String,
    pub source: PanelSource,
    /// A `zscore` with no window goes by the instrument's own values so far.
    pub normalizer: Option<Normalizer>,
    pub clip: Option<f64>,
    #[serde(default)]
    pub lag: usize,
    pub across: Option<Across>,
}

impl PanelFeature {
    pub fn new(source: PanelSource, across: Option<Across>) -> Self {
        Self { name: String::new(), source, normalizer: None, clip: None, lag: 0, across }
    }

    pub fn scaled_return(period: usize, across: Option<Across>) -> Self {
        Self::new(PanelSource::ScaledReturn { period }, across)
    }

    pub(super) fn bound(&self) -> f64 {
        self.clip.unwrap_or(MAX_CLIP)
    }

    pub(super) fn is_standardised_so_far(&self) -> bool {
        self.normalizer == Some(Method::Zscore.into())
    }

    /// The part of a series' feature that looks at one instrument and a fixed window.
    pub(super) fn series(&self, source: &Source) -> Result<FeatureSet> {
        ensure!(
            !matches!(source, Source::Account(_)),
            InvalidOption,
            "A forecast cannot depend on the account. Leave this feature out: smoothing and band \
             keep trading down."
        );
        let normalizer = self.normalizer.filter(|_| !self.is_standardised_so_far());
        let normalizer = normalizer.unwrap_or(Method::None.into());
        ensure!(
            normalizer.method == Method::None || normalizer != normalizer.method.into(),
            InvalidOption,
            "This normalizer needs a `window` here, or a `center` and a `scale`."
        );
        let (normalizer, clip) = (Some(normalizer), Some(f64::MAX));
        let options = FeatureOptions { normalizer, clip, lag: self.lag, ..source.clone().into() };
        FeatureSet::fit(&[], Some(&[options]), None)
    }

    /// Writes every default out, so that a stored model does not depend on today's.
    fn settle(&mut self) -> Result<()> {
        let is_ranked = self.across == Some(Across::Rank);
        let (label, is_scaled) = match &self.source {
            &PanelSource::ScaledReturn { period } => {
                ensure!(
                    (1..=MAX_PERIOD).contains(&period) && self.lag <= MAX_PERIOD,
                    InvalidOption,
                    "Give a period from 1 to {MAX_PERIOD}, and a lag of no more."
                );
                ensure!(
                    self.normalizer.is_none_or(|given| given == Method::None.into()),
                    InvalidOption,
                    "`{SCALED_RETURN}` is scaled already. Leave the normalizer out."
                );
                let lag = if self.lag > 0 { format!("_lag{}", self.lag) } else { String::new() };
                (format!("{SCALED_RETURN}_{period}{lag}"), true)
            }
            PanelSource::Series(source) => {
                let method = if is_ranked { Method::None } else { Method::Zscore };
                let method = self.normalizer.get_or_insert(method.into()).method;
                (self.series(source)?.features.remove(0).name, method != Method::None)
            }
        };
        self.clip = self.clip.or(is_scaled.then_some(DEFAULT_CLIP));
        let clip = self.bound();
        ensure!(
            clip > 0.0 && clip <= MAX_CLIP,
            InvalidOption,
            "Option clip is {clip}. Give more than 0, and at most {MAX_CLIP}."
        );
        if self.name.is_empty() {
            self.name = match self.across {
                None => label,
                Some(Across::Rank) => format!("{label}_rank"),
                Some(Across::Demean) => format!("{label}_demeaned"),
            };
        }
        Ok(())
    }
}

/// The features of a row, checked and with their defaults filled in.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Vec<PanelFeature>")]
pub struct PanelSpec(Vec<PanelFeature>);

impl TryFrom<Vec<PanelFeature>> for PanelSpec {
    type Error = axon_core::Error;

    fn try_from(mut features: Vec<PanelFeature>) -> Result<Self> {
        ensure!(
            (1..=MAX_FEATURES).contains(&features.len()),
            InvalidOption,
            "There are {} features. Give from 1 to {MAX_FEATURES} in option features.",
            features.len()
        );
        for (index, feature) in features.iter_mut().enumerate() {
            feature.settle().map_err(|fault| fault.at(format_args!("features[{index}]")))?;
        }
        Ok(Self(features))
    }
}

impl PanelSpec {
    /// Returns over 1 to 252 bars, and the extra columns that are safe to learn from. Several
    /// instruments also get the returns demeaned and the columns ranked.
    pub fn default_for(universe: &Universe) -> Result<Self> {
        let columns: Vec<_> = default_columns(universe).cloned().map(Source::Column).collect();
        let features = |of_returns, of_columns| {
            let returns = DEFAULT_PERIODS.map(|bars| PanelFeature::scaled_return(bars, of_returns));
            let columns = columns.iter().cloned().map(PanelSource::Series);
            returns.into_iter().chain(columns.map(move |one| PanelFeature::new(one, of_columns)))
        };
        let mut all: Vec<_> = features(None, None).collect();
        if universe.count() > 1 {
            all.extend(features(Some(Across::Demean), Some(Across::Rank)));
        }
        all.try_into()
    }

    pub fn features(&self) -> &[PanelFeature] {
        &self.0
    }

    pub fn width(&self) -> usize {
        self.0.len()
    }

    /// The column of a settled feature, which is added unless it is there.
    pub(super) fn include(&mut self, feature: &PanelFeature) -> usize {
        self.0.iter().position(|known| known == feature).unwrap_or_else(|| {
            self.0.push(feature.clone());
            self.0.len() - 1
        })
    }
}
