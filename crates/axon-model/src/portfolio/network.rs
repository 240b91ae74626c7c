//! A network that forecasts. `axon-rl` trains it.

use axon_core::{Result, ensure};
use axon_nn::{Activation, Activations, Dense, Mlp, Simd, Tape};

use super::linear::{none_left, take};
use crate::{Tensor, Tensors};

/// Forecasts its one output, within [-1, 1].
#[derive(Clone, Debug)]
pub struct Network(Mlp);

impl Network {
    /// # Errors
    ///
    /// Unless the layers fit each other, and the last has one output.
    pub fn new(layers: &[Dense], activation: Activation) -> Result<Self> {
        let mlp = Mlp::new(layers, activation, Simd::current()?)?;
        let outputs = mlp.output_size();
        ensure!(outputs == 1, InvalidModel, "The network has {outputs} outputs, and needs one.");
        Ok(Self(mlp))
    }

    pub fn mlp(&self) -> &Mlp {
        &self.0
    }

    /// The output for each row, before it is bounded.
    pub fn predict(&self, rows: &[f32], predictions: &mut [f32]) {
        let mut activations = Activations::default();
        let blocks = rows.chunks(Tape::BLOCK_ROWS * self.0.input_size());
        for (block, predictions) in blocks.zip(predictions.chunks_mut(Tape::BLOCK_ROWS)) {
            let outputs = self.0.forward(block, &mut activations).chunks(self.0.output_stride());
            predictions.iter_mut().zip(outputs).for_each(|(prediction, row)| *prediction = row[0]);
        }
    }

    pub fn forecast(&self, rows: &[f32], forecasts: &mut [f32]) {
        self.predict(rows, forecasts);
        forecasts.iter_mut().for_each(|forecast| *forecast = forecast.clamp(-1.0, 1.0));
    }

    pub(super) fn tensors(&self) -> Tensors {
        let mut tensors = Tensors::new();
        for (index, Dense { inputs, weight, bias }) in self.0.to_dense().into_iter().enumerate() {
            let weight = Tensor { shape: vec![bias.len(), inputs], data: weight };
            tensors.insert(format!("layers.{index}.weight"), weight);
            tensors.insert(format!("layers.{index}.bias"), Tensor::vector(bias));
        }
        tensors
    }

    pub(super) fn from_tensors(
        mut tensors: Tensors,
        width: usize,
        activation: Activation,
    ) -> Result<Self> {
        let (mut layers, mut inputs) = (Vec::new(), width);
        while let Some(bias) = tensors.get(&format!("layers.{}.bias", layers.len())) {
            let (name, outputs) = (format!("layers.{}", layers.len()), bias.data.len());
            let weight = take(&mut tensors, &format!("{name}.weight"), &[outputs, inputs])?;
            let bias = take(&mut tensors, &format!("{name}.bias"), &[outputs])?;
            layers.push(Dense { inputs, weight, bias });
            inputs = outputs;
        }
        none_left(&tensors)?;
        Self::new(&layers, activation)
    }
}
