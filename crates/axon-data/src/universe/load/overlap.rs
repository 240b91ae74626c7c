//! Tells files that continue each other from files of different instruments.

use crate::Bars;

/// Neighbouring downloads often share a few bars, of which the last was unfinished.
const SEAM: usize = 5;

/// Whether any two files of different names run side by side at different prices.
pub fn shows_several<'a>(files: impl Iterator<Item = (&'a str, &'a Bars)>) -> bool {
    let span = |bars: &Bars| Some((*bars.time.iter().min()?, *bars.time.iter().max()?));
    let mut files: Vec<_> =
        files.filter_map(|(name, bars)| Some((span(bars)?, name, bars))).collect();
    files.sort_by_key(|(span, name, _)| (*span, *name));
    files.iter().enumerate().any(|(index, ((_, end), name, bars))| {
        let beside = files[index + 1..].iter().take_while(|((start, _), ..)| start <= end);
        let mut others = beside.filter(|(_, other, _)| other != name).take(8);
        others.any(|(.., other)| are_different(&closes(bars), &closes(other)))
    })
}

fn closes(bars: &Bars) -> Vec<(i64, f64)> {
    let mut closes: Vec<_> = bars.time.iter().copied().zip(bars.close.iter().copied()).collect();
    closes.sort_by_key(|(time, _)| *time);
    closes
}

/// `later` begins no earlier than `first`, and neither is empty.
fn are_different(first: &[(i64, f64)], later: &[(i64, f64)]) -> bool {
    let end = first[first.len() - 1].0;
    let latest = |time: i64| first[first.partition_point(|(own, _)| *own <= time) - 1];
    let beside = later.iter().take_while(|(time, _)| *time <= end);
    // Whether the times are the same, and the two closes.
    let pairs: Vec<(bool, f64, f64)> =
        beside.map(|(time, close)| (latest(*time).0 == *time, latest(*time).1, *close)).collect();
    if pairs.len() < SEAM.min(first.len() - 1).min(later.len() - 1).max(1) {
        return false;
    }
    let change = |from: f64, to: f64| (to / from - 1.0).abs();
    let usual_move = mean(first.windows(2).map(|pair| change(pair[0].1, pair[1].1)));
    let is_unique = |closes: &[(i64, f64)]| closes.is_sorted_by(|a, b| a.0 < b.0);
    let shared = pairs.iter().filter(|(is_shared, ..)| *is_shared).count();
    if shared * 2 <= pairs.len() || !is_unique(first) || !is_unique(later) {
        // Rows of one instrument that fill each other's gaps lie within a move or so of each other.
        return mean(pairs.iter().map(|(_, a, b)| change(*a, *b))) > 3.0 * usual_move;
    }
    if pairs.iter().filter(|(_, a, b)| a == b).count() * 2 > pairs.len() {
        return false;
    }
    // A later download of one instrument, adjusted anew, differs by a constant factor.
    let drift =
        mean(pairs.windows(2).map(|pair| change(pair[0].1 / pair[0].2, pair[1].1 / pair[1].2)));
    drift > 0.05 * usual_move || pairs.len() * 10 >= first.len().max(later.len()) * 9
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len().max(1);
    values.sum::<f64>() / count as f64
}
