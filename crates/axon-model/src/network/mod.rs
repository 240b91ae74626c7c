//! An actor and a critic, with the manifest and the file that hold them.

mod manifest;
mod model;
mod policy;

pub use manifest::{FORMAT_VERSION, Manifest, NetArch};
pub use model::{MAX_MODEL_BYTES, Model, TrainingState};
pub use policy::{Policy, Workspace, first_largest};
