mod network;
mod portfolio;

use axon_core::{Error, Result, error};
use axon_model::portfolio::PortfolioManifest;
use axon_model::{AnyModel, MAX_MODEL_BYTES, Manifest, Model};
use candle_core::{Device, Tensor};

use super::runtime::{MAX_ROWS, Outputs, run_in_batches};
use crate::{AnyManifest, InferenceEngine, Signature, read_any_model};
use network::ActorCritic;
use portfolio::Members;

/// Runs a model's weights in Candle.
pub struct CandleEngine {
    program: Program,
    signature: Signature,
    manifest: AnyManifest,
}

enum Program {
    Policy(ActorCritic),
    Portfolio(Members),
}

impl CandleEngine {
    pub fn new(model: &Model) -> Result<Self> {
        Self::of(&model.clone().into())
    }

    /// Takes a model of any kind.
    pub fn of(model: &AnyModel) -> Result<Self> {
        let program = match model {
            AnyModel::Network(model) => ActorCritic::new(&model.policy).map(Program::Policy),
            AnyModel::Portfolio(model) => Members::new(model).map(Program::Portfolio),
        };
        let (signature, manifest) = (Signature::of(model), AnyManifest::of(model));
        Ok(Self { program: program.map_err(fault)?, signature, manifest })
    }

    fn run(&self, observations: &[f32]) -> candle_core::Result<Outputs> {
        let shape = ((), self.signature.observation_size);
        let input = Tensor::from_slice(observations, shape, &Device::Cpu)?;
        match &self.program {
            Program::Policy(policy) => policy.run(&input),
            Program::Portfolio(members) => members.run(&input),
        }
    }
}

impl InferenceEngine for CandleEngine {
    fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::of(&read_any_model(bytes, MAX_MODEL_BYTES)?)
    }

    fn signature(&self) -> Signature {
        self.signature
    }

    fn manifest(&self) -> Option<&Manifest> {
        self.manifest.network()
    }

    fn portfolio_manifest(&self) -> Option<&PortfolioManifest> {
        self.manifest.portfolio()
    }

    fn forward(
        &mut self,
        observations: &[f32],
        actions: &mut [f32],
        values: &mut [f32],
    ) -> Result<()> {
        run_in_batches(self.signature, MAX_ROWS, observations, actions, values, |batch| {
            self.run(batch).map_err(fault)
        })
    }
}

/// A model's shapes are checked when it is read, so Candle has no reason to refuse one.
fn fault(cause: candle_core::Error) -> Error {
    error!(Internal, "Candle failed: {cause}. Please report it.")
}
