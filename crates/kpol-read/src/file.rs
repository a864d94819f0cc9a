//! The bytes of a file, and the views of them that formats share.

use crate::comment::{remark, shortened};
use crate::error::{Error, ErrorKind};
use crate::options::Options;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;
use std::cell::OnceCell;

/// Bytes that are looked at to tell UTF-16 without a mark. A rough choice: more of them outweigh a
/// longer title in another script.
const SAMPLE: usize = 512;
/// Bytes in which a format must show itself. A rough choice: it allows for a page of comments.
const OPENING: usize = 4096;

/// Each view is made when a format first asks for it, and is a copy only if it differs.
pub(crate) struct File<'a> {
    pub(crate) bytes: &'a [u8],
    options: &'a Options,
    text: OnceCell<Option<Cow<'a, str>>>,
    uncommented: OnceCell<Option<String>>,
    opening: OnceCell<String>,
}

/// A line that is not blank, trimmed and cut at any `#` that is no spreadsheet's error.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    /// From 1.
    pub(crate) number: usize,
    pub(crate) text: &'a str,
}

impl<'a> Line<'a> {
    pub(crate) fn all(text: &'a str) -> impl Iterator<Item = Line<'a>> + Clone {
        let lines = (1..).zip(text.lines()).map(|(number, line)| Line { number, text: cut(line) });
        lines.filter(|line| !line.text.is_empty())
    }

    pub(crate) fn words(self) -> std::str::SplitWhitespace<'a> {
        self.text.split_whitespace()
    }

    pub(crate) fn word_count(self) -> usize {
        self.words().count()
    }

    /// Its words, if all are whole numbers without a sign.
    pub(crate) fn counts(self) -> Option<Vec<usize>> {
        self.words().map(|word| word.parse().ok()).collect()
    }

    pub(crate) fn starts_with_letter(self) -> bool {
        self.text.starts_with(char::is_alphabetic)
    }
}

fn cut(line: &str) -> &str {
    line.find('#').filter(|&at| remark(&line[at..]).is_some()).map_or(line, |at| &line[..at]).trim()
}

impl<'a> File<'a> {
    pub(crate) fn new(bytes: &'a [u8], options: &'a Options) -> File<'a> {
        File {
            bytes,
            options,
            text: OnceCell::new(),
            uncommented: OnceCell::new(),
            opening: OnceCell::new(),
        }
    }

    pub(crate) fn has_extension(&self, extension: &str) -> bool {
        self.options.has_extension(extension)
    }

    /// The first line of the raw bytes, trimmed, and the bytes after it.
    pub(crate) fn first_line(&self) -> Option<(&str, &[u8])> {
        let end = self.bytes.iter().take(OPENING).position(|&byte| byte == b'\n')?;
        Some((std::str::from_utf8(&self.bytes[..end]).ok()?.trim(), &self.bytes[end + 1..]))
    }

    /// The start of the text, or of the bytes if it is none.
    pub(crate) fn opening(&self) -> &str {
        self.opening.get_or_init(|| {
            let bytes = self.text().map_or(self.bytes, str::as_bytes);
            String::from_utf8_lossy(&bytes[..bytes.len().min(OPENING)]).into_owned()
        })
    }

    /// This and the views below are `None` if the file is not text.
    pub(crate) fn text(&self) -> Option<&str> {
        self.text.get_or_init(|| decode(self.bytes).ok()).as_deref()
    }

    pub(crate) fn lines(&self) -> Option<impl Iterator<Item = Line<'_>> + Clone> {
        self.text().map(Line::all)
    }

    /// The last of [`File::lines`], without its number.
    pub(crate) fn last_line(&self) -> Option<Line<'_>> {
        self.text()?.lines().rev().find_map(|line| Line::all(line).next())
    }

    /// The text with its comment lines blank, so that the others keep their numbers.
    pub(crate) fn uncommented(&self) -> Option<&str> {
        let text = self.text()?;
        let blanked = self
            .uncommented
            .get_or_init(|| shortened(text, |line| if remark(line).is_some() { "" } else { line }));
        Some(blanked.as_deref().unwrap_or(text))
    }
}

pub(crate) fn not_text() -> Error {
    Error::new(
        ErrorKind::NotText,
        "this is not a text file, or it is damaged; save it as CSV or plain text",
    )
}

/// The text of a file, with `\n` for every line ending and no NUL.
///
/// Decodes by the byte-order mark, else as UTF-16 if every other byte is zero, else as UTF-8, else
/// as Windows-1252. Digits are the same in every code page, so a wrong guess can only garble text.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    let start = &bytes[..bytes.len().min(SAMPLE)];
    let mostly_zero = |parity: usize| {
        4 * start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count() > start.len()
    };
    let (encoding, mark_length) =
        Encoding::for_bom(bytes).unwrap_or_else(|| match (mostly_zero(0), mostly_zero(1)) {
            (true, false) => (UTF_16BE, 0),
            (false, true) => (UTF_16LE, 0),
            // Bytes with a NUL are refused below, and need no conversion.
            _ if start.contains(&0) || std::str::from_utf8(bytes).is_ok() => (UTF_8, 0),
            _ => (WINDOWS_1252, 0),
        });
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark_length..]);
    let text = text.filter(|text| !text.contains('\0')).ok_or_else(not_text)?;
    // Files that were joined keep their marks, and DOS ends a file with Ctrl-Z.
    if !text.contains('\r') && !text.contains('\u{feff}') && !text.ends_with('\u{1a}') {
        return Ok(text);
    }
    let mut text = text.trim_end_matches('\u{1a}').replace("\r\n", "\n");
    for (stray, plain) in [('\r', "\n"), ('\u{feff}', "")] {
        if text.contains(stray) {
            text = text.replace(stray, plain);
        }
    }
    Ok(text.into())
}
