//! The journal of a checkpoint, read by the layout in `docs/formats.md` and not by kpol's own code.

use anyhow::{Context, Result};
use std::path::{Path, PathBuf};

/// The first word of a record.
const ZEROS: u64 = 1;
const FINISHED: u64 = 2;

pub(super) struct Journal {
    path: PathBuf,
    bytes: Vec<u8>,
}

impl Journal {
    pub(super) fn of(checkpoint: &Path) -> Result<Journal> {
        let path = checkpoint.join("kpol-journal");
        let bytes =
            std::fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
        Ok(Journal { path, bytes })
    }

    pub(super) fn finished_units(&self) -> usize {
        self.starts(FINISHED).len()
    }

    pub(super) fn has_zeros(&self) -> bool {
        !self.starts(ZEROS).is_empty()
    }

    /// Cuts the file inside the record that finishes its middle unit, as a killed run might leave
    /// it. That unit's zeros stay, so a single unit is left begun and not finished.
    pub(super) fn halve(&mut self) -> Result<()> {
        let starts = self.starts(FINISHED);
        let middle = starts.get(starts.len() / 2).context("no unit was finished")?;
        self.bytes.truncate(middle + size_of::<u64>());
        Ok(std::fs::write(&self.path, &self.bytes)?)
    }

    /// Whether it opens with all whole records of an `earlier` journal.
    pub(super) fn extends(&self, earlier: &Journal) -> bool {
        let mut own = self.records().into_iter();
        earlier.records().into_iter().all(|record| own.next() == Some(record))
    }

    /// Where each record of one kind starts.
    fn starts(&self, kind: u64) -> Vec<usize> {
        let mut records = self.records();
        records.retain(|record| record.body.starts_with(&kind.to_le_bytes()));
        records.iter().map(|record| record.start).collect()
    }

    /// A record that is cut short is left out.
    fn records(&self) -> Vec<Record<'_>> {
        let (mut records, mut start) = (Vec::new(), 0);
        while let Some((length, rest)) = self.bytes.get(start..).and_then(<[u8]>::split_first_chunk)
        {
            let Some(body) = rest.get(..u32::from_le_bytes(*length) as usize) else { break };
            records.push(Record { start, body });
            // The length, the body and its checksum.
            start += 4 + body.len() + 4;
        }
        records
    }
}

#[derive(PartialEq)]
struct Record<'a> {
    start: usize,
    body: &'a [u8],
}
