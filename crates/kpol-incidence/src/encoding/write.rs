//! Writing an encoding.

use super::{BUFFER, END, EncodingSize, LEFT_OUT, MAGIC, Record, STAIRCASE, VERSION, packed_width};
use crate::staircase::Staircase;
use crc32fast::Hasher;
use kpol_algebra::internal::Outcomes;
use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;

/// As LEB128.
fn push_number(bytes: &mut Vec<u8>, number: impl Into<u64>) {
    let mut number = number.into();
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

/// Numbers up to `most`, from the low bits up, padded to a byte at the end.
fn push_packed(bytes: &mut Vec<u8>, most: usize, numbers: impl Iterator<Item = usize>) {
    let (width, mut held, mut bits) = (packed_width(most), 0u64, 0);
    for number in numbers {
        (held, bits) = (held | (number as u64) << bits, bits + width);
        while bits >= 8 {
            bytes.push(held as u8);
            (held, bits) = (held >> 8, bits - 8);
        }
    }
    bytes.extend((bits > 0).then_some(held as u8));
}

/// The place of each row in the spatial order of its side.
pub(super) struct Places([Vec<u32>; 2]);

impl Places {
    pub(super) fn new(orders: &[Vec<u32>; 2]) -> Places {
        Places(orders.each_ref().map(|order| {
            let mut places = vec![0; order.len()];
            (0..).zip(order).for_each(|(place, &row)| places[row as usize] = place);
            places
        }))
    }

    pub(super) fn bytes(&self, record: Record<'_>) -> Vec<u8> {
        let mut bytes = Vec::new();
        match record {
            Record::Block(block) => {
                bytes.push(block.sign.index() as u8);
                self.push_list(&mut bytes, 0, block.points.iter());
                self.push_list(&mut bytes, 1, block.surfaces.iter());
            }
            Record::Staircase(cell, outcomes) => self.push_staircase(&mut bytes, cell, outcomes),
        }
        bytes
    }

    fn push_staircase(&self, bytes: &mut Vec<u8>, cell: &Staircase, outcomes: Outcomes) {
        bytes.push(STAIRCASE + cell.side as u8);
        bytes.extend(outcomes.0.map(|sign| sign.map_or(LEFT_OUT, |sign| sign.index() as u8)));
        let ranks = self.push_list(bytes, 1 - cell.side, cell.order.iter());
        push_packed(bytes, cell.order.len(), ranks.into_iter());
        let listed = self.push_list(bytes, cell.side, cell.steps.iter().map(|step| &step.id));
        let starts = listed.iter().map(|&step| cell.steps[step].window.start);
        push_packed(bytes, cell.order.len(), starts);
        let windows: Vec<_> = cell.windows().map(|(_, signs)| signs).collect();
        for signs in listed.into_iter().map(|step| windows[step]) {
            push_number(bytes, signs.len() as u64);
            push_packed(bytes, 2, signs.iter().map(|sign| sign.index()));
        }
    }

    /// Writes rows as runs of consecutive places, and returns the index in `rows` of each in turn.
    fn push_list<'a>(
        &self,
        bytes: &mut Vec<u8>,
        side: usize,
        rows: impl Iterator<Item = &'a u32>,
    ) -> Vec<usize> {
        let mut members: Vec<(u32, u32)> =
            rows.map(|&row| self.0[side][row as usize]).zip(0..).collect();
        members.sort_unstable_by_key(|member| member.0);
        push_number(bytes, members.len() as u64);
        let mut next = 0;
        for run in members.chunk_by(|a, b| a.0 + 1 == b.0) {
            let (start, _) = run[0];
            push_number(bytes, 2 * u64::from(start - next) + u64::from(run.len() > 1));
            if run.len() > 1 {
                push_number(bytes, run.len() as u64);
            }
            next = start + run.len() as u32;
        }
        members.into_iter().map(|member| member.1 as usize).collect()
    }
}

/// After its first failure it writes nothing, so a damaged file never gets its end.
pub(super) struct Writer<W: Write> {
    output: BufWriter<W>,
    checksum: Hasher,
    size: EncodingSize,
    failure: Option<io::Error>,
}

impl<W: Write> Writer<W> {
    pub(super) fn new(output: W, orders: &[Vec<u32>; 2]) -> Writer<W> {
        let mut writer = Writer {
            output: BufWriter::with_capacity(BUFFER, output),
            checksum: Hasher::new(),
            size: EncodingSize::default(),
            failure: None,
        };
        writer.write(MAGIC);
        let header = [VERSION, orders[0].len() as u32, orders[1].len() as u32];
        let mut bytes = header.map(u32::to_le_bytes).concat();
        orders.iter().flatten().for_each(|&row| push_number(&mut bytes, row));
        writer.write(&bytes);
        writer
    }

    fn write(&mut self, bytes: &[u8]) {
        self.checksum.update(bytes);
        self.size.bytes += bytes.len() as u64;
        if self.failure.is_none() {
            self.failure = self.output.write_all(bytes).err();
        }
    }

    pub(super) fn push(&mut self, bytes: &[u8]) -> ControlFlow<()> {
        self.write(bytes);
        self.size.records += 1;
        if self.failure.is_none() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    pub(super) fn finish(&mut self) -> io::Result<EncodingSize> {
        self.write(&[END]);
        self.write(&self.checksum.clone().finalize().to_le_bytes());
        self.failure.take().map_or_else(|| self.output.flush(), Err).map(|()| self.size)
    }
}
