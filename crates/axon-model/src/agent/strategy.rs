use std::sync::Arc;

use axon_backtest::{Context, Strategy};
use axon_core::Result;
use axon_data::Bar;
use axon_data::features::FeatureStream;

use super::{AccountView, TradingPolicy};
use crate::Model;

/// A model in the event engine. It holds what it has until its features are warm. It knows one
/// instrument: [`AnyModel::strategy`](crate::AnyModel::strategy) gives each of several a copy.
///
/// ```no_run
/// use axon_model::agent::ModelStrategy;
/// use axon_model::{MAX_MODEL_BYTES, Model};
///
/// let model = Model::from_bytes(&std::fs::read("model.zip")?, MAX_MODEL_BYTES)?;
/// let strategy: Box<dyn axon_backtest::Strategy> = Box::new(ModelStrategy::new(model.into())?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct ModelStrategy {
    policy: TradingPolicy,
    features: FeatureStream,
    observation: Vec<f32>,
}

impl ModelStrategy {
    pub fn new(model: Arc<Model>) -> Result<Self> {
        let policy = TradingPolicy::new(model)?;
        let features = policy.spec().observation.stream()?;
        let observation = vec![0.0; policy.spec().observation_size()];
        Ok(Self { policy, features, observation })
    }
}

impl Strategy for ModelStrategy {
    fn columns(&self) -> Vec<String> {
        self.features.columns().to_vec()
    }

    fn on_bar(&mut self, bar: &Bar, extra: &[f64], context: &mut Context) -> Result<()> {
        self.features.push_with(bar, context.action(), |slot| extra[slot]);
        let Some(window) = self.features.window().filter(|_| !context.warming_up()) else {
            return Ok(());
        };
        let (share, target) = (context.share(), context.target());
        let (nav, peak) = (context.account().nav().to_f64() * share, context.peak_nav() * share);
        let account = AccountView { position: context.position(), target, nav, peak };
        account.observe(window, self.features.account_features(), &mut self.observation);
        let (action, _) = self.policy.decide(&self.observation)?;
        context.set_target(self.policy.spec().positions.target(action, target)?);
        Ok(())
    }
}
