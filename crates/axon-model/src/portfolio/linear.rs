//! A linear predictor. `axon-learn` fits it.

use axon_core::{Result, ensure};

use crate::{Tensor, Tensors};

/// Predicts `bias + weight · row`, and forecasts `gain` times that, within [-1, 1].
#[derive(Clone, Debug, PartialEq)]
pub struct Linear {
    weight: Vec<f32>,
    bias: f32,
    gain: f32,
}

impl Linear {
    pub fn new(weight: Vec<f32>, bias: f32) -> Self {
        Self { weight, bias, gain: 1.0 }
    }

    #[must_use]
    pub fn with_gain(self, gain: f32) -> Self {
        Self { gain, ..self }
    }

    pub fn width(&self) -> usize {
        self.weight.len()
    }

    /// The expected label of each row, before the gain.
    pub fn predict(&self, rows: &[f32], predictions: &mut [f32]) {
        for (row, prediction) in rows.chunks_exact(self.width()).zip(predictions) {
            *prediction = row.iter().zip(&self.weight).fold(self.bias, |sum, (x, w)| sum + x * w);
        }
    }

    pub fn forecast(&self, rows: &[f32], forecasts: &mut [f32]) {
        self.predict(rows, forecasts);
        amplify(forecasts, self.gain);
    }

    pub fn tensors(&self) -> Tensors {
        let vectors =
            [("weight", self.weight.clone()), ("bias", vec![self.bias]), ("gain", vec![self.gain])];
        vectors.map(|(name, data)| (name.to_owned(), Tensor::vector(data))).into()
    }

    /// # Errors
    ///
    /// Unless the tensors are exactly those of a predictor of `width` features.
    pub fn from_tensors(mut tensors: Tensors, width: usize) -> Result<Self> {
        let linear = Self {
            weight: take(&mut tensors, "weight", &[width])?,
            bias: take(&mut tensors, "bias", &[1])?[0],
            gain: take(&mut tensors, "gain", &[1])?[0],
        };
        none_left(&tensors).map(|()| linear)
    }
}

/// Turns predictions into forecasts.
pub(super) fn amplify(predictions: &mut [f32], gain: f32) {
    for prediction in predictions {
        *prediction = (*prediction * gain).clamp(-1.0, 1.0);
    }
}

/// Removes a tensor, which must have this shape and be finite.
pub(super) fn take(tensors: &mut Tensors, name: &str, shape: &[usize]) -> Result<Vec<f32>> {
    let tensor = tensors.remove(name).filter(|tensor| tensor.shape == shape);
    let data = tensor.map(|tensor| tensor.data).unwrap_or_default();
    let size = shape.iter().try_fold(1usize, |size, &length| size.checked_mul(length));
    ensure!(
        !data.is_empty() && size == Some(data.len()) && data.iter().all(|x| x.is_finite()),
        InvalidModel,
        "The model needs a tensor `{name}` of finite numbers, of shape {shape:?}. Save or export it again."
    );
    Ok(data)
}

pub(super) fn none_left(tensors: &Tensors) -> Result<()> {
    let stray = tensors.keys().next();
    ensure!(
        stray.is_none(),
        InvalidModel,
        "The model has no use for its tensor `{}`. Save or export it again.",
        stray.map_or("", String::as_str)
    );
    Ok(())
}
