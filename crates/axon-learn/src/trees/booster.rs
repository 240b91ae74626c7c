//! Grows one tree after another on what those before it left unexplained.

use axon_core::Rng;
use axon_model::portfolio::{Split, Tree};
use forust_ml::Matrix;
use forust_ml::binning::TiledBins;
use forust_ml::gradientbooster::GrowPolicy;
use forust_ml::sampler::SampleMethod;
use forust_ml::splitter::MissingImputerSplitter;

use super::TreesSettings;
use super::table::{Part, Table};

/// What the trees so far make of a row.
#[derive(Clone, Copy)]
struct Fit {
    prediction: f32,
    /// Prediction less label.
    residual: f32,
}

impl Fit {
    fn add(&mut self, leaf: f32) {
        self.prediction += leaf;
        self.residual += leaf;
    }
}

pub(super) struct Booster<'a> {
    table: &'a Table<'a>,
    part: Part,
    settings: &'a TreesSettings,
    bins: Matrix<'a, u16>,
    /// A row-major copy of the bins, which is faster where a tree reads most features.
    tiles: Option<TiledBins>,
    splitter: MissingImputerSplitter,
    rng: Rng,
    /// This and the next two have an entry for each row of the table.
    fits: Vec<Fit>,
    gradients: Vec<f32>,
    hessians: Vec<f32>,
}

impl<'a> Booster<'a> {
    pub fn new(table: &'a Table<'a>, part: Part, settings: &'a TreesSettings) -> Self {
        let bins = Matrix::new(&table.bins, table.len(), table.width());
        let tiles = (settings.feature_share > 0.5)
            .then(|| TiledBins::new(&bins, &table.cuts, table.parallel));
        let splitter = MissingImputerSplitter {
            l1: 0.0,
            l2: 1.0,
            max_delta_step: 0.0,
            gamma: 0.0,
            min_leaf_weight: (settings.leaf_share * part.rows.len() as f64).max(1.0) as f32,
            learning_rate: settings.learning_rate as f32,
            allow_missing_splits: false,
            constraints_map: Default::default(),
        };
        let unfitted = |row| Fit { prediction: 0.0, residual: -table.label(row) };
        Self {
            fits: (0..table.len()).map(unfitted).collect(),
            gradients: vec![0.0; table.len()],
            hessians: vec![1.0; table.len()],
            rng: Rng::stream(settings.seed, 1),
            table,
            part,
            settings,
            bins,
            tiles,
            splitter,
        }
    }

    pub fn grow(&mut self) -> Tree {
        self.set_gradients();
        let columns = self.draw_columns();
        // Forust takes any method but `None` to mean that it is given only some of the rows.
        let is_whole = self.part.rows.len() == self.table.len();
        let mut grown = forust_ml::tree::Tree::new();
        let leaves = grown.fit_with_tiles(
            &self.bins,
            self.part.rows.clone(),
            &columns,
            &self.table.cuts,
            &self.gradients,
            &self.hessians,
            &self.splitter,
            usize::MAX,
            self.settings.depth,
            self.table.parallel,
            &if is_whole { SampleMethod::None } else { SampleMethod::Random },
            &GrowPolicy::DepthWise,
            self.tiles.as_ref(),
        );
        let tree = complete(&grown, self.settings.depth);
        if let Some(leaves) = leaves {
            for (rows, value) in leaves.leaves(&grown) {
                rows.iter().for_each(|&row| self.fits[row].add(value as f32));
            }
        } else {
            for &row in &self.part.rows {
                let (features, mut leaf) = (self.table.features(row), [0.0]);
                tree.add_to(features, features.len(), &mut leaf);
                self.fits[row].add(leaf[0]);
            }
        }
        tree
    }

    /// The panel's rows that it has fitted, in order, with the sum of their leaves.
    pub fn predictions(&self) -> impl Iterator<Item = (usize, f32)> {
        self.part.rows.iter().map(|&row| (self.table.rows[row], self.fits[row].prediction))
    }

    /// Those of the squared error, less its common part.
    fn set_gradients(&mut self) {
        for time in &self.part.times {
            let rows = &self.part.rows[time.clone()];
            let sum: f32 = rows.iter().map(|&row| self.fits[row].residual).sum();
            let common = self.table.share as f32 * sum / rows.len() as f32;
            rows.iter().for_each(|&row| self.gradients[row] = self.fits[row].residual - common);
        }
    }

    fn draw_columns(&mut self) -> Vec<usize> {
        let mut columns: Vec<usize> = (0..self.table.width()).collect();
        self.rng.shuffle(&mut columns);
        columns.truncate((self.settings.feature_share * columns.len() as f64).ceil() as usize);
        columns.sort_unstable();
        columns
    }
}

/// Forust's tree as a complete one of `depth` levels.
fn complete(grown: &forust_ml::tree::Tree, depth: usize) -> Tree {
    let mut level = vec![&grown.nodes[0]];
    let mut splits = Vec::new();
    for _ in 0..depth {
        // A cut is one of the feature's own values, so it loses nothing as an `f32`.
        splits.extend(level.iter().map(|node| Split {
            feature: node.split_feature as u32,
            threshold: node.split_value as f32,
        }));
        let children = level.iter().flat_map(|node| {
            if node.is_leaf { [node.num; 2] } else { [node.left_child, node.right_child] }
        });
        level = children.map(|child| &grown.nodes[child]).collect();
    }
    Tree { splits, leaves: level.iter().map(|leaf| leaf.weight_value).collect() }
}
