//! Recognises a model file by its content, and reads it.

mod export;
mod onnx;
mod pickle;
mod safetensors;
mod sb3;
mod torch_tensors;
mod torchscript;

use std::fmt::{self, Display};
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use axon_core::{Error, Result, ensure, error};
use axon_model::archive::{Archive, too_large};
use axon_model::{AnyModel, MAX_MODEL_BYTES, Manifest, Model};

use crate::AnyManifest;
use export::Export;

/// The kinds of file that hold a policy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// AXON's `model.zip`.
    Axon,
    StableBaselines3,
    Onnx,
    TorchScript,
    Safetensors,
}

impl Format {
    pub fn detect(bytes: &[u8]) -> Result<Self> {
        if bytes.starts_with(b"PK\x03\x04") {
            Self::detect_zip(&Archive::open(bytes, 0)?)
        } else if safetensors::recognises(bytes) {
            Ok(Self::Safetensors)
        } else if onnx::recognises(bytes) {
            Ok(Self::Onnx)
        } else if bytes.starts_with(b"version https://git-lfs") {
            Err(error!(
                InvalidModel,
                "This is a Git LFS pointer, not the model itself. Run: git lfs pull"
            ))
        } else {
            Err(not_a_model(if bytes.is_empty() {
                "The file is empty"
            } else {
                "This is not a model"
            }))
        }
    }

    fn detect_zip(archive: &Archive) -> Result<Self> {
        if archive.has("manifest.json") {
            Ok(Self::Axon)
        } else if sb3::recognises(archive) {
            Ok(Self::StableBaselines3)
        } else if torchscript::recognises(archive) {
            Ok(Self::TorchScript)
        } else if torch_tensors::folder(archive).is_some() {
            Err(error!(
                InvalidModel,
                "This is a checkpoint from torch.save, which does not say how its weights act. Save the policy with torch.jit.save, or export it to ONNX."
            ))
        } else {
            Err(not_a_model("This zip holds no model"))
        }
    }
}

impl Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Axon => "model.zip",
            Self::StableBaselines3 => "Stable-Baselines3",
            Self::Onnx => "ONNX",
            Self::TorchScript => "TorchScript",
            Self::Safetensors => "safetensors",
        })
    }
}

/// Reads a policy from `model.zip`, any of AXON's exports, or a Stable-Baselines3 PPO zip. For a
/// portfolio model, see [`load_any_model`].
pub fn load_model(path: impl AsRef<Path>) -> Result<Model> {
    let path = path.as_ref();
    read_model(&read_file(path, MAX_MODEL_BYTES)?, MAX_MODEL_BYTES)
        .map_err(|failure| failure.at(path.display()))
}

/// As [`load_model`], from memory and with a limit of the caller's.
pub fn read_model(bytes: &[u8], max_bytes: u64) -> Result<Model> {
    match read_any_model(bytes, max_bytes)? {
        AnyModel::Network(model) => Ok(Arc::unwrap_or_clone(model)),
        AnyModel::Portfolio(_) => Err(not_a_policy("load_any_model or read_any_model")),
    }
}

/// As [`load_model`], for a model of any kind.
pub fn load_any_model(path: impl AsRef<Path>) -> Result<AnyModel> {
    let path = path.as_ref();
    read_any_model(&read_file(path, MAX_MODEL_BYTES)?, MAX_MODEL_BYTES)
        .map_err(|failure| failure.at(path.display()))
}

/// As [`read_model`], for a model of any kind.
pub fn read_any_model(bytes: &[u8], max_bytes: u64) -> Result<AnyModel> {
    if bytes.len() as u64 > max_bytes {
        return Err(too_large(max_bytes));
    }
    let format = Format::detect(bytes)?;
    match format {
        Format::Axon => AnyModel::from_bytes(bytes, max_bytes),
        Format::StableBaselines3 => sb3::read(bytes, max_bytes).map(AnyModel::from),
        _ => {
            let export = read_export(bytes, format, max_bytes)?.ok_or_else(|| foreign(format))?;
            AnyModel::from_tensors(&export.manifest, export.tensors)
        }
    }
}

/// Checks that a file for an outside runtime is whole and of the `wanted` format, and gives its
/// manifest if AXON exported it.
pub fn embedded_manifest(bytes: &[u8], wanted: Format) -> Result<Option<Manifest>> {
    match any_embedded_manifest(bytes, wanted)? {
        Some(AnyManifest::Network(manifest)) => Ok(Some(*manifest)),
        Some(AnyManifest::Portfolio(_)) => Err(not_a_policy("any_embedded_manifest")),
        None => Ok(None),
    }
}

/// As [`embedded_manifest`], for a model of any kind.
pub fn any_embedded_manifest(bytes: &[u8], wanted: Format) -> Result<Option<AnyManifest>> {
    let format = Format::detect(bytes)?;
    ensure!(
        format == wanted,
        InvalidModel,
        "This back end runs {wanted} files, and this is a {format} file. Export it as {wanted}, or choose another back end."
    );
    let export = read_export(bytes, format, MAX_MODEL_BYTES.max(bytes.len() as u64))?;
    export.map(|export| AnyManifest::from_json(&export.manifest)).transpose()
}

/// A file's bytes, unless there are more than `max_bytes`.
pub fn read_file(path: &Path, max_bytes: u64) -> Result<Vec<u8>> {
    let failed = |cause| Error::io(path, &cause);
    let file = File::open(path).map_err(failed)?;
    let mut bytes = Vec::new();
    // A pipe reports no size, so the limit applies to the reading as well.
    let mut size = file.metadata().ok().filter(|file| file.is_file()).map_or(0, |file| file.len());
    if size <= max_bytes {
        size =
            file.take(max_bytes.saturating_add(1)).read_to_end(&mut bytes).map_err(failed)? as u64;
    }
    if size > max_bytes { Err(too_large(max_bytes).at(path.display())) } else { Ok(bytes) }
}

fn read_export(bytes: &[u8], format: Format, max_bytes: u64) -> Result<Option<Export>> {
    match format {
        Format::Onnx => onnx::read(bytes),
        Format::TorchScript => torchscript::read(bytes, max_bytes),
        Format::Safetensors => safetensors::read(bytes),
        Format::Axon | Format::StableBaselines3 => Ok(None),
    }
}

fn not_a_model(cause: &str) -> Error {
    error!(
        InvalidModel,
        "{cause}. Give a model.zip, an ONNX, TorchScript or safetensors export, or a Stable-Baselines3 zip."
    )
}

fn not_a_policy(remedy: &str) -> Error {
    error!(InvalidModel, "This is a portfolio model, which has no actor or critic. Use {remedy}.")
}

fn foreign(format: Format) -> Error {
    let remedy = match format {
        Format::Onnx => "run it with the ort back end",
        Format::TorchScript => "run it with the tch back end",
        _ => "give the model that its weights came from",
    };
    error!(
        InvalidModel,
        "This {format} file holds no AXON manifest. If AXON exported it, it is cut short; otherwise {remedy}."
    )
}
