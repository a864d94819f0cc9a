//! Reading an encoding, and refusing a damaged one.

use super::{END, MAGIC, Record, STAIRCASE, VERSION};
use crate::Block;
use crate::staircase::Staircase;
use crc32fast::Hasher;
use kpol_algebra::Sign;
use kpol_algebra::internal::Outcomes;
use std::io::{self, Read};

/// Why an encoding gave no sign.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum EncodingError {
    /// It does not begin like an encoding.
    #[error("this is not a sign encoding")]
    NotAnEncoding,
    /// It is of a version that this release does not know.
    #[error("the encoding has format version {0}, and this release reads up to {VERSION}")]
    Version(u32),
    /// It ends too soon.
    #[error("the encoding is cut short")]
    Truncated,
    /// Its checksum or its structure is wrong.
    #[error("the encoding is damaged or was altered")]
    Damaged,
    /// The pair is outside the two sets.
    #[error("there is no such pair: the sets have {} and {} rows", sizes[0], sizes[1])]
    NoSuchPair {
        /// The numbers of points and of surfaces.
        sizes: [usize; 2],
    },
    /// Reading failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Bytes one at a time, with the checksum of those before the buffer.
struct Reader<R> {
    input: R,
    buffer: Vec<u8>,
    at: usize,
    checksum: Hasher,
}

impl<R: Read> Reader<R> {
    #[inline]
    fn byte(&mut self) -> Result<u8, EncodingError> {
        if self.at == self.buffer.len() {
            self.checksum.update(&self.buffer);
            self.buffer.clear();
            self.at = 0;
            self.input.by_ref().take(1 << 16).read_to_end(&mut self.buffer)?;
        }
        let byte = *self.buffer.get(self.at).ok_or(EncodingError::Truncated)?;
        self.at += 1;
        Ok(byte)
    }

    fn word(&mut self) -> Result<u32, EncodingError> {
        Ok(u32::from_le_bytes([self.byte()?, self.byte()?, self.byte()?, self.byte()?]))
    }

    fn number(&mut self) -> Result<u64, EncodingError> {
        let mut number = 0;
        for shift in (0..35).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err(EncodingError::Damaged)
    }

    fn number_below(&mut self, end: usize) -> Result<usize, EncodingError> {
        usize::try_from(self.number()?).ok().filter(|&n| n < end).ok_or(EncodingError::Damaged)
    }

    fn staircase(&mut self, sizes: [u32; 2], cell: &mut Staircase) -> Result<(), EncodingError> {
        let Staircase { side, order, steps, signs } = cell;
        order.clear();
        steps.clear();
        signs.clear();
        for _ in 0..self.number()? {
            order.push(self.number_below(sizes[1 - *side] as usize)? as u32);
        }
        let mut ids = Vec::new();
        self.ids(sizes[*side], &mut ids)?;
        for id in ids {
            let start = self.number_below(order.len() + 1)?;
            let (length, mut byte) = (self.number_below(order.len() + 1 - start)?, 0);
            for at in 0..length {
                byte = if at % 4 == 0 { self.byte()? } else { byte >> 2 };
                signs.push(sign(byte & 3).ok_or(EncodingError::Damaged)?);
            }
            steps.push((id, start..start + length));
        }
        Ok(())
    }

    fn ids(&mut self, size: u32, ids: &mut Vec<u32>) -> Result<(), EncodingError> {
        ids.clear();
        for _ in 0..self.number()? {
            let id = ids.last().map_or(0, |&last| u64::from(last) + 1) + self.number()?;
            ids.push(u32::try_from(id).ok().filter(|&id| id < size).ok_or(EncodingError::Damaged)?);
        }
        if ids.is_empty() { Err(EncodingError::Damaged) } else { Ok(()) }
    }
}

fn sign(index: u8) -> Option<Sign> {
    Sign::ALL.get(usize::from(index)).copied()
}

/// Gives each record to `visit`, with a block's ids sorted, and returns the sizes. Trust the
/// records only on success.
pub(super) fn records(
    input: impl Read,
    mut visit: impl FnMut(Record<'_>),
) -> Result<[usize; 2], EncodingError> {
    let mut reader = Reader { input, buffer: Vec::new(), at: 0, checksum: Hasher::new() };
    for &expected in MAGIC {
        if reader.byte()? != expected {
            return Err(EncodingError::NotAnEncoding);
        }
    }
    let version = reader.word()?;
    if version != VERSION {
        return Err(EncodingError::Version(version));
    }
    let (sizes, mut points, mut surfaces) =
        ([reader.word()?, reader.word()?], Vec::new(), Vec::new());
    let mut cell = Staircase::default();
    loop {
        let tag = reader.byte()?;
        if let Some(sign) = sign(tag) {
            reader.ids(sizes[0], &mut points)?;
            reader.ids(sizes[1], &mut surfaces)?;
            visit(Record::Block(Block { sign, points: &points, surfaces: &surfaces }));
        } else if tag == END {
            break;
        } else if tag - STAIRCASE < 2 {
            let outcomes = Outcomes([reader.byte()?, reader.byte()?, reader.byte()?].map(sign));
            cell.side = usize::from(tag - STAIRCASE);
            reader.staircase(sizes, &mut cell)?;
            visit(Record::Staircase(&cell, outcomes));
        } else {
            return Err(EncodingError::Damaged);
        }
    }
    let mut checksum = reader.checksum.clone();
    checksum.update(&reader.buffer[..reader.at]);
    match (reader.word()? == checksum.finalize(), reader.byte()) {
        (true, Err(EncodingError::Truncated)) => Ok(sizes.map(|size| size as usize)),
        (_, Err(EncodingError::Io(error))) => Err(error.into()),
        _ => Err(EncodingError::Damaged),
    }
}
