//! A trained policy, and the `model.zip` that stores it.

use axon_core::{Result, error};

use crate::archive::{Archive, MANIFEST, WEIGHTS, damaged, pack};
use crate::{
    Kind, Manifest, Policy, Predictor, Tensors, TradingSpec, Workspace, read_safetensors,
    write_safetensors,
};

/// The default limit on a model's size, packed or unpacked.
pub const MAX_MODEL_BYTES: u64 = 1 << 30;

const LEARNER: &str = "training/learner.json";
const OPTIMIZER: &str = "training/optimizer.safetensors";
const ENVIRONMENTS: &str = "training/environments.bin";

/// A policy with all that is needed to deploy it and, if AXON trained it, to train it further.
///
/// ```
/// # use axon_model::{ActionSpace, Activation, NetArch, Policy};
/// # let (actions, layers) = (ActionSpace::Discrete { n: 3 }, NetArch { pi: vec![8], vf: vec![8] });
/// # let policy = Policy::new(4, actions, &layers, Activation::Tanh, &mut axon_core::Rng::stream(1, 0))?;
/// use axon_model::{MAX_MODEL_BYTES, Manifest, Model};
///
/// let model = Model::new(Manifest::describing(&policy), policy)?;
/// let loaded = Model::from_bytes(&model.to_bytes()?, MAX_MODEL_BYTES)?;
/// assert_eq!(loaded.policy.weights_sha256(), model.policy.weights_sha256());
/// # Ok::<(), axon_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Model {
    pub manifest: Manifest,
    pub policy: Policy,
    training: Option<TrainingState>,
}

/// Where training stood. Only the learner looks inside.
#[derive(Clone, Debug)]
pub struct TrainingState {
    /// The counters, as JSON.
    pub learner: Vec<u8>,
    /// The latest weights, which the kept ones may predate, and the optimiser's moments.
    pub optimizer: Tensors,
    /// Empty where the environments cannot save themselves.
    pub environments: Vec<u8>,
}

impl Model {
    /// A model with no optimiser state. The manifest must describe the policy.
    pub fn new(manifest: Manifest, policy: Policy) -> Result<Self> {
        manifest.check(&policy)?;
        Ok(Self { manifest, policy, training: None })
    }

    pub fn from_tensors(manifest: Manifest, tensors: Tensors) -> Result<Self> {
        let policy =
            Policy::from_tensors(tensors, manifest.action_space.clone(), manifest.activation)?;
        Self::new(manifest, policy)
    }

    /// A model whose training can go on. The learner answers for the manifest.
    pub fn resumable(manifest: Manifest, policy: Policy, training: TrainingState) -> Self {
        Self { manifest, policy, training: Some(training) }
    }

    pub fn training(&self) -> Option<&TrainingState> {
        self.training.as_ref()
    }

    pub fn training_mut(&mut self) -> Option<&mut TrainingState> {
        self.training.as_mut()
    }

    pub(crate) fn trading(&self) -> Result<&TradingSpec> {
        self.manifest.trading.as_ref().ok_or_else(|| {
            error!(
                InvalidModel,
                "This model does not say how bars become its observations, so it cannot trade. \
                 Give one that was trained on a TradingEnv."
            )
        })
    }

    /// Reads a `model.zip` that unpacks to at most `max_bytes`.
    pub fn from_bytes(bytes: &[u8], max_bytes: u64) -> Result<Self> {
        let mut archive = Archive::open(bytes, max_bytes)?;
        let manifest = String::from_utf8(archive.read(MANIFEST)?).map_err(damaged)?;
        let manifest = Manifest::from_json(&manifest)?;
        let mut model = Self::from_tensors(manifest, read_safetensors(&archive.read(WEIGHTS)?)?)?;
        if archive.has(LEARNER) {
            model.training = Some(TrainingState {
                learner: archive.read(LEARNER)?,
                optimizer: read_safetensors(&archive.read(OPTIMIZER)?)?,
                environments: archive.read(ENVIRONMENTS)?,
            });
        }
        Ok(model)
    }

    /// The same bytes for the same model.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut entries = vec![
            (MANIFEST, self.manifest.to_json().into_bytes()),
            (WEIGHTS, write_safetensors(&self.policy.tensors())?),
        ];
        if let Some(training) = &self.training {
            entries.push((LEARNER, training.learner.clone()));
            entries.push((OPTIMIZER, write_safetensors(&training.optimizer)?));
            entries.push((ENVIRONMENTS, training.environments.clone()));
        }
        pack(entries)
    }
}

/// The forecast is the weight of the likeliest action, before any band.
impl Predictor for Model {
    fn kind(&self) -> Kind {
        self.manifest.kind()
    }

    fn width(&self) -> usize {
        self.policy.observation_size()
    }

    fn forecast(&self, rows: &[f32], forecasts: &mut [f32]) -> Result<()> {
        let positions = &self.trading()?.positions;
        let mut values = vec![0.0; forecasts.len()];
        self.policy.predict_batch(rows, &mut Workspace::default(), forecasts, &mut values)?;
        for action in forecasts {
            *action = positions.target(*action, f64::INFINITY)? as f32;
        }
        Ok(())
    }
}
