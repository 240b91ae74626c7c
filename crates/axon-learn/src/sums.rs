//! All that least squares needs to know of some rows, and how it discounts their common move.
//!
//! Instruments move together, so thirty rows of one time say little more about the market than one
//! does. Generalised least squares with one common factor allows for that: it weighs a time's mean
//! residual by `1 - share`, and the residuals about that mean in full.

use std::ops::Range;

use crate::Samples;

/// Instruments that move as one would otherwise leave nothing to learn from.
const MAX_SHARE: f64 = 0.95;

/// The share of a time's mean label that is the common move, by analysis of variance. `squares` is
/// the sum of the squared labels, and `common` that of each time's squared sum over its count.
pub(crate) fn common_share(rows: usize, times: usize, squares: f64, common: f64) -> f64 {
    if rows == times || common <= 0.0 {
        return 0.0;
    }
    let within = (squares - common) / (rows - times) as f64;
    (1.0 - within * times as f64 / common).clamp(0.0, MAX_SHARE)
}

/// Sums of products of the terms `[features, 1, label]`, as lower triangles.
#[derive(Clone, Debug)]
pub(crate) struct Sums {
    pub rows: usize,
    /// The place on the clock at which the last of the labels is known.
    pub last_known: usize,
    times: usize,
    terms: usize,
    products: Vec<f64>,
    /// The part of `products` that each time's means account for.
    common: Vec<f64>,
}

impl Sums {
    pub fn empty(width: usize) -> Self {
        let terms = width + 2;
        let zeros = vec![0.0; terms * (terms + 1) / 2];
        Self { rows: 0, last_known: 0, times: 0, terms, products: zeros.clone(), common: zeros }
    }

    /// Over the rows at `times` whose labels are known before `end`.
    pub fn over(samples: &Samples, times: Range<usize>, end: usize) -> Self {
        let panel = samples.panel();
        let mut sums = Self::empty(panel.width());
        let (mut terms, mut totals) = (Vec::new(), vec![0.0; sums.terms]);
        for time in times {
            terms.clear();
            let before = sums.rows;
            for row in samples.rows(time..time + 1, end) {
                terms.extend(panel.features(row).iter().map(|&feature| f64::from(feature)));
                terms.extend([1.0, f64::from(samples.label(row))]);
                sums.rows += 1;
                sums.last_known = sums.last_known.max(samples.known(row));
            }
            if sums.rows > before {
                totals.fill(0.0);
                terms.chunks_exact(sums.terms).for_each(|row| add(&mut totals, row));
                add_rows(&mut sums.products, &terms, sums.terms);
                add_products::<1>(&mut sums.common, &totals, 1.0 / (sums.rows - before) as f64);
                sums.times += 1;
            }
        }
        sums
    }

    pub fn total<'a>(width: usize, parts: impl Iterator<Item = &'a Self>) -> Self {
        parts.fold(Self::empty(width), |mut total, part| {
            total.rows += part.rows;
            total.times += part.times;
            total.last_known = total.last_known.max(part.last_known);
            add(&mut total.products, &part.products);
            add(&mut total.common, &part.common);
            total
        })
    }

    /// The label's place among the terms, which is also the number of coefficients.
    pub fn label(&self) -> usize {
        self.terms - 1
    }

    /// The sum of the products of two terms, less `share` of their common part.
    pub fn product(&self, a: usize, b: usize, share: f64) -> f64 {
        let at = place(a.max(b), a.min(b));
        self.products[at] - share * self.common[at]
    }

    pub fn common_share(&self) -> f64 {
        let at = place(self.label(), self.label());
        common_share(self.rows, self.times, self.products[at], self.common[at])
    }
}

pub(crate) fn place(row: usize, column: usize) -> usize {
    row * (row + 1) / 2 + column
}

fn add(sums: &mut [f64], terms: &[f64]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
}

/// Takes several rows at a time, so that a sum is loaded and stored once for all of them.
fn add_rows(triangle: &mut [f64], rows: &[f64], terms: usize) {
    const GROUP: usize = 6;
    let groups = rows.chunks_exact(GROUP * terms);
    let rest = groups.remainder().chunks_exact(terms);
    groups.for_each(|group| add_products::<GROUP>(triangle, group, 1.0));
    rest.for_each(|row| add_products::<1>(triangle, row, 1.0));
}

/// Each sum takes the `N` rows in order, and none runs across a vector's lanes. So neither `N` nor
/// the width of the vectors changes a bit.
fn add_products<const N: usize>(triangle: &mut [f64], rows: &[f64], weight: f64) {
    let terms = rows.len() / N;
    for term in 0..terms {
        let count = term + 1;
        let rows: [&[f64]; N] = std::array::from_fn(|row| &rows[row * terms..][..count]);
        let factors = rows.map(|row| weight * row[term]);
        for (other, sum) in triangle[place(term, 0)..][..count].iter_mut().enumerate() {
            *sum = (0..N).fold(*sum, |sum, row| sum + factors[row] * rows[row][other]);
        }
    }
}
