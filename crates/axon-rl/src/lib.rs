//! Trading environments and the PPO learner.

pub mod agent;
pub mod archive;
pub mod env;
mod manifest;
mod model;
mod policy;
pub mod ppo;
mod tensors;

pub use axon_nn::Activation;
pub use manifest::{FORMAT_VERSION, Manifest, NetArch};
pub use model::{MAX_MODEL_BYTES, Model};
pub use policy::{Policy, Workspace};
pub use tensors::{Tensor, Tensors, read_safetensors, write_safetensors};
