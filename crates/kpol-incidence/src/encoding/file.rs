//! The file format of an encoding; `docs/formats.md` describes it.

use super::EncodingSize;
use crate::Block;
use crc32fast::Hasher;
use kpol_algebra::Sign;
use std::io::{self, BufWriter, Read, Write};
use std::ops::ControlFlow;

const MAGIC: &[u8; 8] = b"KPOLSIGN";
const VERSION: u32 = 1;
/// Stands in place of a block's sign after the last block.
const END: u8 = 3;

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

fn push_number(bytes: &mut Vec<u8>, mut number: u32) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

pub(super) fn block_bytes(block: Block<'_>) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(16 + 3 * (block.points.len() + block.surfaces.len()));
    bytes.push(block.sign.index() as u8);
    for ids in [block.points, block.surfaces] {
        let mut sorted = ids.to_vec();
        sorted.sort_unstable();
        push_number(&mut bytes, ids.len() as u32);
        sorted.into_iter().fold(0, |next, id| {
            push_number(&mut bytes, id - next);
            id + 1
        });
    }
    bytes
}

pub(super) struct Writer<W: Write> {
    output: BufWriter<W>,
    checksum: Hasher,
    size: EncodingSize,
    failure: Option<io::Error>,
}

impl<W: Write> Writer<W> {
    pub(super) fn new(output: W, sizes: [usize; 2]) -> Writer<W> {
        let mut writer = Writer {
            output: BufWriter::with_capacity(1 << 16, output),
            checksum: Hasher::new(),
            size: EncodingSize::default(),
            failure: None,
        };
        writer.write(MAGIC);
        [VERSION, sizes[0] as u32, sizes[1] as u32]
            .iter()
            .for_each(|number| writer.write(&number.to_le_bytes()));
        writer
    }

    fn write(&mut self, bytes: &[u8]) {
        self.checksum.update(bytes);
        if self.failure.is_none() {
            self.failure = self.output.write_all(bytes).err();
        }
    }

    pub(super) fn push(&mut self, block: Block<'_>, bytes: &[u8]) -> ControlFlow<()> {
        self.write(bytes);
        self.size.blocks += 1;
        self.size.members += (block.points.len() + block.surfaces.len()) as u64;
        if self.failure.is_none() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    pub(super) fn finish(&mut self) -> io::Result<EncodingSize> {
        self.write(&[END]);
        self.write(&self.checksum.clone().finalize().to_le_bytes());
        self.failure.take().map_or_else(|| self.output.flush(), Err).map(|()| self.size)
    }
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

    fn ids(&mut self, size: u32, ids: &mut Vec<u32>) -> Result<(), EncodingError> {
        ids.clear();
        for _ in 0..self.number()? {
            let id = ids.last().map_or(0, |&last| u64::from(last) + 1) + self.number()?;
            ids.push(u32::try_from(id).ok().filter(|&id| id < size).ok_or(EncodingError::Damaged)?);
        }
        if ids.is_empty() { Err(EncodingError::Damaged) } else { Ok(()) }
    }
}

/// Gives each block to `visit`, sorted, and returns the sizes. Trust the blocks only on success.
pub(super) fn read(
    input: impl Read,
    mut visit: impl FnMut(Block<'_>),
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
    loop {
        let sign = match reader.byte()? {
            END => break,
            tag => *Sign::ALL.get(usize::from(tag)).ok_or(EncodingError::Damaged)?,
        };
        reader.ids(sizes[0], &mut points)?;
        reader.ids(sizes[1], &mut surfaces)?;
        visit(Block { sign, points: &points, surfaces: &surfaces });
    }
    let mut checksum = reader.checksum.clone();
    checksum.update(&reader.buffer[..reader.at]);
    match (reader.word()? == checksum.finalize(), reader.byte()) {
        (true, Err(EncodingError::Truncated)) => Ok(sizes.map(|size| size as usize)),
        (_, Err(EncodingError::Io(error))) => Err(error.into()),
        _ => Err(EncodingError::Damaged),
    }
}
