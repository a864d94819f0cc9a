//! Asking on behalf of crates that know nothing of memory: the readers of files, and incidences.

use super::{Shortage, check};
use kpol_incidence::PointSet;
use std::io::{BufReader, Read};
use std::path::Path;

/// What a reader takes for each number, beside the text. This and the next are measured on rows of integers.
const READER_BYTES: u64 = 50;
/// What a search for incidences takes for each coordinate.
const INCIDENCE_BYTES: u64 = 80;

/// Whether a file can be read. One that cannot be opened passes, so that its reader says why.
///
/// # Errors
/// If its numbers do not fit in the process.
pub fn check_file(path: &Path) -> Result<(), Shortage> {
    let size = path.metadata().ok().filter(|data| data.is_file()).map_or(0, |data| data.len());
    let needed = |numbers: u64| size.saturating_add(numbers.saturating_mul(READER_BYTES));
    // A number and its separator take two bytes at least. Only if that is too much are they counted.
    check(needed(size / 2)).or_else(|_| check(needed(count_numbers(path).unwrap_or(0))))
}

fn count_numbers(path: &Path) -> std::io::Result<u64> {
    let (mut count, mut is_inside) = (0, false);
    for byte in BufReader::new(std::fs::File::open(path)?).bytes() {
        let was_inside = std::mem::replace(&mut is_inside, matches!(byte?, b'0'..=b'9' | b'.'));
        count += u64::from(is_inside && !was_inside);
    }
    Ok(count)
}

/// Whether the incidences of two sets can be searched.
///
/// # Errors
/// If the tables of that search do not fit in the process.
pub fn check_incidences(sets: [&PointSet; 2]) -> Result<(), Shortage> {
    let numbers: usize = sets.iter().map(|set| set.len() * set.dimension()).sum();
    check(numbers as u64 * INCIDENCE_BYTES)
}
