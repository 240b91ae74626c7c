//! A trained policy, and the `model.zip` that stores it.

use std::io::{Cursor, Write};

use axon_core::{Result, error};
use zip::result::ZipError;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, System, ZipWriter};

use crate::archive::{Archive, damaged};
use crate::{Manifest, Policy, Tensors, read_safetensors, write_safetensors};

/// The default limit on a model's size, packed or unpacked.
pub const MAX_MODEL_BYTES: u64 = 1 << 30;

const MANIFEST: &str = "manifest.json";
const WEIGHTS: &str = "weights.safetensors";
const LEARNER: &str = "training/learner.json";
const OPTIMIZER: &str = "training/optimizer.safetensors";
const ENVIRONMENTS: &str = "training/environments.bin";

/// A policy with all that is needed to deploy it and, if AXON trained it, to train it further.
#[derive(Clone, Debug)]
pub struct Model {
    pub manifest: Manifest,
    pub policy: Policy,
    pub(crate) training: Option<TrainingState>,
}

/// Where training stood. Only the learner looks inside.
#[derive(Clone, Debug)]
pub(crate) struct TrainingState {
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

    /// The same bytes for the same model: entries are undated, and stored as they are.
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
        let options = SimpleFileOptions::DEFAULT
            .compression_method(CompressionMethod::Stored)
            .system(System::Unix);
        let pack = || -> Result<_, ZipError> {
            let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
            for (name, content) in entries {
                zip.start_file(name, options)?;
                zip.write_all(&content)?;
            }
            Ok(zip.finish()?.into_inner())
        };
        pack().map_err(|cause| error!(LimitExceeded, "The model cannot be packed: {cause}."))
    }
}
