//! Notices and logs as rows of numbers, which `ts/backtest/tables.ts` reads in the same order.

use axon_backtest::models::Liquidity;
use axon_backtest::{
    ClosedTrade, Context, Delisting, Engine, Fill, InstrumentProfit, Notice, Outage, Quote, Side,
    Slice,
};
use axon_core::error;
use axon_data::Bar;
use axon_data::zone::to_milliseconds;
use napi::Result;
use napi::bindgen_prelude::Float64Array;
use napi_derive::napi;
use serde::Serialize;

use crate::support::to_json;

const FRAME_HEAD: usize = 5;
const FRAME_BODY: usize = 8;

/// The kinds of notice, each one bit.
pub const BAR: u32 = 1;
const QUOTE: u32 = 2;
const TRADE: u32 = 4;
pub const FILL: u32 = 8;
pub const SLICE: u32 = 16;

#[inline]
pub fn kind_of(notice: &Notice) -> u32 {
    match notice {
        Notice::Bar(..) => BAR,
        Notice::Quote(_) => QUOTE,
        Notice::Trade(_) => TRADE,
        Notice::Fill(_) => FILL,
    }
}

#[inline]
pub fn standing(context: &Context) -> [f64; 3] {
    [context.quantity(), context.account().cash().to_f64(), context.account().nav().to_f64()]
}

#[inline]
pub fn write_frame(
    frame: &mut [f64],
    engine: &mut Engine,
    market: usize,
    notice: &Notice,
) -> axon_core::Result<()> {
    let time = || to_milliseconds(engine.time().unwrap_or_default());
    let body: &[f64] = match *notice {
        Notice::Bar(bar, origin) => {
            let (series, row) = origin.unwrap_or_default();
            &bar_row(&bar, series, row)
        }
        Notice::Quote(Quote { bid, bid_size, ask, ask_size }) => {
            &[time(), bid, bid_size, ask, ask_size]
        }
        Notice::Trade(trade) => {
            &[time(), trade.side.map_or(0, Side::sign) as f64, trade.price, trade.quantity]
        }
        Notice::Fill(fill) => &fill_row(&fill),
    };
    write(frame, engine, market, body)
}

/// The notice of a slice is its time and its number of bars.
pub fn write_slice_frame(frame: &mut [f64], engine: &mut Engine) -> axon_core::Result<()> {
    let (slice, _) = engine.slice();
    let body = [to_milliseconds(slice.time()), slice.bars().len() as f64];
    write(frame, engine, 0, &body)
}

/// A row for each bar: its notice, its market and the position there.
pub fn write_slice(table: &mut [f64], slice: &Slice, context: &Context) {
    for (row, entry) in table.as_chunks_mut::<{ FRAME_BODY + 2 }>().0.iter_mut().zip(slice.bars()) {
        row[..FRAME_BODY].copy_from_slice(&bar_row(&entry.bar, entry.series, entry.row));
        row[FRAME_BODY..]
            .copy_from_slice(&[entry.market as f64, context.quantity_of(entry.market)]);
    }
}

#[inline]
fn bar_row(bar: &Bar, series: u64, row: usize) -> [f64; FRAME_BODY] {
    let &Bar { time, open, high, low, close, volume } = bar;
    [to_milliseconds(time), open, high, low, close, volume, series as f64, row as f64]
}

#[inline]
fn write(
    frame: &mut [f64],
    engine: &mut Engine,
    market: usize,
    body: &[f64],
) -> axon_core::Result<()> {
    let context = engine.context(market)?;
    let [position, cash, nav] = standing(&context);
    let head = [market as f64, to_milliseconds(context.time()), position, cash, nav];
    let frame = frame
        .get_mut(..FRAME_HEAD + FRAME_BODY)
        .ok_or_else(|| error!(Internal, "The frame is too short."))?;
    frame[..FRAME_HEAD].copy_from_slice(&head);
    frame[FRAME_HEAD..][..body.len()].copy_from_slice(body);
    Ok(())
}

/// The side is 1 for a buyer and -1 for a seller, and twice that for a maker.
fn fill_row(fill: &Fill) -> [f64; FRAME_BODY] {
    [
        to_milliseconds(fill.time),
        fill.market as f64,
        fill.order_id as f64,
        (fill.side.sign() << u8::from(fill.liquidity == Liquidity::Maker)) as f64,
        fill.price,
        fill.quantity,
        fill.fee,
        fill.position,
    ]
}

fn trade_row(trade: &ClosedTrade) -> [f64; 10] {
    [
        trade.market as f64,
        trade.side.sign() as f64,
        trade.quantity,
        to_milliseconds(trade.entry_time),
        to_milliseconds(trade.exit_time),
        trade.entry_price,
        trade.exit_price,
        trade.entry_fee,
        trade.exit_fee,
        trade.pnl,
    ]
}

/// A row is as large as its record, so a long log is converted in the memory that it has.
pub fn fills(fills: Vec<Fill>) -> Float64Array {
    fills.into_iter().map(|fill| fill_row(&fill)).collect::<Vec<_>>().into_flattened().into()
}

fn trades(trades: Vec<ClosedTrade>) -> Float64Array {
    trades.into_iter().map(|trade| trade_row(&trade)).collect::<Vec<_>>().into_flattened().into()
}

#[derive(Serialize)]
struct WithDividends<T> {
    #[serde(flatten)]
    figures: T,
    dividends: f64,
}

pub fn statistics(engine: &Engine) -> impl Serialize + use<> {
    WithDividends { figures: engine.statistics(), dividends: engine.account().dividends().to_f64() }
}

#[derive(Serialize)]
struct Figures<'a, T> {
    #[serde(flatten)]
    report: WithDividends<T>,
    instruments: Vec<InstrumentProfit>,
    delistings: &'a [Delisting],
    outages: Vec<Outage>,
}

#[napi(object, object_from_js = false)]
pub struct NativeReport {
    /// JSON.
    pub figures: String,
    /// JSON rows of time, market, order id and reason.
    pub rejections: String,
    pub time: Float64Array,
    pub nav: Float64Array,
    pub weight: Float64Array,
    /// Empty with one instrument.
    pub gross: Float64Array,
    pub weights: Option<Float64Array>,
    pub fills: Float64Array,
    pub trades: Float64Array,
}

impl NativeReport {
    pub fn new(engine: &mut Engine, is_final: bool) -> Result<Self> {
        let report = if is_final { engine.final_report() } else { engine.report() };
        let (fill_log, trade_log) = match is_final {
            true => engine.take_logs(),
            false => (engine.fills().to_vec(), engine.closed_trades().to_vec()),
        };
        let figures = Figures {
            report: WithDividends {
                figures: &report,
                dividends: engine.account().dividends().to_f64(),
            },
            instruments: engine.profits(),
            delistings: engine.delistings(),
            outages: engine.outages(),
        };
        let rejections = engine.rejections().iter();
        let rejections =
            rejections.map(|no| (to_milliseconds(no.time), no.market, no.order_id, no.reason));
        Ok(Self {
            figures: to_json(&figures)?,
            rejections: to_json(&rejections.collect::<Vec<_>>())?,
            time: report.curve.time.into_iter().map(to_milliseconds).collect::<Vec<_>>().into(),
            nav: report.curve.nav.into(),
            weight: report.curve.weight.into(),
            gross: report.curve.gross.into(),
            weights: Some(report.curve.weights).filter(|rows| !rows.is_empty()).map(Into::into),
            fills: fills(fill_log),
            trades: trades(trade_log),
        })
    }
}
