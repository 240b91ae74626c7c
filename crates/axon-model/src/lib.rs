//! Trained models: what they are, how they are stored, and how they act on raw bars. Nothing here
//! knows how they were trained.

mod action_space;
pub mod agent;
mod any;
pub mod archive;
mod header;
mod network;
pub mod portfolio;
mod positions;
mod predictor;
mod spec;
mod tensors;

pub use action_space::ActionSpace;
pub use any::AnyModel;
pub use axon_nn::Activation;
pub use header::{Header, Kind};
pub use network::{
    FORMAT_VERSION, MAX_MODEL_BYTES, Manifest, Model, NetArch, Policy, TrainingState, Workspace,
    first_largest,
};
pub use positions::{Direction, Positions, WeightRange};
pub use predictor::Predictor;
pub use spec::TradingSpec;
pub use tensors::{Tensor, Tensors, read_safetensors, write_safetensors};
