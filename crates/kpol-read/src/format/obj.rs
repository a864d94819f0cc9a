//! Wavefront OBJ: each line opens with a keyword, and `v` gives a vertex. After x, y and z may come a
//! weight, which only rational curves use, or a colour.

use super::records::Record;
use super::{Recognised, Request};
use crate::cell::is_value;
use crate::error::Error;
use crate::file::{File, Line};
use kpol_support::words::quoted;

const KEYWORDS: &str = "v vt vn vp vc f l p o g s mg mtllib usemtl maplib usemap cstype deg bmat step \
    curv curv2 surf parm trim hole scrv sp end con bevel c_interp d_interp lod shadow_obj trace_obj \
    ctech stech";
/// Lines in which a file of another name must show a vertex. A rough choice: groups and materials
/// may come first.
const OPENING_LINES: usize = 20;

fn keyword(line: Line<'_>) -> &str {
    line.words().next().expect("a line is not blank")
}

fn is_known(line: Line<'_>) -> bool {
    KEYWORDS.split(' ').any(|known| known == keyword(line))
}

pub(super) fn read(file: &File<'_>, _: Request<'_>) -> Recognised {
    let lines = file.lines()?;
    let is_vertex = |line: Line<'_>| {
        keyword(line) == "v"
            && line.words().skip(1).take(3).filter(|word| is_value(word)).count() == 3
    };
    let is_obj = if file.has_extension("obj") {
        lines.clone().any(|line| keyword(line) == "v")
    } else {
        // The labels of a table may be `p`, `q` and `v`.
        lines.clone().take(OPENING_LINES).take_while(|&line| is_known(line)).any(is_vertex)
            && lines.clone().filter(|&line| keyword(line) == "v").nth(1).is_some()
    };
    if !is_obj {
        return None;
    }
    // A backslash joins the next line to this one.
    let text = file.text()?;
    let joined = text.contains("\\\n").then(|| join(text));
    let lines = Line::all(joined.as_deref().unwrap_or(text));
    if let Some(line) = lines.clone().find(|&line| !is_known(line)) {
        let message = format!("{} is no keyword of OBJ", quoted(keyword(line)));
        return Some(Err(Error::malformed(line.number, message)));
    }
    let vertices = lines.filter(|&line| keyword(line) == "v");
    Some(Record { labels: 1, dimension: 3, extras: true }.read(vertices, None))
}

/// Moves each escaped line break to the end of its statement, so later lines keep their numbers.
fn join(text: &str) -> String {
    let (mut joined, mut breaks) = (String::new(), 0);
    for line in text.lines() {
        breaks += 1;
        match line.strip_suffix('\\').filter(|_| !line.contains('#')) {
            Some(part) => joined.extend([part, " "]),
            None => joined.extend([line, &"\n".repeat(std::mem::take(&mut breaks))]),
        }
    }
    joined
}
