//! Sums up what was found in many files or instruments, so that each kind is said once.

use axon_core::{Error, Result};

use crate::universe::{quoted, some_of};

#[derive(Default)]
pub struct Findings(Vec<Kind>);

struct Kind {
    wording: Vec<String>,
    noun: &'static str,
    subjects: Vec<String>,
    total: u64,
    /// The message with the highest count, that count, and its subject.
    example: (String, u64, String),
}

impl Findings {
    pub fn add_of_file(&mut self, file: &str, message: &str) {
        let name = file.rsplit(['/', '\\']).next().unwrap_or(file);
        self.add("file", name, message, &message.replace(file, ""));
    }

    pub fn add_of_instrument(&mut self, symbol: &str, files: &[&str], message: &str) {
        let named = files.iter().filter(|file| message.contains(**file));
        let fixed = named.fold(message.to_owned(), |text, file| text.replace(file, ""));
        self.add("instrument", symbol, message, &fixed);
    }

    fn add(&mut self, noun: &'static str, subject: &str, message: &str, fixed: &str) {
        let wording = wording(fixed);
        let count = message.split(' ').next().and_then(|word| word.parse().ok()).unwrap_or(0);
        let example = (message.to_owned(), count, subject.to_owned());
        let Some(kind) =
            self.0.iter_mut().find(|kind| kind.noun == noun && kind.wording == wording)
        else {
            let subjects = vec![subject.into()];
            return self.0.push(Kind { wording, noun, subjects, total: count, example });
        };
        kind.total += count;
        if kind.subjects.last().is_none_or(|last| last != subject) {
            kind.subjects.push(subject.into());
        }
        if count > kind.example.1 {
            kind.example = example;
        }
    }

    pub fn sentences(self) -> impl Iterator<Item = String> {
        self.0.into_iter().map(|Kind { noun, mut subjects, total, example, .. }| {
            let (mut text, _, subject) = example;
            if noun == "instrument" {
                text = format!("{}: {text}", quoted(&subject));
            }
            if let Some(own) = subjects.iter().position(|other| *other == subject) {
                subjects.remove(own);
            }
            if !subjects.is_empty() {
                let (count, plural) = (subjects.len(), if subjects.len() == 1 { "" } else { "s" });
                let total = if total > 0 { format!(", {total} in all") } else { String::new() };
                text += &format!(
                    " Likewise in {count} more {noun}{plural}{total}: {}.",
                    some_of(subjects)
                );
            }
            text
        })
    }
}

/// The words of a message, without its figures, quotations and plurals.
fn wording(message: &str) -> Vec<String> {
    let words = message.split('"').step_by(2).flat_map(str::split_whitespace);
    let words = words.filter(|word| !word.contains(|c: char| c.is_ascii_digit()));
    let words =
        words.map(|word| word.trim_matches(|c: char| !c.is_alphabetic()).trim_end_matches('s'));
    words.filter(|word| !["", "the", "first"].contains(word)).map(Into::into).collect()
}

/// Fails with the first failure, and names the others, so that one run shows all that is to mend.
pub fn fail_for_all(failures: Vec<(Error, String)>, noun: &str) -> Result<()> {
    let mut failures = failures.into_iter();
    let Some((mut first, _)) = failures.next() else { return Ok(()) };
    if failures.len() > 0 {
        let count = failures.len();
        let names = failures.map(|(_, name)| name);
        let plural = if count == 1 { "" } else { "s" };
        first.message += &format!(" {count} more {noun}{plural} failed too: {}.", some_of(names));
    }
    Err(first)
}
