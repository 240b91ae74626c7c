//! Networks in Candle.

use axon_model::{ActionSpace, Policy};
use axon_nn::{Activation, Dense, Mlp};
use candle_core::{DType, Device, Result, Tensor};

use crate::runtime::Outputs;

pub struct ActorCritic {
    actor: Perceptron,
    critic: Perceptron,
    /// The lowest and highest of a continuous action.
    bounds: Option<(Tensor, Tensor)>,
}

impl ActorCritic {
    pub fn new(policy: &Policy) -> Result<Self> {
        let vector = |numbers: &[f32]| Tensor::new(numbers, &Device::Cpu);
        Ok(Self {
            actor: Perceptron::new(policy.actor())?,
            critic: Perceptron::new(policy.critic())?,
            bounds: match policy.action_space() {
                ActionSpace::Discrete { .. } => None,
                ActionSpace::Box { low, high } => Some((vector(low)?, vector(high)?)),
            },
        })
    }

    pub fn run(&self, input: &Tensor) -> Result<Outputs> {
        let outputs = self.actor.forward(input)?;
        let actions = match &self.bounds {
            None => outputs.argmax(1)?.to_dtype(DType::F32)?,
            Some((low, high)) => outputs.broadcast_maximum(low)?.broadcast_minimum(high)?,
        };
        Ok(Outputs {
            actions: actions.flatten_all()?.to_vec1()?,
            discrete: self.bounds.is_none(),
            values: Some(self.critic.forward(input)?.flatten_all()?.to_vec1()?),
        })
    }
}

pub struct Perceptron {
    /// Weights as `[inputs, outputs]`, and biases.
    layers: Vec<(Tensor, Tensor)>,
    activation: Activation,
}

impl Perceptron {
    pub fn new(network: &Mlp) -> Result<Self> {
        let layer = |Dense { inputs, weight, bias }| {
            let weight = Tensor::from_vec(weight, (bias.len(), inputs), &Device::Cpu)?;
            Ok((weight.t()?.contiguous()?, Tensor::new(bias, &Device::Cpu)?))
        };
        let layers = network.to_dense().into_iter().map(layer).collect::<Result<_>>()?;
        Ok(Self { layers, activation: network.activation() })
    }

    pub fn forward(&self, input: &Tensor) -> Result<Tensor> {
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
