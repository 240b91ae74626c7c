//! Named tensors, and the safetensors format that stores them.

use std::collections::BTreeMap;

use axon_core::{Result, ensure, error};
use safetensors::tensor::TensorView;
use safetensors::{Dtype, SafeTensors};

use crate::archive::damaged;

/// Floats in row-major order.
#[derive(Clone, Debug, PartialEq)]
pub struct Tensor {
    pub shape: Vec<usize>,
    pub data: Vec<f32>,
}

/// Sorted by name, so that equal tensors make equal files.
pub type Tensors = BTreeMap<String, Tensor>;

impl Tensor {
    pub fn vector(data: Vec<f32>) -> Self {
        Self { shape: vec![data.len()], data }
    }

    pub fn from_le_bytes(shape: Vec<usize>, bytes: &[u8]) -> Self {
        Self { shape, data: bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect() }
    }

    pub fn to_le_bytes(&self) -> Vec<u8> {
        self.data.iter().flat_map(|value| value.to_le_bytes()).collect()
    }
}

pub fn write_safetensors(tensors: &Tensors) -> Result<Vec<u8>> {
    let failed = |cause| error!(InvalidModel, "The tensors cannot be stored: {cause}.");
    let bytes: Vec<_> = tensors.values().map(Tensor::to_le_bytes).collect();
    let views = tensors.iter().zip(&bytes).map(|((name, tensor), bytes)| {
        Ok((name, TensorView::new(Dtype::F32, tensor.shape.clone(), bytes).map_err(failed)?))
    });
    safetensors::serialize(views.collect::<Result<Vec<_>>>()?, None).map_err(failed)
}

pub fn read_safetensors(bytes: &[u8]) -> Result<Tensors> {
    let file = SafeTensors::deserialize(bytes).map_err(damaged)?;
    let read = |(name, view): (&str, TensorView)| {
        let dtype = view.dtype();
        ensure!(dtype == Dtype::F32, InvalidModel, "Tensor {name} is {dtype}. Store it as F32.");
        Ok((name.to_owned(), Tensor::from_le_bytes(view.shape().to_vec(), view.data())))
    };
    file.iter().map(read).collect()
}
