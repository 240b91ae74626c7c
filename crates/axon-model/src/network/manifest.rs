//! What a network is, apart from its weights.

use axon_core::{Result, ensure, error};
use axon_nn::Activation;
use serde::{Deserialize, Serialize};

use crate::header::{Header, parse};
use crate::portfolio::PORTFOLIO_FORMAT_VERSION;
use crate::{ActionSpace, Kind, Policy, TradingSpec};

/// The version of a network's manifest, and of the `model.zip` around it.
pub const FORMAT_VERSION: u64 = 1;

/// The widths of the hidden layers, under Stable-Baselines3's names.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NetArch {
    /// The actor's.
    pub pi: Vec<usize>,
    /// The critic's.
    pub vf: Vec<usize>,
}

/// Stored in `model.zip` and in every export. It holds no path and no reading of the clock, so
/// that one seed gives the same bytes anywhere.
///
/// ```
/// # use axon_model::{ActionSpace, Activation, NetArch, Policy};
/// # let (actions, layers) = (ActionSpace::Discrete { n: 3 }, NetArch { pi: vec![8], vf: vec![8] });
/// # let policy = Policy::new(4, actions, &layers, Activation::Tanh, &mut axon_core::Rng::stream(1, 0))?;
/// use axon_model::Manifest;
///
/// let manifest = Manifest::describing(&policy);
/// assert_eq!(Manifest::from_json(&manifest.to_json())?.net_arch.pi, [8]);
/// # Ok::<(), axon_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Manifest {
    pub format_version: u64,
    pub observation_size: usize,
    pub action_space: ActionSpace,
    pub net_arch: NetArch,
    pub activation: Activation,
    /// How to act from raw bars. `None` for a policy that was not trained on a market.
    pub trading: Option<TradingSpec>,
    /// The hash of the bars that it was trained on.
    pub data_hash: Option<String>,
    /// The time of the latest bar that any of its training has used, in epoch milliseconds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trained_until: Option<i64>,
    /// The learner's options. `None` for an imported policy.
    pub settings: Option<serde_json::Value>,
    /// The environment steps that training has taken.
    pub timesteps: u64,
}

impl Manifest {
    pub fn kind(&self) -> Kind {
        Kind::Network
    }

    /// The manifest of a policy about whose training nothing is known.
    pub fn describing(policy: &Policy) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            observation_size: policy.observation_size(),
            action_space: policy.action_space().clone(),
            net_arch: policy.net_arch(),
            activation: policy.actor().activation(),
            trading: None,
            data_hash: None,
            trained_until: None,
            settings: None,
            timesteps: 0,
        }
    }

    /// Records how to act from raw bars.
    pub fn set_trading(&mut self, spec: TradingSpec) {
        // Format 1 knows no multiplier, and must not be read as if there were none.
        if spec.instrument.multiplier() != 1.0 {
            self.format_version = PORTFOLIO_FORMAT_VERSION;
        }
        self.trading = Some(spec);
    }

    pub fn from_json(json: &str) -> Result<Self> {
        ensure!(
            !Header::from_json(json)?.is_portfolio(),
            InvalidModel,
            "This is a portfolio model, where a policy is needed. Read it as an AnyModel."
        );
        parse(json)
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a manifest is plain data with string keys")
    }

    /// Refuses a manifest that describes another policy, or contradicts itself.
    pub(crate) fn check(&self, policy: &Policy) -> Result<()> {
        let contradiction = |what: &str| {
            error!(
                InvalidModel,
                "The manifest and the weights differ in their {what}. Save or export the model again."
            )
        };
        let mut agreements = vec![
            ("observation size", self.observation_size == policy.observation_size()),
            ("actions", self.action_space == *policy.action_space()),
            ("layers", self.net_arch == policy.net_arch()),
            ("activation", self.activation == policy.actor().activation()),
        ];
        if let Some(trading) = &self.trading {
            trading
                .check()
                .map_err(|cause| error!(InvalidModel, "The manifest is damaged: {cause}"))?;
            agreements.push(("features", trading.observation_size() == self.observation_size));
            agreements.push(("positions", trading.action_space() == self.action_space));
        }
        agreements
            .iter()
            .find(|(_, agrees)| !agrees)
            .map_or(Ok(()), |(what, _)| Err(contradiction(what)))
    }
}
