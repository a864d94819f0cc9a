//! Well-known text, by OGC's Simple Feature Access: any number of geometries such as
//! `POLYGON Z ((0 0 1, ...))`. The tag `M` adds a measure, which is no coordinate. PostGIS may put
//! `SRID=4326;` first, and join the tags to the type.

use super::shapes::Positions;
use super::{Recognised, Request};
use crate::error::Error;
use crate::file::File;
use crate::table::Table;
use kpol_support::words::quoted;

const CURVES: &str = "POINT MULTIPOINT LINESTRING MULTILINESTRING CIRCULARSTRING COMPOUNDCURVE \
                      MULTICURVE GEOMETRYCOLLECTION";
/// These are made of rings.
const SURFACES: &str = "LINEARRING POLYGON MULTIPOLYGON TRIANGLE TIN POLYHEDRALSURFACE CURVEPOLYGON \
                        MULTISURFACE";
/// What a column of them is called.
const HEADERS: [&str; 4] = ["wkt", "geometry", "geom", "st_astext"];

/// What is known inside a bracket.
#[derive(Clone, Copy, Default)]
struct Scope {
    has_rings: bool,
    has_measure: bool,
    /// The first point, if positions stand right in this bracket.
    first: Option<usize>,
}

impl Scope {
    /// Takes in a word before a bracket. `None` if it is no word of WKT.
    fn tagged(self, word: &str) -> Option<Scope> {
        let word = word.to_ascii_uppercase();
        let kind = word.trim_end_matches(['Z', 'M']);
        let is_among = |kinds: &str| kinds.split(' ').any(|known| known == kind);
        let has_measure = self.has_measure || word.ends_with('M');
        if is_among(CURVES) || is_among(SURFACES) {
            return Some(Scope { has_rings: is_among(SURFACES), has_measure, ..self });
        }
        (kind.is_empty() || word == "EMPTY" || word.starts_with("SRID="))
            .then_some(Scope { has_measure, ..self })
    }
}

/// Quotes come from CSV, and angle brackets from Shapely.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || ";\"<>".contains(c)).filter(|word| !word.is_empty())
}

pub(super) fn read(file: &File<'_>, _: Request<'_>) -> Recognised {
    let mut lines = file.lines()?;
    let mut first = lines.next()?;
    let has_header =
        HEADERS.iter().any(|name| first.text.trim_matches('"').eq_ignore_ascii_case(name));
    let header_lines =
        if has_header { std::mem::replace(&mut first, lines.next()?).number } else { 0 };
    let (tags, rest) = first.text.split_once('(').unwrap_or((first.text, ""));
    let scope = words(tags).try_fold(Scope::default(), Scope::tagged);
    // `Point(1, 2)` is Python, and `Point (m)` a header.
    let first_position = rest.split([',', ')']).next()?;
    let is_opened = match words(first_position).next() {
        Some(word)
            if word.starts_with(['(', '-', '+', '.']) || word.starts_with(char::is_numeric) =>
        {
            word.starts_with('(') || words(first_position).count() > 1
        }
        Some(word) => word.len() > 2 && Scope::default().tagged(word.split('(').next()?).is_some(),
        None => {
            first.text.ends_with('(')
                || tags.to_ascii_uppercase().ends_with("EMPTY")
                || lines.next()?.text.starts_with('(')
        }
    };
    if scope.is_none() || !words(tags).any(|word| word.len() > 2) || !is_opened {
        return None;
    }
    let text = file.uncommented()?;
    let start: usize = text.split_inclusive('\n').take(header_lines).map(str::len).sum();
    Some(geometries(Positions::of(text), &text[start..]))
}

/// Cuts the text at brackets and commas. What stands before `(` is tags, and before the others a
/// position, an empty geometry or nothing.
fn geometries(mut positions: Positions<'_>, text: &str) -> Result<Table, Error> {
    let mut scopes: Vec<Scope> = Vec::new();
    for piece in text.split_inclusive(['(', ')', ',']) {
        let words: Vec<&str> = words(piece.trim_end_matches(['(', ')', ','])).collect();
        let is_empty = words.last().is_none_or(|word| word.eq_ignore_ascii_case("EMPTY"));
        match scopes.last_mut() {
            Some(scope) if !piece.ends_with('(') && !is_empty => {
                scope.first.get_or_insert(positions.len());
                positions.push(&words, usize::from(scope.has_measure || words.len() == 4))?;
            }
            outer => {
                let outer = outer.map_or(Scope::default(), |outer| Scope { first: None, ..*outer });
                let mut scope = outer;
                for word in words {
                    scope = scope.tagged(word).ok_or_else(|| {
                        let message =
                            format!("{} is no word of WKT; keep only the geometries", quoted(word));
                        Error::malformed(positions.line(word), message)
                    })?;
                    scope = if word.eq_ignore_ascii_case("EMPTY") { outer } else { scope };
                }
                scopes.extend(piece.ends_with('(').then_some(scope));
            }
        }
        if piece.ends_with(')') {
            let unopened = || {
                Error::malformed(positions.line(piece.trim_start()), "this `)` closes no bracket")
            };
            if let Scope { has_rings: true, first: Some(first), .. } =
                scopes.pop().ok_or_else(unopened)?
            {
                positions.close_ring(first);
            }
        }
    }
    if !scopes.is_empty() {
        return Err(Error::invalid("a bracket of this WKT is never closed; the file is cut short"));
    }
    Ok(positions.table())
}
