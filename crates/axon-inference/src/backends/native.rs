use std::sync::Arc;

use axon_core::Result;
use axon_model::{MAX_MODEL_BYTES, Manifest, Model, Workspace};

use crate::{InferenceEngine, Signature, read_model};

/// Runs a model on the kernels that trained it, so its answers are those of the backtest to the bit.
pub struct NativeEngine {
    model: Arc<Model>,
    signature: Signature,
    workspace: Workspace,
}

impl NativeEngine {
    pub fn new(model: Arc<Model>) -> Self {
        Self { signature: Signature::of(&model), model, workspace: Workspace::default() }
    }
}

impl InferenceEngine for NativeEngine {
    fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Ok(Self::new(read_model(bytes, MAX_MODEL_BYTES)?.into()))
    }

    fn signature(&self) -> Signature {
        self.signature
    }

    fn manifest(&self) -> Option<&Manifest> {
        Some(&self.model.manifest)
    }

    fn forward(
        &mut self,
        observations: &[f32],
        actions: &mut [f32],
        values: &mut [f32],
    ) -> Result<()> {
        self.model.policy.predict_batch(observations, &mut self.workspace, actions, values)
    }
}
