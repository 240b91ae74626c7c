//! Models and the learner.

pub mod ppo;
pub mod throughput;

use std::sync::Arc;

use axon_backtest::Strategy;
use axon_model::agent::ModelStrategy;
use axon_model::{Model, Workspace};
use axon_nn::Simd;
use napi::Result;
use napi::bindgen_prelude::{Buffer, Float32Array, Float32ArraySlice};
use napi_derive::napi;

use crate::support::IntoJs;

#[napi(catch_unwind)]
pub fn simd_path() -> Result<&'static str> {
    Simd::current().map(Simd::name).js()
}

#[napi(object)]
pub struct NativeTensor {
    pub name: String,
    pub shape: Vec<u32>,
    pub data: Float32Array,
}

#[napi]
pub struct NativeModel {
    pub(crate) inner: Arc<Model>,
    workspace: Workspace,
}

impl From<Arc<Model>> for NativeModel {
    fn from(inner: Arc<Model>) -> Self {
        Self { inner, workspace: Workspace::default() }
    }
}

impl From<Model> for NativeModel {
    fn from(model: Model) -> Self {
        Arc::new(model).into()
    }
}

impl NativeModel {
    pub fn network(&self) -> Result<&Arc<Model>> {
        Ok(&self.inner)
    }

    pub fn strategy(&self) -> Result<Box<dyn Strategy + Send>> {
        Ok(Box::new(ModelStrategy::new(self.inner.clone()).js()?))
    }
}

#[napi]
impl NativeModel {
    #[napi(catch_unwind)]
    pub fn manifest(&self) -> String {
        self.inner.manifest.to_json()
    }

    #[napi(catch_unwind)]
    pub fn weights_sha256(&self) -> String {
        self.inner.policy.weights_sha256()
    }

    #[napi(catch_unwind)]
    pub fn to_bytes(&self) -> Result<Buffer> {
        Ok(self.inner.to_bytes().js()?.into())
    }

    #[napi(catch_unwind)]
    pub fn tensors(&self) -> Vec<NativeTensor> {
        let convert = |(name, tensor): (String, axon_model::Tensor)| NativeTensor {
            name,
            shape: tensor.shape.iter().map(|&size| size as u32).collect(),
            data: tensor.data.into(),
        };
        self.inner.policy.tensors().into_iter().map(convert).collect()
    }

    /// Writes the action into `action`, and returns the value.
    #[napi(catch_unwind)]
    pub fn predict(&mut self, observation: &[f32], mut action: Float32ArraySlice) -> Result<f64> {
        // SAFETY: the facade passes an array of its own, which nothing else reads during the call.
        let action = unsafe { action.as_mut() };
        self.inner.policy.predict(observation, &mut self.workspace, action).map(f64::from).js()
    }
}
