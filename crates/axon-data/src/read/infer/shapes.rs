//! What the values of columns say about their roles.

use super::frame::Frame;
use crate::read::values::number::{Decimal, Value};

/// The sample's numbers by column, oldest first, with NaN where a cell has none.
pub struct Shapes {
    columns: Vec<Vec<f64>>,
    is_text: Vec<bool>,
}

/// Whether nine in ten of the comparisons that could be made hold. Real files have bad rows.
fn nearly_all(outcomes: impl Iterator<Item = bool>) -> bool {
    let (held, all) =
        outcomes.fold((0, 0), |(held, all), holds| (held + usize::from(holds), all + 1));
    all > 0 && held * 10 >= all * 9
}

fn typical_move(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let moves = values.clone().zip(values.skip(1)).map(|(a, b)| (b / a - 1.0).abs());
    let mut moves: Vec<f64> = moves.filter(|size| size.is_finite()).collect();
    let quartile = moves.len() * 3 / 4;
    if moves.is_empty() { 0.0 } else { *moves.select_nth_unstable_by(quartile, f64::total_cmp).1 }
}

impl Shapes {
    pub fn new(frame: &Frame, decimals: &[Decimal], newest_first: bool) -> Self {
        let read = |(column, decimal): (usize, &Decimal)| {
            let values: Vec<Value> =
                frame.column(column).map(|cell| cell.value(*decimal)).collect();
            let texts = values.iter().filter(|value| **value == Value::Text).count();
            let mut numbers: Vec<f64> =
                values.iter().map(|value| value.number().unwrap_or(f64::NAN)).collect();
            if newest_first {
                numbers.reverse();
            }
            let is_text = texts > numbers.iter().filter(|number| !number.is_nan()).count();
            (numbers, is_text)
        };
        let (columns, is_text) = decimals.iter().enumerate().map(read).unzip();
        Self { columns, is_text }
    }

    /// The rows in which all of `columns` have a number other than zero.
    fn rows<const N: usize>(&self, columns: [usize; N]) -> impl Iterator<Item = [f64; N]> + Clone {
        (0..self.columns[columns[0]].len())
            .map(move |row| columns.map(|column| self.columns[column][row]))
            .filter(|values| values.iter().all(|value| value.abs() > 0.0))
    }

    pub fn is_text(&self, column: usize) -> bool {
        self.is_text[column]
    }

    pub fn has_numbers(&self, column: usize) -> bool {
        !self.is_text[column] && self.columns[column].iter().any(|value| !value.is_nan())
    }

    pub fn numbers(&self, column: usize) -> impl Iterator<Item = f64> + Clone {
        self.columns[column].iter().copied().filter(|value| !value.is_nan())
    }

    /// The median size of a column's numbers.
    pub fn typical_size(&self, column: usize) -> f64 {
        let mut sizes: Vec<f64> = self.numbers(column).map(f64::abs).collect();
        sizes.sort_by(f64::total_cmp);
        sizes.get(sizes.len() / 2).copied().unwrap_or(0.0)
    }

    /// Whether a column keeps crossing a level, as returns do. A spread or a rate may cross it too,
    /// but stays on one side for long.
    pub fn swings_around(&self, column: usize, level: f64) -> bool {
        let signs = self.numbers(column).filter(|value| *value != level).map(|value| value > level);
        let turns = signs.clone().zip(signs.clone().skip(1)).filter(|(a, b)| a != b).count();
        turns >= 3 && turns * 5 >= signs.count()
    }

    pub fn has_positive(&self, column: usize) -> bool {
        self.columns[column].iter().any(|value| *value > 0.0)
    }

    /// Whole numbers that only ever rise by little: a row number, an id or another time.
    pub fn is_counter(&self, column: usize) -> bool {
        let values = &self.columns[column];
        let counts = |pair: &[f64]| (pair[1] - pair[0]).abs() == 1.0;
        let is_id =
            |pair: &[f64]| pair[0] >= 1e6 && (0.0..pair[0] * 1e-2).contains(&(pair[1] - pair[0]));
        values.len() > 2
            && values.iter().all(|value| value.fract() == 0.0)
            && values[0] != values[values.len() - 1]
            && (values.windows(2).all(is_id)
                || (values.windows(2).all(counts) && values.iter().any(|value| *value <= 1.0)))
    }

    /// Whether a column moves in small steps, as a price does and a volume does not.
    pub fn is_smooth(&self, column: usize) -> bool {
        self.has_positive(column) && typical_move(self.rows([column]).map(|[value]| value)) < 0.15
    }

    /// Whether two columns are of one size, as the prices of one bar are.
    pub fn are_near(&self, a: usize, b: usize) -> bool {
        nearly_all(self.rows([a, b]).map(|[a, b]| (0.6..1.67).contains(&(a / b))))
    }

    /// Whether `column` moves with `close`, as an adjusted close or an average price does.
    pub fn follows(&self, column: usize, close: usize) -> bool {
        let rows = self.rows([column, close]);
        let own = typical_move(rows.clone().map(|[_, close]| close));
        let is_inside =
            nearly_all(rows.clone().map(|[value, close]| (value / close - 1.0).abs() <= 3.0 * own));
        rows.clone().count() > 2
            && (is_inside || typical_move(rows.map(|[value, close]| value / close)) < own / 4.0)
    }

    pub fn is_at_most(&self, lower: usize, upper: usize) -> bool {
        nearly_all(self.rows([lower, upper]).map(|[lower, upper]| lower <= upper))
    }

    /// Whether `money` is `units` times the price: the same volume in the quote currency.
    pub fn is_value_of(&self, money: usize, units: usize, low: usize, high: usize) -> bool {
        let fits = |[money, units, low, high]: [f64; 4]| {
            (low * 0.97..high * 1.03).contains(&(money / units))
        };
        nearly_all(self.rows([money, units, low, high]).map(fits))
    }

    /// Open, high, low and close among `columns`: the first four of one size, of which two
    /// enclose the others. Columns that have names may be four symbols, and must prove more.
    pub fn find_bar(&self, columns: &[usize], are_named: bool) -> Option<[usize; 4]> {
        columns.iter().enumerate().take(16).find_map(|(place, first)| {
            let near = columns[place..].iter().filter(|other| self.are_near(*first, **other));
            let four: [usize; 4] = near.copied().take(4).collect::<Vec<_>>().try_into().ok()?;
            self.order_bar(four, are_named)
        })
    }

    fn order_bar(&self, [a, b, c, d]: [usize; 4], are_named: bool) -> Option<[usize; 4]> {
        // The usual order comes first, so that it wins when flat bars leave a tie.
        let pairings =
            [[a, b, c, d], [a, c, d, b], [c, a, b, d], [a, b, d, c], [b, a, c, d], [b, a, d, c]];
        let orders = pairings.into_iter().flat_map(|[o, h, l, c]| [[o, h, l, c], [o, l, h, c]]);
        let encloses =
            |[open, high, low, close]: [f64; 4]| low <= open.min(close) && open.max(close) <= high;
        let best =
            orders.min_by_key(|order| self.rows(*order).filter(|row| !encloses(*row)).count())?;
        let [open, high, low, close] = best;
        let has_range = self.rows([high, low]).any(|[high, low]| high > low);
        // Four tickers side by side can be in order too, but then the inner two never cross.
        let crosses = self.rows([open, close]).count() < 30
            || [false, true]
                .iter()
                .all(|up| self.rows([open, close]).any(|[o, c]| (c >= o) == *up || c == o))
            || ([a, b, c, d] == best && !are_named);
        if !nearly_all(self.rows(best).map(encloses)) || (has_range && !crosses) {
            return None;
        }
        // A bar opens near the close before it.
        let rows: Vec<[f64; 2]> = self.rows([open, close]).collect();
        let leap = |from: usize| {
            rows.windows(2).map(|pair| (pair[1][1 - from] - pair[0][from]).abs()).sum::<f64>()
        };
        let travel: f64 = rows.windows(2).map(|pair| (pair[1][1] - pair[0][1]).abs()).sum();
        let is_telling = travel > 0.0 && rows.len() >= if are_named { 3 } else { 30 };
        let stays_apart = |side: f64| {
            let is_beyond = |open: f64, close: f64| (open - close) * side > 0.0;
            rows.windows(2)
                .all(|pair| is_beyond(pair[1][0], pair[0][1]) && is_beyond(pair[1][0], pair[1][1]))
        };
        let never_meet = are_named && rows.len() >= 5 && (stays_apart(1.0) || stays_apart(-1.0));
        if never_meet || (is_telling && leap(0).min(leap(1)) > 3.0 * travel) {
            return None;
        }
        Some(if rows.len() >= 5 && leap(0) < 0.7 * leap(1) {
            [close, high, low, open]
        } else {
            best
        })
    }
}
