//! Portfolios in the event engine.

use std::sync::Arc;

use axon_backtest::{Context, Slice, Strategy};
use axon_core::Result;

use super::allocator::Allocator;
use super::manifest::DEFAULT_BAND;
use super::rebalance::Rebalancer;
use super::section::{Section, SectionStream};
use super::sizing::Sizer;
use super::{PanelSpec, PortfolioModel, SizingOptions};

/// A [`PortfolioModel`] in the event engine. Its state follows from the bars alone, so a warm-up
/// on the same history rebuilds it after a restart.
pub struct PortfolioStrategy {
    model: Arc<PortfolioModel>,
    stream: SectionStream,
    outputs: Vec<f32>,
    allocator: Allocator,
    rebalancer: Rebalancer,
}

impl PortfolioStrategy {
    pub fn new(model: Arc<PortfolioModel>) -> Result<Self> {
        let spec = &model.manifest().portfolio;
        Ok(Self {
            stream: SectionStream::new(&spec.features)?,
            outputs: Vec::new(),
            allocator: Allocator::new(spec)?,
            rebalancer: Rebalancer::new(spec.band),
            model,
        })
    }
}

impl Strategy for PortfolioStrategy {
    fn columns(&self) -> Vec<String> {
        self.stream.columns().to_vec()
    }

    fn on_bars(&mut self, slice: &Slice, context: &mut Context) -> Result<()> {
        let section = read(&mut self.stream, &mut self.allocator.sizer, slice, context)?;
        self.outputs.resize(section.rows.len() * self.model.forecasters().len(), 0.0);
        self.model.outputs(section.features, &mut self.outputs)?;
        self.allocator.allocate(&section, &self.outputs)?;
        if !context.warming_up() {
            self.rebalancer.rebalance(&self.allocator.sizer, &section, context);
        }
        Ok(())
    }
}

/// Sizes and trades forecasts that come from elsewhere, as a model's own would be.
pub struct ForecastTrader {
    stream: SectionStream,
    sizer: Sizer,
    rebalancer: Rebalancer,
}

impl ForecastTrader {
    pub fn new(sizing: SizingOptions) -> Result<Self> {
        Ok(Self {
            stream: SectionStream::new(&PanelSpec::default())?,
            sizer: Sizer::new(sizing)?,
            rebalancer: Rebalancer::new(DEFAULT_BAND),
        })
    }

    /// Call it for every time, the warm-up included. `forecasts` are by market, and count as at
    /// most 1 either way; NaN leaves a market's forecast as it was. With `None`, nothing trades.
    pub fn on_forecasts(
        &mut self,
        slice: &Slice,
        forecasts: Option<&[f64]>,
        context: &mut Context,
    ) -> Result<()> {
        let section = read(&mut self.stream, &mut self.sizer, slice, context)?;
        for (holding, forecast) in self.sizer.holdings.iter_mut().zip(forecasts.unwrap_or(&[])) {
            if !forecast.is_nan() {
                holding.forecast = forecast.clamp(-1.0, 1.0);
            }
        }
        self.sizer.size(&section);
        if forecasts.is_some() && !context.warming_up() {
            self.rebalancer.rebalance(&self.sizer, &section, context);
        }
        Ok(())
    }
}

/// The slice's section, in which instruments go by their markets.
fn read<'a>(
    stream: &'a mut SectionStream,
    sizer: &mut Sizer,
    slice: &Slice,
    context: &Context,
) -> Result<Section<'a>> {
    if sizer.order.len() != context.markets() {
        let mut order: Vec<usize> = (0..context.markets()).collect();
        order.sort_by_key(|&market| context.symbol_of(market));
        sizer.arrange(order);
    }
    stream.begin();
    for (place, entry) in slice.bars().iter().enumerate() {
        let (bar, symbol) = ((&entry.bar, entry.action), || context.symbol_of(entry.market));
        let pushed = stream.push(entry.market, bar, entry.is_member, slice.extra(place));
        pushed.map_err(|fault| fault.at(symbol().unwrap_or("The series")))?;
    }
    Ok(stream.finish(slice.time()))
}
