use std::sync::Arc;

use axon_backtest::{PerInstrument, Strategy};
use axon_core::{Result, sha256_hex};

use crate::agent::ModelStrategy;
use crate::archive::{Archive, MANIFEST, WEIGHTS, damaged};
use crate::portfolio::{PortfolioManifest, PortfolioModel, PortfolioStrategy};
use crate::{Header, Manifest, Model, Tensor, Tensors, read_safetensors};

/// Whatever a model file holds.
///
/// ```
/// use axon_model::portfolio::PortfolioModel;
/// use axon_model::{AnyModel, MAX_MODEL_BYTES};
///
/// let bytes = PortfolioModel::rule("trend", "{}", &Default::default())?.to_bytes()?;
/// let strategy = AnyModel::from_bytes(&bytes, MAX_MODEL_BYTES)?.strategy()?;
/// axon_backtest::Engine::new(Default::default())?.set_strategy(Some(strategy));
/// # Ok::<(), axon_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub enum AnyModel {
    /// A policy that chooses its own action.
    Network(Arc<Model>),
    /// A predictor whose forecasts are sized.
    Portfolio(Arc<PortfolioModel>),
}

impl From<Model> for AnyModel {
    fn from(model: Model) -> Self {
        Self::Network(model.into())
    }
}

impl From<Arc<Model>> for AnyModel {
    fn from(model: Arc<Model>) -> Self {
        Self::Network(model)
    }
}

impl From<PortfolioModel> for AnyModel {
    fn from(model: PortfolioModel) -> Self {
        Self::Portfolio(model.into())
    }
}

impl AnyModel {
    /// Reads a `model.zip` that unpacks to at most `max_bytes`.
    pub fn from_bytes(bytes: &[u8], max_bytes: u64) -> Result<Self> {
        let mut archive = Archive::open(bytes, max_bytes)?;
        let manifest = String::from_utf8(archive.read(MANIFEST)?).map_err(damaged)?;
        if Header::from_json(&manifest)?.is_portfolio() {
            Self::from_tensors(&manifest, read_safetensors(&archive.read(WEIGHTS)?)?)
        } else {
            Model::from_bytes(bytes, max_bytes).map(Self::from)
        }
    }

    pub fn from_tensors(manifest: &str, tensors: Tensors) -> Result<Self> {
        if Header::from_json(manifest)?.is_portfolio() {
            let manifest = PortfolioManifest::from_json(manifest)?;
            PortfolioModel::from_tensors(manifest, tensors).map(Self::from)
        } else {
            Model::from_tensors(Manifest::from_json(manifest)?, tensors).map(Self::from)
        }
    }

    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        match self {
            Self::Network(model) => model.to_bytes(),
            Self::Portfolio(model) => model.to_bytes(),
        }
    }

    pub fn manifest_json(&self) -> String {
        match self {
            Self::Network(model) => model.manifest.to_json(),
            Self::Portfolio(model) => model.manifest().to_json(),
        }
    }

    pub fn tensors(&self) -> Tensors {
        match self {
            Self::Network(model) => model.policy.tensors(),
            Self::Portfolio(model) => model.tensors(),
        }
    }

    /// The SHA-256 of all tensors' little-endian floats, in order of name.
    pub fn weights_sha256(&self) -> String {
        sha256_hex(self.tensors().values().map(Tensor::to_le_bytes))
    }

    /// The model as the event engine runs it.
    pub fn strategy(&self) -> Result<Box<dyn Strategy + Send>> {
        Ok(match self {
            Self::Network(model) => {
                let model = model.clone();
                Box::new(PerInstrument::new(move || ModelStrategy::new(model.clone()))?)
            }
            Self::Portfolio(model) => Box::new(PortfolioStrategy::new(model.clone())?),
        })
    }
}
