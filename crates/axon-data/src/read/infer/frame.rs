//! Tells titles, headers and data apart.

use std::collections::HashMap;

use axon_core::{Result, ensure, error, nearest};

use super::vocabulary::{Meaning, Role, meaning};
use crate::read::options::ColumnChoice;
use crate::read::table::{About, NAMES_LINE, Row};
use crate::read::values::{Cell, listed, quoted, words};

#[derive(Clone, Debug, Default)]
pub struct Heading {
    /// Empty for a column without a name.
    pub name: String,
    pub meaning: Option<Meaning>,
    /// The ticker that a second level of the header gives.
    pub symbol: Option<String>,
    /// What the header's other levels add to the qualifier. It may be no more than a title.
    pub group: String,
    /// The first of those levels, as it is written.
    pub above: String,
}

/// The sample, cut down to its table.
pub struct Frame {
    /// One for each column.
    pub headings: Vec<Heading>,
    /// The first line after the header.
    pub start: u64,
    /// The rows that look like data.
    pub rows: Vec<Row>,
    /// The number of cells in a row, if all have the same.
    pub even_width: Option<usize>,
}

fn count_values(row: &Row) -> usize {
    row.cells.iter().filter(|cell| cell.is_value()).take(3).count()
}

/// Without the empty cells that a trailing separator leaves.
fn filled_width(row: &Row) -> usize {
    row.cells.iter().rposition(|cell| *cell != Cell::Empty).map_or(0, |last| last + 1)
}

/// How many of a bar's fields the cells name.
pub fn count_roles(cells: &[Cell]) -> usize {
    let named = |cell: &Cell| if let Cell::Text(name) = cell { meaning(name) } else { None };
    let roles: Vec<Role> = cells.iter().filter_map(named).map(|found| found.role).collect();
    let wanted = [Role::Time, Role::Open, Role::High, Role::Low, Role::Close, Role::Volume];
    wanted.iter().filter(|role| roles.contains(role)).count()
}

/// pandas heads nameless columns 0, 1, 2 and so on.
fn is_numbering(row: &Row) -> bool {
    let numbers: Vec<_> = row.cells.iter().skip_while(|cell| **cell == Cell::Empty).collect();
    numbers.len() > 2 && (0..).zip(numbers).all(|(n, cell): (u32, _)| cell.text() == n.to_string())
}

fn is_symbol_row(row: &Row) -> bool {
    // A symbol may be a whole number, but a fraction is a price.
    let is_price = |cell: &Cell| cell.any_number().is_some_and(|number| number.fract() != 0.0);
    meaning(&Cell::at(&row.cells, 0).text()).is_some_and(|found| found.role == Role::Symbol)
        && !row.cells.iter().any(|cell| cell.is_error_value() || is_price(cell))
}

impl Frame {
    pub fn find(sample: Vec<Row>, about: &About) -> Result<Self> {
        let values: Vec<usize> =
            (sample.iter())
                .map(|row| {
                    if row.line == NAMES_LINE || is_numbering(row) { 0 } else { count_values(row) }
                })
                .collect();
        let needed = values.iter().copied().max().unwrap_or(0).min(2);
        let is_data = |index: &usize| values[*index] >= needed.max(1);
        let mut widths = HashMap::new();
        for index in (0..sample.len()).filter(is_data) {
            *widths.entry(sample[index].cells.len()).or_insert(0) += 1;
        }
        let usual = widths.into_iter().max_by_key(|(width, count)| (*count, *width));
        let (width, _) = usual.ok_or_else(|| about.has_no_rows())?;
        let is_usual = |index: &usize| is_data(index) && sample[*index].cells.len() == width;
        // Tables of statistics may stand above the prices, but their rows have no times.
        let is_timed = |row: &Row| {
            row.cells
                .iter()
                .take(2)
                .any(|cell| cell.any_number().map_or(cell.is_date(), |number| number >= 1e7))
        };
        let mut untimed =
            sample.iter().zip(&values).take_while(|(row, values)| **values < 3 || !is_timed(row));
        let preamble = untimed
            .position(|(row, values)| *values == 0 && count_roles(&row.cells) >= 4)
            .unwrap_or(0);
        let body = (preamble..sample.len())
            .find(|first| (*first..sample.len().min(first + 3)).all(|index| is_usual(&index)))
            .or_else(|| (0..sample.len()).find(is_usual))
            .unwrap_or(0);

        // A spoilt first row is still data, to be refused rather than skipped as a title.
        let top = (0..body).rfind(|index| values[*index] == 0).map_or(0, |above| above + 1);
        let filled = filled_width(&sample[body]);
        let spans_table = |index: &usize| filled_width(&sample[*index]) + 1 >= filled;
        let header = (0..body)
            .map(|index| (count_roles(&sample[index].cells), index))
            .filter(|(roles, index)| {
                *roles >= 3 || (*roles >= 1 && values[*index] == 0 && spans_table(index))
            })
            .max_by_key(|(roles, index)| {
                (*roles, sample[*index].cells.len() == width, body - index)
            })
            .map(|(_, index)| index)
            .or_else(|| {
                top.checked_sub(1).filter(|i| spans_table(i) && sample[*i].cells.len() >= filled)
            });

        let first = header.map_or(top, |header| {
            let is_level = |index: &usize| {
                let is_spoilt = sample[*index].cells.iter().any(Cell::is_error_value);
                (values[*index] == 0 && !is_spoilt) || is_symbol_row(&sample[*index])
            };
            (header + 1..body).find(|index| !is_level(index)).unwrap_or(body)
        });
        let mut headings = header.map(|header| {
            let above = header.checked_sub(1).filter(|above| values[*above] == 0);
            let levels = above.into_iter().chain(header + 1..first).map(|index| &sample[index]);
            let levels: Vec<&Row> = levels.filter(|row| row.cells.len() == width).collect();
            read_headings(&sample[header], &levels)
        });
        let start = sample[first].line;
        // Under a new title and the same header, another table may write its times otherwise.
        let begins_table = |index: &usize| {
            values[index - 1] == 0
                && header.is_some_and(|header| sample[*index].cells == sample[header].cells)
        };
        let end = (body + 2..sample.len()).find(begins_table).unwrap_or(sample.len());
        let rows: Vec<Row> = (sample.into_iter().take(end).enumerate())
            .filter_map(|(index, row)| (index >= first && is_data(&index)).then_some(row))
            .collect();
        if let Some(headings) = &mut headings {
            align(headings, &rows, about)?;
        }
        let mut headings = headings.unwrap_or_default();
        headings.resize(width.max(headings.len()), Heading::default());
        // One odd row among many is a damaged row, not a ragged table.
        let odd = rows.iter().filter(|row| row.cells.len() != width).count();
        let even_width = (odd <= 1.max(rows.len() / 50)).then_some(width);
        Ok(Self { headings, start, rows, even_width })
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = &Cell<'static>> + Clone {
        self.rows.iter().map(move |row| Cell::at(&row.cells, column))
    }

    pub fn meaning(&self, column: usize) -> Option<&Meaning> {
        self.headings[column].meaning.as_ref()
    }

    pub fn role(&self, column: usize) -> Option<Role> {
        self.meaning(column).map(|found| found.role)
    }

    /// The columns whose names have this role, best first.
    pub fn named(&self, role: Role) -> Vec<usize> {
        self.ranked(role, 0..self.headings.len())
    }

    /// As `named`, among some columns.
    pub fn ranked(&self, role: Role, columns: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut columns: Vec<usize> =
            columns.filter(|column| self.role(*column) == Some(role)).collect();
        columns.sort_by_key(|column| {
            (self.meaning(*column).map(Meaning::rank), self.is_capital(*column))
        });
        columns
    }

    /// Exchanges that name columns by letters keep the small ones for a bar's own fields.
    pub fn is_capital(&self, column: usize) -> bool {
        let last = self.headings[column].name.rsplit('.').next().unwrap_or_default();
        matches!(last.as_bytes(), [b'A'..=b'Z'])
    }

    /// Whether the column has no name, or one that pandas gives to an index without one.
    pub fn is_index(&self, column: usize) -> bool {
        let name = &self.headings[column].name;
        name.is_empty()
            || ["Unnamed: ", "__index_level_"].iter().any(|start| name.starts_with(start))
    }

    pub fn label(&self, column: usize) -> String {
        let name = &self.headings[column].name;
        if name.is_empty() { format!("#{}", column + 1) } else { name.clone() }
    }

    pub fn listed_labels(&self) -> String {
        listed((0..self.headings.len()).map(|column| self.label(column)))
    }

    /// The column that an option names.
    pub fn chosen(&self, option: &str, choice: Option<&ColumnChoice>) -> Result<Option<usize>> {
        let name = match choice {
            None => return Ok(None),
            Some(ColumnChoice::Number(number)) => number.to_string(),
            Some(ColumnChoice::Name(name)) => name.clone(),
        };
        let names = || self.headings.iter().map(|heading| heading.name.as_str());
        let by_name = matches!(choice, Some(ColumnChoice::Name(_))).then(|| {
            let exactly = names().position(|known| known == name);
            exactly.or_else(|| names().position(|known| words::same(known, &name)))
        });
        let by_number =
            name.trim_start_matches('#').parse::<usize>().ok().and_then(|n| n.checked_sub(1));
        let column = by_name.flatten().or(by_number.filter(|column| *column < self.headings.len()));
        column.map(Some).ok_or_else(|| {
            let near = nearest(&name, names().filter(|known| !known.is_empty()));
            let hint = near.map(|known| format!(" Did you mean {}?", quoted(known)));
            error!(
                InvalidOption,
                "option {option} names the column {}, but the columns are {}.{}",
                quoted(&name),
                self.listed_labels(),
                hint.unwrap_or_default()
            )
        })
    }
}

/// The names in `header`, qualified by the other `levels` of a header of several rows.
fn read_headings(header: &Row, levels: &[&Row]) -> Vec<Heading> {
    if is_numbering(header) {
        return vec![Heading::default(); header.cells.len()];
    }
    let heading = |(column, cell): (usize, &Cell)| {
        let name = cell.text().into_owned();
        let (field, ticker) = split_tuple(&name).unwrap_or((&name, ""));
        let qualified = |found: Meaning| Meaning {
            qualifier: found.qualifier + &words::split(ticker).concat(),
            ..found
        };
        let symbol = (!ticker.is_empty()).then(|| ticker.to_owned());
        let own_meaning = meaning(field).map(qualified);
        let mut heading = Heading { meaning: own_meaning, symbol, name, ..Heading::default() };
        for level in levels {
            let text = Cell::at(&level.cells, column).text();
            let joined = meaning(&format!("{text} {}", heading.name));
            let own =
                meaning(&text).filter(|own| own.role == Role::Time || heading.name.is_empty());
            if is_symbol_row(level) && column > 0 {
                heading.symbol = Some(text.to_string());
            } else if own.is_some() && !is_symbol_row(level) {
                (heading.meaning, heading.name) = (own, text.to_string());
                continue;
            } else if joined.as_ref().is_some_and(|joined| joined.role == Role::AdjustedClose) {
                heading.meaning = joined;
                continue;
            }
            // A merged cell spans the empty ones to its right.
            let span = level.cells.iter().take(column + 1).rfind(|cell| **cell != Cell::Empty);
            let Some(span) = span else { continue };
            let label = words::split(&span.text()).concat();
            if let Some(found) = &mut heading.meaning {
                found.qualifier += &label;
            }
            if heading.group.is_empty() {
                heading.above = span.to_string();
            }
            heading.group += &label;
        }
        heading
    };
    header.cells.iter().enumerate().map(heading).collect()
}

/// The field and the ticker in `('Close', 'SPY')`, which is how pandas flattens two levels.
pub fn split_tuple(name: &str) -> Option<(&str, &str)> {
    let (first, second) = name.strip_prefix("('")?.strip_suffix("')")?.split_once("', '")?;
    // A ticker such as C or LOW reads like a field, but is in capitals.
    let is_field = |text: &str| meaning(text).is_some() && text.contains(char::is_lowercase);
    Some(if is_field(second) && !is_field(first) { (second, first) } else { (first, second) })
}

/// Mends a header that is one name short, and refuses one that cannot be matched to its rows.
fn align(headings: &mut Vec<Heading>, rows: &[Row], about: &About) -> Result<()> {
    let mut widths: Vec<usize> = rows.iter().map(filled_width).collect();
    widths.sort_unstable();
    let width = widths[widths.len() / 2];
    let Some(row) = rows.iter().find(|row| filled_width(row) == width && width > headings.len())
    else {
        return Ok(());
    };
    let is_time =
        |heading: &Heading| heading.meaning.as_ref().is_some_and(|m| m.role == Role::Time);
    let cell = |column| Cell::at(&row.cells, column);
    let nameless = match headings.iter().position(is_time) {
        // R leaves the column of row names out of the header.
        None => cell(0).is_date().then_some(0),
        Some(time) if cell(time + 1).is_date() && !cell(time).is_date() => Some(0),
        Some(time) if cell(time + 1).text().contains(':') => Some(time + 1),
        // Between commas, one cell too many may be the thousands of a number.
        Some(_) => (about.separator != Some(',')).then_some(headings.len()),
    };
    ensure!(
        nameless.is_some() && width == headings.len() + 1,
        InvalidData,
        "{}: the row has {width} cells under {} names, so the columns cannot be told apart. If its \
         numbers hold commas, save the file with quotes or with another separator.",
        about.place(row.line),
        headings.len()
    );
    headings.insert(nameless.unwrap_or(0), Heading::default());
    Ok(())
}
