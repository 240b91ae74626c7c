use std::sync::Arc;

use axon_core::Result;

use crate::{Model, TradingSpec, Workspace};

/// A model that was trained on bars, with the scratch space to run it.
pub struct TradingPolicy {
    model: Arc<Model>,
    spec: TradingSpec,
    workspace: Workspace,
}

impl TradingPolicy {
    pub fn new(model: Arc<Model>) -> Result<Self> {
        let spec = model.trading()?.clone();
        Ok(Self { model, spec, workspace: Workspace::default() })
    }

    pub fn spec(&self) -> &TradingSpec {
        &self.spec
    }

    /// The most likely action, and the observation's value.
    #[inline]
    pub fn decide(&mut self, observation: &[f32]) -> Result<(f32, f32)> {
        let mut action = [0.0];
        let value = self.model.policy.predict(observation, &mut self.workspace, &mut action)?;
        Ok((action[0], value))
    }
}
