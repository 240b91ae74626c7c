use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use axon_core::{Error, Result, ensure, error};
use axon_model::Manifest;
use axon_model::portfolio::PortfolioManifest;
use ort::environment::Environment;
use ort::logging::LogLevel;
use ort::session::Session;
use ort::value::{DynValue, TensorElementType, TensorRef};

use super::runtime::{MAX_ROWS, Outputs, probe, run_in_batches};
use crate::{AnyManifest, Format, InferenceEngine, Signature, any_embedded_manifest};

/// ONNX Runtime allows one environment in a process. It is never released, since another user of
/// the library, such as onnxruntime-node, may outlive us.
static ENVIRONMENT: Mutex<Option<Environment>> = Mutex::new(None);

/// Runs an ONNX file, ours or anybody's, in ONNX Runtime.
pub struct OrtEngine {
    graph: Graph,
    signature: Signature,
    manifest: Option<AnyManifest>,
}

impl OrtEngine {
    /// Chooses the ONNX Runtime library for the process. Without this call it is the one that
    /// `ORT_DYLIB_PATH` names, or else the system's.
    pub fn use_library(path: &Path) -> Result<()> {
        environment(Some(path)).map(drop)
    }
}

impl InferenceEngine for OrtEngine {
    fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let manifest = any_embedded_manifest(bytes, Format::Onnx)?;
        let mut graph = Graph::new(bytes)?;
        let size = graph.observation_size();
        let signature = graph.run(&probe(size)?)?.signature(size)?;
        Ok(Self { graph, signature, manifest })
    }

    fn signature(&self) -> Signature {
        self.signature
    }

    fn manifest(&self) -> Option<&Manifest> {
        self.manifest.as_ref()?.network()
    }

    fn portfolio_manifest(&self) -> Option<&PortfolioManifest> {
        self.manifest.as_ref()?.portfolio()
    }

    fn forward(
        &mut self,
        observations: &[f32],
        actions: &mut [f32],
        values: &mut [f32],
    ) -> Result<()> {
        let max_rows = if self.graph.takes_batches() { MAX_ROWS } else { 1 };
        run_in_batches(self.signature, max_rows, observations, actions, values, |batch| {
            self.graph.run(batch)
        })
    }
}

struct Graph {
    session: Session,
    /// The input's dimensions. Only the first may be dynamic, which ONNX Runtime writes as -1.
    shape: Vec<i64>,
    action: usize,
    value: Option<usize>,
}

impl Graph {
    fn new(bytes: &[u8]) -> Result<Self> {
        // A policy is too small to gain from threads, and failures come back as errors anyway.
        let session = Session::builder(&environment(None)?)
            .map_err(refused)?
            .with_intra_threads(1)
            .map_err(refused)?
            .with_log_level(LogLevel::Fatal)
            .map_err(refused)?
            .commit_from_memory(bytes)
            .map_err(refused)?;

        let [input] = session.inputs() else {
            let count = session.inputs().len();
            return Err(error!(
                InvalidModel,
                "The graph has {count} inputs. Export it with the observation as its only one."
            ));
        };
        let shape = input.dtype().tensor_shape().map(|shape| shape.to_vec()).unwrap_or_default();
        let fits = match shape[..] {
            [] => false,
            [size] => size > 0,
            [rows, ref row @ ..] => matches!(rows, -1 | 1) && row.iter().all(|&size| size > 0),
        };
        ensure!(
            fits && input.dtype().tensor_type() == Some(TensorElementType::Float32),
            InvalidModel,
            "The graph's input `{}` is {}. Export it as float32 [batch, size], with a fixed size and a batch that is dynamic or 1.",
            input.name(),
            input.dtype()
        );

        let outputs = session.outputs();
        ensure!(!outputs.is_empty(), InvalidModel, "The graph has no output. Export it again.");
        let named =
            |names: [&str; 2]| outputs.iter().position(|output| names.contains(&output.name()));
        let value = named(["value", "values"]);
        let (action, value) = match named(["action", "actions"]) {
            Some(action) => (action, value),
            None if value == Some(0) && outputs.len() > 1 => (1, value),
            None => (0, value.or((outputs.len() > 1).then_some(1))),
        };
        Ok(Self { session, shape, action, value })
    }

    fn takes_batches(&self) -> bool {
        self.shape[0] < 0
    }

    fn observation_size(&self) -> usize {
        self.shape
            .iter()
            .fold(1, |size, &length| size.saturating_mul(length.unsigned_abs() as usize))
    }

    fn run(&mut self, observations: &[f32]) -> Result<Outputs> {
        let mut shape = self.shape.clone();
        if self.takes_batches() {
            shape[0] = (observations.len() / self.observation_size()) as i64;
        }
        let input = TensorRef::from_array_view((shape, observations)).map_err(refused)?;
        let outputs = self.session.run(ort::inputs![input]).map_err(refused)?;
        let (actions, discrete) = numbers(&outputs[self.action])?;
        let values = self.value.map(|index| numbers(&outputs[index])).transpose()?;
        Ok(Outputs { actions, discrete, values: values.map(|(values, _)| values) })
    }
}

/// An output's numbers, and whether they were integers.
fn numbers(output: &DynValue) -> Result<(Vec<f32>, bool)> {
    macro_rules! read {
        ($number:ty) => {
            output
                .try_extract_tensor::<$number>()
                .map_err(refused)?
                .1
                .iter()
                .map(|&number| number as f32)
                .collect()
        };
    }
    Ok(match output.dtype().tensor_type() {
        Some(TensorElementType::Int64) => (read!(i64), true),
        Some(TensorElementType::Int32) => (read!(i32), true),
        Some(TensorElementType::Float64) => (read!(f64), false),
        _ => (output.try_extract_tensor::<f32>().map_err(refused)?.1.to_vec(), false),
    })
}

fn refused(cause: impl Display) -> Error {
    let cause = cause.to_string();
    error!(
        InvalidModel,
        "ONNX Runtime cannot run the policy: {}. Export it again.",
        cause.trim_end_matches(['.', '\n', ' '])
    )
}

fn environment(library: Option<&Path>) -> Result<Environment> {
    let mut slot = ENVIRONMENT.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(environment) = &*slot {
        return Ok(environment.clone());
    }
    let missing = |cause: &dyn Display| {
        error!(
            MissingDependency,
            "The ort back end needs ONNX Runtime 1.23 or later ({cause}). Run: npm install onnxruntime-node, or set ORT_DYLIB_PATH to the library."
        )
    };
    let library = library.map_or_else(default_library, Path::to_path_buf);
    let builder = ort::init_from(library).map_err(|cause| missing(&cause))?;
    let environment =
        builder.with_name("axon").with_telemetry(false).build().map_err(|cause| missing(&cause))?;
    Ok(slot.insert(environment).clone())
}

fn default_library() -> PathBuf {
    use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
    let chosen = std::env::var_os("ORT_DYLIB_PATH").filter(|path| !path.is_empty());
    chosen.map_or_else(|| format!("{DLL_PREFIX}onnxruntime{DLL_SUFFIX}").into(), PathBuf::from)
}
