//! A sum of regression trees. `axon-learn` grows them.

use axon_core::{Result, ensure};

use super::linear::{amplify, none_left, take};
use crate::{Tensor, Tensors};

/// A tree's size doubles with each level.
pub const MAX_DEPTH: usize = 10;

/// Rows that descend a tree side by side, so that one's loads hide the latency of another's.
const LANES: usize = 8;

/// A row goes left when its `feature` is below `threshold`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Split {
    pub feature: u32,
    pub threshold: f32,
}

/// A complete binary tree: split `n` leads to `2n + 1` and `2n + 2`, and the leaves follow the last
/// split. So every row takes the same number of steps, with no branch to mispredict, and a tensor
/// library can run it with `gather` alone. A branch that ends early repeats its value below.
#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    pub splits: Vec<Split>,
    pub leaves: Vec<f32>,
}

impl Tree {
    /// Adds each row's leaf to its sum.
    pub fn add_to(&self, rows: &[f32], width: usize, sums: &mut [f32]) {
        let (groups, rest) = sums.as_chunks_mut::<LANES>();
        let (grouped, other) = rows.split_at(groups.len() * LANES * width);
        for (rows, sums) in grouped.chunks_exact(LANES * width).zip(groups) {
            self.descend(rows, width, sums);
        }
        for (row, sum) in other.chunks_exact(width).zip(rest) {
            self.descend(row, width, std::array::from_mut(sum));
        }
    }

    #[inline]
    fn descend<const N: usize>(&self, rows: &[f32], width: usize, sums: &mut [f32; N]) {
        let mut nodes = [0; N];
        for _ in 0..self.leaves.len().ilog2() {
            for (lane, node) in nodes.iter_mut().enumerate() {
                let Split { feature, threshold } = self.splits[*node];
                let right = rows[lane * width + feature as usize] >= threshold;
                *node = 2 * *node + 1 + usize::from(right);
            }
        }
        for (sum, node) in sums.iter_mut().zip(nodes) {
            *sum += self.leaves[node - self.splits.len()];
        }
    }
}

/// Predicts the sum of a row's leaves, and forecasts `gain` times that, within [-1, 1].
#[derive(Clone, Debug, PartialEq)]
pub struct Trees {
    width: usize,
    trees: Vec<Tree>,
    gain: f32,
}

impl Trees {
    /// # Errors
    ///
    /// Unless there are trees, all complete, of one depth, and split on features below `width`.
    pub fn new(width: usize, trees: Vec<Tree>) -> Result<Self> {
        let leaves = trees.first().map_or(0, |tree| tree.leaves.len());
        let fits = |tree: &Tree| {
            tree.leaves.len() == leaves
                && tree.splits.len() + 1 == leaves
                && tree.splits.iter().all(|split| (split.feature as usize) < width)
        };
        ensure!(
            leaves.is_power_of_two()
                && (2..=1 << MAX_DEPTH).contains(&leaves)
                && trees.iter().all(fits),
            InvalidModel,
            "The model's trees are not complete trees of one depth, at most {MAX_DEPTH}, over its {width} features. Save or export it again."
        );
        Ok(Self { width, trees, gain: 1.0 })
    }

    #[must_use]
    pub fn with_gain(self, gain: f32) -> Self {
        Self { gain, ..self }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn trees(&self) -> &[Tree] {
        &self.trees
    }

    /// The expected label of each row, before the gain.
    pub fn predict(&self, rows: &[f32], predictions: &mut [f32]) {
        // Few enough rows to stay in the first cache while all the trees read them.
        const CHUNK: usize = 128;
        predictions.fill(0.0);
        for (rows, sums) in rows.chunks(CHUNK * self.width).zip(predictions.chunks_mut(CHUNK)) {
            self.trees.iter().for_each(|tree| tree.add_to(rows, self.width, sums));
        }
    }

    pub fn forecast(&self, rows: &[f32], forecasts: &mut [f32]) {
        self.predict(rows, forecasts);
        amplify(forecasts, self.gain);
    }

    pub fn tensors(&self) -> Tensors {
        let count = self.trees.len();
        let matrix = |data: Vec<f32>| Tensor { shape: vec![count, data.len() / count], data };
        let splits = || self.trees.iter().flat_map(|tree| &tree.splits);
        let leaves = self.trees.iter().flat_map(|tree| &tree.leaves);
        let tensors = [
            ("feature", matrix(splits().map(|split| split.feature as f32).collect())),
            ("threshold", matrix(splits().map(|split| split.threshold).collect())),
            ("leaf", matrix(leaves.copied().collect())),
            ("gain", Tensor::vector(vec![self.gain])),
        ];
        tensors.map(|(name, tensor)| (name.to_owned(), tensor)).into()
    }

    /// # Errors
    ///
    /// Unless the tensors are exactly those of trees over `width` features.
    pub fn from_tensors(mut tensors: Tensors, width: usize) -> Result<Self> {
        let (count, splits) = match tensors.get("feature").map(|tensor| &tensor.shape[..]) {
            Some(&[count, splits]) => (count, splits),
            _ => (1, 1),
        };
        let features = take(&mut tensors, "feature", &[count, splits])?;
        let thresholds = take(&mut tensors, "threshold", &[count, splits])?;
        let leaves = take(&mut tensors, "leaf", &[count, splits + 1])?;
        let gain = take(&mut tensors, "gain", &[1])?[0];
        none_left(&tensors)?;

        let split = |(&feature, &threshold): (&f32, &f32)| {
            let is_index = feature >= 0.0 && feature.fract() == 0.0;
            Split { feature: if is_index { feature as u32 } else { u32::MAX }, threshold }
        };
        let all: Vec<Split> = features.iter().zip(&thresholds).map(split).collect();
        let trees = all.chunks(splits).zip(leaves.chunks(splits + 1));
        let trees =
            trees.map(|(splits, leaves)| Tree { splits: splits.into(), leaves: leaves.into() });
        Ok(Self::new(width, trees.collect())?.with_gain(gain))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn two_stumps() -> Trees {
        let stump = |feature, leaves: [f32; 2]| Tree {
            splits: vec![Split { feature, threshold: 1.0 }],
            leaves: leaves.into(),
        };
        Trees::new(2, vec![stump(0, [-0.25, 0.25]), stump(1, [0.0, 0.5])]).unwrap().with_gain(2.0)
    }

    #[test]
    fn a_row_on_the_threshold_goes_right_in_any_place_of_a_batch() {
        let rows = [0.0, 0.0, 1.0, 0.0, 1.0, 1.0].repeat(47);
        let mut forecasts = vec![9.0; 3 * 47];
        two_stumps().forecast(&rows, &mut forecasts);
        assert_eq!(forecasts, [-0.5, 0.5, 1.0].repeat(47));
    }

    #[test]
    fn tensors_that_name_no_feature_are_refused() {
        let mut tensors = two_stumps().tensors();
        assert_eq!(Trees::from_tensors(tensors.clone(), 2).unwrap(), two_stumps());
        for feature in [2.0, -1.0, 0.5, f32::NAN] {
            tensors.get_mut("feature").unwrap().data[0] = feature;
            assert!(Trees::from_tensors(tensors.clone(), 2).is_err(), "{feature}");
        }
    }
}
