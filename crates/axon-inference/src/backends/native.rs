use std::sync::Arc;

use axon_core::Result;
use axon_model::portfolio::PortfolioManifest;
use axon_model::{AnyModel, MAX_MODEL_BYTES, Manifest, Model, Workspace};

use crate::{AnyManifest, InferenceEngine, Signature, read_any_model};

/// Runs a model on the kernels that trained it, so its answers are those of the backtest to the bit.
pub struct NativeEngine {
    model: AnyModel,
    manifest: AnyManifest,
    signature: Signature,
    workspace: Workspace,
}

impl NativeEngine {
    pub fn new(model: Arc<Model>) -> Self {
        Self::of(AnyModel::Network(model))
    }

    /// Takes a model of any kind.
    pub fn of(model: AnyModel) -> Self {
        let (signature, manifest) = (Signature::of(&model), AnyManifest::of(&model));
        Self { model, manifest, signature, workspace: Workspace::default() }
    }
}

impl InferenceEngine for NativeEngine {
    fn from_bytes(bytes: &[u8]) -> Result<Self> {
        read_any_model(bytes, MAX_MODEL_BYTES).map(Self::of)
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
        match &self.model {
            AnyModel::Network(model) => {
                model.policy.predict_batch(observations, &mut self.workspace, actions, values)
            }
            AnyModel::Portfolio(model) => model.outputs(observations, actions),
        }
    }
}
