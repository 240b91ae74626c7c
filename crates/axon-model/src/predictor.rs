use axon_core::Result;

use crate::Kind;

/// Turns rows of features into forecasts. A row's forecast depends on that row alone, so rows may
/// come in any order and in batches of any size.
///
/// ```
/// use axon_model::Predictor;
///
/// fn forecast_one(predictor: &dyn Predictor, row: &[f32]) -> axon_core::Result<f32> {
///     let mut forecast = [0.0];
///     predictor.forecast(row, &mut forecast)?;
///     Ok(forecast[0])
/// }
/// ```
pub trait Predictor: Send + Sync {
    fn kind(&self) -> Kind;

    /// How many numbers make up one row.
    fn width(&self) -> usize;

    /// Writes one forecast for each row: above zero to be long, and below to be short.
    ///
    /// # Errors
    ///
    /// If `rows` does not hold [`Self::width`] finite numbers for each forecast.
    fn forecast(&self, rows: &[f32], forecasts: &mut [f32]) -> Result<()>;
}
