use std::collections::VecDeque;

use axon_core::Result;
use serde::{Deserialize, Serialize};

use crate::Command;
use crate::models::{LatencyModel, LatencyOptions, SeededLatency};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Message {
    pub arrival: i64,
    pub market: usize,
    pub command: Command,
}

/// The two paths between a strategy and the exchange.
///
/// Feed latency delays the strategy's clock instead of its data. That comes to the same, and needs
/// no second, older copy of the book.
pub(crate) struct Wire {
    pub latency: Option<Box<dyn LatencyModel>>,
    /// When the strategy learnt of the latest event.
    pub heard_at: i64,
    pub in_flight: VecDeque<Message>,
}

impl Wire {
    pub fn new(options: &LatencyOptions) -> Result<Self> {
        let model = Box::new(SeededLatency::new(options)?);
        let latency = (*options != LatencyOptions::default()).then_some(model as _);
        Ok(Self { latency, heard_at: i64::MIN, in_flight: VecDeque::new() })
    }

    #[inline]
    pub fn publish(&mut self, time: i64) {
        if let Some(latency) = &mut self.latency {
            self.heard_at = self.heard_at.max(time.saturating_add(latency.feed()));
        }
    }

    /// Whether a message sent now would be the next thing that the exchange handles.
    #[inline]
    pub fn is_instant(&self) -> bool {
        self.latency.is_none() && self.in_flight.is_empty()
    }

    pub fn send(&mut self, time: i64, market: usize, command: Command) {
        let arrival = time.saturating_add(self.latency.as_mut().map_or(0, |model| model.order()));
        let arrival = self.in_flight.back().map_or(arrival, |ahead| arrival.max(ahead.arrival));
        self.in_flight.push_back(Message { arrival, market, command });
    }

    #[inline]
    pub fn next_arrival(&self) -> Option<i64> {
        self.in_flight.front().map(|message| message.arrival)
    }
}
