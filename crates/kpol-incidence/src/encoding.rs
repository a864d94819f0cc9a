//! The compact encoding of all signs, in memory and on disk.

mod read;
mod write;

pub use read::EncodingError;

use crate::general::Request;
use crate::staircase::Staircase;
use crate::{Block, Incidences};
use kpol_algebra::Sign;
use kpol_algebra::internal::Outcomes;
use kpol_partition::{Partition, PartitionTree};
use kpol_support::lock;
use std::io::{self, Read, Write};
use std::ops::{ControlFlow, Range};
use std::sync::Mutex;

const MAGIC: &[u8; 8] = b"KPOLSIGN";
const VERSION: u32 = 1;
/// A record opens with the index of a block's sign, or one of these. A staircase adds its side.
const END: u8 = 3;
const STAIRCASE: u8 = 4;

/// The bits that each number from 0 to `most` takes when packed.
fn packed_width(most: usize) -> u32 {
    usize::BITS - most.leading_zeros()
}

/// One record of a file; `docs/formats.md` describes them.
#[derive(Clone, Copy)]
enum Record<'a> {
    Block(Block<'a>),
    Staircase(&'a Staircase, Outcomes),
}

/// How large a written encoding is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct EncodingSize {
    /// Its records: blocks, and staircases of blocks that share one list.
    pub records: u64,
    /// Its bytes.
    pub bytes: u64,
}

/// The signs of all pairs as disjoint blocks, indexed for looking up one pair.
#[derive(Clone, Debug, Default)]
pub struct Encoding {
    sizes: [usize; 2],
    /// Each block's sign, and its points and surfaces as ranges of `members`, each sorted.
    blocks: Vec<(Sign, [Range<usize>; 2])>,
    members: Vec<u32>,
    /// Each point with each block that it is in, sorted.
    index: Vec<(u32, usize)>,
}

impl Incidences {
    /// The compact encoding, in memory.
    pub fn encode(&self) -> Encoding {
        let encoding = Mutex::new(Encoding { sizes: self.sizes(), ..Encoding::default() });
        self.for_each_block(|block| {
            lock(&encoding).push(block);
            ControlFlow::Continue(())
        });
        std::mem::take(&mut *lock(&encoding)).indexed()
    }

    /// Writes the compact encoding as it is found, in the versioned format that [`Encoding::read`]
    /// takes. The order of its blocks may differ from run to run.
    ///
    /// # Errors
    /// If writing fails.
    pub fn encode_to(&self, output: impl Write + Send) -> io::Result<EncodingSize> {
        let tour = |side: usize| {
            PartitionTree::new(self.sets[side].clone(), Partition::Adaptive, 0).into_order()
        };
        let tours: [Vec<u32>; 2] = rayon::join(|| tour(0), || tour(1)).into();
        let (writer, places) = (write::Writer::new(output, &tours), write::Places::new(&tours));
        let writer = Mutex::new(writer);
        let push = |record: Record<'_>| {
            let bytes = places.bytes(record);
            lock(&writer).push(&bytes)
        };
        self.search(&Request {
            listed: [true; 3],
            visit: Some(&|block| push(Record::Block(block))),
            staircases: Some(&|cell, outcomes| push(Record::Staircase(cell, outcomes))),
            ..Request::default()
        });
        lock(&writer).finish()
    }
}

impl Encoding {
    /// Reads a whole encoding.
    ///
    /// # Errors
    /// If it is cut short, altered, or of a later version; it is never misread.
    pub fn read(input: impl Read) -> Result<Encoding, EncodingError> {
        let mut encoding = Encoding::default();
        encoding.sizes = read::records(input, |record| match record {
            Record::Block(block) => encoding.push(block),
            Record::Staircase(cell, outcomes) => cell
                .blocks(outcomes, |sign, [points, surfaces]| {
                    encoding.push(Block { sign, points, surfaces })
                }),
        })?;
        Ok(encoding.indexed())
    }

    /// [`Encoding::sign`] of one pair straight from a file, which is checked whole but not kept.
    ///
    /// # Errors
    /// As [`Encoding::read`] and [`Encoding::sign`].
    pub fn look_up(
        input: impl Read,
        point: usize,
        surface: usize,
    ) -> Result<Option<Sign>, EncodingError> {
        let mut sign = None;
        let sizes = read::records(input, |record| {
            sign = sign.or_else(|| match record {
                Record::Block(Block { sign, points, surfaces }) => {
                    let has = |ids: &[u32], id| ids.iter().any(|&own| own as usize == id);
                    (has(points, point) && has(surfaces, surface)).then_some(sign)
                }
                Record::Staircase(cell, outcomes) => outcomes.of(cell.sign([point, surface])?),
            })
        })?;
        check_pair(sizes, [point, surface]).map(|()| sign)
    }

    /// The sign of one pair, or `None` if a divisor is zero there. It searches only the blocks of
    /// the point, and expands none.
    ///
    /// # Errors
    /// If there is no such point or surface.
    pub fn sign(&self, point: usize, surface: usize) -> Result<Option<Sign>, EncodingError> {
        check_pair(self.sizes, [point, surface])?;
        let start = self.index.partition_point(|entry| (entry.0 as usize) < point);
        let entries = self.index[start..].iter().take_while(|entry| entry.0 as usize == point);
        let has_surface = |block: &Block<'_>| {
            block.surfaces.binary_search_by_key(&surface, |&id| id as usize).is_ok()
        };
        Ok(entries.map(|entry| self.block(entry.1)).find(has_surface).map(|block| block.sign))
    }

    /// The blocks.
    pub fn blocks(&self) -> impl ExactSizeIterator<Item = Block<'_>> {
        (0..self.blocks.len()).map(|block| self.block(block))
    }

    /// The numbers of points and of surfaces.
    pub fn sizes(&self) -> [usize; 2] {
        self.sizes
    }

    fn block(&self, block: usize) -> Block<'_> {
        let (sign, [points, surfaces]) = self.blocks[block].clone();
        Block { sign, points: &self.members[points], surfaces: &self.members[surfaces] }
    }

    fn push(&mut self, block: Block<'_>) {
        let ranges = [block.points, block.surfaces].map(|ids| {
            let start = self.members.len();
            self.members.extend(ids);
            self.members[start..].sort_unstable();
            start..self.members.len()
        });
        self.blocks.push((block.sign, ranges));
    }

    fn indexed(mut self) -> Encoding {
        self.index = self
            .blocks()
            .enumerate()
            .flat_map(|(at, block)| block.points.iter().map(move |&point| (point, at)))
            .collect();
        self.index.sort_unstable();
        self
    }
}

fn check_pair(sizes: [usize; 2], pair: [usize; 2]) -> Result<(), EncodingError> {
    if pair[0] < sizes[0] && pair[1] < sizes[1] {
        Ok(())
    } else {
        Err(EncodingError::NoSuchPair { sizes })
    }
}
