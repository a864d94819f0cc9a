//! The bytes of a file, and the views of them that formats share.

use crate::error::{Error, ErrorKind};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;
use std::cell::OnceCell;

/// Bytes that are looked at to tell UTF-16 without a mark. A rough choice: more of them outweigh a
/// longer title in another script.
const SAMPLE: usize = 512;
const COMMENT_MARKS: [&str; 5] = ["#", "//", "%", "\\\\", "sep="];
/// These begin like comments, but are bad values.
const SPREADSHEET_ERRORS: [&str; 7] =
    ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"];

/// Each view is made when a format first asks for it, and is a copy only if it differs.
pub(crate) struct File<'a> {
    pub(crate) bytes: &'a [u8],
    text: OnceCell<Option<Cow<'a, str>>>,
    uncommented: OnceCell<Option<String>>,
}

/// A line that is not blank, trimmed and cut at any `#`.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    /// From 1.
    pub(crate) number: usize,
    pub(crate) text: &'a str,
}

impl Line<'_> {
    pub(crate) fn word_count(self) -> usize {
        self.text.split_whitespace().count()
    }

    pub(crate) fn starts_with_letter(self) -> bool {
        self.text.starts_with(char::is_alphabetic)
    }
}

impl<'a> File<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> File<'a> {
        File { bytes, text: OnceCell::new(), uncommented: OnceCell::new() }
    }

    /// This and the other views are `None` if the file is not text.
    pub(crate) fn text(&self) -> Option<&str> {
        self.text.get_or_init(|| decode(self.bytes).ok()).as_deref()
    }

    pub(crate) fn lines(&self) -> Option<impl Iterator<Item = Line<'_>> + Clone> {
        let lines = (1..).zip(self.text()?.lines()).map(|(number, line)| Line {
            number,
            text: line.split_once('#').map_or(line, |(data, _)| data).trim(),
        });
        Some(lines.filter(|line| !line.text.is_empty()))
    }

    /// The text with its comment lines blank, so that the others keep their numbers.
    pub(crate) fn uncommented(&self) -> Option<&str> {
        let text = self.text()?;
        let blanked = self.uncommented.get_or_init(|| {
            // Each mark has one of these, and most large files have none.
            let has_marks = ['#', '/', '%', '\\', '='].into_iter().any(|mark| text.contains(mark));
            let blank = |line| if is_comment(line) { "\n" } else { line };
            has_marks.then(|| text.split_inclusive('\n').map(blank).collect())
        });
        Some(blanked.as_deref().unwrap_or(text))
    }
}

fn is_comment(line: &str) -> bool {
    let starts = |prefix: &&str| line.trim_start().starts_with(prefix);
    COMMENT_MARKS.iter().any(starts) && !SPREADSHEET_ERRORS.iter().any(starts)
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
            _ if std::str::from_utf8(bytes).is_ok() => (UTF_8, 0),
            _ => (WINDOWS_1252, 0),
        });
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark_length..]);
    if damaged || text.contains('\0') {
        return Err(not_text());
    }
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
