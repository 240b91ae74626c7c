use axon_core::Result;
use axon_model::portfolio::PortfolioManifest;
use axon_model::{AnyModel, Header, Manifest};

/// The manifest of a model of any kind.
#[derive(Clone, Debug, PartialEq)]
pub enum AnyManifest {
    Network(Box<Manifest>),
    Portfolio(Box<PortfolioManifest>),
}

impl AnyManifest {
    pub(crate) fn of(model: &AnyModel) -> Self {
        match model {
            AnyModel::Network(model) => Self::Network(model.manifest.clone().into()),
            AnyModel::Portfolio(model) => Self::Portfolio(model.manifest().clone().into()),
        }
    }

    pub(crate) fn from_json(json: &str) -> Result<Self> {
        Ok(if Header::from_json(json)?.is_portfolio() {
            Self::Portfolio(PortfolioManifest::from_json(json)?.into())
        } else {
            Self::Network(Manifest::from_json(json)?.into())
        })
    }

    pub fn network(&self) -> Option<&Manifest> {
        if let Self::Network(manifest) = self { Some(manifest) } else { None }
    }

    pub fn portfolio(&self) -> Option<&PortfolioManifest> {
        if let Self::Portfolio(manifest) = self { Some(manifest) } else { None }
    }

    pub fn observation_size(&self) -> usize {
        match self {
            Self::Network(manifest) => manifest.observation_size,
            Self::Portfolio(manifest) => manifest.observation_size,
        }
    }
}
