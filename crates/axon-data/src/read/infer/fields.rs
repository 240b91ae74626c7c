use super::clues::Clue;

pub const PRICE_NAMES: [&str; 4] = ["open", "high", "low", "close"];

/// The column of each field.
#[derive(Clone, Debug, Default)]
pub struct Fields {
    pub open: Option<usize>,
    pub high: Option<usize>,
    pub low: Option<usize>,
    pub close: usize,
    pub volume: Option<usize>,
    pub adjusted_close: Option<usize>,
    pub symbol: Option<usize>,
    pub extra: Vec<(String, usize)>,
    pub clues: Vec<(Clue, usize)>,
    /// The symbol that the header gives.
    pub name: Option<String>,
}

impl Fields {
    pub fn prices(&self) -> [Option<usize>; 4] {
        [self.open, self.high, self.low, Some(self.close)]
    }

    pub fn has_close_only(&self) -> bool {
        self.open.or(self.high).or(self.low).is_none()
    }

    pub fn keep_close_only(&mut self) {
        (self.open, self.high, self.low) = (None, None, None);
    }

    /// The columns that have a part in a bar.
    pub fn own_columns(&self) -> impl Iterator<Item = usize> {
        let others = [self.volume, self.adjusted_close, self.symbol];
        self.prices()
            .into_iter()
            .chain(others)
            .flatten()
            .chain(self.clues.iter().map(|(_, column)| *column))
    }

    /// The columns that are read beside a bar's own: the extra ones, then the other clues.
    pub fn slots(&self) -> impl Iterator<Item = (&str, usize)> {
        let unseen = self
            .clues
            .iter()
            .filter(|(_, column)| self.extra.iter().all(|(_, extra)| extra != column));
        let extra = self.extra.iter().map(|(name, column)| (name.as_str(), *column));
        extra.chain(unseen.map(|(clue, column)| (clue.key(), *column)))
    }
}
