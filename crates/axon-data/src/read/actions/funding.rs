//! Funding is paid every few hours, and files often repeat its rate on the bars between.

use super::{Note, is_action};
use crate::calendar::{HOUR, usual_step};

/// Keeps a repeated rate on the bars of its settlements only.
pub fn keep_settlements(time: &[i64], rates: &mut [f64], notes: &mut Vec<Note>) {
    let Some(step) = usual_step(time) else { return };
    let filled = rates.iter().filter(|rate| is_action(**rate, 0.0)).count();
    let changes = (1..rates.len()).filter(|row| (rates[*row] - rates[row - 1]).abs() > 0.0);
    // A change after missing bars may have happened at any of them.
    let changes: Vec<usize> =
        changes.filter(|row| time[*row].saturating_sub(time[row - 1]) <= step).collect();
    if changes.len() < 2 || filled * 10 < rates.len() * 9 {
        return;
    }
    let phase = |row: usize, interval: i64| time[row].rem_euclid(interval);
    let fits = |interval: &i64| {
        *interval > step
            && changes.iter().all(|row| phase(*row, *interval) == phase(changes[0], *interval))
    };
    let Some(interval) = [8 * HOUR, 4 * HOUR, 2 * HOUR, HOUR].into_iter().find(fits) else {
        return;
    };
    let between = |row: &usize| phase(*row, interval) != phase(changes[0], interval);
    (0..rates.len()).filter(between).for_each(|row| rates[row] = 0.0);
    let text = "the funding rate is repeated between its settlements, and is charged at those only. \
        The option actions (--actions stated) charges it on every bar";
    notes.push(Note { row: changes[0], text });
}
