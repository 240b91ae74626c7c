//! The public items of `axon-data` 0.1.0.

#[rustfmt::skip]
fn items() {
    fields!(axon_data::Bar { time: i64, open: f64, high: f64, low: f64, close: f64, volume: f64 });
    implements!(axon_data::Bar: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + serde::Serialize + serde::de::DeserializeOwned);

    fields!(axon_data::Bars { symbol: Option<String>, time: Vec<i64>, open: Vec<f64>, high: Vec<f64>, low: Vec<f64>, close: Vec<f64>, volume: Vec<f64>, extra: Vec<(String, Vec<f64>)> });
    let _: fn(&axon_data::Bars) -> usize = axon_data::Bars::len;
    let _: fn(&axon_data::Bars) -> bool = axon_data::Bars::is_empty;
    let _: fn(&axon_data::Bars, usize) -> axon_data::Bar = axon_data::Bars::bar;
    { fn call<'s>(a: &'s axon_data::Bars) -> impl ExactSizeIterator<Item = axon_data::Bar> + 's { axon_data::Bars::iter(a) } }
    let _: fn(&mut axon_data::Bars, axon_data::Bar) = axon_data::Bars::push;
    let _: fn(&mut axon_data::Bars, &axon_data::Bars) = axon_data::Bars::append;
    let _: fn(&mut axon_data::Bars, usize) = axon_data::Bars::reserve;
    let _: fn(&axon_data::Bars, std::ops::Range<usize>) -> axon_data::Bars = axon_data::Bars::slice;
    let _: for<'s> fn(&'s axon_data::Bars, &str) -> Option<&'s [f64]> = axon_data::Bars::column;
    { fn call<'s>(a: &'s axon_data::Bars) -> impl Iterator<Item = (&'s str, &'s [f64])> { axon_data::Bars::columns(a) } }
    let _: fn(&axon_data::Bars) -> axon_core::Result<()> = axon_data::Bars::validate;
    let _: fn(&axon_data::Bars) -> f64 = axon_data::Bars::periods_per_year;
    let _: fn(&axon_data::Bars) -> String = axon_data::Bars::hash;
    let _: fn(&axon_data::Bars, axon_data::Period, &axon_data::zone::Zone) -> axon_core::Result<axon_data::Bars> = axon_data::Bars::resample;
    let _: fn(&axon_data::Bars) -> Vec<u8> = axon_data::Bars::to_bytes;
    let _: fn(&[u8]) -> axon_core::Result<axon_data::Bars> = axon_data::Bars::from_bytes;
    implements!(axon_data::Bars: Send + Sync + Clone + std::fmt::Debug + Default + PartialEq + std::iter::FromIterator<axon_data::Bar>);

    let _ = |value: axon_data::Period| match value {
        axon_data::Period::Fixed(a) => { let _: i64 = a; }
        axon_data::Period::Months(a) => { let _: i32 = a; }
    };
    let _: fn(axon_data::Period) -> i64 = axon_data::Period::length;
    implements!(axon_data::Period: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + std::str::FromStr);
    let _: i64 = axon_data::calendar::DAY;
    let _: i64 = axon_data::calendar::HOUR;
    let _: i64 = axon_data::calendar::MINUTE;
    let _: i64 = axon_data::calendar::SECOND;
    let _: i64 = axon_data::calendar::WEEK;
    let _: fn(&[i64]) -> f64 = axon_data::calendar::periods_per_year;
    let _: fn(&[i64]) -> Option<i64> = axon_data::calendar::usual_step;

    fields!(axon_data::features::AccountFeature { figure: axon_data::features::AccountFigure } ..);
    let _: fn(&axon_data::features::AccountFeature, f64) -> f32 = axon_data::features::AccountFeature::normalize;
    implements!(axon_data::features::AccountFeature: Send + Sync + Clone + Copy + std::fmt::Debug);

    let _ = |value: axon_data::features::AccountFigure| match value {
        axon_data::features::AccountFigure::Position => {}
        axon_data::features::AccountFigure::Exposure => {}
        axon_data::features::AccountFigure::UnrealizedPnl => {}
        axon_data::features::AccountFigure::Drawdown => {}
    };
    implements!(axon_data::features::AccountFigure: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq);

    let _ = |value: axon_data::features::Cycle| match value {
        axon_data::features::Cycle::HourOfDay => {}
        axon_data::features::Cycle::DayOfWeek => {}
        axon_data::features::Cycle::DayOfMonth => {}
        axon_data::features::Cycle::MonthOfYear => {}
    };
    implements!(axon_data::features::Cycle: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq);

    fields!(axon_data::features::Feature { name: String, source: axon_data::features::Source, normalizer: axon_data::features::Normalizer, clip: Option<f64>, lag: usize });
    implements!(axon_data::features::Feature: Send + Sync + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned);

    fields!(axon_data::features::FeatureOptions { name: Option<String>, source: axon_data::features::Source, normalizer: Option<axon_data::features::Normalizer>, clip: Option<f64>, lag: usize });
    implements!(axon_data::features::FeatureOptions: Send + Sync + Clone + std::fmt::Debug + PartialEq + serde::de::DeserializeOwned + From<axon_data::features::Source>);

    fields!(axon_data::features::FeatureSet { features: Vec<axon_data::features::Feature>, window: usize });
    let _: fn(&[&axon_data::Bars], Option<&[axon_data::features::FeatureOptions]>, Option<usize>) -> axon_core::Result<axon_data::features::FeatureSet> = axon_data::features::FeatureSet::fit;
    { fn call<'s>(a: &'s axon_data::features::FeatureSet) -> impl Iterator<Item = &'s axon_data::features::Feature> { axon_data::features::FeatureSet::market(a) } }
    let _: fn(&axon_data::features::FeatureSet) -> usize = axon_data::features::FeatureSet::size;
    let _: fn(&axon_data::features::FeatureSet) -> axon_core::Result<axon_data::features::FeatureStream> = axon_data::features::FeatureSet::stream;
    let _: fn(&axon_data::features::FeatureSet, &axon_data::Bars) -> axon_core::Result<axon_data::features::FeatureTable> = axon_data::features::FeatureSet::table;
    implements!(axon_data::features::FeatureSet: Send + Sync + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned);

    let _: fn(&axon_data::features::FeatureStream) -> &[String] = axon_data::features::FeatureStream::columns;
    { fn call<'a>(a: &axon_data::features::FeatureStream, b: &'a axon_data::Bars) -> axon_core::Result<Vec<&'a [f64]>> { axon_data::features::FeatureStream::columns_of(a, b) } }
    let _: fn(&axon_data::features::FeatureStream) -> &[axon_data::features::AccountFeature] = axon_data::features::FeatureStream::account_features;
    { fn call<'s>(a: &'s mut axon_data::features::FeatureStream, b: &axon_data::Bar, c: impl Fn(usize) -> f64) -> Option<&'s [f32]> { axon_data::features::FeatureStream::push(a, b, c) } }
    let _: fn(&axon_data::features::FeatureStream) -> Option<&[f32]> = axon_data::features::FeatureStream::window;
    implements!(axon_data::features::FeatureStream: Send + Sync + Clone + std::fmt::Debug);

    fields!(axon_data::features::FeatureTable { first: usize, width: usize, values: Vec<f32> });
    implements!(axon_data::features::FeatureTable: Send + Sync + Clone + std::fmt::Debug + PartialEq);

    let _ = |value: axon_data::features::Method| match value {
        axon_data::features::Method::Zscore => {}
        axon_data::features::Method::Minmax => {}
        axon_data::features::Method::Robust => {}
        axon_data::features::Method::None => {}
    };
    implements!(axon_data::features::Method: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + serde::Serialize + serde::de::DeserializeOwned);

    fields!(axon_data::features::Normalizer { method: axon_data::features::Method, window: Option<usize>, center: Option<f64>, scale: Option<f64> });
    { fn call<__S>(a: &axon_data::features::Normalizer, b: __S) -> std::result::Result<__S::Ok, __S::Error> where __S: serde::Serializer { axon_data::features::Normalizer::serialize(a, b) } }
    { fn call<'de, __D>(a: __D) -> std::result::Result<axon_data::features::Normalizer, __D::Error> where __D: serde::Deserializer<'de> { axon_data::features::Normalizer::deserialize(a) } }
    implements!(axon_data::features::Normalizer: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned + From<axon_data::features::Method>);

    let _ = |value: axon_data::features::Source| match value {
        axon_data::features::Source::Column(a) => { let _: String = a; }
        axon_data::features::Source::Indicator { indicator, column, output, relative } => { let _: axon_data::indicators::Indicator = indicator; let _: String = column; let _: usize = output; let _: bool = relative; }
        axon_data::features::Source::Calendar(a, b) => { let _: axon_data::features::Cycle = a; let _: axon_data::features::Wave = b; }
        axon_data::features::Source::Account(a) => { let _: axon_data::features::AccountFigure = a; }
    };
    implements!(axon_data::features::Source: Send + Sync + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned + std::convert::TryFrom<serde_json::Value>);

    let _ = |value: axon_data::features::Wave| match value {
        axon_data::features::Wave::Value => {}
        axon_data::features::Wave::Sin => {}
        axon_data::features::Wave::Cos => {}
    };
    implements!(axon_data::features::Wave: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq);

    let _: fn(usize) -> axon_data::indicators::Adx = axon_data::indicators::Adx::new;
    let _: fn(&mut axon_data::indicators::Adx, f64, f64) -> Option<f64> = axon_data::indicators::Adx::update;
    implements!(axon_data::indicators::Adx: Send + Sync + Clone + std::fmt::Debug);

    let _: fn(usize) -> axon_data::indicators::Atr = axon_data::indicators::Atr::new;
    let _: fn(&mut axon_data::indicators::Atr, f64, f64, f64) -> Option<f64> = axon_data::indicators::Atr::update;
    implements!(axon_data::indicators::Atr: Send + Sync + Clone + std::fmt::Debug);

    let _: fn(usize, f64) -> axon_data::indicators::Bollinger = axon_data::indicators::Bollinger::new;
    let _: fn(&mut axon_data::indicators::Bollinger, f64) -> Option<[f64; 3]> = axon_data::indicators::Bollinger::update;
    implements!(axon_data::indicators::Bollinger: Send + Sync + Clone + std::fmt::Debug);

    let _: fn(usize) -> axon_data::indicators::Delay = axon_data::indicators::Delay::new;
    let _: fn(&mut axon_data::indicators::Delay, f64) -> Option<f64> = axon_data::indicators::Delay::update;
    implements!(axon_data::indicators::Delay: Send + Sync + Clone + std::fmt::Debug);

    let _: fn(usize) -> axon_data::indicators::Ema = axon_data::indicators::Ema::new;
    let _: fn(usize) -> axon_data::indicators::Ema = axon_data::indicators::Ema::wilder;
    let _: fn(&mut axon_data::indicators::Ema, f64) -> Option<f64> = axon_data::indicators::Ema::update;
    implements!(axon_data::indicators::Ema: Send + Sync + Clone + std::fmt::Debug);

    let _: fn(usize) -> axon_data::indicators::Highest = axon_data::indicators::Highest::new;
    let _: fn(&mut axon_data::indicators::Highest, f64) -> Option<f64> = axon_data::indicators::Highest::update;
    implements!(axon_data::indicators::Highest: Send + Sync + Clone + std::fmt::Debug);

    let _ = |value: axon_data::indicators::Indicator| match value {
        axon_data::indicators::Indicator::Return { period } => { let _: usize = period; }
        axon_data::indicators::Indicator::LogReturn { period } => { let _: usize = period; }
        axon_data::indicators::Indicator::Roc { period } => { let _: usize = period; }
        axon_data::indicators::Indicator::Sma { period } => { let _: usize = period; }
        axon_data::indicators::Indicator::Ema { period } => { let _: usize = period; }
        axon_data::indicators::Indicator::StdDev { period } => { let _: usize = period; }
        axon_data::indicators::Indicator::Min { period } => { let _: usize = period; }
        axon_data::indicators::Indicator::Max { period } => { let _: usize = period; }
        axon_data::indicators::Indicator::Median { period } => { let _: usize = period; }
        axon_data::indicators::Indicator::Volatility { period } => { let _: usize = period; }
        axon_data::indicators::Indicator::Rsi { period } => { let _: usize = period; }
        axon_data::indicators::Indicator::Atr { period } => { let _: usize = period; }
        axon_data::indicators::Indicator::Adx { period } => { let _: usize = period; }
        axon_data::indicators::Indicator::Obv {  } => {  }
        axon_data::indicators::Indicator::Macd { fast, slow, signal } => { let _: usize = fast; let _: usize = slow; let _: usize = signal; }
        axon_data::indicators::Indicator::Bollinger { period, deviations } => { let _: usize = period; let _: f64 = deviations; }
        axon_data::indicators::Indicator::Stochastic { period, smoothing, signal } => { let _: usize = period; let _: usize = smoothing; let _: usize = signal; }
    };
    let _: [&str; 17] = axon_data::indicators::Indicator::NAMES;
    let _: fn(&axon_data::indicators::Indicator) -> &'static [&'static str] = axon_data::indicators::Indicator::outputs;
    let _: fn(&axon_data::indicators::Indicator) -> bool = axon_data::indicators::Indicator::needs_bars;
    let _: fn(&axon_data::indicators::Indicator) -> axon_core::Result<axon_data::indicators::IndicatorState> = axon_data::indicators::Indicator::start;
    let _: fn(&axon_data::indicators::Indicator, &axon_data::Bars) -> axon_core::Result<Vec<Vec<f64>>> = axon_data::indicators::Indicator::over_bars;
    let _: fn(&axon_data::indicators::Indicator, &[f64]) -> axon_core::Result<Vec<Vec<f64>>> = axon_data::indicators::Indicator::over_series;
    implements!(axon_data::indicators::Indicator: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned);

    let _: fn(&mut axon_data::indicators::IndicatorState, &axon_data::Bar) -> Option<axon_data::indicators::Outputs> = axon_data::indicators::IndicatorState::update;
    implements!(axon_data::indicators::IndicatorState: Send + Sync + Clone + std::fmt::Debug);

    let _: fn(usize) -> axon_data::indicators::Lowest = axon_data::indicators::Lowest::new;
    let _: fn(&mut axon_data::indicators::Lowest, f64) -> Option<f64> = axon_data::indicators::Lowest::update;
    implements!(axon_data::indicators::Lowest: Send + Sync + Clone + std::fmt::Debug);
    let _: usize = axon_data::indicators::MAX_PERIOD;

    let _: fn(usize, usize, usize) -> axon_data::indicators::Macd = axon_data::indicators::Macd::new;
    let _: fn(&mut axon_data::indicators::Macd, f64) -> Option<[f64; 3]> = axon_data::indicators::Macd::update;
    implements!(axon_data::indicators::Macd: Send + Sync + Clone + std::fmt::Debug);

    let _: fn(&mut axon_data::indicators::Obv, f64, f64) -> f64 = axon_data::indicators::Obv::update;
    implements!(axon_data::indicators::Obv: Send + Sync + Clone + std::fmt::Debug + Default);
    { fn same(value: axon_data::indicators::Outputs) -> [f64; 3] { value } }

    let _: fn(usize) -> axon_data::indicators::Roc = axon_data::indicators::Roc::new;
    let _: fn(&mut axon_data::indicators::Roc, f64) -> Option<f64> = axon_data::indicators::Roc::update;
    implements!(axon_data::indicators::Roc: Send + Sync + Clone + std::fmt::Debug);

    let _: fn(usize) -> axon_data::indicators::Rsi = axon_data::indicators::Rsi::new;
    let _: fn(&mut axon_data::indicators::Rsi, f64) -> Option<f64> = axon_data::indicators::Rsi::update;
    implements!(axon_data::indicators::Rsi: Send + Sync + Clone + std::fmt::Debug);

    let _: fn(usize) -> axon_data::indicators::Sma = axon_data::indicators::Sma::new;
    let _: fn(&mut axon_data::indicators::Sma, f64) -> Option<f64> = axon_data::indicators::Sma::update;
    implements!(axon_data::indicators::Sma: Send + Sync + Clone + std::fmt::Debug);

    let _: fn(usize) -> axon_data::indicators::Sorted = axon_data::indicators::Sorted::new;
    let _: for<'s> fn(&'s mut axon_data::indicators::Sorted, f64) -> Option<&'s [f64]> = axon_data::indicators::Sorted::update;
    implements!(axon_data::indicators::Sorted: Send + Sync + Clone + std::fmt::Debug);

    let _: fn(usize) -> axon_data::indicators::StdDev = axon_data::indicators::StdDev::new;
    let _: fn(&mut axon_data::indicators::StdDev, f64) -> Option<f64> = axon_data::indicators::StdDev::update;
    let _: fn(&mut axon_data::indicators::StdDev, f64) -> Option<(f64, f64)> = axon_data::indicators::StdDev::update_with_mean;
    implements!(axon_data::indicators::StdDev: Send + Sync + Clone + std::fmt::Debug);

    let _: fn(usize, usize, usize) -> axon_data::indicators::Stochastic = axon_data::indicators::Stochastic::new;
    let _: fn(&mut axon_data::indicators::Stochastic, f64, f64, f64) -> Option<[f64; 2]> = axon_data::indicators::Stochastic::update;
    implements!(axon_data::indicators::Stochastic: Send + Sync + Clone + std::fmt::Debug);

    let _: fn(usize) -> axon_data::indicators::Volatility = axon_data::indicators::Volatility::new;
    let _: fn(&mut axon_data::indicators::Volatility, f64) -> Option<f64> = axon_data::indicators::Volatility::update;
    implements!(axon_data::indicators::Volatility: Send + Sync + Clone + std::fmt::Debug);
    let _: fn(f64, f64) -> f64 = axon_data::indicators::log_return;
    let _: fn(&[f64], f64) -> f64 = axon_data::indicators::quantile;

    fields!(axon_data::read::About { name: String, format: axon_data::read::Format, encoding: Option<&'static str>, separator: Option<char>, sheet: Option<String> });
    let _: fn(&str, axon_data::read::Format) -> axon_data::read::About = axon_data::read::About::new;
    let _: fn(&axon_data::read::About, u64) -> String = axon_data::read::About::place;
    let _: fn(&axon_data::read::About) -> axon_core::Error = axon_data::read::About::has_no_rows;
    implements!(axon_data::read::About: Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq + serde::Serialize);

    let _ = |value: axon_data::read::Bound| match value {
        axon_data::read::Bound::Milliseconds(a) => { let _: f64 = a; }
        axon_data::read::Bound::Text(a) => { let _: String = a; }
    };
    implements!(axon_data::read::Bound: Send + Sync + Clone + std::fmt::Debug + serde::de::DeserializeOwned);

    fields!(axon_data::read::Check { kind: axon_data::read::CheckKind, count: u64, file: String, first_line: u64, message: String });
    implements!(axon_data::read::Check: Send + Sync + Clone + std::fmt::Debug + serde::Serialize);

    let _ = |value: axon_data::read::CheckKind| match value {
        axon_data::read::CheckKind::NoPrices => {}
        axon_data::read::CheckKind::PartialPrices => {}
        axon_data::read::CheckKind::NoVolume => {}
        axon_data::read::CheckKind::BadRows => {}
        axon_data::read::CheckKind::TextRows => {}
        axon_data::read::CheckKind::Duplicates => {}
        axon_data::read::CheckKind::Disorder => {}
        axon_data::read::CheckKind::Gaps => {}
        axon_data::read::CheckKind::HighBelowLow => {}
        axon_data::read::CheckKind::OutsideRange => {}
        axon_data::read::CheckKind::NegativePrices => {}
        axon_data::read::CheckKind::Splits => {}
    };
    implements!(axon_data::read::CheckKind: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + PartialOrd + Ord + serde::Serialize);

    let _ = |value: axon_data::read::ColumnChoice| match value {
        axon_data::read::ColumnChoice::Number(a) => { let _: usize = a; }
        axon_data::read::ColumnChoice::Name(a) => { let _: String = a; }
    };
    implements!(axon_data::read::ColumnChoice: Send + Sync + Clone + std::fmt::Debug + serde::de::DeserializeOwned);

    fields!(axon_data::read::ColumnChoices { time: Option<axon_data::read::ColumnChoice>, clock: Option<axon_data::read::ColumnChoice>, open: Option<axon_data::read::ColumnChoice>, high: Option<axon_data::read::ColumnChoice>, low: Option<axon_data::read::ColumnChoice>, close: Option<axon_data::read::ColumnChoice>, volume: Option<axon_data::read::ColumnChoice>, adjusted_close: Option<axon_data::read::ColumnChoice>, symbol: Option<axon_data::read::ColumnChoice> });
    implements!(axon_data::read::ColumnChoices: Send + Sync + Clone + std::fmt::Debug + Default + serde::de::DeserializeOwned);

    let _ = |value: axon_data::read::DateOrder| match value {
        axon_data::read::DateOrder::Dmy => {}
        axon_data::read::DateOrder::Mdy => {}
        axon_data::read::DateOrder::Ymd => {}
    };
    let _: [axon_data::read::DateOrder; 3] = axon_data::read::DateOrder::ALL;
    implements!(axon_data::read::DateOrder: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + serde::de::DeserializeOwned);

    let _ = |value: axon_data::read::Decimal| match value {
        axon_data::read::Decimal::Point => {}
        axon_data::read::Decimal::Comma => {}
    };
    let _: fn(axon_data::read::Decimal) -> u8 = axon_data::read::Decimal::mark;
    implements!(axon_data::read::Decimal: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + serde::Serialize + serde::de::DeserializeOwned);

    fields!(axon_data::read::FileReport { about: axon_data::read::About, decimal: axon_data::read::Decimal, columns: serde_json::map::Map<String, serde_json::Value>, time_format: String, rows: usize });
    implements!(axon_data::read::FileReport: Send + Sync + Clone + std::fmt::Debug + serde::Serialize);

    let _ = |value: axon_data::read::Format| match value {
        axon_data::read::Format::Csv => {}
        axon_data::read::Format::Json => {}
        axon_data::read::Format::Jsonl => {}
        axon_data::read::Format::Parquet => {}
        axon_data::read::Format::Arrow => {}
        axon_data::read::Format::Spreadsheet => {}
    };
    implements!(axon_data::read::Format: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + serde::Serialize);

    let _ = |value: axon_data::read::Kind| match value {
        axon_data::read::Kind::Bars => {}
        axon_data::read::Kind::Trades => {}
        axon_data::read::Kind::Quotes => {}
    };
    implements!(axon_data::read::Kind: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + serde::Serialize);

    fields!(axon_data::read::LineReader { warnings: Vec<String> } ..);
    let _: fn(&str, axon_data::read::LoadOptions) -> axon_core::Result<axon_data::read::LineReader> = axon_data::read::LineReader::new;
    let _: fn(&mut axon_data::read::LineReader, &str) -> axon_core::Result<axon_data::Bars> = axon_data::read::LineReader::read;
    let _: fn(&axon_data::read::LineReader, &str) -> Option<i64> = axon_data::read::LineReader::parse_time;
    implements!(axon_data::read::LineReader: Send + Sync);

    fields!(axon_data::read::LoadOptions { from: Option<axon_data::read::Bound>, to: Option<axon_data::read::Bound>, timezone: Option<String>, time_format: Option<String>, date_order: Option<axon_data::read::DateOrder>, columns: axon_data::read::ColumnChoices, extra: Option<Vec<String>>, symbol: Option<String>, adjusted: bool, period: Option<String>, decimal: Option<axon_data::read::Decimal>, separator: Option<String>, encoding: Option<String>, sheet: Option<String>, drop_bad_rows: bool, limits: axon_data::text::Limits });
    implements!(axon_data::read::LoadOptions: Send + Sync + Clone + std::fmt::Debug + Default + serde::de::DeserializeOwned);

    fields!(axon_data::read::Loaded { bars: axon_data::Bars, report: axon_data::read::Report });
    implements!(axon_data::read::Loaded: Send + Sync + std::fmt::Debug);

    let _ = |value: axon_data::read::Order| match value {
        axon_data::read::Order::OldestFirst => {}
        axon_data::read::Order::NewestFirst => {}
        axon_data::read::Order::Mixed => {}
    };
    implements!(axon_data::read::Order: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + serde::Serialize);

    fields!(axon_data::read::Report { files: Vec<axon_data::read::FileReport>, kind: axon_data::read::Kind, order: axon_data::read::Order, timezone: String, adjusted: bool, checks: Vec<axon_data::read::Check>, warnings: Vec<String> });
    implements!(axon_data::read::Report: Send + Sync + Clone + std::fmt::Debug + serde::Serialize);
    let _: fn(&[std::path::PathBuf], &axon_data::read::LoadOptions, &axon_core::Cancel) -> axon_core::Result<axon_data::read::Loaded> = axon_data::read::load;

    let _ = |value: axon_data::synthetic::Edge| match value {
        axon_data::synthetic::Edge::None => {}
        axon_data::synthetic::Edge::Momentum => {}
        axon_data::synthetic::Edge::Reversal => {}
        axon_data::synthetic::Edge::Nonlinear => {}
        axon_data::synthetic::Edge::Regime => {}
    };
    implements!(axon_data::synthetic::Edge: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + serde::de::DeserializeOwned);

    fields!(axon_data::synthetic::SyntheticMarket { bars: axon_data::Bars, positions: Vec<f64> });
    implements!(axon_data::synthetic::SyntheticMarket: Send + Sync + Clone + std::fmt::Debug + PartialEq);

    fields!(axon_data::synthetic::SyntheticOptions { bars: usize, seed: u64, edge: axon_data::synthetic::Edge, strength: f64, lag: Option<usize>, drift: f64, volatility: f64, fat_tails: bool, volatility_clusters: bool, price: f64, interval_seconds: Option<u32> });
    implements!(axon_data::synthetic::SyntheticOptions: Send + Sync + Clone + std::fmt::Debug + PartialEq + serde::de::DeserializeOwned + Default);
    let _: fn(&axon_data::synthetic::SyntheticOptions) -> axon_core::Result<axon_data::synthetic::SyntheticMarket> = axon_data::synthetic::generate;
    let _: fn(&axon_data::Bars, u64) -> axon_core::Result<axon_data::Bars> = axon_data::synthetic::shuffle_returns;

    let _: fn(&axon_data::text::Source, Option<&'static encoding_rs::Encoding>) -> axon_core::Result<axon_data::text::Blocks> = axon_data::text::Blocks::open;
    let _: fn(&mut axon_data::text::Blocks, &mut Vec<u8>) -> axon_core::Result<bool> = axon_data::text::Blocks::next_into;
    implements!(axon_data::text::Blocks: Send);

    implements!(axon_data::text::Bytes: Send + Sync + Clone + AsRef<[u8]>);

    fields!(axon_data::text::Decoded { encoding: &'static encoding_rs::Encoding, guessed: bool } ..);
    let _: fn(&axon_data::text::Source, Option<&'static encoding_rs::Encoding>) -> axon_core::Result<axon_data::text::Decoded> = axon_data::text::Decoded::open;
    implements!(axon_data::text::Decoded: Send + std::io::Read);

    fields!(axon_data::text::Limits { line_bytes: usize, columns: usize, json_depth: usize, file_bytes: u64 });
    let _: fn(&axon_data::text::Limits) -> axon_core::Error = axon_data::text::Limits::line_too_long;
    let _: fn(&axon_data::text::Limits) -> axon_core::Error = axon_data::text::Limits::too_many_columns;
    let _: fn(&axon_data::text::Limits) -> axon_core::Error = axon_data::text::Limits::too_deep;
    let _: fn(&axon_data::text::Limits) -> axon_core::Error = axon_data::text::Limits::file_too_large;
    implements!(axon_data::text::Limits: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + serde::de::DeserializeOwned + Default);

    fields!(axon_data::text::Line { number: u64, text: std::borrow::Cow<'_, str> });
    { fn call<'a>(a: u64, b: &'a [u8], c: &axon_data::text::Limits) -> axon_core::Result<axon_data::text::Line<'a>> { axon_data::text::Line::new(a, b, c) } }
    implements!(axon_data::text::Line: Send + Sync + std::fmt::Debug + PartialEq + Eq);

    let _: fn(&std::path::Path, &axon_data::text::Limits) -> axon_core::Result<axon_data::text::Lines> = axon_data::text::Lines::open;
    let _: fn(&axon_data::text::Source, Option<&'static encoding_rs::Encoding>) -> axon_core::Result<axon_data::text::Lines> = axon_data::text::Lines::new;
    let _: fn(&axon_data::text::Lines) -> &str = axon_data::text::Lines::name;
    let _: fn(&mut axon_data::text::Lines) -> axon_core::Result<Option<axon_data::text::Line<'_>>> = axon_data::text::Lines::next_line;
    implements!(axon_data::text::Lines: Send);

    fields!(axon_data::text::Source { name: String, limits: axon_data::text::Limits } ..);
    let _: fn(&std::path::Path, &axon_data::text::Limits) -> axon_core::Result<axon_data::text::Source> = axon_data::text::Source::open;
    let _: fn(&str, Vec<u8>, &axon_data::text::Limits) -> axon_data::text::Source = axon_data::text::Source::from_bytes;
    let _: fn(&str, Box<dyn std::io::Read + Send>, &axon_data::text::Limits) -> axon_data::text::Source = axon_data::text::Source::from_pipe;
    let _: fn(&axon_data::text::Source) -> Option<u64> = axon_data::text::Source::length;
    let _: fn(&axon_data::text::Source) -> axon_core::Result<Box<dyn std::io::Read + Send>> = axon_data::text::Source::reader;
    let _: fn(&axon_data::text::Source) = axon_data::text::Source::last_pass;
    let _: fn(&axon_data::text::Source, u64) -> axon_core::Result<Vec<u8>> = axon_data::text::Source::head;
    let _: fn(&axon_data::text::Source) -> axon_core::Result<axon_data::text::Bytes> = axon_data::text::Source::bytes;
    let _: fn(&axon_data::text::Source, std::io::Error) -> axon_core::Error = axon_data::text::Source::failed;
    { fn call(a: &axon_data::text::Source, b: impl std::fmt::Display) -> axon_core::Error { axon_data::text::Source::damaged(a, b) } }
    let _: fn(axon_data::text::Source) -> axon_core::Result<axon_data::text::Source> = axon_data::text::Source::hold_if_packed;
    let _: fn(axon_data::text::Source) -> axon_core::Result<Vec<axon_data::text::Source>> = axon_data::text::Source::unpack;
    let _: fn(axon_data::text::Source) -> axon_core::Result<axon_data::text::Source> = axon_data::text::Source::into_single;
    implements!(axon_data::text::Source: Send + Sync + Clone);
    let _: fn(&std::path::Path, &axon_data::text::Limits) -> axon_core::Result<String> = axon_data::text::read_to_string;
    let _: fn(&[u8]) -> (&[u8], &[u8]) = axon_data::text::split_line;
    let _: fn(&axon_data::Bars, &std::path::Path) -> axon_core::Result<()> = axon_data::write::save;

    let _: fn(&axon_data::zone::Zone, i64) -> i64 = axon_data::zone::Zone::offset_at;
    let _: fn(&axon_data::zone::Zone, i64) -> Option<[i64; 2]> = axon_data::zone::Zone::to_utc;
    implements!(axon_data::zone::Zone: Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq + Default + std::str::FromStr);
    let _: fn(i64) -> jiff::civil::DateTime = axon_data::zone::civil;
    let _: fn(f64) -> Option<i64> = axon_data::zone::from_milliseconds;
    { fn call(a: i64) -> impl std::fmt::Display { axon_data::zone::iso(a) } }
    let _: fn(jiff::civil::Date) -> Option<i64> = axon_data::zone::midnight;
    let _: fn(&str) -> Option<i32> = axon_data::zone::parse_offset;
    let _: fn(i64) -> f64 = axon_data::zone::to_milliseconds;
}
