//! The public items of `axon-rl` 0.1.0.

#[rustfmt::skip]
fn items() {
    let _ = |same: axon_rl::Activation| -> axon_nn::Activation { same };
    let _: u64 = axon_rl::FORMAT_VERSION;
    let _: u64 = axon_rl::MAX_MODEL_BYTES;

    fields!(axon_rl::Manifest { format_version: u64, observation_size: usize, action_space: axon_rl::env::ActionSpace, net_arch: axon_rl::NetArch, activation: axon_nn::Activation, trading: Option<axon_rl::env::TradingSpec>, data_hash: Option<String>, trained_until: Option<i64>, settings: Option<serde_json::Value>, timesteps: u64 });
    let _: fn(&axon_rl::Policy) -> axon_rl::Manifest = axon_rl::Manifest::describing;
    let _: fn(&str) -> axon_core::Result<axon_rl::Manifest> = axon_rl::Manifest::from_json;
    let _: fn(&axon_rl::Manifest) -> String = axon_rl::Manifest::to_json;
    implements!(axon_rl::Manifest: Send + Sync + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned);

    fields!(axon_rl::Model { manifest: axon_rl::Manifest, policy: axon_rl::Policy } ..);
    let _: fn(axon_rl::Manifest, axon_rl::Policy) -> axon_core::Result<axon_rl::Model> = axon_rl::Model::new;
    let _: fn(axon_rl::Manifest, axon_rl::Tensors) -> axon_core::Result<axon_rl::Model> = axon_rl::Model::from_tensors;
    let _: fn(&[u8], u64) -> axon_core::Result<axon_rl::Model> = axon_rl::Model::from_bytes;
    let _: fn(&axon_rl::Model) -> axon_core::Result<Vec<u8>> = axon_rl::Model::to_bytes;
    implements!(axon_rl::Model: Send + Sync + Clone + std::fmt::Debug);

    fields!(axon_rl::NetArch { pi: Vec<usize>, vf: Vec<usize> });
    implements!(axon_rl::NetArch: Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq + serde::Serialize + serde::de::DeserializeOwned);

    let _: fn(usize, axon_rl::env::ActionSpace, &axon_rl::NetArch, axon_nn::Activation, &mut axon_core::Rng) -> axon_core::Result<axon_rl::Policy> = axon_rl::Policy::new;
    let _: fn(axon_rl::Tensors, axon_rl::env::ActionSpace, axon_nn::Activation) -> axon_core::Result<axon_rl::Policy> = axon_rl::Policy::from_tensors;
    let _: fn(&axon_rl::Policy) -> axon_rl::Tensors = axon_rl::Policy::tensors;
    let _: fn(&axon_rl::Policy) -> String = axon_rl::Policy::weights_sha256;
    let _: fn(&axon_rl::Policy) -> usize = axon_rl::Policy::observation_size;
    let _: fn(&axon_rl::Policy) -> &axon_rl::env::ActionSpace = axon_rl::Policy::action_space;
    let _: fn(&axon_rl::Policy) -> axon_rl::NetArch = axon_rl::Policy::net_arch;
    let _: fn(&axon_rl::Policy) -> &axon_nn::Mlp = axon_rl::Policy::actor;
    let _: fn(&axon_rl::Policy) -> &axon_nn::Mlp = axon_rl::Policy::critic;
    let _: fn(&axon_rl::Policy, &[f32], &mut axon_rl::Workspace, &mut [f32]) -> axon_core::Result<f32> = axon_rl::Policy::predict;
    let _: fn(&axon_rl::Policy, &[f32], &mut axon_rl::Workspace, &mut [f32], &mut [f32]) -> axon_core::Result<()> = axon_rl::Policy::predict_batch;
    implements!(axon_rl::Policy: Send + Sync + Clone + std::fmt::Debug);

    fields!(axon_rl::Tensor { shape: Vec<usize>, data: Vec<f32> });
    let _: fn(Vec<f32>) -> axon_rl::Tensor = axon_rl::Tensor::vector;
    let _: fn(Vec<usize>, &[u8]) -> axon_rl::Tensor = axon_rl::Tensor::from_le_bytes;
    let _: fn(&axon_rl::Tensor) -> Vec<u8> = axon_rl::Tensor::to_le_bytes;
    implements!(axon_rl::Tensor: Send + Sync + Clone + std::fmt::Debug + PartialEq);
    { fn same(value: axon_rl::Tensors) -> std::collections::BTreeMap<String, axon_rl::Tensor> { value } }
    { fn same(value: axon_rl::Workspace) -> axon_nn::Activations { value } }

    let _: fn(std::sync::Arc<axon_rl::Model>) -> axon_core::Result<axon_rl::agent::ModelStrategy> = axon_rl::agent::ModelStrategy::new;
    implements!(axon_rl::agent::ModelStrategy: Send + Sync + axon_backtest::Strategy);

    fields!(axon_rl::agent::Predictions { first: usize, target_weights: Vec<f64>, values: Vec<f64> });
    implements!(axon_rl::agent::Predictions: Send + Sync + Clone + std::fmt::Debug + Default + PartialEq);

    let _: fn(std::sync::Arc<axon_rl::Model>) -> axon_core::Result<axon_rl::agent::TradingPolicy> = axon_rl::agent::TradingPolicy::new;
    let _: fn(&axon_rl::agent::TradingPolicy) -> &axon_rl::env::TradingSpec = axon_rl::agent::TradingPolicy::spec;
    let _: fn(&mut axon_rl::agent::TradingPolicy, &[f32]) -> axon_core::Result<(f32, f32)> = axon_rl::agent::TradingPolicy::decide;
    implements!(axon_rl::agent::TradingPolicy: Send + Sync);
    { fn call(a: &axon_rl::env::TradingSpec, b: &axon_data::Bars, c: impl FnMut(&[f32]) -> axon_core::Result<(f32, f32)>) -> axon_core::Result<axon_rl::agent::Predictions> { axon_rl::agent::predict_bars(a, b, c) } }

    { fn call<'a>(a: &'a [u8], b: u64) -> axon_core::Result<axon_rl::archive::Archive<'a>> { axon_rl::archive::Archive::open(a, b) } }
    { fn call<'s, 'a>(a: &'s axon_rl::archive::Archive<'a>) -> &'s [String] { axon_rl::archive::Archive::names(a) } }
    { fn call<'a>(a: &axon_rl::archive::Archive<'a>, b: &str) -> bool { axon_rl::archive::Archive::has(a, b) } }
    { fn call<'a>(a: &mut axon_rl::archive::Archive<'a>, b: &str) -> axon_core::Result<Vec<u8>> { axon_rl::archive::Archive::read(a, b) } }
    implements!(axon_rl::archive::Archive: Send + Sync);
    { fn call(a: impl std::fmt::Display) -> axon_core::Error { axon_rl::archive::damaged(a) } }
    let _: fn(u64) -> axon_core::Error = axon_rl::archive::too_large;

    let _ = |value: axon_rl::env::ActionSpace| match value {
        axon_rl::env::ActionSpace::Discrete { n } => { let _: usize = n; }
        axon_rl::env::ActionSpace::Box { low, high } => { let _: Vec<f32> = low; let _: Vec<f32> = high; }
    };
    let _: fn(&axon_rl::env::ActionSpace) -> usize = axon_rl::env::ActionSpace::size;
    let _: fn(&axon_rl::env::ActionSpace) -> axon_core::Result<()> = axon_rl::env::ActionSpace::check;
    implements!(axon_rl::env::ActionSpace: Send + Sync + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned);

    let _ = |value: axon_rl::env::Direction| match value {
        axon_rl::env::Direction::Both => {}
        axon_rl::env::Direction::LongOnly => {}
        axon_rl::env::Direction::ShortOnly => {}
    };
    implements!(axon_rl::env::Direction: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + serde::Serialize + serde::de::DeserializeOwned);

    fields!(axon_rl::env::EnvOptions { spec: Option<axon_rl::env::TradingSpec>, symbol: Option<String>, cash: Option<f64>, costs: Option<axon_backtest::Costs>, instrument: Option<axon_backtest::InstrumentOptions>, positions: Option<axon_rl::env::Positions>, direction: axon_rl::env::Direction, max_leverage: Option<f64>, features: Option<Vec<axon_data::features::FeatureOptions>>, window: Option<usize>, reward: axon_rl::env::Reward, return_window: Option<usize>, start: usize, random_start: Option<bool>, max_steps: Option<usize>, seed: u64 });
    implements!(axon_rl::env::EnvOptions: Send + Sync + Clone + std::fmt::Debug + Default + PartialEq + serde::de::DeserializeOwned);

    let _ = |value: axon_rl::env::Positions| match value {
        axon_rl::env::Positions::Discrete(a) => { let _: Vec<f64> = a; }
        axon_rl::env::Positions::Continuous(a) => { let _: axon_rl::env::WeightRange = a; }
    };
    let _: fn(Option<&axon_rl::env::Positions>, axon_rl::env::Direction, Option<f64>) -> axon_core::Result<axon_rl::env::Positions> = axon_rl::env::Positions::within;
    let _: fn(&axon_rl::env::Positions) -> axon_core::Result<()> = axon_rl::env::Positions::check;
    let _: fn(&axon_rl::env::Positions) -> axon_rl::env::ActionSpace = axon_rl::env::Positions::action_space;
    let _: fn(&axon_rl::env::Positions, f32, f64) -> axon_core::Result<f64> = axon_rl::env::Positions::target;
    implements!(axon_rl::env::Positions: Send + Sync + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned);

    fields!(axon_rl::env::Reward { pnl: f64, log_return: f64, sharpe: f64, sortino: f64, turnover: f64, drawdown: f64 });
    { fn call<'de, __D>(a: __D) -> std::result::Result<axon_rl::env::Reward, __D::Error> where __D: serde::Deserializer<'de> { axon_rl::env::Reward::deserialize(a) } }
    implements!(axon_rl::env::Reward: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Default + serde::de::DeserializeOwned);

    fields!(axon_rl::env::Step { reward: f64, terminated: bool, truncated: bool });
    implements!(axon_rl::env::Step: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq);

    let _: fn(std::sync::Arc<axon_data::Bars>, &axon_rl::env::EnvOptions) -> axon_core::Result<axon_rl::env::TradingEnv> = axon_rl::env::TradingEnv::new;
    let _: fn(&[std::sync::Arc<axon_data::Bars>], &axon_rl::env::EnvOptions) -> axon_core::Result<axon_rl::env::TradingEnv> = axon_rl::env::TradingEnv::on_markets;
    let _: fn(&axon_rl::env::TradingEnv) -> &axon_rl::env::TradingSpec = axon_rl::env::TradingEnv::spec;
    let _: fn(&axon_rl::env::TradingEnv) -> String = axon_rl::env::TradingEnv::data_hash;
    let _: fn(&axon_rl::env::TradingEnv) -> i64 = axon_rl::env::TradingEnv::last_time;
    let _: fn(&axon_rl::env::TradingEnv) -> usize = axon_rl::env::TradingEnv::span;
    let _: fn(&mut axon_rl::env::TradingEnv, Option<u64>, &mut [f32]) = axon_rl::env::TradingEnv::reset;
    let _: fn(&axon_rl::env::TradingEnv, &mut [f32]) = axon_rl::env::TradingEnv::observe;
    let _: fn(&mut axon_rl::env::TradingEnv, f32, &mut [f32]) -> axon_core::Result<axon_rl::env::Step> = axon_rl::env::TradingEnv::step;
    let _: fn(&mut axon_rl::env::TradingEnv, f32, &mut [f32]) -> axon_core::Result<(axon_rl::env::Step, Option<axon_backtest::TraderFill>)> = axon_rl::env::TradingEnv::step_with_fill;
    let _: fn(&axon_rl::env::TradingEnv, f32, &mut [f32]) -> axon_core::Result<axon_rl::env::Step> = axon_rl::env::TradingEnv::peek;
    let _: fn(&axon_rl::env::TradingEnv) -> f64 = axon_rl::env::TradingEnv::nav;
    let _: fn(&axon_rl::env::TradingEnv) -> &axon_backtest::Trader = axon_rl::env::TradingEnv::trader;
    let _: fn(&axon_rl::env::TradingEnv) -> &axon_data::Bars = axon_rl::env::TradingEnv::bars;
    let _: fn(&axon_rl::env::TradingEnv) -> (usize, usize) = axon_rl::env::TradingEnv::place;
    let _: fn(axon_rl::env::TradingEnv, usize) -> axon_rl::env::TradingEnv = axon_rl::env::TradingEnv::with_random_starts;
    let _: fn(&axon_rl::env::TradingEnv, usize) -> axon_rl::env::TradingEnv = axon_rl::env::TradingEnv::copy;
    let _: fn(&axon_rl::env::TradingEnv, f64) -> axon_core::Result<(axon_rl::env::TradingEnv, axon_rl::env::TradingEnv)> = axon_rl::env::TradingEnv::split;
    let _: fn(&axon_rl::env::TradingEnv) -> Vec<axon_rl::env::TradingEnv> = axon_rl::env::TradingEnv::each_market;
    let _: fn(&axon_rl::env::TradingEnv, &axon_rl::env::TradingSpec) -> axon_core::Result<axon_rl::env::TradingEnv> = axon_rl::env::TradingEnv::observed_as;
    implements!(axon_rl::env::TradingEnv: Send + Sync + Clone + std::fmt::Debug);

    fields!(axon_rl::env::TradingSpec { symbol: Option<String>, observation: axon_data::features::FeatureSet, positions: axon_rl::env::Positions, cash: f64, costs: axon_backtest::Costs, instrument: axon_backtest::Instrument });
    let _: fn(&axon_rl::env::TradingSpec) -> axon_core::Result<()> = axon_rl::env::TradingSpec::check;
    let _: fn(&axon_rl::env::TradingSpec) -> axon_core::Result<axon_backtest::Trader> = axon_rl::env::TradingSpec::trader;
    let _: fn(&axon_rl::env::TradingSpec) -> usize = axon_rl::env::TradingSpec::observation_size;
    let _: fn(&axon_rl::env::TradingSpec) -> axon_rl::env::ActionSpace = axon_rl::env::TradingSpec::action_space;
    implements!(axon_rl::env::TradingSpec: Send + Sync + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned);

    let _: fn(Vec<axon_rl::env::TradingEnv>) -> axon_core::Result<axon_rl::env::TradingVecEnv> = axon_rl::env::TradingVecEnv::new;
    let _: fn(&axon_rl::env::TradingEnv, usize) -> axon_core::Result<axon_rl::env::TradingVecEnv> = axon_rl::env::TradingVecEnv::copies;
    let _: fn(&axon_rl::env::TradingVecEnv) -> &[axon_rl::env::TradingEnv] = axon_rl::env::TradingVecEnv::envs;
    let _: fn(&mut axon_rl::env::TradingVecEnv) -> &mut [axon_rl::env::TradingEnv] = axon_rl::env::TradingVecEnv::envs_mut;
    let _: fn(&axon_rl::env::TradingVecEnv) -> axon_core::Result<Vec<axon_rl::env::TradingEnv>> = axon_rl::env::TradingVecEnv::for_one_policy;
    let _: fn(&mut axon_rl::env::TradingVecEnv, &[f32], axon_rl::env::Transitions<'_>) -> axon_core::Result<()> = axon_rl::env::TradingVecEnv::step_parallel;
    implements!(axon_rl::env::TradingVecEnv: Send + Sync + Clone + std::fmt::Debug + axon_rl::env::VecEnv);

    fields!(axon_rl::env::TransitionBuffers { observations: Vec<f32>, rewards: Vec<f32>, terminated: Vec<u8>, truncated: Vec<u8>, final_observations: Vec<f32>, episode_returns: Vec<f64>, episode_lengths: Vec<u32> });
    let _: fn(usize, usize) -> axon_rl::env::TransitionBuffers = axon_rl::env::TransitionBuffers::new;
    let _: fn(&axon_rl::env::TransitionBuffers, axon_rl::env::Transitions<'_>) = axon_rl::env::TransitionBuffers::copy_to;
    let _: fn(&mut axon_rl::env::TransitionBuffers) -> axon_rl::env::Transitions<'_> = axon_rl::env::TransitionBuffers::view;
    implements!(axon_rl::env::TransitionBuffers: Send + Sync + Clone + std::fmt::Debug + PartialEq);

    fields!(axon_rl::env::Transitions { observations: &'_ mut [f32], rewards: &'_ mut [f32], terminated: &'_ mut [u8], truncated: &'_ mut [u8], final_observations: &'_ mut [f32], episode_returns: &'_ mut [f64], episode_lengths: &'_ mut [u32] });
    { fn call<'c, 's>(a: &'s mut axon_rl::env::Transitions<'c>, b: usize, c: usize) -> axon_rl::env::Transitions<'c> { axon_rl::env::Transitions::take(a, b, c) } }
    implements!(axon_rl::env::Transitions: Send + Sync + std::fmt::Debug);

    { fn call<T: axon_rl::env::VecEnv>(a: &T) -> usize { T::num_envs(a) } }
    { fn call<T: axon_rl::env::VecEnv>(a: &T) -> usize { T::observation_size(a) } }
    { fn call<T: axon_rl::env::VecEnv>(a: &T) -> axon_rl::env::ActionSpace { T::action_space(a) } }
    { fn call<T: axon_rl::env::VecEnv>(a: &mut T, b: Option<u64>, c: &mut [f32]) -> axon_core::Result<()> { T::reset(a, b, c) } }
    { fn call<T: axon_rl::env::VecEnv>(a: &mut T, b: &[f32], c: axon_rl::env::Transitions<'_>) -> axon_core::Result<()> { T::step(a, b, c) } }
    { fn call<T: axon_rl::env::VecEnv>(a: &T) -> Option<Vec<u8>> { T::save_state(a) } }
    { fn call<T: axon_rl::env::VecEnv>(a: &mut T, b: &[u8], c: &mut [f32]) -> bool { T::restore_state(a, b, c) } }
    {
        #[derive(Debug)]
        struct Own;
        impl axon_rl::env::VecEnv for Own {
            fn num_envs(self: &Self) -> usize { unreachable!() }
            fn observation_size(self: &Self) -> usize { unreachable!() }
            fn action_space(self: &Self) -> axon_rl::env::ActionSpace { unreachable!() }
            fn reset(self: &mut Self, _: Option<u64>, _: &mut [f32]) -> axon_core::Result<()> { unreachable!() }
            fn step(self: &mut Self, _: &[f32], _: axon_rl::env::Transitions<'_>) -> axon_core::Result<()> { unreachable!() }
        }
        let _: &dyn axon_rl::env::VecEnv = &Own;
    }

    fields!(axon_rl::env::WeightRange { low: f64, high: f64, band: f64 });
    implements!(axon_rl::env::WeightRange: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned + Default);
    let _: fn(&mut [axon_rl::env::TradingEnv], &[f32], axon_rl::env::Transitions<'_>) -> axon_core::Result<()> = axon_rl::env::step_batch;

    let _ = |value: axon_rl::ppo::Advantages| match value {
        axon_rl::ppo::Advantages::Sampled => {}
        axon_rl::ppo::Advantages::AllActions => {}
    };
    implements!(axon_rl::ppo::Advantages: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + serde::Serialize + serde::de::DeserializeOwned);

    let _: fn(&axon_rl::env::TradingEnv, &str, Option<&axon_rl::Model>) -> axon_core::Result<axon_rl::ppo::MarketPpo> = axon_rl::ppo::MarketPpo::new;
    let _: fn(&axon_rl::env::TradingVecEnv, &str, Option<&axon_rl::Model>) -> axon_core::Result<axon_rl::ppo::MarketPpo> = axon_rl::ppo::MarketPpo::on_batch;
    let _: fn(&axon_rl::ppo::MarketPpo) -> &axon_rl::ppo::Ppo = axon_rl::ppo::MarketPpo::ppo;
    let _: fn(&mut axon_rl::ppo::MarketPpo, u64) = axon_rl::ppo::MarketPpo::aim;
    { fn call(a: &mut axon_rl::ppo::MarketPpo, b: &axon_core::Cancel, c: impl FnMut(axon_rl::ppo::Progress) -> bool + Send) -> axon_core::Result<()> { axon_rl::ppo::MarketPpo::learn(a, b, c) } }
    let _: fn(&axon_rl::ppo::MarketPpo) -> axon_core::Result<axon_rl::Model> = axon_rl::ppo::MarketPpo::model;
    implements!(axon_rl::ppo::MarketPpo: Send + Sync);

    let _: fn(usize, usize, axon_rl::env::ActionSpace, &str, Option<&axon_rl::Model>) -> axon_core::Result<axon_rl::ppo::Ppo> = axon_rl::ppo::Ppo::new;
    let _: fn(&axon_rl::ppo::Ppo) -> &axon_rl::ppo::Settings = axon_rl::ppo::Ppo::settings;
    let _: fn(&axon_rl::ppo::Ppo) -> u64 = axon_rl::ppo::Ppo::timesteps;
    let _: fn(&mut axon_rl::ppo::Ppo, u64) = axon_rl::ppo::Ppo::aim;
    let _: fn(&axon_rl::ppo::Ppo) -> bool = axon_rl::ppo::Ppo::is_done;
    let _: fn(&axon_rl::ppo::Ppo) -> axon_rl::Model = axon_rl::ppo::Ppo::model;
    let _: fn(&mut axon_rl::ppo::Ppo, &mut dyn axon_rl::env::VecEnv, &axon_core::Cancel) -> axon_core::Result<axon_rl::ppo::Progress> = axon_rl::ppo::Ppo::iterate;
    let _: fn(&axon_rl::ppo::Ppo) -> u32 = axon_rl::ppo::Ppo::reset_seed;
    let _: fn(&mut axon_rl::ppo::Ppo) -> axon_rl::env::Transitions<'_> = axon_rl::ppo::Ppo::transitions;
    let _: fn(&mut axon_rl::ppo::Ppo) = axon_rl::ppo::Ppo::begin;
    let _: fn(&mut axon_rl::ppo::Ppo) -> axon_core::Result<&[f32]> = axon_rl::ppo::Ppo::act;
    let _: fn(&mut axon_rl::ppo::Ppo) -> axon_core::Result<()> = axon_rl::ppo::Ppo::record;
    let _: fn(&mut axon_rl::ppo::Ppo, &axon_core::Cancel) -> axon_core::Result<axon_rl::ppo::Progress> = axon_rl::ppo::Ppo::update;
    implements!(axon_rl::ppo::Ppo: Send + Sync);

    let _ = |value: axon_rl::ppo::Preset| match value {
        axon_rl::ppo::Preset::Trading => {}
        axon_rl::ppo::Preset::Sb3 => {}
    };
    let _: fn(axon_rl::ppo::Preset) -> axon_rl::ppo::Settings = axon_rl::ppo::Preset::settings;
    implements!(axon_rl::ppo::Preset: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + serde::Serialize + serde::de::DeserializeOwned);

    fields!(axon_rl::ppo::Progress { timesteps: u64, iterations: u64, episodes: u64, mean_episode_reward: Option<f64>, mean_episode_length: Option<f64>, learning_rate: f64, policy_loss: f32, value_loss: f32, entropy: f32, approx_kl: f32, clip_fraction: f32, explained_variance: Option<f64>, validation_score: Option<f64> });
    implements!(axon_rl::ppo::Progress: Send + Sync + Clone + std::fmt::Debug + Default + PartialEq + serde::Serialize);

    let _ = |value: axon_rl::ppo::Schedule| match value {
        axon_rl::ppo::Schedule::Constant => {}
        axon_rl::ppo::Schedule::Linear => {}
    };
    implements!(axon_rl::ppo::Schedule: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + serde::Serialize + serde::de::DeserializeOwned);

    fields!(axon_rl::ppo::Settings { preset: axon_rl::ppo::Preset, seed: u64, net_arch: axon_rl::NetArch, activation: axon_nn::Activation, log_std_init: f64, n_envs: usize, n_steps: usize, batch_size: usize, n_epochs: usize, learning_rate: f64, learning_rate_schedule: axon_rl::ppo::Schedule, schedule_timesteps: Option<u64>, gamma: f64, gae_lambda: f64, clip_range: f64, clip_range_vf: Option<f64>, normalize_advantage: bool, ent_coef: f64, vf_coef: f64, max_grad_norm: f64, target_kl: Option<f64>, advantages: axon_rl::ppo::Advantages, scale_rewards: bool, risk_aversion: f64, weight_decay: f64, input_sparsity: f64, weight_averaging: bool, validation_fraction: f64, threads: Option<usize>, max_rollout_bytes: u64 });
    let _: fn(&axon_rl::ppo::Settings) -> usize = axon_rl::ppo::Settings::rollout_len;
    let _: fn(&axon_rl::ppo::Settings) -> usize = axon_rl::ppo::Settings::minibatch_len;
    implements!(axon_rl::ppo::Settings: Send + Sync + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned);
    let _: fn(&[u8]) -> axon_core::Result<axon_rl::Tensors> = axon_rl::read_safetensors;
    let _: fn(&axon_rl::Tensors) -> axon_core::Result<Vec<u8>> = axon_rl::write_safetensors;
}
