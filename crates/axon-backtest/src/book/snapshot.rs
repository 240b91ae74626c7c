use axon_core::{Result, ensure, error};
use serde::{Deserialize, Serialize};

use super::{OrderBook, RestingOrder};
use crate::order::MAX_SLICES;
use crate::{Increment, Side};

const FORMAT_VERSION: u64 = 1;

/// A book with the sizes of its tick and lot, in the form in which it is stored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Snapshot {
    format_version: u64,
    pub tick: f64,
    pub lot: f64,
    in_auction: bool,
    /// In priority order.
    orders: Vec<RestingOrder>,
}

fn damaged(cause: impl std::fmt::Display) -> axon_core::Error {
    error!(InvalidData, "The order book's snapshot is damaged ({cause}). Give it as it was made.")
}

impl Snapshot {
    pub fn parse(json: &str) -> Result<Self> {
        let value: serde_json::Value = serde_json::from_str(json).map_err(damaged)?;
        let version = value["formatVersion"].as_u64().unwrap_or(FORMAT_VERSION);
        ensure!(
            version <= FORMAT_VERSION,
            UnsupportedVersion,
            "The snapshot has format {version}, and this AXON reads up to {FORMAT_VERSION}. Upgrade AXON."
        );
        serde_json::from_value(value).map_err(damaged)
    }
}

impl OrderBook {
    pub fn snapshot(&self, tick: f64, lot: f64) -> Snapshot {
        let orders = self.orders(Side::Buy).chain(self.orders(Side::Sell)).copied().collect();
        Snapshot { format_version: FORMAT_VERSION, tick, lot, in_auction: self.in_auction, orders }
    }

    pub fn restore(snapshot: &Snapshot) -> Result<Self> {
        let mut book = Self { in_auction: snapshot.in_auction, ..Self::default() };
        for order in &snapshot.orders {
            let is_sound = (1..=order.remaining.min(order.display)).contains(&order.shown)
                && order.remaining / order.display <= MAX_SLICES
                && [order.remaining, order.filled]
                    .iter()
                    .all(|lots| (0..Increment::MAX_COUNT).contains(lots))
                && order.price.unsigned_abs() < Increment::MAX_COUNT as u64
                && book.order(order.id).is_none()
                && (book.in_auction || book.first_offer(order.side, Some(order.price)).is_none());
            if !is_sound {
                return Err(damaged(format_args!("order {} cannot be in a book", order.id)));
            }
            book.append(*order);
        }
        Ok(book)
    }
}
