//! The weights and metadata of an ONNX file. Decoding skips the fields not declared here.

use axon_core::Result;
use axon_model::Tensor;
use axon_model::archive::damaged;
use prost::Message;

use super::export::{Export, Seal};

#[derive(Message)]
struct ModelProto {
    #[prost(bytes = "vec", tag = "7")]
    graph: Vec<u8>,
    #[prost(message, repeated, tag = "14")]
    metadata_props: Vec<Entry>,
}

#[derive(Message)]
struct Entry {
    #[prost(string, tag = "1")]
    key: String,
    #[prost(string, tag = "2")]
    value: String,
}

#[derive(Message)]
struct GraphProto {
    #[prost(message, repeated, tag = "5")]
    initializer: Vec<TensorProto>,
}

#[derive(Message)]
struct TensorProto {
    #[prost(uint64, repeated, tag = "1")]
    dims: Vec<u64>,
    #[prost(string, tag = "8")]
    name: String,
    #[prost(bytes = "vec", tag = "9")]
    raw_data: Vec<u8>,
}

/// Writers put a model's first field, the version of the format, first.
pub fn recognises(bytes: &[u8]) -> bool {
    matches!(bytes, [0x08, 1..=0x7f, ..])
}

pub fn read(bytes: &[u8]) -> Result<Option<Export>> {
    let model = ModelProto::decode(bytes).map_err(damaged)?;
    let entries = model.metadata_props.into_iter().map(|entry| (entry.key, entry.value));
    let Some(seal) = Seal::find(entries)? else { return Ok(None) };
    let manifest = seal.verify([&model.graph[..]])?;
    let graph = GraphProto::decode(&model.graph[..]).map_err(damaged)?;
    let tensors = graph.initializer.into_iter().map(|tensor| {
        let shape = tensor.dims.iter().map(|&size| size as usize).collect();
        (tensor.name, Tensor::from_le_bytes(shape, &tensor.raw_data))
    });
    Ok(Some(Export { manifest, tensors: tensors.collect() }))
}
