//! Zeros in increasing order, however many. What outgrows the memory is sorted a part at a time, and
//! the parts wait in a temporary file until they are merged.

use super::answer::{Answer, Ran};
use super::driver::Observer;
use super::packing::Packing;
use crate::{Error, Number, memory};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::{ControlFlow, Range};

/// More parts are refused, so that an endless listing does not fill the disk.
const MOST_PARTS: usize = 256;

/// A finished search, with its zeros in memory or in a temporary file that goes when this is dropped.
#[derive(Debug)]
pub struct Listing {
    answer: Answer,
    parts: Parts,
}

#[derive(Debug)]
struct Parts {
    packing: Packing,
    /// The words that may be in memory, and those that are.
    room: usize,
    rows: Vec<u64>,
    file: Option<File>,
    /// The bytes of each part in the file.
    stored: Vec<Range<u64>>,
}

fn failed(error: io::Error) -> Error {
    Error::TemporaryFile(format!("{}: {error}", std::env::temp_dir().display()))
}

impl Listing {
    /// Fills a blank answer from `run`.
    pub(crate) fn collect(
        blank: Answer,
        memory: u64,
        watcher: &dyn Observer,
        run: impl FnOnce(&dyn Observer) -> Ran,
    ) -> Result<Listing, Error> {
        // The search needs some of the memory too.
        let (packing, room) = (blank.packing().clone(), blank.room(memory) as usize / 2);
        let mut parts = Parts { packing, room, rows: Vec::new(), file: None, stored: Vec::new() };
        let mut kept = Ok(());
        let receive = |batch: &[u64]| {
            kept = parts.keep(batch, memory);
            if kept.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let answer = blank.listen(receive, watcher, run)?;
        kept?;
        Ok(Listing { answer, parts })
    }

    /// Hands each zero to `visit` in increasing order, until it breaks. The answer holds no solutions.
    ///
    /// # Errors
    /// If the temporary file cannot be written or read.
    pub fn stream(
        self,
        mut visit: impl FnMut(&[Number]) -> ControlFlow<()>,
    ) -> Result<Answer, Error> {
        let (packing, mut zero) = (self.answer.packing(), Vec::new());
        let merged = self.parts.merge(|row| {
            zero.clear();
            zero.extend(packing.values(row));
            visit(&zero)
        });
        merged.map_err(failed)?;
        Ok(self.answer)
    }
}

impl Parts {
    fn keep(&mut self, batch: &[u64], memory: u64) -> Result<(), Error> {
        if self.rows.len() + batch.len() > self.room || !self.grow(batch.len()) {
            if self.stored.len() + 1 == MOST_PARTS {
                return Err(Error::TooManyZeros { memory });
            }
            self.store().map_err(failed)?;
        }
        self.rows.extend_from_slice(batch);
        Ok(())
    }

    /// Makes room for more words, if that leaves the process as much again, and enough to sort them.
    fn grow(&mut self, more: usize) -> bool {
        if self.rows.len() + more <= self.rows.capacity() {
            return true;
        }
        let spare = size_of_val(&self.rows[..]) as u64 + 2 * self.packing.bytes_to_sort(&self.rows);
        let has_grown =
            memory::check(spare).is_ok() && memory::try_reserve(&mut self.rows, more).is_ok();
        if !has_grown {
            self.room = self.rows.capacity().max(more);
        }
        has_grown
    }

    /// Moves the rows in memory to the file, as one sorted part.
    fn store(&mut self) -> io::Result<()> {
        self.packing.sort_alone(&mut self.rows);
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?),
        };
        let start = self.stored.last().map_or(0, |part| part.end);
        self.stored.push(start..start + 8 * self.rows.len() as u64);
        let mut writer = BufWriter::new(file);
        self.rows.drain(..).try_for_each(|word| writer.write_all(&word.to_le_bytes()))?;
        writer.flush()
    }

    fn merge(mut self, mut visit: impl FnMut(&[u64]) -> ControlFlow<()>) -> io::Result<()> {
        let words = self.packing.words();
        if self.file.is_some() {
            self.store()?;
        }
        let Some(mut file) = self.file else {
            self.packing.sort(&mut self.rows);
            let _ = self.rows.chunks_exact(words).try_for_each(visit);
            return Ok(());
        };
        drop(self.rows);
        let buffer = 8 * words * (self.room / words / MOST_PARTS).max(1);
        let mut readers: Vec<Reader> = self
            .stored
            .into_iter()
            .map(|unread| Reader { unread, buffer, bytes: Vec::new(), at: 0 })
            .collect();
        // The least row that each part has left.
        let mut heads = BinaryHeap::new();
        for (part, reader) in readers.iter_mut().enumerate() {
            let mut row = vec![0; words];
            heads.extend(reader.next(&mut file, &mut row)?.then_some(Reverse((row, part))));
        }
        while let Some(mut least) = heads.peek_mut() {
            let Reverse((row, part)) = &mut *least;
            if visit(row).is_break() {
                break;
            }
            if !readers[*part].next(&mut file, row)? {
                PeekMut::pop(least);
            }
        }
        Ok(())
    }
}

/// Reads one part, `buffer` bytes at a time, which are whole rows.
struct Reader {
    unread: Range<u64>,
    buffer: usize,
    bytes: Vec<u8>,
    at: usize,
}

impl Reader {
    /// Returns whether there was another row.
    fn next(&mut self, file: &mut File, row: &mut [u64]) -> io::Result<bool> {
        if self.at == self.bytes.len() {
            let length = (self.unread.end - self.unread.start).min(self.buffer as u64);
            self.bytes.resize(length as usize, 0);
            file.seek(SeekFrom::Start(self.unread.start))?;
            file.read_exact(&mut self.bytes)?;
            (self.unread.start, self.at) = (self.unread.start + length, 0);
        }
        for (word, bytes) in row.iter_mut().zip(self.bytes[self.at..].as_chunks().0) {
            (*word, self.at) = (u64::from_le_bytes(*bytes), self.at + 8);
        }
        Ok(!self.bytes.is_empty())
    }
}
