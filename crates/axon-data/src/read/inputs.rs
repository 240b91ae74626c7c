//! From paths to the files in them.

use std::fs;
use std::path::{Path, PathBuf};

use axon_core::{Error, Result, ensure};
use rayon::prelude::*;

use super::values::listed;
use super::values::words::among;
use crate::text::{Limits, Source};

const MAX_FOLDER_DEPTH: usize = 8;
const TABLES: &str = "csv tsv json jsonl ndjson parquet pq arrow feather ipc xlsx xlsm xls zip";
/// Vendors put their notes beside the data as `.txt`, so these count only where `TABLES` are absent.
const PLAIN_TEXTS: &str = "txt dat prn asc mst";

pub struct Input {
    pub source: Source,
    /// Whether it merely lay in a folder or an archive, among others.
    pub is_incidental: bool,
}

pub fn expand(
    paths: &[PathBuf],
    limits: &Limits,
    warnings: &mut Vec<String>,
) -> Result<Vec<Input>> {
    let mut inputs = Vec::new();
    for path in paths {
        let mut files = vec![path.clone()];
        if path.is_dir() {
            let mut passed_over = Vec::new();
            let found = files_in(path, 0, &mut passed_over)?;
            files = keep_data(found, |file| file.display().to_string(), warnings);
            if !passed_over.is_empty() {
                passed_over.sort();
                warnings.push(format!(
                    "Left out for beginning with an underscore, or for being links or folders \
                     that are not followed: {}.",
                    listed(passed_over)
                ));
            }
        }
        let open = |file: &PathBuf| Source::open(file, limits)?.hold_if_packed()?.unpack();
        // A lone file may be a pipe that never ends, which must not hold one of rayon's threads.
        let opened: Vec<_> = match &files[..] {
            [file] => vec![open(file)],
            _ => files.par_iter().map(open).collect(),
        };
        let before = inputs.len();
        for sources in opened {
            let sources = keep_data(sources?, |source| source.name.clone(), warnings);
            let is_incidental = files.len() > 1 || sources.len() > 1;
            inputs.extend(sources.into_iter().map(|source| Input { source, is_incidental }));
        }
        ensure!(
            inputs.len() > before,
            NotEnoughData,
            "{} holds no files of prices. Check the path.",
            path.display()
        );
    }
    Ok(inputs)
}

/// `passed_over` gets the names of what is not read although it may hold prices.
fn files_in(folder: &Path, depth: usize, passed_over: &mut Vec<String>) -> Result<Vec<PathBuf>> {
    let failed = |cause| Error::io(folder, &cause);
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).map_err(failed)? {
        let entry = entry.map_err(failed)?;
        // Hidden files, Spark's markers and Excel's lock files.
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.starts_with(['.', '_', '~']) {
            if name.starts_with('_') && has_extension(&name, TABLES) {
                passed_over.push(name);
            }
        } else if entry.path().is_file() {
            files.push(entry.path());
        } else if entry.file_type().map_err(failed)?.is_dir() && depth < MAX_FOLDER_DEPTH {
            files.extend(files_in(&entry.path(), depth + 1, passed_over)?);
        } else {
            passed_over.push(name);
        }
    }
    files.sort();
    Ok(files)
}

fn has_extension(name: &str, list: &str) -> bool {
    let name = name.to_lowercase();
    let name = name.trim_end_matches(".gz").trim_end_matches(".zst");
    name.rsplit_once('.').is_some_and(|(_, extension)| among(list, extension))
}

/// Among several files, leaves out the notes and checksums. Content alone decides the format.
fn keep_data<T>(files: Vec<T>, name: impl Fn(&T) -> String, warnings: &mut Vec<String>) -> Vec<T> {
    let has_extension = |file: &T, list: &str| has_extension(&name(file), list);
    let list = [TABLES, PLAIN_TEXTS]
        .into_iter()
        .find(|list| files.iter().any(|file| has_extension(file, list)));
    let Some(list) = list else { return files };
    let (kept, left): (Vec<T>, Vec<T>) =
        files.into_iter().partition(|file| has_extension(file, list));
    if !left.is_empty() {
        let base_name =
            |file: &T| name(file).rsplit(['/', '\\']).next().unwrap_or_default().to_owned();
        warnings.push(format!(
            "Left out for their extensions: {}.",
            listed(left.iter().map(base_name))
        ));
    }
    kept
}
