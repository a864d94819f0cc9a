//! GeoJSON, by RFC 7946: a geometry, a feature or a collection of either, or several such texts in a
//! row. Numbers are taken as they are written. A fourth one in a position is no coordinate.

use super::shapes::Positions;
use super::{Recognised, Request};
use crate::error::{Error, ErrorKind};
use crate::file::File;
use crate::table::Table;
use kpol_support::words::quoted;
use serde::Deserialize;
use serde_json::value::RawValue;

#[derive(Deserialize)]
struct Object<'a> {
    #[serde(rename = "type")]
    kind: Option<String>,
    #[serde(borrow)]
    coordinates: Option<&'a RawValue>,
    geometry: Option<Box<Object<'a>>>,
    geometries: Option<Vec<Object<'a>>>,
    features: Option<Vec<Object<'a>>>,
}

/// Opens each text of a sequence, by RFC 8142.
const RECORD_SEPARATOR: char = '\u{1e}';

pub(super) fn read(file: &File<'_>, _: Request<'_>) -> Recognised {
    let text = file.text()?;
    let opening = text.trim_start_matches(|c: char| c.is_whitespace() || c == RECORD_SEPARATOR);
    // A list in braces may hold quoted numbers, but no key.
    let (_key, rest) =
        opening.strip_prefix('{')?.trim_start().strip_prefix('"')?.split_once('"')?;
    rest.trim_start().starts_with(':').then(|| objects(text))
}

fn objects(text: &str) -> Result<Table, Error> {
    let mut positions = Positions::of(text);
    for part in text.split(RECORD_SEPARATOR) {
        for object in serde_json::Deserializer::from_str(part).into_iter() {
            let object = object.map_err(|error| {
                let line = positions.line(part) + error.line().saturating_sub(1);
                Error::malformed(line, format!("this is not valid GeoJSON: {error}"))
            })?;
            add(&object, &mut positions)?;
        }
    }
    Ok(positions.table())
}

/// The JSON parser limits how deep this goes.
fn add(object: &Object<'_>, positions: &mut Positions<'_>) -> Result<(), Error> {
    let kind = object.kind.as_deref().unwrap_or_default();
    let missing = |member: &str| Error::invalid(format!("a GeoJSON {kind} has no `{member}`"));
    let (depth, has_rings) = match kind {
        "Feature" => return object.geometry.iter().try_for_each(|inner| add(inner, positions)),
        "FeatureCollection" | "GeometryCollection" => {
            let (name, members) = match kind {
                "FeatureCollection" => ("features", &object.features),
                _ => ("geometries", &object.geometries),
            };
            let members = members.as_ref().ok_or_else(|| missing(name))?;
            return members.iter().try_for_each(|inner| add(inner, positions));
        }
        "Point" => (0, false),
        "MultiPoint" | "LineString" => (1, false),
        "MultiLineString" => (2, false),
        "Polygon" => (2, true),
        "MultiPolygon" => (3, true),
        _ => {
            let message = match kind {
                "Topology" => "TopoJSON is not read; convert it with `ogr2ogr out.geojson FILE`".to_owned(),
                "" => "a JSON object without a `type` is not GeoJSON; save the points as a list of rows".to_owned(),
                _ => format!("{} is no type of GeoJSON", quoted(kind)),
            };
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
    };
    add_array(
        object.coordinates.ok_or_else(|| missing("coordinates"))?,
        depth,
        has_rings,
        positions,
    )
}

/// Adds the positions that lie `depth` arrays deep.
fn add_array(
    array: &RawValue,
    depth: usize,
    has_rings: bool,
    positions: &mut Positions<'_>,
) -> Result<(), Error> {
    let items: Vec<&RawValue> = serde_json::from_str(array.get()).map_err(|_| {
        Error::malformed(
            positions.line(array.get()),
            format!("expected an array, not {}", quoted(array.get())),
        )
    })?;
    if depth == 0 && !items.is_empty() {
        let numbers: Vec<&str> = items.iter().map(|item| item.get()).collect();
        return positions.push(&numbers, numbers.len().saturating_sub(3));
    }
    let first = positions.len();
    items.iter().try_for_each(|item| add_array(item, depth - 1, has_rings, positions))?;
    if depth == 1 && has_rings {
        positions.close_ring(first);
    }
    Ok(())
}
