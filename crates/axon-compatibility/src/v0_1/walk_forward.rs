//! The public items of `axon-walk-forward` 0.1.0.

#[rustfmt::skip]
fn items() {
    fields!(axon_walk_forward::CrossValidation { folds: usize, test_folds: usize, embargo: usize });
    let _: fn(&axon_walk_forward::CrossValidation, axon_walk_forward::Samples<'_>) -> axon_core::Result<Vec<axon_walk_forward::Split>> = axon_walk_forward::CrossValidation::split;
    implements!(axon_walk_forward::CrossValidation: Send + Sync + Clone + Copy + std::fmt::Debug + serde::de::DeserializeOwned + Default);

    fields!(axon_walk_forward::Exposure { beta: Option<f64>, alpha: Option<f64>, residuals: Vec<f64> });
    implements!(axon_walk_forward::Exposure: Send + Sync + Clone + std::fmt::Debug + PartialEq);

    fields!(axon_walk_forward::Fold { train: std::ops::Range<usize>, purge: std::ops::Range<usize>, embargo: std::ops::Range<usize>, test: std::ops::Range<usize> });
    implements!(axon_walk_forward::Fold: Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq + serde::Serialize);

    fields!(axon_walk_forward::FoldFigures { sharpe: Option<f64>, total_return: Option<f64>, max_drawdown: Option<f64>, in_sample_sharpe: Option<f64> });
    implements!(axon_walk_forward::FoldFigures: Send + Sync + Clone + Copy + std::fmt::Debug + Default + serde::de::DeserializeOwned);

    fields!(axon_walk_forward::FoldSummary { folds: usize, sharpe: axon_walk_forward::Spread, total_return: axon_walk_forward::Spread, max_drawdown: axon_walk_forward::Spread, share_profitable: Option<f64>, sharpe_of_sharpes: Option<f64>, in_sample_sharpe: Option<f64>, efficiency: Option<f64> });
    implements!(axon_walk_forward::FoldSummary: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + serde::Serialize);

    fields!(axon_walk_forward::Leak { train: u32, test: u32, kind: axon_walk_forward::LeakKind });
    implements!(axon_walk_forward::Leak: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + serde::Serialize);

    let _ = |value: axon_walk_forward::LeakKind| match value {
        axon_walk_forward::LeakKind::Shared => {}
        axon_walk_forward::LeakKind::Overlap => {}
        axon_walk_forward::LeakKind::Embargo => {}
    };
    implements!(axon_walk_forward::LeakKind: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + serde::Serialize);

    fields!(axon_walk_forward::Leakage { indices: Vec<u32>, pairs: Vec<axon_walk_forward::Leak>, truncated: bool });
    implements!(axon_walk_forward::Leakage: Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq + serde::Serialize);

    fields!(axon_walk_forward::Metrics { total_return: Option<f64>, annual_return: Option<f64>, annual_volatility: Option<f64>, sharpe: Option<f64>, sortino: Option<f64>, max_drawdown: Option<f64>, calmar: Option<f64>, skewness: Option<f64>, kurtosis: Option<f64> });
    implements!(axon_walk_forward::Metrics: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + serde::Serialize + serde::de::DeserializeOwned);

    let _ = |value: axon_walk_forward::Mode| match value {
        axon_walk_forward::Mode::Rolling => {}
        axon_walk_forward::Mode::Expanding => {}
    };
    implements!(axon_walk_forward::Mode: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + serde::de::DeserializeOwned);

    let _ = |value: axon_walk_forward::Period| match value {
        axon_walk_forward::Period::Day => {}
        axon_walk_forward::Period::Week => {}
        axon_walk_forward::Period::Month => {}
        axon_walk_forward::Period::Quarter => {}
        axon_walk_forward::Period::Year => {}
    };
    implements!(axon_walk_forward::Period: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + serde::de::DeserializeOwned);

    { fn call<'a>(a: usize, b: usize) -> axon_core::Result<axon_walk_forward::Samples<'a>> { axon_walk_forward::Samples::with_horizon(a, b) } }
    { fn call<'a>(a: &'a [[f64; 2]]) -> axon_core::Result<axon_walk_forward::Samples<'a>> { axon_walk_forward::Samples::with_labels(a) } }
    { fn call<'a>(a: &axon_walk_forward::Samples<'a>, b: Option<&[u32]>, c: &[u32]) -> axon_core::Result<Vec<u32>> { axon_walk_forward::Samples::purge(a, b, c) } }
    { fn call<'a>(a: &axon_walk_forward::Samples<'a>, b: &[u32], c: usize) -> axon_core::Result<Vec<u32>> { axon_walk_forward::Samples::embargo(a, b, c) } }
    implements!(axon_walk_forward::Samples: Send + Sync + Clone + Copy + std::fmt::Debug);

    fields!(axon_walk_forward::SharpeEstimate { sharpe: f64, periods: u64, skewness: f64, kurtosis: f64 });
    let _: fn(&[f64]) -> Option<axon_walk_forward::SharpeEstimate> = axon_walk_forward::SharpeEstimate::of;
    let _: fn(&axon_walk_forward::SharpeEstimate) -> axon_core::Result<f64> = axon_walk_forward::SharpeEstimate::variance;
    let _: fn(&axon_walk_forward::SharpeEstimate, f64) -> axon_core::Result<f64> = axon_walk_forward::SharpeEstimate::probability_above;
    let _: fn(&axon_walk_forward::SharpeEstimate, &axon_walk_forward::Trials) -> axon_core::Result<f64> = axon_walk_forward::SharpeEstimate::deflated;
    implements!(axon_walk_forward::SharpeEstimate: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned);

    fields!(axon_walk_forward::Split { train: Vec<u32>, test: Vec<u32>, folds: Vec<u32>, paths: Vec<u32> });
    implements!(axon_walk_forward::Split: Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq);

    fields!(axon_walk_forward::Spread { mean: Option<f64>, deviation: Option<f64>, median: Option<f64>, worst: Option<f64> });
    implements!(axon_walk_forward::Spread: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + serde::Serialize);

    fields!(axon_walk_forward::TrackRecord { sharpe: f64, benchmark: f64, skewness: f64, kurtosis: f64, confidence: f64 });
    let _: fn(&axon_walk_forward::TrackRecord) -> axon_core::Result<Option<f64>> = axon_walk_forward::TrackRecord::min_length;
    implements!(axon_walk_forward::TrackRecord: Send + Sync + Clone + Copy + std::fmt::Debug + serde::de::DeserializeOwned);

    fields!(axon_walk_forward::Trials { trials: u64, trial_variance: f64 });
    let _: fn(&axon_walk_forward::Trials) -> axon_core::Result<f64> = axon_walk_forward::Trials::luck_hurdle;
    implements!(axon_walk_forward::Trials: Send + Sync + Clone + Copy + std::fmt::Debug + serde::de::DeserializeOwned);

    fields!(axon_walk_forward::WalkForward { folds: Option<usize>, mode: axon_walk_forward::Mode, train: Option<usize>, test: Option<usize>, step: Option<usize>, period: Option<axon_walk_forward::Period>, timezone: Option<String>, purge: usize, embargo: usize });
    let _: fn(&axon_walk_forward::WalkForward, usize) -> axon_core::Result<Vec<axon_walk_forward::Fold>> = axon_walk_forward::WalkForward::split;
    let _: fn(&axon_walk_forward::WalkForward, &[i64]) -> axon_core::Result<Vec<axon_walk_forward::Fold>> = axon_walk_forward::WalkForward::split_times;
    implements!(axon_walk_forward::WalkForward: Send + Sync + Clone + std::fmt::Debug + Default + serde::de::DeserializeOwned);
    let _: fn(&[axon_walk_forward::FoldFigures]) -> axon_walk_forward::FoldSummary = axon_walk_forward::aggregate_folds;
    let _: fn(&str, &[f64]) -> axon_core::Result<()> = axon_walk_forward::check_finite;
    let _: fn(axon_walk_forward::Samples<'_>, &[u32], &[u32], usize, Option<usize>) -> axon_core::Result<axon_walk_forward::Leakage> = axon_walk_forward::detect_leakage;
    let _: fn(&[f64], f64) -> axon_walk_forward::Metrics = axon_walk_forward::metrics;
    let _: fn(&[&[f64]], Option<usize>) -> axon_core::Result<Option<f64>> = axon_walk_forward::probability_of_overfitting;
    let _: fn(&[f64], &[f64]) -> axon_core::Result<axon_walk_forward::Exposure> = axon_walk_forward::regress_exposure;
}
