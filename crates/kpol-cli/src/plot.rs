//! Pictures, as SVG text.

pub mod growth;
pub(crate) mod plane;

use crate::failure::{Failure, Outcome};
use crate::files;
use plotters::coord::Shift;
use plotters::prelude::*;
use std::io::Write;
use std::path::Path;

type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

fn svg(size: (u32, u32), draw: impl FnOnce(&Canvas<'_>) -> Drawn) -> Result<String, String> {
    let mut text = String::new();
    let canvas = SVGBackend::with_string(&mut text, size).into_drawing_area();
    let drawn = canvas.fill(&WHITE).and_then(|()| draw(&canvas)).and_then(|()| canvas.present());
    drop(canvas);
    drawn.map(|()| text).map_err(|error| error.to_string())
}

pub(crate) fn save(path: &Path, picture: Result<String, String>) -> Outcome {
    let text = picture
        .map_err(|cause| Failure::Other(format!("cannot draw {}: {cause}", path.display())))?;
    // The libraries escape markup, but XML has no way to hold a control character.
    let text = text.replace(
        |c: char| c != '\n' && (c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}')),
        "\u{fffd}",
    );
    files::replace(path, |file| {
        file.write_all(text.as_bytes()).map_err(|error| files::cannot_write(path, &error))
    })
}
