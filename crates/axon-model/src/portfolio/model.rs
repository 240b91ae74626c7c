//! A portfolio model, and the `model.zip` that stores it.

use std::ops::Range;

use axon_core::{Result, ensure, error};
use axon_data::Universe;
use axon_data::zone::to_milliseconds;
use serde_json::Value;

use super::forecaster::check_rows;
use super::linear::none_left;
use super::{
    Forecaster, Member, PORTFOLIO_FORMAT_VERSION, PanelSpec, PortfolioManifest, PortfolioOptions,
    PortfolioSpec,
};
use crate::archive::{MANIFEST, WEIGHTS, pack};
use crate::{Kind, Predictor, Tensors, write_safetensors};

/// A predictor with its features and its sizing. It serves any instrument, seen in training or not.
///
/// ```
/// use axon_data::{Universe, synthetic};
/// use axon_model::portfolio::{Panel, PortfolioModel, PortfolioOptions, weights};
///
/// let universe = Universe::single(synthetic::generate(&Default::default())?.bars.into())?;
/// let model = PortfolioModel::rule("trend", r#"{"horizon": 126}"#, &PortfolioOptions::default())?;
/// let panel = Panel::build(&universe, &model.manifest().portfolio.features)?;
/// let targets = weights(model.manifest(), &universe, &panel, |rows, out| model.outputs(rows, out))?;
/// assert!(targets.weights[universe.len() - 1].abs() <= 1.0);
/// # Ok::<(), axon_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PortfolioModel {
    manifest: PortfolioManifest,
    /// One for each of the manifest's members.
    forecasters: Vec<Forecaster>,
}

/// What a model records of the bars that it has learnt from. Their hash takes longer than a linear
/// fit, so fits on one range can share this.
#[derive(Clone, Debug)]
pub struct Provenance {
    symbols: Vec<String>,
    /// These two are in milliseconds.
    interval: Option<f64>,
    until: Option<i64>,
    hash: String,
}

impl Provenance {
    pub fn of(universe: &Universe, times: Range<usize>) -> Self {
        let seen = universe.slice(times);
        Self {
            symbols: seen.symbols().to_vec(),
            interval: seen.interval().map(to_milliseconds),
            until: seen.time().last().map(|time| to_milliseconds(*time).ceil() as i64),
            hash: seen.hash(),
        }
    }
}

impl PortfolioModel {
    /// `params` is kept for the record.
    ///
    /// # Errors
    ///
    /// If an option is out of range, or the forecaster is not of the features' width.
    pub fn new(
        options: &PortfolioOptions,
        features: PanelSpec,
        forecaster: Forecaster,
        params: Value,
    ) -> Result<Self> {
        options.check()?;
        let (kind, width) = (forecaster.kind(), features.width());
        ensure!(
            forecaster.width() == width,
            InvalidOption,
            "The predictor reads {} features, but there are {width}.",
            forecaster.width()
        );
        let PortfolioOptions { sizing, smoothing, band, cash, costs, instrument, .. } = *options;
        let activation = match &forecaster {
            Forecaster::Network(network) => Some(network.mlp().activation()),
            _ => None,
        };
        let member = Member { kind, columns: (0..width).collect(), smoothing, activation, params };
        let manifest = PortfolioManifest {
            format_version: PORTFOLIO_FORMAT_VERSION,
            kind,
            observation_size: width,
            portfolio: PortfolioSpec {
                features,
                members: vec![member],
                sizing,
                band,
                cash,
                costs,
                instrument,
                interval: None,
                symbols: Vec::new(),
            },
            data_hash: None,
            trained_until: None,
        };
        manifest.check().map(|()| Self { manifest, forecasters: vec![forecaster] })
    }

    /// Records the symbols and the interval of the market that the model is for.
    ///
    /// # Errors
    ///
    /// If the model could hold nothing there.
    pub fn made_for(mut self, universe: &Universe) -> Result<Self> {
        let sizing = self.manifest.portfolio.sizing;
        PortfolioOptions { sizing, ..PortfolioOptions::default() }.check_on(universe)?;
        ensure!(
            self.manifest.kind != Kind::Momentum || universe.count() > 1,
            InvalidOption,
            "The rule momentum ranks instruments against each other, and there is only one. Give \
             a universe, or use trend."
        );
        self.manifest.portfolio.interval = universe.interval().map(to_milliseconds);
        self.manifest.portfolio.symbols = universe.symbols().to_vec();
        Ok(self)
    }

    /// Records the range of the clock that the model has learnt from.
    #[must_use]
    pub fn trained_on(self, universe: &Universe, times: Range<usize>) -> Self {
        self.with_provenance(&Provenance::of(universe, times))
    }

    #[must_use]
    pub fn with_provenance(mut self, bars: &Provenance) -> Self {
        let manifest = &mut self.manifest;
        (manifest.portfolio.interval, manifest.trained_until) = (bars.interval, bars.until);
        manifest.portfolio.symbols.clone_from(&bars.symbols);
        manifest.data_hash = Some(bars.hash.clone());
        self
    }

    /// Forecasts the mean of the members' smoothed forecasts, within the mean of their bands.
    ///
    /// # Errors
    ///
    /// If there is no model, or they differ in their sizing.
    pub fn average(models: &[&Self]) -> Result<Self> {
        let first = models.first();
        let first = first.ok_or_else(|| error!(InvalidOption, "An average needs a model."))?;
        let (mut manifest, mut forecasters) = (first.manifest.clone(), Vec::new());
        let spec = &mut manifest.portfolio;
        (spec.features, spec.members, spec.band) = (PanelSpec::default(), Vec::new(), 0.0);
        for model in models {
            let own = &model.manifest.portfolio;
            ensure!(
                own.sizing == spec.sizing,
                InvalidOption,
                "The models of an average differ in their sizing. Give all the same."
            );
            for member in &own.members {
                let features = member.columns.iter().map(|at| &own.features.features()[*at]);
                let columns = features.map(|feature| spec.features.include(feature)).collect();
                spec.members.push(Member { columns, ..member.clone() });
            }
            spec.band += own.band;
            forecasters.extend_from_slice(&model.forecasters);
            if model.manifest.trained_until > manifest.trained_until {
                manifest.trained_until = model.manifest.trained_until;
                manifest.data_hash.clone_from(&model.manifest.data_hash);
            }
        }
        spec.band /= models.len() as f64;
        manifest.observation_size = spec.features.width();
        if forecasters.len() > 1 {
            manifest.kind = Kind::Average;
        }
        Ok(Self { manifest, forecasters })
    }

    /// # Errors
    ///
    /// Unless the tensors are exactly those that the manifest calls for.
    pub fn from_tensors(manifest: PortfolioManifest, mut tensors: Tensors) -> Result<Self> {
        manifest.check()?;
        let mut forecasters = Vec::new();
        for (index, member) in manifest.portfolio.members.iter().enumerate() {
            let prefix = prefix(manifest.kind, index);
            let own = tensors.extract_if(.., |name, _| name.starts_with(&prefix));
            let own = own.map(|(name, tensor)| (name[prefix.len()..].to_owned(), tensor));
            forecasters.push(Forecaster::from_tensors(member, own.collect())?);
        }
        none_left(&tensors).map(|()| Self { manifest, forecasters })
    }

    pub fn manifest(&self) -> &PortfolioManifest {
        &self.manifest
    }

    pub fn forecasters(&self) -> &[Forecaster] {
        &self.forecasters
    }

    pub fn tensors(&self) -> Tensors {
        let named = |(index, forecaster): (usize, &Forecaster)| {
            let prefix = prefix(self.manifest.kind, index);
            let tensors = forecaster.tensors().into_iter();
            tensors.map(move |(name, tensor)| (format!("{prefix}{name}"), tensor))
        };
        self.forecasters.iter().enumerate().flat_map(named).collect()
    }

    /// The same bytes for the same model. [`AnyModel`](crate::AnyModel) reads them.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let weights = write_safetensors(&self.tensors())?;
        pack(vec![(MANIFEST, self.manifest.to_json().into_bytes()), (WEIGHTS, weights)])
    }

    /// Writes each member's forecast for the first row, then for the second, and so on.
    ///
    /// # Errors
    ///
    /// Unless `rows` holds finite features for as many rows as `outputs` has room for.
    pub fn outputs(&self, rows: &[f32], outputs: &mut [f32]) -> Result<()> {
        let (members, width) = (&self.manifest.portfolio.members, self.width());
        if members.len() == 1 && members[0].columns.iter().copied().eq(0..width) {
            return self.forecasters[0].forecast(rows, outputs);
        }
        let (mut own, mut forecasts) = (Vec::new(), vec![0.0; outputs.len() / members.len()]);
        check_rows(rows, width, forecasts.len())?;
        for (index, (member, forecaster)) in members.iter().zip(&self.forecasters).enumerate() {
            own.clear();
            for row in rows.chunks_exact(width) {
                own.extend(member.columns.iter().map(|column| row[*column]));
            }
            forecaster.forecast(&own, &mut forecasts)?;
            for (outputs, forecast) in outputs.chunks_exact_mut(members.len()).zip(&forecasts) {
                outputs[index] = *forecast;
            }
        }
        Ok(())
    }
}

/// The forecast is the mean of the members', before any smoothing.
impl Predictor for PortfolioModel {
    fn kind(&self) -> Kind {
        self.manifest.kind
    }

    fn width(&self) -> usize {
        self.manifest.observation_size
    }

    fn forecast(&self, rows: &[f32], forecasts: &mut [f32]) -> Result<()> {
        let members = self.forecasters.len();
        let mut outputs = vec![0.0; forecasts.len() * members];
        self.outputs(rows, &mut outputs)?;
        for (forecast, outputs) in forecasts.iter_mut().zip(outputs.chunks_exact(members)) {
            *forecast = outputs.iter().sum::<f32>() / members as f32;
        }
        Ok(())
    }
}

/// What the names of a member's tensors begin with.
fn prefix(kind: Kind, member: usize) -> String {
    if kind == Kind::Average { format!("members.{member}.") } else { String::new() }
}
