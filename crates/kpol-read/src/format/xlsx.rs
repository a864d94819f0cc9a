//! Excel's `.xlsx`, by ECMA-376: a zip archive of XML parts. The first visible sheet that has cells
//! is written out as tab-separated text, a line for each row, and read by the rules of any table.

mod package;
mod sheet;
mod styles;

use super::foreign::refusal;
use super::{Recognised, Request, delimited};
use crate::error::Error;
use crate::file::File;
use crate::notice::Notice;
use crate::options::Delimiter;
use crate::table::{Table, Wanted};
use package::{Package, Xml};
use std::collections::HashMap;

const WORKBOOK: &str = "xl/workbook.xml";

pub(super) fn read(file: &File<'_>, request: Request<'_>) -> Recognised {
    file.bytes.starts_with(b"PK\x03\x04").then(|| workbook(file.bytes, request))
}

fn workbook(bytes: &[u8], request: Request<'_>) -> Result<Table, Error> {
    let mut package = Package::open(bytes)?;
    if !package.has(WORKBOOK) {
        return Err(if package.has("content.xml") || package.has("xl/workbook.bin") {
            refusal("an .ods or .xlsb workbook", "save it as .xlsx or CSV")
        } else {
            refusal("a zip archive, such as NumPy's .npz", "unpack it, and name the file inside")
        });
    }
    let (strings, dates) = (shared_strings(&mut package)?, styles::dates(&mut package)?);
    let sheets = visible_sheets(&mut package)?;
    for (name, part) in &sheets {
        let sheet = sheet::read(&mut package, part, &strings, &dates)?;
        let Some(margin) = sheet.margin else { continue };
        // Positions count from column A, so empty columns on the left go only if none is picked.
        let margin = if matches!(request.wanted, Wanted::Picked(_)) { 0 } else { margin };
        let lines = sheet.text.lines().flat_map(|line| [line.get(margin..).unwrap_or(""), "\n"]);
        let text: String = lines.collect();
        let options = &request.options.clone().delimiter(Delimiter::Tab);
        let read =
            delimited::read(&File::new(text.as_bytes(), options), Request { options, ..request });
        let mut table = read.expect("it is text").map_err(|error| error.shifted(margin))?;
        table.notices.extend((sheets.len() > 1).then(|| Notice::Sheet { name: name.clone() }));
        table.notices.extend(sheet.is_shortened.then_some(Notice::AsShown));
        return Ok(table);
    }
    Ok(Table::new(request.wanted.count().unwrap_or(0)))
}

/// The name and the part of each, in the order of their tabs.
fn visible_sheets(package: &mut Package<'_>) -> Result<Vec<(String, String)>, Error> {
    let mut parts = HashMap::new();
    package.walk("xl/_rels/workbook.xml.rels", |xml| {
        if let Xml::Open("Relationship", tag) = xml
            && let (Some(id), Some(target)) = (tag.get("Id"), tag.get("Target"))
        {
            let part =
                target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), str::to_owned);
            parts.insert(id, part);
        }
        Ok(())
    })?;
    let mut sheets = Vec::new();
    package.walk(WORKBOOK, |xml| {
        if let Xml::Open("sheet", tag) = xml
            && tag.get("state").is_none_or(|state| state == "visible")
        {
            // Each part is read once, however often it is named.
            let part = tag.get("id").and_then(|id| parts.remove(&id));
            let part = part.ok_or_else(|| Error::invalid("a sheet of this workbook is missing"))?;
            sheets.push((tag.get("name").unwrap_or_default(), part));
        }
        Ok(())
    })?;
    Ok(sheets)
}

/// The texts that cells refer to by number. A workbook of numbers may have none.
fn shared_strings(package: &mut Package<'_>) -> Result<Vec<String>, Error> {
    const PART: &str = "xl/sharedStrings.xml";
    let (mut strings, mut is_text, mut is_phonetic) = (Vec::<String>::new(), false, false);
    if package.has(PART) {
        package.walk(PART, |xml| {
            match xml {
                Xml::Open("si", _) => strings.push(String::new()),
                Xml::Open("t", _) => is_text = true,
                Xml::Close("t") => is_text = false,
                Xml::Open("rPh", _) => is_phonetic = true,
                Xml::Close("rPh") => is_phonetic = false,
                Xml::Text(text) if is_text && !is_phonetic => {
                    strings.last_mut().into_iter().for_each(|string| string.push_str(text));
                }
                _ => {}
            }
            Ok(())
        })?;
    }
    Ok(strings)
}
