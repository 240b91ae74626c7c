//! Portfolios in the event engine.

use std::sync::Arc;

use axon_backtest::{Context, Slice, Strategy};
use axon_core::{Result, ensure};
use axon_data::Universe;

use super::allocator::Allocator;
use super::manifest::DEFAULT_BAND;
use super::rebalance::Rebalancer;
use super::replay::{check_columns, replay};
use super::section::Section;
use super::sizing::Sizer;
use super::stream::SectionStream;
use super::{Panel, PanelSpec, PortfolioModel, SizingOptions};

/// A [`PortfolioModel`] in the event engine. Its state follows from the bars alone, so a warm-up
/// on the same history rebuilds it after a restart.
pub struct PortfolioStrategy {
    model: Arc<PortfolioModel>,
    stream: SectionStream,
    /// Until the stream takes over.
    known: Option<KnownBars>,
    outputs: Vec<f32>,
    allocator: Allocator,
    rebalancer: Rebalancer,
}

/// A universe whose times before `next` are the strategy's past.
struct KnownBars {
    universe: Arc<Universe>,
    panel: Option<Arc<Panel>>,
    next: usize,
    is_warm: bool,
}

impl KnownBars {
    /// The panel, if the slice is the universe's next time and nothing else.
    fn panel_for(&self, slice: &Slice, context: &Context) -> Option<&Panel> {
        let is_next = slice.universe().is_some_and(|own| Arc::ptr_eq(own, &self.universe))
            && slice.index() == Some(self.next)
            && context.markets() == self.universe.count();
        self.panel
            .as_deref()
            .filter(|panel| is_next && panel.bars_at(self.next) == slice.bars().len())
    }
}

impl PortfolioStrategy {
    pub fn new(model: Arc<PortfolioModel>) -> Result<Self> {
        let spec = &model.manifest().portfolio;
        Ok(Self {
            stream: SectionStream::new(&spec.features)?,
            known: None,
            outputs: Vec::new(),
            allocator: Allocator::new(spec)?,
            rebalancer: Rebalancer::new(spec.band),
            model,
        })
    }

    /// Trades as it would after a warm-up on the times before `start`, and needs none. It catches
    /// up at its first bars, on the thread that runs it. With the universe's `panel`, it computes
    /// no feature for as long as the bars are the universe's.
    ///
    /// The engine's markets must be the universe's instruments, in their order.
    ///
    /// # Errors
    ///
    /// If an instrument lacks a column that a feature reads, or the panel is another's.
    pub fn starting_at(
        model: Arc<PortfolioModel>,
        universe: Arc<Universe>,
        start: usize,
        panel: Option<Arc<Panel>>,
    ) -> Result<Self> {
        let mut strategy = Self::new(model)?;
        check_columns(&universe, &strategy.stream)?;
        let features = &strategy.model.manifest().portfolio.features;
        panel.iter().try_for_each(|panel| panel.check_is_of(&universe, features))?;
        ensure!(
            start <= universe.len(),
            InvalidOption,
            "The start, {start}, is after the universe's last time."
        );
        strategy.allocator.sizer.arrange((0..universe.count()).collect());
        strategy.known = Some(KnownBars { universe, panel, next: start, is_warm: false });
        Ok(strategy)
    }

    /// Catches up with the known past, and leaves the panel at the first slice that it does not hold.
    fn prepare(&mut self, slice: &Slice, context: &Context) -> Result<()> {
        let Self { model, stream, known, outputs, allocator, .. } = self;
        let Some(past) = known else { return Ok(()) };
        let is_behind = !std::mem::replace(&mut past.is_warm, true);
        match past.panel_for(slice, context) {
            Some(panel) if is_behind => {
                let outputs = |rows: &[f32], outputs: &mut [f32]| model.outputs(rows, outputs);
                let visit =
                    |_, section: &Section, outputs: &[f32]| allocator.follow(section, outputs);
                panel.forecast(past.next, model.forecasters().len(), outputs, visit)
            }
            Some(_) => Ok(()),
            None => {
                let visit = |section: Section| {
                    if is_behind { forecast(model, allocator, &section, outputs) } else { Ok(()) }
                };
                replay(&past.universe, past.next, stream, false, |_, _, _| (), visit)?;
                *known = None;
                Ok(())
            }
        }
    }
}

fn forecast(
    model: &PortfolioModel,
    allocator: &mut Allocator,
    section: &Section,
    outputs: &mut Vec<f32>,
) -> Result<()> {
    outputs.resize(section.rows.len() * model.forecasters().len(), 0.0);
    model.outputs(section.features, outputs)?;
    allocator.follow(section, outputs)
}

impl Strategy for PortfolioStrategy {
    fn columns(&self) -> Vec<String> {
        self.stream.columns().to_vec()
    }

    fn warm_up_span(&self) -> usize {
        if self.known.is_some() { 0 } else { usize::MAX }
    }

    fn on_bars(&mut self, slice: &Slice, context: &mut Context) -> Result<()> {
        self.prepare(slice, context)?;
        let section = match &mut self.known {
            Some(KnownBars { panel: Some(panel), next, .. }) => {
                *next += 1;
                panel.section(*next - 1)
            }
            _ => read(&mut self.stream, &mut self.allocator.sizer, slice, context)?,
        };
        forecast(&self.model, &mut self.allocator, &section, &mut self.outputs)?;
        if !context.warming_up() {
            self.allocator.sizer.size();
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
        self.sizer.follow(&section);
        if forecasts.is_some() && !context.warming_up() {
            self.sizer.size();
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
