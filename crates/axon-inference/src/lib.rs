//! Runs a trained policy: one [`InferenceEngine`] trait, with a back end for each runtime.
//!
//! | Back end | Runs |
//! |---|---|
//! | [`NativeEngine`], `CandleEngine` | all that [`load_model`] reads |
//! | `OrtEngine` | ONNX, ours or anybody's |
//! | `axon_torch::TorchEngine` | TorchScript, ours or anybody's |
//!
//! The features `candle` and `ort`, both on by default, add their back ends.

mod backends;
mod engine;
mod formats;
#[cfg(test)]
mod tests;

pub use axon_core::{Code, Error, Result};
pub use axon_model::{MAX_MODEL_BYTES, Manifest, Model};
#[cfg(feature = "candle")]
pub use backends::candle::CandleEngine;
pub use backends::native::NativeEngine;
#[cfg(feature = "ort")]
pub use backends::ort::OrtEngine;
pub use backends::runtime;
pub use engine::{Decision, Decisions, InferenceEngine, Signature};
pub use formats::{Format, embedded_manifest, load_model, read_file, read_model};
