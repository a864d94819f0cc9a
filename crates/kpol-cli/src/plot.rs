//! Pictures, as SVG text.

mod figure;
pub mod growth;
pub(crate) mod plane;
mod ticks;
mod view;

use crate::failure::Outcome;
use crate::files;
use std::io::Write;
use std::path::Path;

pub(crate) fn save(path: &Path, picture: &str) -> Outcome {
    // The library escapes markup, but XML has no way to hold a control character.
    let text = picture.replace(
        |c: char| c != '\n' && (c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}')),
        "\u{fffd}",
    );
    files::replace(path, |file| {
        file.write_all(text.as_bytes()).map_err(|error| files::cannot_write(path, &error))
    })
}
