use axon_core::{Error, Result, error};
use axon_model::ActionSpace;
use axon_model::{MAX_MODEL_BYTES, Manifest, Model};
use axon_nn::{Activation, Dense, Mlp};
use candle_core::{DType, Device, Tensor};

use super::runtime::{MAX_ROWS, Outputs, run_in_batches};
use crate::{InferenceEngine, Signature, read_model};

/// Runs a model's weights in Candle.
pub struct CandleEngine {
    actor: Perceptron,
    critic: Perceptron,
    /// The lowest and highest of a continuous action.
    bounds: Option<(Tensor, Tensor)>,
    signature: Signature,
    manifest: Manifest,
}

impl CandleEngine {
    pub fn new(model: &Model) -> Result<Self> {
        let vector = |numbers: &[f32]| Tensor::new(numbers, &Device::Cpu).map_err(fault);
        Ok(Self {
            actor: Perceptron::new(model.policy.actor()).map_err(fault)?,
            critic: Perceptron::new(model.policy.critic()).map_err(fault)?,
            bounds: match model.policy.action_space() {
                ActionSpace::Discrete { .. } => None,
                ActionSpace::Box { low, high } => Some((vector(low)?, vector(high)?)),
            },
            signature: Signature::of(model),
            manifest: model.manifest.clone(),
        })
    }

    fn run(&self, observations: &[f32]) -> candle_core::Result<Outputs> {
        let shape = ((), self.signature.observation_size);
        let input = Tensor::from_slice(observations, shape, &Device::Cpu)?;
        let outputs = self.actor.forward(&input)?;
        let actions = match &self.bounds {
            None => outputs.argmax(1)?.to_dtype(DType::F32)?,
            Some((low, high)) => outputs.broadcast_maximum(low)?.broadcast_minimum(high)?,
        };
        Ok(Outputs {
            actions: actions.flatten_all()?.to_vec1()?,
            discrete: self.signature.discrete,
            values: Some(self.critic.forward(&input)?.flatten_all()?.to_vec1()?),
        })
    }
}

impl InferenceEngine for CandleEngine {
    fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::new(&read_model(bytes, MAX_MODEL_BYTES)?)
    }

    fn signature(&self) -> Signature {
        self.signature
    }

    fn manifest(&self) -> Option<&Manifest> {
        Some(&self.manifest)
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

struct Perceptron {
    /// Weights as `[inputs, outputs]`, and biases.
    layers: Vec<(Tensor, Tensor)>,
    activation: Activation,
}

impl Perceptron {
    fn new(network: &Mlp) -> candle_core::Result<Self> {
        let layer = |Dense { inputs, weight, bias }| {
            let weight = Tensor::from_vec(weight, (bias.len(), inputs), &Device::Cpu)?;
            Ok((weight.t()?.contiguous()?, Tensor::new(bias, &Device::Cpu)?))
        };
        let layers =
            network.to_dense().into_iter().map(layer).collect::<candle_core::Result<_>>()?;
        Ok(Self { layers, activation: network.activation() })
    }

    fn forward(&self, input: &Tensor) -> candle_core::Result<Tensor> {
        let mut output = input.clone();
        for (index, (weight, bias)) in self.layers.iter().enumerate() {
            let input = match self.activation {
                _ if index == 0 => output,
                Activation::Tanh => output.tanh()?,
                Activation::Relu => output.relu()?,
            };
            output = input.matmul(weight)?.broadcast_add(bias)?;
        }
        Ok(output)
    }
}

/// A model's shapes are checked when it is read, so Candle has no reason to refuse one.
fn fault(cause: candle_core::Error) -> Error {
    error!(Internal, "Candle failed: {cause}. Please report it.")
}
