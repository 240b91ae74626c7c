//! An actor and a critic, named as Stable-Baselines3's `MlpPolicy` names them.

use axon_core::{Result, Rng, ensure, error, sha256_hex};
use axon_nn::{Activation, Activations, Dense, Mlp, Simd, Tape, first_not_finite};

use crate::{ActionSpace, NetArch, Tensor, Tensors};

/// The prefixes of one network's tensors.
struct Names {
    hidden: &'static str,
    head: &'static str,
}

const ACTOR: Names = Names { hidden: "mlp_extractor.policy_net", head: "action_net" };
const CRITIC: Names = Names { hidden: "mlp_extractor.value_net", head: "value_net" };
const LOG_STD: &str = "log_std";

/// The networks of a discrete (softmax) or continuous (Gaussian) policy.
///
/// ```
/// use axon_core::Rng;
/// use axon_model::{ActionSpace, Activation, NetArch, Policy, Workspace};
///
/// let (actions, layers) = (ActionSpace::Discrete { n: 3 }, NetArch { pi: vec![8], vf: vec![8] });
/// let policy = Policy::new(2, actions, &layers, Activation::Tanh, &mut Rng::stream(1, 0))?;
/// let mut action = [0.0];
/// policy.predict(&[0.5, -1.0], &mut Workspace::default(), &mut action)?;
/// assert!([0.0, 1.0, 2.0].contains(&action[0]));
/// # Ok::<(), axon_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Policy {
    actor: Mlp,
    critic: Mlp,
    log_std: Vec<f32>,
    action_space: ActionSpace,
}

/// Room for a policy's intermediate values, so that predicting allocates nothing.
pub type Workspace = Activations;

impl Policy {
    /// An untrained policy, which takes every action about equally often.
    pub fn new(
        observation_size: usize,
        action_space: ActionSpace,
        net_arch: &NetArch,
        activation: Activation,
        rng: &mut Rng,
    ) -> Result<Self> {
        let mut network = |hidden: &[usize], outputs, head_gain| {
            let (mut layers, mut inputs) = (Vec::new(), observation_size);
            for &width in hidden {
                layers.push(Dense::orthogonal(inputs, width, std::f64::consts::SQRT_2, rng));
                inputs = width;
            }
            layers.push(Dense::orthogonal(inputs, outputs, head_gain, rng));
            Mlp::new(&layers, activation, Simd::current()?)
        };
        let (outputs, deviations) = head_sizes(&action_space);
        Ok(Self {
            actor: network(&net_arch.pi, outputs, 0.01)?,
            critic: network(&net_arch.vf, 1, 1.0)?,
            log_std: vec![0.0; deviations],
            action_space,
        })
    }

    /// Takes the layer sizes from the tensors. Only `log_std` may be missing: acting needs none.
    pub fn from_tensors(
        mut tensors: Tensors,
        action_space: ActionSpace,
        activation: Activation,
    ) -> Result<Self> {
        action_space.check().map_err(|cause| error!(InvalidModel, "{cause}"))?;
        for (name, tensor) in &tensors {
            ensure!(
                tensor.data.iter().all(|value| value.is_finite()),
                InvalidModel,
                "Tensor {name} holds NaN or infinity. Train or export the model again."
            );
        }
        let actor = ACTOR.take_network(&mut tensors, activation)?;
        let critic = CRITIC.take_network(&mut tensors, activation)?;
        let (outputs, deviations) = head_sizes(&action_space);
        let log_std = tensors.remove(LOG_STD).map_or(vec![0.0; deviations], |tensor| tensor.data);
        if let Some(name) = tensors.keys().next() {
            return Err(error!(
                InvalidModel,
                "Tensor {name} is no part of a plain MLP policy, the only kind that AXON runs."
            ));
        }
        for (what, found, expected) in [
            ("outputs of action_net", actor.output_size(), outputs),
            ("outputs of value_net", critic.output_size(), 1),
            ("inputs of the critic", critic.input_size(), actor.input_size()),
            ("entries of log_std", log_std.len(), deviations),
        ] {
            ensure!(
                found == expected,
                InvalidModel,
                "There are {found} {what}, where the policy needs {expected}."
            );
        }
        Ok(Self { actor, critic, log_std, action_space })
    }

    pub fn tensors(&self) -> Tensors {
        let mut tensors = Tensors::new();
        ACTOR.put_network(&self.actor, &mut tensors);
        CRITIC.put_network(&self.critic, &mut tensors);
        if !self.log_std.is_empty() {
            tensors.insert(LOG_STD.to_owned(), Tensor::vector(self.log_std.clone()));
        }
        tensors
    }

    /// The SHA-256 of all tensors' little-endian floats, in order of name.
    pub fn weights_sha256(&self) -> String {
        sha256_hex(self.tensors().values().map(Tensor::to_le_bytes))
    }

    #[inline]
    pub fn observation_size(&self) -> usize {
        self.actor.input_size()
    }

    #[inline]
    pub fn action_space(&self) -> &ActionSpace {
        &self.action_space
    }

    pub fn net_arch(&self) -> NetArch {
        NetArch { pi: self.actor.hidden_sizes(), vf: self.critic.hidden_sizes() }
    }

    #[inline]
    pub fn actor(&self) -> &Mlp {
        &self.actor
    }

    #[inline]
    pub fn critic(&self) -> &Mlp {
        &self.critic
    }

    /// The logarithm of each continuous action's deviation. Empty for discrete actions.
    #[inline]
    pub fn log_std(&self) -> &[f32] {
        &self.log_std
    }

    /// The actor, the critic and the deviations, for a learner to move. Their shapes must stay.
    #[inline]
    pub fn parts_mut(&mut self) -> (&mut Mlp, &mut Mlp, &mut [f32]) {
        (&mut self.actor, &mut self.critic, &mut self.log_std)
    }

    /// All that is learnt: the actor's parameters, the critic's, and the deviations.
    #[inline]
    pub fn buffers(&self) -> [&[f32]; 3] {
        [self.actor.parameters(), self.critic.parameters(), &self.log_std]
    }

    #[inline]
    pub fn buffers_mut(&mut self) -> [&mut [f32]; 3] {
        [self.actor.parameters_mut(), self.critic.parameters_mut(), &mut self.log_std]
    }

    /// Writes the likeliest action, and returns the critic's value.
    pub fn predict(
        &self,
        observation: &[f32],
        workspace: &mut Workspace,
        action: &mut [f32],
    ) -> Result<f32> {
        let mut value = [0.0];
        self.predict_batch(observation, workspace, action, &mut value)?;
        Ok(value[0])
    }

    /// [`Policy::predict`] for as many observations as there are `values`.
    pub fn predict_batch(
        &self,
        observations: &[f32],
        workspace: &mut Workspace,
        actions: &mut [f32],
        values: &mut [f32],
    ) -> Result<()> {
        let (size, action_size, rows) =
            (self.observation_size(), self.action_space.size(), values.len());
        ensure!(
            observations.len() == rows * size,
            InvalidData,
            "The model takes {size} numbers for each observation, but got {} for {rows}.",
            observations.len()
        );
        ensure!(
            actions.len() == rows * action_size,
            InvalidOption,
            "There is room for {} action values, but {} are needed.",
            actions.len(),
            rows * action_size
        );
        if let Some(at) = first_not_finite(observations) {
            return Err(error!(
                InvalidData,
                "Entry {} of observation {} is {}. Give finite numbers.",
                at % size,
                at / size,
                observations[at]
            ));
        }
        let blocks = observations.chunks(Tape::BLOCK_ROWS * size);
        let results = actions
            .chunks_mut(Tape::BLOCK_ROWS * action_size)
            .zip(values.chunks_mut(Tape::BLOCK_ROWS));
        for (block, (actions, values)) in blocks.zip(results) {
            let outputs = self.actor.forward(block, workspace);
            let overflowed = first_not_finite(outputs).is_some();
            for (row, action) in
                outputs.chunks(self.actor.output_stride()).zip(actions.chunks_mut(action_size))
            {
                self.likeliest_action(row, action);
            }
            self.values(block, workspace, values);
            ensure!(
                !overflowed && first_not_finite(values).is_none(),
                InvalidData,
                "An observation is so large that the network overflows. Normalise it as in training."
            );
        }
        Ok(())
    }

    /// The first of the largest logits, or the mean clipped to its bounds.
    #[inline]
    pub fn likeliest_action(&self, outputs: &[f32], action: &mut [f32]) {
        match &self.action_space {
            ActionSpace::Discrete { n } => action[0] = first_largest(&outputs[..*n]) as f32,
            ActionSpace::Box { .. } => self.clip(outputs, action),
        }
    }

    /// Brings one action within the bounds of the space, if it has any.
    #[inline]
    pub fn clip(&self, raw: &[f32], action: &mut [f32]) {
        match &self.action_space {
            ActionSpace::Discrete { .. } => action[0] = raw[0],
            ActionSpace::Box { low, high } => {
                for (at, action) in action.iter_mut().enumerate() {
                    *action = raw[at].clamp(low[at], high[at]);
                }
            }
        }
    }

    /// The critic's value of each observation.
    pub fn values(&self, observations: &[f32], workspace: &mut Workspace, values: &mut [f32]) {
        let blocks = observations.chunks(Tape::BLOCK_ROWS * self.observation_size());
        for (block, values) in blocks.zip(values.chunks_mut(Tape::BLOCK_ROWS)) {
            let outputs = self.critic.forward(block, workspace);
            for (value, row) in values.iter_mut().zip(outputs.chunks(self.critic.output_stride())) {
                *value = row[0];
            }
        }
    }
}

/// The index of the largest value; of equal ones, the first.
#[inline]
pub fn first_largest(values: &[f32]) -> usize {
    (1..values.len()).fold(0, |best, at| if values[at] > values[best] { at } else { best })
}

/// The number of the actor's outputs, and of deviations.
fn head_sizes(action_space: &ActionSpace) -> (usize, usize) {
    match action_space {
        ActionSpace::Discrete { n } => (*n, 0),
        ActionSpace::Box { low, .. } => (low.len(), low.len()),
    }
}

impl Names {
    /// PyTorch numbers the activations too, so the layers have the even indices.
    fn hidden_layer(&self, index: usize) -> String {
        format!("{}.{}", self.hidden, 2 * index)
    }

    fn put_network(&self, network: &Mlp, tensors: &mut Tensors) {
        let layers = network.to_dense();
        let hidden = (0..layers.len() - 1).map(|index| self.hidden_layer(index));
        for (name, layer) in hidden.chain([self.head.to_owned()]).zip(layers) {
            let shape = vec![layer.bias.len(), layer.inputs];
            tensors.insert(format!("{name}.weight"), Tensor { shape, data: layer.weight });
            tensors.insert(format!("{name}.bias"), Tensor::vector(layer.bias));
        }
    }

    fn take_network(&self, tensors: &mut Tensors, activation: Activation) -> Result<Mlp> {
        let mut layers = Vec::new();
        while tensors.contains_key(&format!("{}.weight", self.hidden_layer(layers.len()))) {
            layers.push(take_layer(tensors, &self.hidden_layer(layers.len()))?);
        }
        layers.push(take_layer(tensors, self.head)?);
        Mlp::new(&layers, activation, Simd::current()?).map_err(|cause| cause.at(self.hidden))
    }
}

fn take_layer(tensors: &mut Tensors, name: &str) -> Result<Dense> {
    let mut take = |part: &str| {
        tensors.remove(&format!("{name}.{part}")).ok_or_else(|| {
            error!(
                InvalidModel,
                "Tensor {name}.{part} is missing. Give a PPO model with an MLP policy."
            )
        })
    };
    let (weight, bias) = (take("weight")?, take("bias")?);
    match weight.shape[..] {
        [outputs, inputs] if bias.shape == [outputs] => {
            Ok(Dense { inputs, weight: weight.data, bias: bias.data })
        }
        _ => Err(error!(
            InvalidModel,
            "Layer {name} has weights of shape {:?} and biases of shape {:?}, which do not fit.",
            weight.shape,
            bias.shape
        )),
    }
}
