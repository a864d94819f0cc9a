//! From the bytes of a file to text.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// Decodes by the byte-order mark, else as UTF-16 if every other byte is zero, else as UTF-8, else
/// as Windows-1252. Digits are the same in every code page, so a wrong guess can only garble text.
pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, &'static str> {
    let start = &bytes[..bytes.len().min(512)];
    let mostly_zero = |parity: usize| {
        4 * start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count() > start.len()
    };
    let (encoding, mark) =
        Encoding::for_bom(bytes).unwrap_or_else(|| match (mostly_zero(0), mostly_zero(1)) {
            (true, false) => (UTF_16BE, 0),
            (false, true) => (UTF_16LE, 0),
            _ if std::str::from_utf8(bytes).is_ok() => (encoding_rs::UTF_8, 0),
            _ => (WINDOWS_1252, 0),
        });
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if damaged || text.contains('\0') {
        return Err("this is not a text file, or it is damaged; save it as CSV or plain text");
    }
    // Files that were joined keep their marks, and DOS ends a file with Ctrl-Z.
    if !text.contains('\r') && !text.contains('\u{feff}') && !text.ends_with('\u{1a}') {
        return Ok(text);
    }
    Ok(text
        .trim_end_matches('\u{1a}')
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace('\u{feff}', "")
        .into())
}
