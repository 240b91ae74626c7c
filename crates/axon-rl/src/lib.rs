//! Trading environments and the PPO learner.

pub mod env;
pub mod ppo;

// These lived here in version 0.1, and keep their paths.
pub use axon_model::{
    Activation, FORMAT_VERSION, MAX_MODEL_BYTES, Manifest, Model, NetArch, Policy, Tensor, Tensors,
    Workspace, agent, archive, read_safetensors, write_safetensors,
};
