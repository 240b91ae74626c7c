//! Models and the learner.

pub mod ppo;
pub mod throughput;

use std::sync::Arc;

use axon_backtest::Strategy;
use axon_core::error;
use axon_model::portfolio::PortfolioModel;
use axon_model::{AnyModel, Model, Predictor, Workspace};
use axon_nn::Simd;
use napi::Result;
use napi::bindgen_prelude::{Buffer, Float32Array, Float32ArraySlice};
use napi_derive::napi;

use crate::support::{IntoJs, js_error};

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
    pub(crate) inner: AnyModel,
    workspace: Workspace,
}

impl<T: Into<AnyModel>> From<T> for NativeModel {
    fn from(model: T) -> Self {
        Self { inner: model.into(), workspace: Workspace::default() }
    }
}

impl NativeModel {
    pub fn network(&self) -> Result<&Arc<Model>> {
        match &self.inner {
            AnyModel::Network(model) => Ok(model),
            AnyModel::Portfolio(_) => Err(js_error(error!(
                InvalidModel,
                "This is a portfolio model, which gives forecasts and not actions. Use it with \
                 backtest or predictWeights."
            ))),
        }
    }

    pub fn portfolio(&self) -> Result<&Arc<PortfolioModel>> {
        match &self.inner {
            AnyModel::Portfolio(model) => Ok(model),
            AnyModel::Network(_) => Err(js_error(error!(
                InvalidModel,
                "This model chooses its own weight in one instrument, and is no portfolio model. \
                 Use it with backtest or predictBars."
            ))),
        }
    }

    pub fn strategy(&self) -> Result<Box<dyn Strategy + Send>> {
        self.inner.strategy().js()
    }
}

#[napi]
impl NativeModel {
    #[napi(catch_unwind)]
    pub fn manifest(&self) -> String {
        self.inner.manifest_json()
    }

    #[napi(catch_unwind)]
    pub fn weights_sha256(&self) -> String {
        self.inner.weights_sha256()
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
        self.inner.tensors().into_iter().map(convert).collect()
    }

    /// Writes the action into `action`, and returns the value. A portfolio model writes its
    /// forecast, and has no value.
    #[napi(catch_unwind)]
    pub fn predict(&mut self, observation: &[f32], mut action: Float32ArraySlice) -> Result<f64> {
        // SAFETY: the facade passes an array of its own, which nothing else reads during the call.
        let action = unsafe { action.as_mut() };
        match &self.inner {
            AnyModel::Network(model) => {
                model.policy.predict(observation, &mut self.workspace, action).map(f64::from).js()
            }
            AnyModel::Portfolio(model) => {
                model.forecast(observation, action).map(|()| f64::NAN).js()
            }
        }
    }
}
