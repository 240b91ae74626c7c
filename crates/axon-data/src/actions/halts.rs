use crate::Bar;

/// After this many bars that moved without volume, the source has stopped reporting it.
const UNREPORTED_BARS: u8 = 10;

/// Tells the bars on which nothing could trade: no volume and no range, in a series whose recent
/// bars had volume. Many sources give no volume for years in which the market did trade.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Halts {
    /// How many more bars may move without volume while its absence still means something.
    trust: u8,
    close: f64,
}

impl Halts {
    /// Takes the next bar, and says whether it is a halt.
    #[inline]
    pub fn update(&mut self, bar: &Bar) -> bool {
        let previous = std::mem::replace(&mut self.close, bar.close);
        if bar.volume > 0.0 {
            self.trust = UNREPORTED_BARS;
            return false;
        }
        let has_range = bar.high != bar.low;
        let is_halt = !has_range && self.trust > 0;
        // A suspension repeats one price, and so may last for any number of bars.
        if has_range || bar.close != previous {
            self.trust = self.trust.saturating_sub(1);
        }
        is_halt
    }
}
