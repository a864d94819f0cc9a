//! Which cells are dates. They are stored as numbers of days, and only their style tells.

use super::package::{Package, Xml};
use crate::error::Error;
use std::collections::HashMap;

const PART: &str = "xl/styles.xml";

/// For each style of cell, whether it shows a date or a time.
pub(super) fn dates(package: &mut Package<'_>) -> Result<Vec<bool>, Error> {
    let (mut custom, mut dates, mut in_cells) = (HashMap::new(), Vec::new(), false);
    if !package.has(PART) {
        return Ok(dates);
    }
    package.walk(PART, |xml| {
        match xml {
            Xml::Open("numFmt", tag) => {
                custom.extend(
                    tag.get("numFmtId").zip(tag.get("formatCode").map(|code| is_date(&code))),
                );
            }
            Xml::Open("cellXfs", _) => in_cells = true,
            Xml::Close("cellXfs") => in_cells = false,
            Xml::Open("xf", tag) if in_cells => {
                let id = tag.get("numFmtId").unwrap_or_default();
                // The built-in formats of ECMA-376, part 1, 18.8.30.
                let is_built_in = matches!(id.parse(), Ok(14..=22 | 45..=47));
                dates.push(custom.get(&id).copied().unwrap_or(is_built_in));
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(dates)
}

/// Whether a format has a letter for years, months, days, hours or seconds, outside quotes, brackets
/// and escapes.
fn is_date(code: &str) -> bool {
    let code = quick_xml::escape::unescape(code).unwrap_or(code.into());
    let mut chars = code.chars();
    while let Some(c) = chars.next() {
        match c {
            '"' => chars.find(|&c| c == '"'),
            '[' => chars.find(|&c| c == ']'),
            '\\' | '_' | '*' => chars.next(),
            _ if "ymdhs".contains(c.to_ascii_lowercase()) => return true,
            _ => None,
        };
    }
    false
}
