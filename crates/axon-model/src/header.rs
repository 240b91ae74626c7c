//! What every manifest says first, whatever kind of model it describes.

use axon_core::{Result, ensure, error};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};

use crate::portfolio::PORTFOLIO_FORMAT_VERSION;

/// What makes a model's forecasts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Kind {
    /// The only kind with layers, and that of a manifest which names none.
    #[default]
    Network,
    Linear,
    Trees,
    Trend,
    Momentum,
    /// Always long: the benchmark of a portfolio.
    Long,
    /// The mean of other models.
    Average,
}

/// The entries of a manifest that tell how to read the rest.
///
/// ```
/// use axon_model::{Header, Kind};
///
/// assert_eq!(Header::from_json(r#"{"formatVersion": 1}"#)?.kind, Kind::Network);
/// # Ok::<(), axon_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Header {
    pub format_version: u64,
    #[serde(default)]
    pub kind: Kind,
    portfolio: Option<IgnoredAny>,
}

impl Header {
    /// Whether the rest is a [`PortfolioManifest`](crate::portfolio::PortfolioManifest).
    pub fn is_portfolio(&self) -> bool {
        self.portfolio.is_some()
    }

    /// # Errors
    ///
    /// If the manifest is damaged, or was written by a later release.
    pub fn from_json(json: &str) -> Result<Self> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Versioned {
            format_version: u64,
        }

        // The version comes first, since a later one may name a kind that is unknown here.
        let Versioned { format_version } = parse(json)?;
        ensure!(
            format_version <= PORTFOLIO_FORMAT_VERSION,
            UnsupportedVersion,
            "The model has format version {format_version}, and this release reads up to \
             {PORTFOLIO_FORMAT_VERSION}. Upgrade axon-quant."
        );
        parse(json)
    }
}

pub(crate) fn parse<T: DeserializeOwned>(json: &str) -> Result<T> {
    serde_json::from_str(json).map_err(|cause| {
        error!(InvalidModel, "The manifest is damaged ({cause}). Save or copy the model again.")
    })
}
