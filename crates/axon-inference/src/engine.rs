use std::path::Path;

use axon_core::{Result, ensure, error};
use axon_model::ActionSpace;
use axon_model::portfolio::PortfolioManifest;
use axon_model::{AnyModel, MAX_MODEL_BYTES, Manifest};
use axon_nn::first_not_finite;
use serde::Serialize;

use crate::read_file;

/// What a policy takes and gives for one observation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Signature {
    pub observation_size: usize,
    /// Numbers in an action. A discrete action is one number, its index.
    pub action_size: usize,
    pub discrete: bool,
    /// False for a policy that was exported without its critic.
    pub has_value: bool,
}

/// A policy's most likely action, and its critic's estimate of the state.
#[derive(Clone, Debug, PartialEq)]
pub struct Decision {
    pub action: Vec<f32>,
    pub value: Option<f32>,
}

/// The decisions for a batch, row after row.
#[derive(Clone, Debug, PartialEq)]
pub struct Decisions {
    pub actions: Vec<f32>,
    pub values: Option<Vec<f32>>,
}

/// A policy, ready to act. Back ends supply the arithmetic and share the checks.
pub trait InferenceEngine: Send {
    fn from_bytes(bytes: &[u8]) -> Result<Self>
    where
        Self: Sized;

    fn signature(&self) -> Signature;

    /// `None` for a policy that another program exported, and for a portfolio model.
    fn manifest(&self) -> Option<&Manifest>;

    /// With this, [`axon_model::portfolio::weights`] turns the engine's actions into weights.
    fn portfolio_manifest(&self) -> Option<&PortfolioManifest> {
        None
    }

    /// The bare arithmetic, on one or more rows that [`Self::infer_into`] has checked.
    fn forward(
        &mut self,
        observations: &[f32],
        actions: &mut [f32],
        values: &mut [f32],
    ) -> Result<()>;

    fn load(path: impl AsRef<Path>) -> Result<Self>
    where
        Self: Sized,
    {
        let path = path.as_ref();
        Self::from_bytes(&read_file(path, MAX_MODEL_BYTES)?)
            .map_err(|failure| failure.at(path.display()))
    }

    fn infer(&mut self, observation: &[f32]) -> Result<Decision> {
        let Signature { action_size, has_value, .. } = self.signature();
        let (mut action, mut value) = (vec![0.0; action_size], [0.0]);
        self.infer_into(observation, &mut action, &mut value)?;
        Ok(Decision { action, value: has_value.then_some(value[0]) })
    }

    /// Decides on observations that lie one after another.
    fn infer_batch(&mut self, observations: &[f32]) -> Result<Decisions> {
        let Signature { observation_size, action_size, has_value, .. } = self.signature();
        let rows = observations.len().div_ceil(observation_size);
        let (mut actions, mut values) = (vec![0.0; rows * action_size], vec![0.0; rows]);
        self.infer_into(observations, &mut actions, &mut values)?;
        Ok(Decisions { actions, values: has_value.then_some(values) })
    }

    /// As [`Self::infer_batch`], into the caller's buffers: one observation for each of `values`.
    fn infer_into(
        &mut self,
        observations: &[f32],
        actions: &mut [f32],
        values: &mut [f32],
    ) -> Result<()> {
        let Signature { observation_size, action_size, has_value, .. } = self.signature();
        let rows = values.len();
        ensure!(
            observations.len() == rows * observation_size,
            InvalidData,
            "The policy takes {observation_size} numbers for each observation, and got {}{}. Build observations as in training.",
            observations.len(),
            if rows == 1 { "" } else { " in all" }
        );
        ensure!(
            actions.len() == rows * action_size,
            InvalidOption,
            "The buffer for actions holds {} numbers. Give it {}.",
            actions.len(),
            rows * action_size
        );
        if let Some(at) = first_not_finite(observations) {
            let (row, column, found) =
                (at / observation_size, at % observation_size, observations[at]);
            return Err(error!(
                InvalidData,
                "Observation {row} has {found} at index {column}. Give finite numbers that fit in 32 bits."
            ));
        }
        if rows == 0 {
            return Ok(());
        }
        self.forward(observations, actions, values)?;
        let bad_action = first_not_finite(actions).map(|at| at / action_size);
        let bad_value = if has_value { first_not_finite(values) } else { None };
        match bad_action.or(bad_value) {
            Some(row) => Err(error!(
                InvalidData,
                "The policy's answer to observation {row} is not finite. Scale observations as in training."
            )),
            None => Ok(()),
        }
    }
}

impl Signature {
    pub(crate) fn of(model: &AnyModel) -> Self {
        match model {
            AnyModel::Network(model) => {
                let space = model.policy.action_space();
                Self {
                    observation_size: model.policy.observation_size(),
                    action_size: space.size(),
                    discrete: matches!(space, ActionSpace::Discrete { .. }),
                    has_value: true,
                }
            }
            AnyModel::Portfolio(model) => Self {
                observation_size: model.manifest().observation_size,
                action_size: model.forecasters().len(),
                discrete: false,
                has_value: false,
            },
        }
    }
}
