//! The public items of `axon-backtest` 0.1.0.

#[rustfmt::skip]
fn items() {
    let _: f64 = axon_backtest::Account::DEFAULT_CASH;
    let _: fn(f64) -> axon_core::Result<axon_backtest::Account> = axon_backtest::Account::new;
    let _: fn(&mut axon_backtest::Account, &mut axon_backtest::Position, &axon_backtest::Instrument, axon_backtest::Ticks, axon_backtest::Lots, axon_backtest::Money) = axon_backtest::Account::book;
    let _: fn(&mut axon_backtest::Account, &mut axon_backtest::Position, &axon_backtest::Instrument, axon_backtest::Ticks) = axon_backtest::Account::mark;
    let _: fn(&mut axon_backtest::Account, axon_backtest::Money) = axon_backtest::Account::pay_funding;
    let _: fn(&axon_backtest::Account) -> axon_backtest::Money = axon_backtest::Account::nav;
    let _: fn(&axon_backtest::Account) -> axon_backtest::Money = axon_backtest::Account::holdings;
    let _: fn(&axon_backtest::Account) -> axon_backtest::Money = axon_backtest::Account::initial;
    let _: fn(&axon_backtest::Account) -> axon_backtest::Money = axon_backtest::Account::cash;
    let _: fn(&axon_backtest::Account) -> axon_backtest::Money = axon_backtest::Account::realised;
    let _: fn(&axon_backtest::Account) -> axon_backtest::Money = axon_backtest::Account::unrealised;
    let _: fn(&axon_backtest::Account) -> axon_backtest::Money = axon_backtest::Account::fees;
    let _: fn(&axon_backtest::Account) -> axon_backtest::Money = axon_backtest::Account::funding;
    implements!(axon_backtest::Account: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + serde::Serialize + serde::de::DeserializeOwned);

    let _ = |value: axon_backtest::Body| match value {
        axon_backtest::Body::Bar(a) => { let _: [f64; 5] = a; }
        axon_backtest::Body::Quote(a) => { let _: axon_backtest::Quote = a; }
        axon_backtest::Body::Trade(a) => { let _: axon_backtest::Trade = a; }
        axon_backtest::Body::Depth { side, price, quantity } => { let _: axon_backtest::Side = side; let _: f64 = price; let _: f64 = quantity; }
        axon_backtest::Body::Add(a) => { let _: axon_backtest::ListedOrder = a; }
        axon_backtest::Body::Modify(a) => { let _: axon_backtest::ListedOrder = a; }
        axon_backtest::Body::Remove { id, quantity, level } => { let _: u64 = id; let _: Option<f64> = quantity; let _: Option<(axon_backtest::Side, f64)> = level; }
        axon_backtest::Body::Clear { partial } => { let _: bool = partial; }
        axon_backtest::Body::Funding { rate } => { let _: f64 = rate; }
        axon_backtest::Body::Command(a) => { let _: axon_backtest::Command = a; }
        axon_backtest::Body::Gap => {}
        axon_backtest::Body::Nothing => {}
    };
    implements!(axon_backtest::Body: Send + Sync + Clone + std::fmt::Debug + PartialEq);

    fields!(axon_backtest::ClosedTrade { market: usize, side: axon_backtest::Side, quantity: f64, entry_time: i64, exit_time: i64, entry_price: f64, exit_price: f64, entry_fee: f64, exit_fee: f64, pnl: f64 });
    implements!(axon_backtest::ClosedTrade: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq);

    let _ = |value: axon_backtest::Command| match value {
        axon_backtest::Command::Submit(a, b) => { let _: axon_backtest::OrderId = a; let _: Box<axon_backtest::OrderRequest> = b; }
        axon_backtest::Command::Amend { id, price, stop_price, quantity } => { let _: axon_backtest::OrderId = id; let _: Option<f64> = price; let _: Option<f64> = stop_price; let _: Option<f64> = quantity; }
        axon_backtest::Command::Cancel(a) => { let _: axon_backtest::OrderId = a; }
        axon_backtest::Command::CancelAll => {}
        axon_backtest::Command::Target(a) => { let _: axon_backtest::Target = a; }
    };
    implements!(axon_backtest::Command: Send + Sync + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned);

    { fn call<'c, 's>(a: &'s mut axon_backtest::Context<'c>, b: &str) -> axon_core::Result<axon_backtest::Context<'s>> { axon_backtest::Context::of(a, b) } }
    { fn call<'c, 's>(a: &'s axon_backtest::Context<'c>) -> Option<&'s str> { axon_backtest::Context::symbol(a) } }
    { fn call<'c>(a: &axon_backtest::Context<'c>) -> i64 { axon_backtest::Context::time(a) } }
    { fn call<'c>(a: &axon_backtest::Context<'c>) -> bool { axon_backtest::Context::warming_up(a) } }
    { fn call<'c, 's>(a: &'s axon_backtest::Context<'c>) -> &'s axon_backtest::Account { axon_backtest::Context::account(a) } }
    { fn call<'c>(a: &axon_backtest::Context<'c>) -> f64 { axon_backtest::Context::peak_nav(a) } }
    { fn call<'c, 's>(a: &'s axon_backtest::Context<'c>) -> &'s axon_backtest::Position { axon_backtest::Context::position(a) } }
    { fn call<'c>(a: &axon_backtest::Context<'c>) -> f64 { axon_backtest::Context::quantity(a) } }
    { fn call<'c>(a: &axon_backtest::Context<'c>) -> Option<axon_backtest::Target> { axon_backtest::Context::target_in_force(a) } }
    { fn call<'c>(a: &axon_backtest::Context<'c>) -> f64 { axon_backtest::Context::target(a) } }
    { fn call<'c>(a: &mut axon_backtest::Context<'c>, b: f64) { axon_backtest::Context::set_target(a, b) } }
    { fn call<'c>(a: &mut axon_backtest::Context<'c>, b: axon_backtest::Target) { axon_backtest::Context::aim_at(a, b) } }
    { fn call<'c>(a: &mut axon_backtest::Context<'c>, b: axon_backtest::OrderRequest) -> axon_core::Result<axon_backtest::OrderId> { axon_backtest::Context::submit(a, b) } }
    { fn call<'c>(a: &mut axon_backtest::Context<'c>, b: axon_backtest::OrderId, c: Option<f64>, d: Option<f64>, e: Option<f64>) -> axon_core::Result<()> { axon_backtest::Context::amend(a, b, c, d, e) } }
    { fn call<'c>(a: &mut axon_backtest::Context<'c>, b: axon_backtest::OrderId) { axon_backtest::Context::cancel(a, b) } }
    { fn call<'c>(a: &mut axon_backtest::Context<'c>) { axon_backtest::Context::cancel_all(a) } }
    implements!(axon_backtest::Context: Send);

    fields!(axon_backtest::Costs { fee: f64, maker_fee: Option<f64>, flat_fee: f64, slippage: f64, borrow_rate: f64, funding_rate: f64 });
    let _: axon_backtest::Costs = axon_backtest::Costs::FREE;
    let _: fn(&axon_backtest::Costs) -> axon_core::Result<()> = axon_backtest::Costs::check;
    let _: fn(&axon_backtest::Costs, f64, axon_backtest::Money, bool) -> axon_backtest::Money = axon_backtest::Costs::charge;
    let _: fn(&axon_backtest::Costs, axon_backtest::Ticks, i64) -> axon_backtest::Ticks = axon_backtest::Costs::slipped;
    let _: fn(&axon_backtest::Costs) -> bool = axon_backtest::Costs::has_carry;
    let _: fn(&axon_backtest::Costs, &axon_backtest::Instrument, axon_backtest::Money, axon_backtest::Money, i64) -> axon_backtest::Money = axon_backtest::Costs::carry;
    implements!(axon_backtest::Costs: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned + Default);

    fields!(axon_backtest::Counts { events_processed: u64, orders_accepted: u64, orders_rejected: u64, orders_canceled: u64, fills: u64, closed_trades: u64, liquidations: u64, sequence_gaps: u64, unknown_order_ids: u64 });
    implements!(axon_backtest::Counts: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + serde::Serialize + serde::de::DeserializeOwned);

    fields!(axon_backtest::Curve { time: Vec<i64>, nav: Vec<f64>, weight: Vec<f64> } ..);
    implements!(axon_backtest::Curve: Send + Sync + Clone + std::fmt::Debug + Default + PartialEq);

    let _: fn(&mut axon_backtest::Engine) -> axon_core::Result<bool> = axon_backtest::Engine::step;
    let _: fn(&mut axon_backtest::Engine, &axon_core::Cancel) -> axon_core::Result<()> = axon_backtest::Engine::run;
    let _: fn(&axon_backtest::Engine, u64) -> bool = axon_backtest::Engine::has_reached;
    let _: fn(&mut axon_backtest::Engine, u64) -> axon_core::Result<bool> = axon_backtest::Engine::advance;
    let _: fn(&mut axon_backtest::Engine) -> Option<(usize, axon_backtest::Notice)> = axon_backtest::Engine::next_notice;
    let _: fn(&axon_backtest::Engine) -> u64 = axon_backtest::Engine::events_processed;
    let _: fn(&axon_backtest::Engine) -> Option<i64> = axon_backtest::Engine::time;
    let _: fn(&axon_backtest::Engine) -> &axon_backtest::Account = axon_backtest::Engine::account;
    { fn call<'s>(a: &'s axon_backtest::Engine) -> impl Iterator<Item = Option<&'s str>> { axon_backtest::Engine::symbols(a) } }
    let _: fn(&axon_backtest::Engine) -> &[axon_backtest::Fill] = axon_backtest::Engine::fills;
    let _: fn(&axon_backtest::Engine) -> &[axon_backtest::ClosedTrade] = axon_backtest::Engine::closed_trades;
    let _: fn(&axon_backtest::Engine) -> &[axon_backtest::Rejection] = axon_backtest::Engine::rejections;
    let _: fn(&axon_backtest::Engine) -> Vec<axon_backtest::WorkingOrder> = axon_backtest::Engine::working_orders;
    let _: fn(&axon_backtest::Engine, usize, axon_backtest::Side, usize) -> axon_core::Result<Vec<(f64, f64)>> = axon_backtest::Engine::depth;
    let _: fn(&axon_backtest::Engine) -> axon_backtest::Statistics = axon_backtest::Engine::statistics;
    let _: fn(&mut axon_backtest::Engine) -> axon_backtest::Report = axon_backtest::Engine::report;
    let _: fn(&mut axon_backtest::Engine) -> axon_backtest::Report = axon_backtest::Engine::final_report;
    let _: fn(&axon_backtest::Engine) -> Vec<String> = axon_backtest::Engine::warnings;
    let _: fn(axon_backtest::EngineOptions) -> axon_core::Result<axon_backtest::Engine> = axon_backtest::Engine::new;
    let _: fn(axon_backtest::EngineOptions, &str) -> axon_core::Result<axon_backtest::Engine> = axon_backtest::Engine::restore;
    let _: fn(&axon_backtest::Engine) -> axon_core::Result<String> = axon_backtest::Engine::checkpoint;
    let _: fn(&mut axon_backtest::Engine, axon_backtest::Costs) -> axon_core::Result<()> = axon_backtest::Engine::set_costs;
    { fn call(a: &mut axon_backtest::Engine, b: impl axon_backtest::models::FeeModel + 'static) { axon_backtest::Engine::set_fee_model(a, b) } }
    { fn call(a: &mut axon_backtest::Engine, b: impl axon_backtest::models::LatencyModel + 'static) { axon_backtest::Engine::set_latency_model(a, b) } }
    { fn call(a: &mut axon_backtest::Engine, b: impl axon_backtest::models::ImpactModel + 'static) { axon_backtest::Engine::set_impact_model(a, b) } }
    let _: fn(&mut axon_backtest::Engine, Option<Box<dyn axon_backtest::Strategy + Send>>) = axon_backtest::Engine::set_strategy;
    let _: fn(&mut axon_backtest::Engine, bool) = axon_backtest::Engine::collect_notices;
    let _: fn(&mut axon_backtest::Engine, &mut dyn axon_backtest::Strategy, &axon_data::Bars, usize) -> axon_core::Result<()> = axon_backtest::Engine::warm_up;
    let _: fn(&mut axon_backtest::Engine, std::sync::Arc<axon_data::Bars>, Option<&str>, usize) -> axon_core::Result<u64> = axon_backtest::Engine::add_bars;
    let _: fn(&mut axon_backtest::Engine, axon_backtest::feeds::FeedReader) -> axon_core::Result<()> = axon_backtest::Engine::add_feed;
    let _: fn(&mut axon_backtest::Engine, std::sync::Arc<axon_backtest::Tape>) -> axon_core::Result<()> = axon_backtest::Engine::add_tape;
    let _: fn(&mut axon_backtest::Engine, axon_backtest::Tape) -> axon_core::Result<()> = axon_backtest::Engine::push;
    let _: fn(&mut axon_backtest::Engine) = axon_backtest::Engine::drop_history;
    let _: fn(&mut axon_backtest::Engine) = axon_backtest::Engine::drop_sources;
    let _: fn(&axon_backtest::Engine, &str) -> axon_core::Result<usize> = axon_backtest::Engine::market;
    let _: for<'s> fn(&'s mut axon_backtest::Engine, usize) -> axon_core::Result<axon_backtest::Context<'s>> = axon_backtest::Engine::context;
    implements!(axon_backtest::Engine: Send);

    fields!(axon_backtest::EngineOptions { cash: f64, costs: axon_backtest::Costs, instrument: axon_backtest::InstrumentOptions, instruments: std::collections::BTreeMap<String, axon_backtest::InstrumentOptions>, risk: axon_backtest::RiskLimits, level: axon_backtest::Level, volume_cap: Option<f64>, fee_tiers: Vec<axon_backtest::models::FeeTier>, latency: axon_backtest::models::LatencyOptions, impact: Option<axon_backtest::models::ImpactOptions>, unchecked: bool });
    implements!(axon_backtest::EngineOptions: Send + Sync + Clone + std::fmt::Debug + PartialEq + serde::de::DeserializeOwned + Default);

    fields!(axon_backtest::Event { time: i64, symbol: u16, continues: bool, unsettled: bool, body: axon_backtest::Body });
    let _: fn(i64, axon_backtest::Body) -> axon_backtest::Event = axon_backtest::Event::new;
    implements!(axon_backtest::Event: Send + Sync + Clone + std::fmt::Debug + PartialEq);

    fields!(axon_backtest::Fill { time: i64, market: usize, order_id: axon_backtest::OrderId, side: axon_backtest::Side, price: f64, quantity: f64, fee: f64, liquidity: axon_backtest::models::Liquidity, position: f64 });
    implements!(axon_backtest::Fill: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq);

    fields!(axon_backtest::Instrument { tick: axon_backtest::Step, lot: axon_backtest::Step, kind: Option<axon_backtest::InstrumentKind> } ..);
    let _: fn(&axon_backtest::Instrument, f64) -> axon_backtest::Ticks = axon_backtest::Instrument::ticks;
    let _: fn(&axon_backtest::Instrument, axon_backtest::Ticks) -> f64 = axon_backtest::Instrument::price;
    let _: fn(&axon_backtest::Instrument, f64) -> axon_backtest::Lots = axon_backtest::Instrument::lots;
    let _: fn(&axon_backtest::Instrument, axon_backtest::Lots) -> f64 = axon_backtest::Instrument::quantity;
    let _: fn(&axon_backtest::Instrument, axon_backtest::Ticks, axon_backtest::Lots) -> axon_backtest::Money = axon_backtest::Instrument::value;
    implements!(axon_backtest::Instrument: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned + std::convert::TryFrom<axon_backtest::InstrumentOptions>);

    let _ = |value: axon_backtest::InstrumentKind| match value {
        axon_backtest::InstrumentKind::Spot => {}
        axon_backtest::InstrumentKind::Perpetual => {}
    };
    implements!(axon_backtest::InstrumentKind: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + serde::Serialize + serde::de::DeserializeOwned);

    fields!(axon_backtest::InstrumentOptions { tick: Option<f64>, lot: Option<f64>, kind: Option<axon_backtest::InstrumentKind> });
    let _: fn(&axon_backtest::InstrumentOptions, f64) -> axon_core::Result<axon_backtest::Instrument> = axon_backtest::InstrumentOptions::resolve;
    implements!(axon_backtest::InstrumentOptions: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + serde::Serialize + serde::de::DeserializeOwned + From<axon_backtest::Instrument>);

    let _ = |value: axon_backtest::Level| match value {
        axon_backtest::Level::L1 => {}
        axon_backtest::Level::L2 => {}
        axon_backtest::Level::L3 => {}
    };
    implements!(axon_backtest::Level: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + serde::de::DeserializeOwned);

    fields!(axon_backtest::ListedOrder { id: u64, side: axon_backtest::Side, price: f64, quantity: f64 });
    let _: fn(axon_backtest::Side, f64) -> u64 = axon_backtest::ListedOrder::id_of_unlisted;
    implements!(axon_backtest::ListedOrder: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq);
    { fn same(value: axon_backtest::Lots) -> i64 { value } }

    let _: axon_backtest::Money = axon_backtest::Money::ZERO;
    let _: fn(f64) -> axon_backtest::Money = axon_backtest::Money::from_f64;
    let _: fn(axon_backtest::Money) -> f64 = axon_backtest::Money::to_f64;
    let _: fn(axon_backtest::Money) -> axon_backtest::Money = axon_backtest::Money::abs;
    let _: fn(axon_backtest::Money, axon_backtest::Lots, axon_backtest::Lots) -> axon_backtest::Money = axon_backtest::Money::share;
    implements!(axon_backtest::Money: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + PartialOrd + Ord + std::ops::Add + std::ops::Sub + std::ops::Neg + std::ops::AddAssign + std::ops::SubAssign + std::iter::Sum + serde::Serialize + serde::de::DeserializeOwned);

    let _ = |value: axon_backtest::Notice| match value {
        axon_backtest::Notice::Fill(a) => { let _: axon_backtest::Fill = a; }
        axon_backtest::Notice::Bar(a, b) => { let _: axon_data::Bar = a; let _: Option<(u64, usize)> = b; }
        axon_backtest::Notice::Quote(a) => { let _: axon_backtest::Quote = a; }
        axon_backtest::Notice::Trade(a) => { let _: axon_backtest::Trade = a; }
    };
    implements!(axon_backtest::Notice: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq);

    fields!(axon_backtest::OpenPosition { symbol: Option<String>, quantity: f64, entry_price: f64, mark_price: f64, unrealized_pnl: f64 });
    implements!(axon_backtest::OpenPosition: Send + Sync + Clone + std::fmt::Debug + PartialEq + serde::Serialize);
    { fn same(value: axon_backtest::OrderId) -> u64 { value } }

    fields!(axon_backtest::OrderRequest { side: axon_backtest::Side, quantity: f64, price: Option<f64>, stop_price: Option<f64>, trail: Option<f64>, display_quantity: Option<f64>, time_in_force: axon_backtest::TimeInForce, expire_time: Option<i64>, post_only: bool, reduce_only: bool, oco_group: Option<u64>, take_profit: Option<f64>, stop_loss: Option<f64> });
    let _: fn(axon_backtest::Side, f64) -> axon_backtest::OrderRequest = axon_backtest::OrderRequest::market;
    let _: fn(axon_backtest::Side, f64, f64) -> axon_backtest::OrderRequest = axon_backtest::OrderRequest::limit;
    let _: fn(&axon_backtest::OrderRequest) -> axon_backtest::OrderType = axon_backtest::OrderRequest::order_type;
    let _: fn(&axon_backtest::OrderRequest) -> axon_core::Result<()> = axon_backtest::OrderRequest::check;
    implements!(axon_backtest::OrderRequest: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + serde::Serialize + serde::de::DeserializeOwned);

    let _ = |value: axon_backtest::OrderType| match value {
        axon_backtest::OrderType::Market => {}
        axon_backtest::OrderType::Limit => {}
        axon_backtest::OrderType::Stop => {}
        axon_backtest::OrderType::StopLimit => {}
        axon_backtest::OrderType::TrailingStop => {}
        axon_backtest::OrderType::Iceberg => {}
    };
    implements!(axon_backtest::OrderType: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + serde::Serialize + serde::de::DeserializeOwned);

    let _: fn(&axon_backtest::Position) -> axon_backtest::Lots = axon_backtest::Position::lots;
    let _: fn(&axon_backtest::Position) -> axon_backtest::Ticks = axon_backtest::Position::mark;
    let _: fn(&axon_backtest::Position) -> axon_backtest::Money = axon_backtest::Position::cost;
    let _: fn(&axon_backtest::Position) -> axon_backtest::Money = axon_backtest::Position::value;
    let _: fn(&axon_backtest::Position) -> axon_backtest::Money = axon_backtest::Position::unrealised;
    let _: fn(&axon_backtest::Position, f64) -> f64 = axon_backtest::Position::weight;
    implements!(axon_backtest::Position: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + serde::Serialize + serde::de::DeserializeOwned);

    implements!(axon_backtest::QuietBars: Send + Sync + Iterator);

    fields!(axon_backtest::Quote { bid: f64, bid_size: f64, ask: f64, ask_size: f64 });
    implements!(axon_backtest::Quote: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq);

    let _ = |value: axon_backtest::Reason| match value {
        axon_backtest::Reason::InsufficientCash => {}
        axon_backtest::Reason::InsufficientMargin => {}
        axon_backtest::Reason::PositionLimit => {}
        axon_backtest::Reason::ShortSale => {}
        axon_backtest::Reason::PostOnly => {}
        axon_backtest::Reason::ReduceOnly => {}
        axon_backtest::Reason::OffTick => {}
        axon_backtest::Reason::OffLot => {}
        axon_backtest::Reason::DuplicateId => {}
        axon_backtest::Reason::UnknownOrder => {}
        axon_backtest::Reason::Expired => {}
        axon_backtest::Reason::NoMarket => {}
        axon_backtest::Reason::Liquidated => {}
        axon_backtest::Reason::Auction => {}
    };
    implements!(axon_backtest::Reason: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + serde::Serialize + serde::de::DeserializeOwned);

    fields!(axon_backtest::Rejection { time: i64, market: usize, order_id: axon_backtest::OrderId, reason: axon_backtest::Reason });
    implements!(axon_backtest::Rejection: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq);

    fields!(axon_backtest::Report { statistics: axon_backtest::Statistics, metrics: axon_walk_forward::Metrics, buy_and_hold: Option<axon_walk_forward::Metrics>, periods_per_year: f64, costs: axon_backtest::Costs, open_positions: Vec<axon_backtest::OpenPosition>, open_orders: Vec<axon_backtest::WorkingOrder>, warnings: Vec<String>, curve: axon_backtest::Curve });
    implements!(axon_backtest::Report: Send + Sync + Clone + std::fmt::Debug + PartialEq + serde::Serialize);

    fields!(axon_backtest::RiskLimits { max_leverage: Option<f64>, max_position: Option<f64>, allow_short: bool, maintenance_margin: f64 });
    implements!(axon_backtest::RiskLimits: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + serde::de::DeserializeOwned + Default);

    let _ = |value: axon_backtest::RuleOptions| match value {
        axon_backtest::RuleOptions::BuyAndHold(a) => { let _: _ = a; }
        axon_backtest::RuleOptions::SmaCross(a) => { let _: _ = a; }
        axon_backtest::RuleOptions::RsiReversion(a) => { let _: _ = a; }
        axon_backtest::RuleOptions::Breakout(a) => { let _: _ = a; }
    };
    let _: fn(&str, &str) -> axon_core::Result<axon_backtest::RuleOptions> = axon_backtest::RuleOptions::parse;
    let _: fn(&axon_backtest::RuleOptions) -> axon_core::Result<Box<dyn axon_backtest::Strategy + Send>> = axon_backtest::RuleOptions::strategy;
    implements!(axon_backtest::RuleOptions: Send + Sync + Clone + std::fmt::Debug + PartialEq);

    let _ = |value: axon_backtest::Side| match value {
        axon_backtest::Side::Buy => {}
        axon_backtest::Side::Sell => {}
    };
    let _: [axon_backtest::Side; 2] = axon_backtest::Side::BOTH;
    let _: fn(i64) -> axon_backtest::Side = axon_backtest::Side::of;
    let _: fn(axon_backtest::Side) -> i64 = axon_backtest::Side::sign;
    let _: fn(axon_backtest::Side) -> axon_backtest::Side = axon_backtest::Side::opposite;
    let _: fn(axon_backtest::Side, axon_backtest::Ticks) -> i64 = axon_backtest::Side::rank;
    let _: fn(axon_backtest::Side, Option<axon_backtest::Ticks>, axon_backtest::Ticks) -> bool = axon_backtest::Side::allows;
    implements!(axon_backtest::Side: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + serde::Serialize + serde::de::DeserializeOwned);

    fields!(axon_backtest::Statistics { counts: axon_backtest::Counts, initial_cash: f64, final_nav: f64, cash: f64, reserved_cash: f64, total_pnl: f64, realized_pnl: f64, unrealized_pnl: f64, fees: f64, funding: f64, traded_value: f64, drawdown: f64, max_drawdown: f64 });
    implements!(axon_backtest::Statistics: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + serde::Serialize);

    let _: i64 = axon_backtest::Step::MAX_COUNT;
    let _: fn(f64, &str) -> axon_core::Result<axon_backtest::Step> = axon_backtest::Step::new;
    let _: fn(&axon_backtest::Step) -> f64 = axon_backtest::Step::size;
    let _: fn(&axon_backtest::Step, f64) -> i64 = axon_backtest::Step::count;
    let _: fn(&axon_backtest::Step, f64) -> Option<i64> = axon_backtest::Step::exact_count;
    let _: fn(&axon_backtest::Step, i64) -> f64 = axon_backtest::Step::value;
    let _: fn(&axon_backtest::Step, f64) -> f64 = axon_backtest::Step::mean_value;
    implements!(axon_backtest::Step: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq);

    { fn call<T: axon_backtest::Strategy>(a: &T) -> Vec<String> { T::columns(a) } }
    { fn call<T: axon_backtest::Strategy>(a: &mut T, b: &axon_data::Bar, c: &[f64], d: &mut axon_backtest::Context<'_>) -> axon_core::Result<()> { T::on_bar(a, b, c, d) } }
    { fn call<T: axon_backtest::Strategy>(a: &mut T, b: &mut axon_backtest::QuietBars<'_>) -> Option<axon_backtest::Target> { T::on_quiet_bars(a, b) } }
    { fn call<T: axon_backtest::Strategy>(a: &mut T, b: &axon_backtest::Quote, c: &mut axon_backtest::Context<'_>) -> axon_core::Result<()> { T::on_quote(a, b, c) } }
    { fn call<T: axon_backtest::Strategy>(a: &mut T, b: &axon_backtest::Trade, c: &mut axon_backtest::Context<'_>) -> axon_core::Result<()> { T::on_trade(a, b, c) } }
    { fn call<T: axon_backtest::Strategy>(a: &mut T, b: &axon_backtest::Fill, c: &mut axon_backtest::Context<'_>) -> axon_core::Result<()> { T::on_fill(a, b, c) } }
    {
        #[derive(Debug)]
        struct Own;
        impl axon_backtest::Strategy for Own {
            
        }
        let _: &dyn axon_backtest::Strategy = &Own;
    }

    fields!(axon_backtest::Tape { events: Vec<axon_backtest::Event>, warnings: Vec<String> } ..);
    let _: fn(&mut axon_backtest::Tape, &str) -> axon_core::Result<u16> = axon_backtest::Tape::symbol;
    let _: for<'s> fn(&'s axon_backtest::Tape, u16) -> Option<&'s str> = axon_backtest::Tape::name;
    let _: fn(&axon_backtest::Tape) -> usize = axon_backtest::Tape::records;
    implements!(axon_backtest::Tape: Send + Sync + Clone + std::fmt::Debug + Default);

    let _ = |value: axon_backtest::Target| match value {
        axon_backtest::Target::Weight(a) => { let _: f64 = a; }
        axon_backtest::Target::Quantity(a) => { let _: f64 = a; }
    };
    implements!(axon_backtest::Target: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned);
    { fn same(value: axon_backtest::Ticks) -> i64 { value } }

    let _ = |value: axon_backtest::TimeInForce| match value {
        axon_backtest::TimeInForce::Gtc => {}
        axon_backtest::TimeInForce::Ioc => {}
        axon_backtest::TimeInForce::Fok => {}
        axon_backtest::TimeInForce::Gtd => {}
    };
    let _: fn(axon_backtest::TimeInForce) -> bool = axon_backtest::TimeInForce::may_rest;
    implements!(axon_backtest::TimeInForce: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + serde::Serialize + serde::de::DeserializeOwned);

    fields!(axon_backtest::Trade { side: Option<axon_backtest::Side>, price: f64, quantity: f64 });
    implements!(axon_backtest::Trade: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq);

    let _: fn(f64, axon_backtest::Instrument, axon_backtest::Costs) -> axon_core::Result<axon_backtest::Trader> = axon_backtest::Trader::new;
    let _: fn(&mut axon_backtest::Trader, f64, f64, f64, i64) -> axon_backtest::TraderStep = axon_backtest::Trader::step;
    let _: fn(&axon_backtest::Trader) -> &axon_backtest::Account = axon_backtest::Trader::account;
    let _: fn(&axon_backtest::Trader) -> &axon_backtest::Position = axon_backtest::Trader::position;
    let _: fn(&axon_backtest::Trader) -> &axon_backtest::Instrument = axon_backtest::Trader::instrument;
    let _: fn(&axon_backtest::Trader) -> f64 = axon_backtest::Trader::target;
    implements!(axon_backtest::Trader: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned);

    fields!(axon_backtest::TraderFill { price: axon_backtest::Ticks, lots: axon_backtest::Lots, fee: axon_backtest::Money });
    implements!(axon_backtest::TraderFill: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq);

    fields!(axon_backtest::TraderStep { fill: Option<axon_backtest::TraderFill>, ruined: bool });
    implements!(axon_backtest::TraderStep: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq);

    fields!(axon_backtest::WorkingOrder { id: axon_backtest::OrderId, symbol: Option<String>, side: axon_backtest::Side, quantity: f64, filled: f64, price: Option<f64>, stop_price: Option<f64>, queue_ahead: Option<f64>, parent_id: Option<axon_backtest::OrderId> });
    implements!(axon_backtest::WorkingOrder: Send + Sync + Clone + std::fmt::Debug + PartialEq + serde::Serialize);

    fields!(axon_backtest::book::Match { maker: axon_backtest::OrderId, taker: axon_backtest::OrderId, side: axon_backtest::Side, price: axon_backtest::Ticks, quantity: axon_backtest::Lots });
    implements!(axon_backtest::book::Match: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq);

    fields!(axon_backtest::book::NewOrder { id: axon_backtest::OrderId, side: axon_backtest::Side, quantity: axon_backtest::Lots, limit: Option<axon_backtest::Ticks>, display: Option<axon_backtest::Lots>, time_in_force: axon_backtest::TimeInForce, post_only: bool });
    let _: fn(axon_backtest::OrderId, axon_backtest::Side, axon_backtest::Lots, axon_backtest::Ticks) -> axon_backtest::book::NewOrder = axon_backtest::book::NewOrder::limit;
    implements!(axon_backtest::book::NewOrder: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq);

    let _: fn(&mut axon_backtest::book::OrderBook) = axon_backtest::book::OrderBook::start_auction;
    let _: fn(&axon_backtest::book::OrderBook, Option<axon_backtest::Ticks>) -> Option<axon_backtest::book::Uncrossing> = axon_backtest::book::OrderBook::indicative;
    let _: fn(&mut axon_backtest::book::OrderBook, Option<axon_backtest::Ticks>, &mut Vec<axon_backtest::book::Match>) -> Option<axon_backtest::book::Uncrossing> = axon_backtest::book::OrderBook::uncross;
    let _: fn(&axon_backtest::book::OrderBook, f64, f64) -> axon_backtest::book::Snapshot = axon_backtest::book::OrderBook::snapshot;
    let _: fn(&axon_backtest::book::Snapshot) -> axon_core::Result<axon_backtest::book::OrderBook> = axon_backtest::book::OrderBook::restore;
    let _: fn(&axon_backtest::book::OrderBook) -> usize = axon_backtest::book::OrderBook::len;
    let _: fn(&axon_backtest::book::OrderBook) -> bool = axon_backtest::book::OrderBook::is_empty;
    let _: for<'s> fn(&'s axon_backtest::book::OrderBook, axon_backtest::OrderId) -> Option<&'s axon_backtest::book::RestingOrder> = axon_backtest::book::OrderBook::order;
    { fn call<'s>(a: &'s axon_backtest::book::OrderBook, b: axon_backtest::Side) -> impl Iterator<Item = &'s axon_backtest::book::RestingOrder> { axon_backtest::book::OrderBook::orders(a, b) } }
    { fn call(a: &axon_backtest::book::OrderBook, b: axon_backtest::Side) -> impl Iterator<Item = (axon_backtest::Ticks, axon_backtest::Lots)> { axon_backtest::book::OrderBook::depth(a, b) } }
    let _: fn(&mut axon_backtest::book::OrderBook, &axon_backtest::book::NewOrder, &mut Vec<axon_backtest::book::Match>) -> std::result::Result<axon_backtest::Lots, axon_backtest::Reason> = axon_backtest::book::OrderBook::submit;
    let _: fn(&mut axon_backtest::book::OrderBook, axon_backtest::OrderId) -> bool = axon_backtest::book::OrderBook::cancel;
    let _: fn(&mut axon_backtest::book::OrderBook, axon_backtest::OrderId, Option<axon_backtest::Ticks>, Option<axon_backtest::Lots>, &mut Vec<axon_backtest::book::Match>) -> std::result::Result<axon_backtest::Lots, axon_backtest::Reason> = axon_backtest::book::OrderBook::amend;
    implements!(axon_backtest::book::OrderBook: Send + Sync + Clone + std::fmt::Debug + Default);

    fields!(axon_backtest::book::RestingOrder { id: axon_backtest::OrderId, side: axon_backtest::Side, price: axon_backtest::Ticks, filled: axon_backtest::Lots, remaining: axon_backtest::Lots, shown: axon_backtest::Lots, display: axon_backtest::Lots, post_only: bool, sequence: u64 });
    implements!(axon_backtest::book::RestingOrder: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + serde::Serialize + serde::de::DeserializeOwned);

    fields!(axon_backtest::book::Snapshot { tick: f64, lot: f64 } ..);
    let _: fn(&str) -> axon_core::Result<axon_backtest::book::Snapshot> = axon_backtest::book::Snapshot::parse;
    implements!(axon_backtest::book::Snapshot: Send + Sync + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned);

    fields!(axon_backtest::book::Uncrossing { price: axon_backtest::Ticks, volume: i128, imbalance: i128 });
    implements!(axon_backtest::book::Uncrossing: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq);

    fields!(axon_backtest::feeds::FeedOptions { level: axon_backtest::Level, order_book_file: Option<std::path::PathBuf>, limits: axon_data::text::Limits });
    implements!(axon_backtest::feeds::FeedOptions: Send + Sync + Clone + std::fmt::Debug + Default + serde::de::DeserializeOwned);

    let _: fn(&std::path::Path, axon_backtest::feeds::FeedOptions) -> axon_core::Result<axon_backtest::feeds::FeedReader> = axon_backtest::feeds::FeedReader::open;
    let _: fn(axon_backtest::feeds::FeedReader, &axon_core::Cancel) -> axon_core::Result<axon_backtest::Tape> = axon_backtest::feeds::FeedReader::read_all;
    let _: fn(&mut axon_backtest::feeds::FeedReader, &mut axon_backtest::Tape) -> axon_core::Result<usize> = axon_backtest::feeds::FeedReader::read_more;
    implements!(axon_backtest::feeds::FeedReader: Send);
    let _: fn(&str, &mut axon_backtest::Tape) -> axon_core::Result<()> = axon_backtest::feeds::parse_event;
    let _: fn(&str) -> axon_core::Result<axon_backtest::OrderRequest> = axon_backtest::feeds::parse_order;

    let _ = |value: axon_backtest::models::Delay| match value {
        axon_backtest::models::Delay::Constant(a) => { let _: f64 = a; }
        axon_backtest::models::Delay::Uniform { min, max } => { let _: f64 = min; let _: f64 = max; }
    };
    implements!(axon_backtest::models::Delay: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + serde::de::DeserializeOwned);

    { fn call<T: axon_backtest::models::FeeModel>(a: &T, b: axon_backtest::Money, c: axon_backtest::models::Liquidity, d: bool, e: axon_backtest::Money) -> axon_backtest::Money { T::fee(a, b, c, d, e) } }
    {
        #[derive(Debug)]
        struct Own;
        impl axon_backtest::models::FeeModel for Own {
            fn fee(self: &Self, _: axon_backtest::Money, _: axon_backtest::models::Liquidity, _: bool, _: axon_backtest::Money) -> axon_backtest::Money { unreachable!() }
        }
        let _: &dyn axon_backtest::models::FeeModel = &Own;
    }

    let _: fn(axon_backtest::Costs, &[axon_backtest::models::FeeTier]) -> axon_core::Result<axon_backtest::models::FeeSchedule> = axon_backtest::models::FeeSchedule::new;
    implements!(axon_backtest::models::FeeSchedule: Send + Sync + axon_backtest::models::FeeModel);

    fields!(axon_backtest::models::FeeTier { volume: f64, fee: f64, maker_fee: Option<f64> });
    implements!(axon_backtest::models::FeeTier: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + serde::de::DeserializeOwned);

    let _ = |value: axon_backtest::models::ImpactCurve| match value {
        axon_backtest::models::ImpactCurve::Linear => {}
        axon_backtest::models::ImpactCurve::SquareRoot => {}
    };
    implements!(axon_backtest::models::ImpactCurve: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + serde::de::DeserializeOwned);

    { fn call<T: axon_backtest::models::ImpactModel>(a: &T, b: f64) -> f64 { T::temporary(a, b) } }
    { fn call<T: axon_backtest::models::ImpactModel>(a: &T, b: f64) -> f64 { T::permanent(a, b) } }
    {
        #[derive(Debug)]
        struct Own;
        impl axon_backtest::models::ImpactModel for Own {
            fn temporary(self: &Self, _: f64) -> f64 { unreachable!() }
            fn permanent(self: &Self, _: f64) -> f64 { unreachable!() }
        }
        let _: &dyn axon_backtest::models::ImpactModel = &Own;
    }

    fields!(axon_backtest::models::ImpactOptions { model: axon_backtest::models::ImpactCurve, quantity: f64, temporary: f64, permanent: f64 });
    implements!(axon_backtest::models::ImpactOptions: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + serde::de::DeserializeOwned + axon_backtest::models::ImpactModel);

    { fn call<T: axon_backtest::models::LatencyModel>(a: &mut T) -> i64 { T::feed(a) } }
    { fn call<T: axon_backtest::models::LatencyModel>(a: &mut T) -> i64 { T::order(a) } }
    {
        #[derive(Debug)]
        struct Own;
        impl axon_backtest::models::LatencyModel for Own {
            fn feed(self: &mut Self) -> i64 { unreachable!() }
            fn order(self: &mut Self) -> i64 { unreachable!() }
        }
        let _: &dyn axon_backtest::models::LatencyModel = &Own;
    }

    fields!(axon_backtest::models::LatencyOptions { feed: axon_backtest::models::Delay, order: axon_backtest::models::Delay, seed: u64 });
    implements!(axon_backtest::models::LatencyOptions: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + serde::de::DeserializeOwned + Default);

    let _ = |value: axon_backtest::models::Liquidity| match value {
        axon_backtest::models::Liquidity::Maker => {}
        axon_backtest::models::Liquidity::Taker => {}
    };
    implements!(axon_backtest::models::Liquidity: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq);

    let _: fn(&axon_backtest::models::LatencyOptions) -> axon_core::Result<axon_backtest::models::SeededLatency> = axon_backtest::models::SeededLatency::new;
    implements!(axon_backtest::models::SeededLatency: Send + Sync + axon_backtest::models::LatencyModel);
}
