//! Reading an encoding, and refusing a damaged one.

use super::{BUFFER, END, MAGIC, Record, STAIRCASE, VERSION, packed_width};
use crate::Block;
use crate::staircase::{Staircase, Step};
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
            self.input.by_ref().take(BUFFER as u64).read_to_end(&mut self.buffer)?;
        }
        let byte = *self.buffer.get(self.at).ok_or(EncodingError::Truncated)?;
        self.at += 1;
        Ok(byte)
    }

    fn word(&mut self) -> Result<u32, EncodingError> {
        Ok(u32::from_le_bytes([self.byte()?, self.byte()?, self.byte()?, self.byte()?]))
    }

    /// As LEB128, in at most 5 bytes: no number of the format has more than 33 bits.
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

    /// Gives each of `count` packed numbers, none above `most`, to `take`.
    fn packed(
        &mut self,
        count: usize,
        most: usize,
        mut take: impl FnMut(usize),
    ) -> Result<(), EncodingError> {
        let (width, mut held, mut bits) = (packed_width(most), 0u64, 0);
        for _ in 0..count {
            while bits < width {
                (held, bits) = (held | u64::from(self.byte()?) << bits, bits + 8);
            }
            let number = (held & ((1 << width) - 1)) as usize;
            if number > most {
                return Err(EncodingError::Damaged);
            }
            take(number);
            (held, bits) = (held >> width, bits - width);
        }
        Ok(())
    }

    fn staircase(
        &mut self,
        orders: &[Vec<u32>; 2],
        cell: &mut Staircase,
    ) -> Result<(), EncodingError> {
        let (Staircase { side, order, steps, signs }, mut rows) = (cell, Vec::new());
        self.list(&orders[1 - *side], &mut rows)?;
        let (length, mut ranks) = (rows.len(), Vec::new());
        self.packed(length, length, |rank| ranks.push(rank))?;
        *order = vec![0; length];
        for (rank, &row) in ranks.into_iter().zip(&rows) {
            *order.get_mut(rank).ok_or(EncodingError::Damaged)? = row;
        }
        self.list(&orders[*side], &mut rows)?;
        steps.clear();
        signs.clear();
        self.packed(rows.len(), length, |start| {
            steps.push(Step { id: rows[steps.len()], window: start..start });
        })?;
        for Step { window, .. } in steps {
            window.end += self.number_below(length + 1 - window.start)?;
            self.packed(window.len(), 2, |index| signs.push(Sign::ALL[index]))?;
        }
        Ok(())
    }

    fn spatial_order(&mut self, size: u32) -> Result<Vec<u32>, EncodingError> {
        (0..size).map(|_| Ok(self.number_below(size as usize)? as u32)).collect()
    }

    /// Picks at least one row from a spatial order. A run opens with twice the rows that it skips,
    /// plus 1 if its length follows.
    fn list(&mut self, mut order: &[u32], rows: &mut Vec<u32>) -> Result<(), EncodingError> {
        rows.clear();
        let length = self.number_below(order.len() + 1)?;
        while rows.len() < length {
            let opening = self.number_below(2 * order.len())?;
            let run =
                if opening % 2 == 1 { self.number_below(length - rows.len() + 1)? } else { 1 };
            let end = opening / 2 + run;
            rows.extend(order.get(opening / 2..end).ok_or(EncodingError::Damaged)?);
            order = &order[end..];
        }
        if rows.is_empty() { Err(EncodingError::Damaged) } else { Ok(()) }
    }
}

fn sign(index: u8) -> Option<Sign> {
    Sign::ALL.get(usize::from(index)).copied()
}

/// Gives each record to `visit`, and returns the sizes. Trust the records only on success.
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
    let sizes = [reader.word()?, reader.word()?];
    let orders = [reader.spatial_order(sizes[0])?, reader.spatial_order(sizes[1])?];
    let (mut points, mut surfaces, mut cell) = (Vec::new(), Vec::new(), Staircase::default());
    loop {
        let tag = reader.byte()?;
        if let Some(sign) = sign(tag) {
            reader.list(&orders[0], &mut points)?;
            reader.list(&orders[1], &mut surfaces)?;
            visit(Record::Block(Block { sign, points: &points, surfaces: &surfaces }));
        } else if tag == END {
            break;
        } else if tag - STAIRCASE < 2 {
            let outcomes = Outcomes([reader.byte()?, reader.byte()?, reader.byte()?].map(sign));
            cell.side = usize::from(tag - STAIRCASE);
            reader.staircase(&orders, &mut cell)?;
            visit(Record::Staircase(&cell, outcomes));
        } else {
            return Err(EncodingError::Damaged);
        }
    }
    let mut checksum = reader.checksum.clone();
    checksum.update(&reader.buffer[..reader.at]);
    // The file must end right after its checksum.
    match (reader.word()? == checksum.finalize(), reader.byte()) {
        (true, Err(EncodingError::Truncated)) => Ok(sizes.map(|size| size as usize)),
        (_, Err(EncodingError::Io(error))) => Err(error.into()),
        _ => Err(EncodingError::Damaged),
    }
}
