//! The weights and metadata of a safetensors file.

use axon_core::Result;
use axon_model::archive::damaged;
use axon_model::read_safetensors;
use safetensors::SafeTensors;

use super::export::{Export, Seal};

const LENGTH_BYTES: usize = 8;

/// The file begins with the length of its JSON header.
pub fn recognises(bytes: &[u8]) -> bool {
    matches!(bytes, [_, _, _, _, 0, 0, 0, 0, b'{', ..])
}

pub fn read(bytes: &[u8]) -> Result<Option<Export>> {
    let (header_bytes, header) = SafeTensors::read_metadata(bytes).map_err(damaged)?;
    let Some(seal) = Seal::find(header.metadata().clone().unwrap_or_default())? else {
        return Ok(None);
    };
    let manifest = seal.verify([&bytes[LENGTH_BYTES + header_bytes..]])?;
    Ok(Some(Export { manifest, tensors: read_safetensors(bytes)? }))
}
