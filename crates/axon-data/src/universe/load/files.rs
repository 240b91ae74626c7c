//! Reads every file into its parts, side by side.

use std::path::{Path, PathBuf};

use axon_core::{Code, Result, ensure};
use rayon::prelude::*;

use super::findings::fail_for_all;
use super::names::symbols_in_paths;
use crate::read::inputs::{Input, expand};
use crate::read::options::Request;
use crate::read::{self, FileReport, Part, Parts};
use crate::text::{Limits, Source};

pub struct NamedInput {
    pub input: Input,
    /// The symbol that its path gives.
    pub name: String,
}

/// One symbol's rows in one file.
pub struct Piece<'a> {
    pub part: Part,
    pub file: &'a str,
    /// The symbol that the file's path gives.
    pub name: &'a str,
    /// Whether the file holds no other symbol.
    pub is_alone: bool,
}

#[derive(Default)]
pub struct Files<'a> {
    pub pieces: Vec<Piece<'a>>,
    pub reports: Vec<FileReport>,
    /// Each with its file.
    pub warnings: Vec<(&'a str, String)>,
}

/// The files of prices in `paths`. The `tables` may lie among them, and are left out.
pub fn list(
    paths: &[PathBuf],
    tables: [Option<&Path>; 2],
    limits: &Limits,
    warnings: &mut Vec<String>,
) -> Result<Vec<NamedInput>> {
    let mut inputs = expand(paths, limits, warnings)?;
    for table in tables.into_iter().flatten().filter_map(|table| table.canonicalize().ok()) {
        inputs.retain(|input| {
            Path::new(&input.source.name).canonicalize().ok().as_ref() != Some(&table)
        });
    }
    ensure!(
        !inputs.is_empty(),
        NotEnoughData,
        "There is no file of prices beside the tables. Check the path."
    );
    let names =
        symbols_in_paths(&Vec::from_iter(inputs.iter().map(|input| input.source.name.as_str())));
    Ok(inputs.into_iter().zip(names).map(|(input, name)| NamedInput { input, name }).collect())
}

/// `wide` settles a doubt about a table in favour of a column for each symbol.
pub fn read<'a>(inputs: &'a [NamedInput], request: &Request, wide: bool) -> Result<Files<'a>> {
    let read_one = |named: &NamedInput, request: &Request| {
        request.cancel.check()?;
        match &named.input {
            Input { source, is_incidental: true } => {
                read::read_parts(&held(source)?, request, false)
            }
            Input { source, .. } => read::read_parts(source, request, wide && inputs.len() == 1),
        }
    };
    // A lone input may be a pipe that never ends, which must not hold one of rayon's threads.
    let mut outcomes: Vec<Result<Parts>> = match inputs {
        [one] => vec![read_one(one, request)],
        _ => inputs.par_iter().map(|one| read_one(one, request)).collect(),
    };
    // A file whose days all lie before the 13th takes the order of dates that another has shown.
    if let Some(order) = outcomes.iter().flatten().find_map(|parts| parts.date_order) {
        let mut told = request.clone();
        told.date_order = told.date_order.or(Some(order));
        outcomes.par_iter_mut().zip(inputs).for_each(|(outcome, one)| {
            if outcome.as_ref().is_err_and(|cause| cause.code == Code::AmbiguousData) {
                *outcome = read_one(one, &told);
            }
        });
    }
    request.cancel.check()?;

    let (mut files, mut failures) = (Files::default(), Vec::new());
    for (NamedInput { input, name }, outcome) in inputs.iter().zip(outcomes) {
        let file = input.source.name.as_str();
        match outcome {
            Ok(Parts { parts, file: report, warnings, .. }) => {
                let is_alone = parts.len() == 1;
                files.pieces.extend(parts.into_iter().map(|part| Piece {
                    part,
                    file,
                    name,
                    is_alone,
                }));
                files.reports.push(report);
                files.warnings.extend(warnings.into_iter().map(|warning| (file, warning)));
            }
            Err(cause) if cause.code == Code::NotEnoughData && input.is_incidental => {
                files.warnings.push((file, cause.message));
            }
            Err(cause) => {
                failures.push((cause, file.rsplit(['/', '\\']).next().unwrap_or(file).into()))
            }
        }
    }
    fail_for_all(failures, "file")?;
    Ok(files)
}

/// A small packed file in memory, since reading goes over its start several times.
fn held(source: &Source) -> Result<Source> {
    const SMALL: u64 = 8 << 20;
    if source.length().is_some() {
        return Ok(source.clone());
    }
    let bytes = source.head(SMALL)?;
    let is_whole = (bytes.len() as u64) < SMALL;
    Ok(if is_whole {
        Source::from_bytes(&source.name, bytes, &source.limits)
    } else {
        source.clone()
    })
}
