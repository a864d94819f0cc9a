//! The XML parts of a zip archive, streamed within a limit on what they unpack to.

use crate::error::{Error, ErrorKind};
use quick_xml::events::{BytesStart, Event};
use std::fmt::Display;
use std::io::{BufReader, Cursor, Read};
use zip::ZipArchive;

/// An archive may unpack to this many times its size. A rough choice: a sheet names each cell, so
/// even a constant one shrinks far less, while deflate allows a thousand.
const GREATEST_RATIO: u64 = 100;
/// And to this many bytes in any case.
const LEAST_LIMIT: u64 = 16 << 20;

pub(super) struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    pub(super) limit: u64,
    unpacked: u64,
}

/// Names come without their namespace.
pub(super) enum Xml<'a> {
    Open(&'a str, Tag<'a>),
    Text(&'a str),
    Close(&'a str),
}

pub(super) struct Tag<'a>(&'a BytesStart<'a>);

impl Tag<'_> {
    /// The value of an attribute, as it is written.
    pub(super) fn get(&self, name: &str) -> Option<String> {
        let mut attributes = self.0.attributes();
        let mut attributes = attributes.with_checks(false).map_while(Result::ok);
        Some(attributes.find(|found| found.key.local_name().as_ref() == name)?.value.into_owned())
    }
}

fn damaged(cause: impl Display) -> Error {
    Error::invalid(format!("this zip archive or .xlsx workbook is damaged: {cause}"))
}

pub(super) fn too_large(limit: u64) -> Error {
    let message = format!(
        "this workbook unpacks past the limit of {} MiB, which is {GREATEST_RATIO} times its size or \
         {} MiB; save the sheet as CSV",
        limit >> 20,
        LEAST_LIMIT >> 20
    );
    Error::new(ErrorKind::TooLarge, message)
}

impl<'a> Package<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Package<'a>, Error> {
        let archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        Ok(Package {
            archive,
            limit: LEAST_LIMIT.max(GREATEST_RATIO * bytes.len() as u64),
            unpacked: 0,
        })
    }

    pub(super) fn has(&self, part: &str) -> bool {
        self.archive.index_for_name(part).is_some()
    }

    /// Gives `visit` the tags and the text of a part, in order.
    pub(super) fn walk(
        &mut self,
        part: &str,
        mut visit: impl FnMut(Xml<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let file =
            self.archive.by_name(part).map_err(|error| damaged(format!("{part}: {error}")))?;
        let size = file.size();
        self.unpacked = self.unpacked.saturating_add(size);
        if self.unpacked > self.limit {
            return Err(too_large(self.limit));
        }
        // The stated size may be a lie. One byte more shows that, or reaches the check of the CRC.
        let mut reader = quick_xml::Reader::from_reader(BufReader::new(file.take(size + 1)));
        reader.config_mut().expand_empty_elements = true;
        let (mut buffer, mut depth) = (Vec::new(), 0_usize);
        loop {
            buffer.clear();
            match reader.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Start(tag) => {
                    depth += 1;
                    visit(Xml::Open(tag.local_name().as_ref(), Tag(&tag)))?;
                }
                Event::End(tag) => {
                    depth -= 1;
                    visit(Xml::Close(tag.local_name().as_ref()))?;
                }
                Event::Text(text) => visit(Xml::Text(&text))?,
                Event::CData(text) => visit(Xml::Text(&text))?,
                Event::GeneralRef(name) => {
                    let escaped = format!("&{};", &*name);
                    visit(Xml::Text(&quick_xml::escape::unescape(&escaped).map_err(damaged)?))?;
                }
                Event::Eof if depth == 0 && reader.get_ref().get_ref().limit() > 0 => return Ok(()),
                Event::Eof => return Err(damaged(format!("{part} does not end where it should"))),
                _ => {}
            }
        }
    }
}
