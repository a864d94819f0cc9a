//! TSPLIB: lines of `KEYWORD : value`, then sections. A node is an index and two or three coordinates.

use super::records::{Announced, Record};
use super::{Recognised, Request};
use crate::error::{Error, ErrorKind};
use crate::file::{File, Line};
use crate::notice::Notice;
use crate::table::Table;
use kpol_support::words::quoted;

/// Lines that are searched for a keyword that gives the format away. A rough choice: it allows for
/// many `COMMENT` lines, and spares a pass over a table whose rows all begin with a label.
const HEADER_LINES: usize = 40;
const SECTIONS: [&str; 4] =
    ["NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "EDGE_DATA_SECTION", "TOUR_SECTION"];

struct Entry<'a> {
    line: usize,
    /// In upper case.
    keyword: String,
    value: &'a str,
}

fn entry(line: Line<'_>) -> Entry<'_> {
    let (keyword, value) = line.text.split_once(':').unwrap_or((line.text, ""));
    Entry { line: line.number, keyword: keyword.trim().to_uppercase(), value: value.trim() }
}

pub(super) fn read(file: &File<'_>, _: Request<'_>) -> Recognised {
    let lines = file.lines()?;
    let header = lines.clone().take(HEADER_LINES).take_while(|line| line.starts_with_letter());
    let is_telling = |Entry { keyword, value, .. }: Entry<'_>| {
        SECTIONS.contains(&keyword.as_str()) || (keyword == "EDGE_WEIGHT_TYPE" && !value.is_empty())
    };
    header.map(entry).any(is_telling).then(|| nodes(lines))
}

fn nodes<'a>(lines: impl Iterator<Item = Line<'a>> + Clone) -> Result<Table, Error> {
    let entries = lines.clone().filter(|line| line.starts_with_letter()).map(entry);
    let find = |keyword: &str| entries.clone().find(|entry| entry.keyword == keyword);
    let (section, notice) = if let Some(section) = find("NODE_COORD_SECTION") {
        let is_geographic = find("EDGE_WEIGHT_TYPE").is_some_and(|entry| entry.value == "GEO");
        (section, is_geographic.then_some(Notice::Geographic))
    } else if let Some(section) = find("DISPLAY_DATA_SECTION") {
        (section, Some(Notice::DisplayCoordinates))
    } else {
        let message = "this TSPLIB file has no coordinates: there is no NODE_COORD_SECTION";
        return Err(Error::new(ErrorKind::Unsupported, message).on_line(1));
    };
    let announced = find("DIMENSION").map(|Entry { line, value, .. }| match value.parse() {
        Ok(count) => Ok(Announced { line, count }),
        Err(_) => {
            Err(Error::malformed(line, format!("{} is not a number of points", quoted(value))))
        }
    });
    let ends = |keyword: &str| keyword == "EOF" || keyword.ends_with("_SECTION");
    let rows = lines
        .filter(|line| line.number > section.line)
        .take_while(|&line| !ends(&entry(line).keyword));
    let is_spatial = rows.clone().next().is_some_and(|line| line.word_count() == 4);
    let record = Record { labels: 1, dimension: if is_spatial { 3 } else { 2 }, extras: false };
    Ok(Table { notices: Vec::from_iter(notice), ..record.read(rows, announced.transpose()?)? })
}
