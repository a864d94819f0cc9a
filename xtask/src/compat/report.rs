//! Which checks are wanted, and how each ended.

use crate::release::Released;
use anyhow::{Result, ensure};
use kpol_cli::table;

/// One row for each check.
#[derive(Default)]
pub(super) struct Report {
    filter: String,
    /// The name of the release that is being checked.
    release: &'static str,
    rows: Vec<Vec<String>>,
    faults: Vec<String>,
}

impl Report {
    pub(super) fn new(filter: &str) -> Report {
        Report { filter: filter.to_owned(), ..Report::default() }
    }

    pub(super) fn begin(&mut self, released: Released) {
        self.release = released.name();
    }

    pub(super) fn wants(&self, stored: &str, case: &str) -> bool {
        self.label(stored, case).contains(&self.filter)
    }

    /// Runs a check if it is wanted. One that passes says how much it covered.
    pub(super) fn check(
        &mut self,
        stored: &str,
        case: &str,
        check: impl FnOnce() -> Result<String>,
    ) {
        if self.wants(stored, case) {
            self.add(stored, case, check());
        }
    }

    /// Adds a row, whatever the filter says.
    pub(super) fn add(&mut self, stored: &str, case: &str, result: Result<String>) {
        let result = match result {
            Ok(covered) => format!("ok: {covered}"),
            Err(fault) => {
                self.faults.push(format!("{}: {fault:#}", self.label(stored, case)));
                "FAILED".to_owned()
            }
        };
        self.rows.push(vec![self.release.to_owned(), stored.to_owned(), case.to_owned(), result]);
    }

    /// Prints the rows, and fails unless all passed.
    pub(super) fn finish(self) -> Result<()> {
        ensure!(!self.rows.is_empty(), "no check matches `{}`", self.filter);
        println!("{}", table(&["release", "stored", "case", "result"], &self.rows));
        self.faults.iter().for_each(|fault| println!("{fault}"));
        println!("{} passed, {} failed", self.rows.len() - self.faults.len(), self.faults.len());
        ensure!(self.faults.is_empty(), "the current build breaks a promise of a release");
        Ok(())
    }

    fn label(&self, stored: &str, case: &str) -> String {
        format!("{}, {stored}, {case}", self.release)
    }
}
