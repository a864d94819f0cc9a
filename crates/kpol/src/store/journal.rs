//! The journal: checksummed records that are only ever appended.
//!
//! Each run opens an attempt. The zeros of a unit count only in the attempt that finished it, and
//! everything from the first bad record on is work still to do. So a run may stop at any byte.

use crate::algorithm::search::Tally;
use crate::run::driver::Observer;
use crate::run::packing::Packing;
use crate::{Integer, Sign};
use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

pub(super) const JOURNAL: &str = "kpol-journal";
/// No record is longer; a greater length is damage.
const LONGEST: u32 = 1 << 24;

/// No search has more units.
const MOST_UNITS: u64 = 1 << 32;
/// The first word of each kind of record.
const ATTEMPT: u64 = 0;
const ZEROS: u64 = 1;
const FINISHED: u64 = 2;

/// What a journal knows of how its search is cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Cut {
    pub(super) units: u64,
    /// Of the bounds of the units; version 1 has none.
    pub(super) digest: Option<u64>,
}

impl Cut {
    /// Whether two journals, perhaps of two versions, may be of the same units.
    pub(super) fn agrees_with(self, other: Cut) -> bool {
        self.units == other.units && self.digest.zip(other.digest).is_none_or(|(a, b)| a == b)
    }
}

pub(super) enum Record<'a> {
    Attempt { cut: Cut, preparation: u64 },
    Zeros { unit: u64, rows: &'a [u64] },
    Finished { unit: u64, tally: &'a Tally },
}

impl Record<'_> {
    pub(super) fn bytes(&self) -> Vec<u8> {
        let (words, more, text) = match self {
            Record::Attempt { cut, preparation } => {
                (vec![ATTEMPT, cut.units, *preparation], cut.digest.as_slice(), String::new())
            }
            Record::Zeros { unit, rows } => (vec![ZEROS, *unit], *rows, String::new()),
            Record::Finished { unit, tally } => (
                vec![FINISHED, *unit, tally.work],
                &[][..],
                Sign::ALL.map(|sign| tally.counts[sign].to_string()).join(" "),
            ),
        };
        let mut bytes =
            ((8 * (words.len() + more.len()) + text.len()) as u32).to_le_bytes().to_vec();
        bytes.extend(words.iter().chain(more).flat_map(|word| word.to_le_bytes()));
        bytes.extend(text.as_bytes());
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }
}

/// Gives each sound record to `visit` while it returns `true`, and returns their length.
fn scan(path: &Path, mut visit: impl FnMut(Record<'_>) -> bool) -> io::Result<u64> {
    let (mut input, mut sound) = (BufReader::with_capacity(1 << 16, File::open(path)?), 0);
    let (mut bytes, mut words) = (Vec::new(), Vec::new());
    loop {
        bytes.clear();
        input.by_ref().take(4).read_to_end(&mut bytes)?;
        // At the end of the file, or in a torn record, the checksum below fails.
        let length =
            bytes.first_chunk().map_or(0, |length| u32::from_le_bytes(*length)).min(LONGEST);
        input.by_ref().take(u64::from(length) + 4).read_to_end(&mut bytes)?;
        let checked = bytes.split_last_chunk().filter(|(body, sum)| {
            body.len() == 4 + length as usize && crc32fast::hash(body) == u32::from_le_bytes(**sum)
        });
        let payload = checked.map_or(&[][..], |(body, _)| &body[4..]);
        words.clear();
        words.extend(payload.as_chunks().0.iter().map(|word| u64::from_le_bytes(*word)));
        let taken = match words[..] {
            [ATTEMPT, units, preparation, ref digest @ ..] if digest.len() <= 1 => {
                visit(Record::Attempt {
                    cut: Cut { units, digest: digest.first().copied() },
                    preparation,
                })
            }
            [ZEROS, unit, ref rows @ ..] => visit(Record::Zeros { unit, rows }),
            [FINISHED, unit, work, ..] => {
                let counts = String::from_utf8_lossy(&payload[24..])
                    .split(' ')
                    .map(|count| count.parse().ok())
                    .collect::<Option<Vec<Integer>>>();
                let counts = counts.and_then(|counts| <[Integer; 3]>::try_from(counts).ok());
                counts.is_some_and(|counts| {
                    visit(Record::Finished { unit, tally: &Tally { counts: counts.into(), work } })
                })
            }
            _ => false,
        };
        if !taken {
            return Ok(sound);
        }
        sound += bytes.len() as u64;
    }
}

/// What a journal says.
#[derive(Clone, Debug, Default)]
pub(super) struct State {
    /// The length of its sound part.
    pub(super) length: u64,
    attempts: u64,
    pub(super) cut: Option<Cut>,
    /// Each finished unit, with its attempt.
    pub(super) finished: HashMap<u64, u64>,
    pub(super) has_zeros: bool,
    pub(super) tally: Tally,
}

impl State {
    pub(super) fn read(path: &Path, packing: &Packing) -> io::Result<State> {
        let mut state = State::default();
        let scanned = scan(path, |record| {
            !matches!(record, Record::Zeros { rows, .. } if !packing.holds(rows))
                && state.apply(&record)
        });
        // A plan without a journal has done nothing yet.
        state.length = scanned.or_else(|error| {
            if error.kind() == io::ErrorKind::NotFound { Ok(0) } else { Err(error) }
        })?;
        Ok(state)
    }

    /// Whether an attempt with this cut may follow.
    pub(super) fn admits(&self, cut: Cut) -> bool {
        cut.units <= MOST_UNITS && self.cut.is_none_or(|known| known == cut)
    }

    /// Takes a record in, unless it contradicts those before.
    pub(super) fn apply(&mut self, record: &Record<'_>) -> bool {
        match *record {
            Record::Attempt { cut, preparation } if self.admits(cut) => {
                self.tally.work += if self.attempts == 0 { preparation } else { 0 };
                (self.cut, self.attempts) = (Some(cut), self.attempts + 1);
            }
            Record::Zeros { .. } => self.has_zeros = true,
            Record::Finished { unit, tally }
                if self.cut.is_some_and(|cut| unit < cut.units)
                    && !self.finished.contains_key(&unit) =>
            {
                self.finished.insert(unit, self.attempts);
                self.tally += tally;
            }
            _ => return false,
        }
        true
    }

    /// Gives each stored zero to `observer` once; with `any`, also those of units that did not finish.
    pub(super) fn give(&self, path: &Path, any: bool, observer: &dyn Observer) -> io::Result<()> {
        if !self.has_zeros {
            return Ok(());
        }
        let mut attempt = 0;
        let length = scan(path, |record| {
            match record {
                Record::Attempt { .. } => attempt += 1,
                Record::Zeros { unit, rows }
                    if any || self.finished.get(&unit) == Some(&attempt) =>
                {
                    observer.zeros(unit, rows)
                }
                _ => {}
            }
            !observer.stopped()
        })?;
        if length < self.length && !observer.stopped() {
            Err(io::Error::other("the journal changed while it was read"))
        } else {
            Ok(())
        }
    }
}
