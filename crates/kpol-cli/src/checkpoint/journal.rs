//! The journal: checksummed records that are only ever appended.
//!
//! Each run of the command opens a sitting. The zeros of a unit count only in the sitting that
//! finished it, and everything from the first bad record on is work still to do. So a run may stop
//! at any byte.

use kpol::internal::{Observer, Packing, Tally};
use kpol::{Integer, Sign};
use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

/// No record is longer; a greater length is damage.
const LONGEST: u32 = 1 << 24;

pub(super) enum Record<'a> {
    Sitting { units: u64, preparation: u64 },
    Zeros { unit: u64, rows: &'a [u64] },
    Finished { unit: u64, tally: &'a Tally },
}

impl Record<'_> {
    pub(super) fn bytes(&self) -> Vec<u8> {
        let (words, rows, text) = match *self {
            Record::Sitting { units, preparation } => {
                (vec![0, units, preparation], &[][..], String::new())
            }
            Record::Zeros { unit, rows } => (vec![1, unit], rows, String::new()),
            Record::Finished { unit, tally } => (
                vec![2, unit, tally.work],
                &[][..],
                Sign::ALL.map(|sign| tally.counts[sign].to_string()).join(" "),
            ),
        };
        let mut bytes =
            ((8 * (words.len() + rows.len()) + text.len()) as u32).to_le_bytes().to_vec();
        bytes.extend(words.iter().chain(rows).flat_map(|word| word.to_le_bytes()));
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
            [0, units, preparation] => visit(Record::Sitting { units, preparation }),
            [1, unit, ref rows @ ..] => visit(Record::Zeros { unit, rows }),
            [2, unit, work, ..] => {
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
#[derive(Clone, Default)]
pub(super) struct State {
    /// The length of its sound part.
    pub(super) length: u64,
    sittings: u64,
    pub(super) units: Option<u64>,
    /// Each finished unit, with its sitting.
    pub(super) finished: HashMap<u64, u64>,
    pub(super) has_zeros: bool,
    pub(super) tally: Tally,
}

impl State {
    pub(super) fn read(path: &Path, packing: Packing) -> io::Result<State> {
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

    /// Takes a record in, unless it contradicts those before.
    pub(super) fn apply(&mut self, record: &Record<'_>) -> bool {
        match *record {
            Record::Sitting { units, preparation }
                if units <= 1 << 32 && self.units.is_none_or(|known| known == units) =>
            {
                self.tally.work += if self.sittings == 0 { preparation } else { 0 };
                (self.units, self.sittings) = (Some(units), self.sittings + 1);
            }
            Record::Zeros { .. } => self.has_zeros = true,
            Record::Finished { unit, tally }
                if Some(unit) < self.units && !self.finished.contains_key(&unit) =>
            {
                self.finished.insert(unit, self.sittings);
                self.tally += tally;
            }
            _ => return false,
        }
        true
    }

    /// With `any`, also gives the zeros of units that did not finish.
    pub(super) fn give(&self, path: &Path, any: bool, observer: &dyn Observer) -> io::Result<()> {
        if !self.has_zeros {
            return Ok(());
        }
        let mut sitting = 0;
        let length = scan(path, |record| {
            match record {
                Record::Sitting { .. } => sitting += 1,
                Record::Zeros { unit, rows }
                    if any || self.finished.get(&unit) == Some(&sitting) =>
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
