//! Writing an encoding.

use super::{END, EncodingSize, MAGIC, Record, STAIRCASE, VERSION};
use crc32fast::Hasher;
use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;

fn push_number(bytes: &mut Vec<u8>, mut number: u32) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

pub(super) fn bytes(record: Record<'_>) -> Vec<u8> {
    let mut bytes = Vec::new();
    match record {
        Record::Block(block) => {
            bytes.push(block.sign.index() as u8);
            [block.points, block.surfaces]
                .iter()
                .for_each(|ids| push_ids(&mut bytes, ids.to_vec()));
        }
        Record::Staircase(cell, outcomes) => {
            bytes.push(STAIRCASE + cell.side as u8);
            bytes.extend(outcomes.0.map(|sign| sign.map_or(END, |sign| sign.index() as u8)));
            push_number(&mut bytes, cell.order.len() as u32);
            cell.order.iter().for_each(|&id| push_number(&mut bytes, id));
            let mut steps: Vec<_> = cell.windows().collect();
            steps.sort_unstable_by_key(|step| step.0);
            push_ids(&mut bytes, steps.iter().map(|step| *step.0).collect());
            for (_, window, signs) in steps {
                push_number(&mut bytes, window.start as u32);
                push_number(&mut bytes, signs.len() as u32);
                bytes.extend(signs.chunks(4).map(|four| {
                    four.iter().rev().fold(0, |byte, sign| byte << 2 | sign.index() as u8)
                }));
            }
        }
    }
    bytes
}

fn push_ids(bytes: &mut Vec<u8>, mut ids: Vec<u32>) {
    ids.sort_unstable();
    push_number(bytes, ids.len() as u32);
    ids.into_iter().fold(0, |next, id| {
        push_number(bytes, id - next);
        id + 1
    });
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
