//! The learner's options: their presets and their checks.

use axon_core::{Result, ensure, error, parse_options};
use axon_nn::Activation;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::{Model, NetArch};

const MAX_ENVS: usize = 65_536;
const MAX_THREADS: usize = 1024;
const MAX_LAYERS: usize = 16;
const MAX_WIDTH: usize = 2048;

/// The defaults that options are laid over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Preset {
    /// Tuned to find a weak edge in noisy prices.
    Trading,
    /// Stable-Baselines3's defaults, and exactly its update.
    Sb3,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Schedule {
    Constant,
    /// Down to zero at `schedule_timesteps`, or else at the end of the call to learn.
    Linear,
}

/// Which actions a step teaches the policy about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Advantages {
    /// The one that was taken, by generalised advantage estimation.
    Sampled,
    /// All of them. The market's next move does not depend on the action, so the reward of each
    /// is known exactly.
    AllActions,
}

/// Every setting of a run. Those that Stable-Baselines3 has too mean what they mean there.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Settings {
    pub preset: Preset,
    pub seed: u64,
    pub net_arch: NetArch,
    pub activation: Activation,
    pub log_std_init: f64,
    pub n_envs: usize,
    pub n_steps: usize,
    pub batch_size: usize,
    pub n_epochs: usize,
    pub learning_rate: f64,
    pub learning_rate_schedule: Schedule,
    pub schedule_timesteps: Option<u64>,
    pub gamma: f64,
    pub gae_lambda: f64,
    pub clip_range: f64,
    pub clip_range_vf: Option<f64>,
    pub normalize_advantage: bool,
    pub ent_coef: f64,
    pub vf_coef: f64,
    pub max_grad_norm: f64,
    pub target_kl: Option<f64>,
    pub advantages: Advantages,
    /// Divides rewards by their root mean square so far.
    pub scale_rewards: bool,
    /// From 0, which maximises the rewards' mean, to 1, which maximises their Sharpe ratio.
    pub risk_aversion: f64,
    /// AdamW's.
    pub weight_decay: f64,
    /// How strongly inputs that do not help are switched off.
    pub input_sparsity: f64,
    /// Makes each checkpoint an average of the weights so far, which favours the later ones.
    pub weight_averaging: bool,
    /// The share of each market, at its end, that chooses the checkpoint and is not trained on.
    pub validation_fraction: f64,
    /// Like the limit below, this changes no result and so is not stored.
    #[serde(default, skip_serializing)]
    pub threads: Option<usize>,
    #[serde(default = "default_max_rollout_bytes", skip_serializing)]
    pub max_rollout_bytes: u64,
}

fn default_max_rollout_bytes() -> u64 {
    4 << 30
}

impl Preset {
    pub fn settings(self) -> Settings {
        let sb3 = Settings {
            preset: self,
            seed: 0,
            net_arch: NetArch { pi: vec![64, 64], vf: vec![64, 64] },
            activation: Activation::Tanh,
            log_std_init: 0.0,
            n_envs: 1,
            n_steps: 2048,
            batch_size: 64,
            n_epochs: 10,
            learning_rate: 3e-4,
            learning_rate_schedule: Schedule::Constant,
            schedule_timesteps: None,
            gamma: 0.99,
            gae_lambda: 0.95,
            clip_range: 0.2,
            clip_range_vf: None,
            normalize_advantage: true,
            ent_coef: 0.0,
            vf_coef: 0.5,
            max_grad_norm: 0.5,
            target_kl: None,
            advantages: Advantages::Sampled,
            scale_rewards: false,
            risk_aversion: 0.0,
            weight_decay: 0.0,
            input_sparsity: 0.0,
            weight_averaging: false,
            validation_fraction: 0.0,
            threads: None,
            max_rollout_bytes: default_max_rollout_bytes(),
        };

        match self {
            Self::Sb3 => sb3,
            Self::Trading => Settings {
                net_arch: NetArch { pi: vec![32, 32], vf: vec![16] },
                activation: Activation::Relu,
                n_envs: 32,
                n_steps: 128,
                batch_size: 256,
                n_epochs: 2,
                learning_rate: 0.02,
                gamma: 0.9,
                gae_lambda: 0.0,
                clip_range: 0.5,
                normalize_advantage: false,
                ent_coef: 0.15,
                advantages: Advantages::AllActions,
                scale_rewards: true,
                risk_aversion: 0.5,
                weight_decay: 0.03,
                input_sparsity: 1.0,
                weight_averaging: true,
                validation_fraction: 0.1,
                ..sb3
            },
        }
    }
}

impl Settings {
    /// Lays a JSON object of options over the preset that it names, the settings of the model to
    /// train on `from`, or the `usual` preset. `n_envs` is given where the environments fix it.
    pub(super) fn resolve(
        options: &str,
        usual: Preset,
        n_envs: Option<usize>,
        from: Option<&Model>,
    ) -> Result<Self> {
        #[derive(Deserialize)]
        struct Named {
            preset: Option<Preset>,
        }
        const OFF_WHEN_NULL: [&str; 3] = ["clipRangeVf", "targetKl", "scheduleTimesteps"];

        let given: Map<String, Value> = parse_options(options)?;
        let named = parse_options::<Named>(options)?.preset;
        let saved = from
            .and_then(|model| model.manifest.settings.clone())
            .map(serde_json::from_value::<Self>);
        let saved = saved.transpose().map_err(|cause| {
            error!(
                InvalidModel,
                "The model's settings cannot be read ({cause}). Upgrade axon-quant if a later \
                 release saved it, or else save or copy it again."
            )
        })?;
        let saved = saved.filter(|saved| named.is_none_or(|named| named == saved.preset));
        let mut defaults = saved.unwrap_or_else(|| named.unwrap_or(usual).settings());
        defaults.n_envs = n_envs.unwrap_or(defaults.n_envs);
        if let Some(Model { manifest, .. }) = from {
            (defaults.net_arch, defaults.activation) =
                (manifest.net_arch.clone(), manifest.activation);
        }

        let mut merged = json!(defaults);
        for (name, value) in given {
            match value {
                Value::Null if !OFF_WHEN_NULL.contains(&name.as_str()) => {}
                Value::Array(_) if name == "netArch" => {
                    merged[name] = json!({ "pi": value, "vf": value })
                }
                _ => merged[name] = value,
            }
        }
        let settings: Self = parse_options(&merged.to_string())?;
        settings.check()?;
        ensure!(
            n_envs.is_none_or(|count| count == settings.n_envs),
            InvalidOption,
            "Option nEnvs is {}, but {} environments were given. Leave it out.",
            settings.n_envs,
            defaults.n_envs
        );
        Ok(settings)
    }

    /// The steps in one rollout, over all environments.
    pub fn rollout_len(&self) -> usize {
        self.n_envs.saturating_mul(self.n_steps)
    }

    /// The steps in a full minibatch.
    pub fn minibatch_len(&self) -> usize {
        self.batch_size.min(self.rollout_len())
    }

    fn check(&self) -> Result<()> {
        let counts = [
            ("nEnvs", self.n_envs, MAX_ENVS),
            ("nSteps", self.n_steps, usize::MAX),
            ("batchSize", self.batch_size, usize::MAX),
            ("nEpochs", self.n_epochs, usize::MAX),
            ("threads", self.threads.unwrap_or(1), MAX_THREADS),
            ("scheduleTimesteps", usize::from(self.schedule_timesteps != Some(0)), 1),
        ];
        for (name, count, most) in counts {
            ensure!(count > 0, InvalidOption, "Option {name} is 0. Give 1 or more.");
            ensure!(count <= most, LimitExceeded, "Option {name} is {count}. Give at most {most}.");
        }
        for hidden in [&self.net_arch.pi, &self.net_arch.vf] {
            ensure!(
                !hidden.contains(&0),
                InvalidOption,
                "Option netArch has a layer of width 0. Give 1 or more."
            );
            ensure!(
                hidden.len() <= MAX_LAYERS && hidden.iter().all(|&width| width <= MAX_WIDTH),
                LimitExceeded,
                "Option netArch is too large. Give at most {MAX_LAYERS} layers, at most {MAX_WIDTH} wide."
            );
        }

        type Range = (fn(f64) -> bool, &'static str);
        const POSITIVE: Range = (|x| x > 0.0, "more than 0");
        const NOT_NEGATIVE: Range = (|x| x >= 0.0, "0 or more");
        const UNIT: Range = (|x| (0.0..=1.0).contains(&x), "0 to 1");
        const HALF: Range = (|x| (0.0..=0.5).contains(&x), "0 to 0.5");
        const MODEST: Range = (|x| x.abs() <= 20.0, "-20 to 20");
        let numbers = [
            ("learningRate", self.learning_rate, POSITIVE),
            ("gamma", self.gamma, UNIT),
            ("gaeLambda", self.gae_lambda, UNIT),
            ("clipRange", self.clip_range, POSITIVE),
            ("clipRangeVf", self.clip_range_vf.unwrap_or(1.0), POSITIVE),
            ("entCoef", self.ent_coef, NOT_NEGATIVE),
            ("vfCoef", self.vf_coef, NOT_NEGATIVE),
            ("maxGradNorm", self.max_grad_norm, POSITIVE),
            ("targetKl", self.target_kl.unwrap_or(1.0), POSITIVE),
            ("logStdInit", self.log_std_init, MODEST),
            ("riskAversion", self.risk_aversion, UNIT),
            ("weightDecay", self.weight_decay, NOT_NEGATIVE),
            ("inputSparsity", self.input_sparsity, NOT_NEGATIVE),
            ("validationFraction", self.validation_fraction, HALF),
        ];
        match numbers.into_iter().find(|(_, value, (holds, _))| !holds(*value)) {
            Some((name, value, (_, range))) => {
                Err(error!(InvalidOption, "Option {name} is {value}. Give {range}."))
            }
            None => Ok(()),
        }
    }
}
