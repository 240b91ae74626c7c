//! Runs a trained model: one [`InferenceEngine`] trait, with a back end for each runtime.
//!
//! | Back end | Runs |
//! |---|---|
//! | [`NativeEngine`], `CandleEngine` | all that [`load_any_model`] reads |
//! | `OrtEngine` | ONNX, ours or anybody's |
//! | `axon_torch::TorchEngine` | TorchScript, ours or anybody's |
//!
//! For a portfolio model, an observation is one instrument's row of features, the action is each
//! member's forecast, and there is no value.
//!
//! The features `candle` and `ort`, both on by default, add their back ends.

mod backends;
mod engine;
mod formats;
mod manifest;
#[cfg(test)]
mod tests;

pub use axon_core::{Code, Error, Result};
pub use axon_model::portfolio::PortfolioManifest;
pub use axon_model::{AnyModel, MAX_MODEL_BYTES, Manifest, Model};
#[cfg(feature = "candle")]
pub use backends::candle::CandleEngine;
pub use backends::native::NativeEngine;
#[cfg(feature = "ort")]
pub use backends::ort::OrtEngine;
pub use backends::runtime;
pub use engine::{Decision, Decisions, InferenceEngine, Signature};
pub use formats::{
    Format, any_embedded_manifest, embedded_manifest, load_any_model, load_model, read_any_model,
    read_file, read_model,
};
pub use manifest::AnyManifest;
