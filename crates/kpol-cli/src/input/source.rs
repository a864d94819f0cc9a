//! SOURCE: a range, a list in braces, or a file with perhaps its columns.

use super::dialect::{self, Read};
use super::table::{Table, Wanted};
use super::{Reader, label};
use crate::args::{Decimal, Delimiter};
use crate::failure::{Failure, Outcome, counted, notice, quoted};
use kpol::algebra::Polynomial;
use kpol::algebra::internal::is_name;

use kpol::{Number, Set};
use std::path::Path;

const MOST_ROUNDED: u128 = 1 << 22;

impl Reader {
    /// The set that `source` gives; `typed` is the whole flag, for messages.
    pub(crate) fn set(&mut self, source: &str, typed: &str) -> Outcome<Set> {
        let fault = |cause: String| Failure::Input(format!("in {}: {cause}", quoted(typed)));
        let (path, picks) = split_picks(source);
        let values: Vec<Number> = if path == "-" || Path::new(path).exists() {
            self.values(path, picks.as_deref())?
        } else if let Some(rest) = source.strip_prefix(['{', '[']) {
            let items = rest.strip_suffix(['}', ']']).ok_or_else(|| {
                fault(
                    "the list is never closed; end it with `}`, and quote it for the shell".into(),
                )
            })?;
            let items = items.trim().trim_end_matches(',');
            items.split_terminator(',').map(constant).collect::<Result<_, _>>().map_err(fault)?
        } else if let Some((from, rest)) =
            source.split_once("..").filter(|_| !source.contains("../") && !source.contains("..\\"))
        {
            let set = range(from, rest).map_err(fault)?;
            if !self.reading.as_f64 {
                return Ok(set);
            }
            if set.len() > MOST_ROUNDED {
                return Err(fault(format!(
                    "--as-f64 expands a range, up to the limit of {MOST_ROUNDED} values"
                )));
            }
            set.iter().collect()
        } else if let Ok(value) = source.parse() {
            vec![value]
        } else {
            let forms = "a set is LO..HI, LO..HI:STEP, {1, 2, 3}, FILE, FILE:COLUMN or -";
            return Err(fault(format!("there is no file {path}; {forms}")));
        };
        let count = values.len() as u128;
        let set: Set = self.rounded(values, typed)?.into_iter().collect();
        if set.len() < count {
            notice(format!(
                "in {}: dropped {}; in a set a value counts once",
                quoted(typed),
                counted(count - set.len(), "repeated value")
            ));
        } else if count == 0 {
            notice(format!("in {}: the set is empty", quoted(typed)));
        }
        Ok(set)
    }

    /// The values themselves, or with `--as-f64` their nearest doubles.
    pub(super) fn rounded(&self, values: Vec<Number>, name: &str) -> Outcome<Vec<Number>> {
        let round = |value: Number| {
            value.nearest_double().ok_or_else(|| {
                Failure::Input(format!(
                    "{name}: {} is beyond the range of doubles; leave out --as-f64",
                    quoted(&value.to_string())
                ))
            })
        };
        if self.reading.as_f64 { values.into_iter().map(round).collect() } else { Ok(values) }
    }

    /// One column of a file, or its one row.
    fn values(&mut self, path: &str, picks: Option<&[&str]>) -> Outcome<Vec<Number>> {
        let name = label(path);
        let text = self.text(path)?;
        // A header may have commas in it, but a set has just one column.
        let pick = picks.map(|picks| picks.join(","));
        let pick = pick.as_deref().map(|pick| [pick]);
        let Read { table, delimiter, .. } = self.table(
            &text,
            name,
            pick.as_ref().map_or(Wanted::All, |pick| Wanted::Picked(pick)),
        )?;
        let named = Path::new(path)
            .file_stem()
            .and_then(|stem| stem.to_str()?.strip_prefix('b')?.parse::<u32>().ok())
            .is_some();
        if is_b_file(&table, delimiter, named) {
            notice(format!(
                "{name}: read as an OEIS b-file, taking its values and not its indices; FILE:1 takes those"
            ));
            return Ok(table.values.into_iter().skip(1).step_by(2).collect());
        }
        if table.width > 1 && (table.values.len() > table.width || table.header.is_some()) {
            let columns = table.header.map_or("1".to_owned(), |header| header[0].clone());
            return Err(Failure::Input(format!(
                "{name} has {} columns and a set takes one; pick it with FILE:COLUMN, as in {path}:{columns}",
                table.width
            )));
        }
        Ok(table.values)
    }

    pub(super) fn table(&self, text: &str, name: &str, wanted: Wanted<'_>) -> Outcome<Read> {
        let read = dialect::read(text, name, wanted, self.reading)?;
        // A header is expected above a picked column, and a row of names above several.
        let is_plain =
            |header: &Vec<String>| header.len() > 1 && header.iter().all(|name| is_name(name));
        let expected = usize::from(
            read.table
                .header
                .as_ref()
                .is_some_and(|header| matches!(wanted, Wanted::Picked(_)) || is_plain(header)),
        );
        let lines: Vec<String> = read.table.skipped.iter().map(usize::to_string).collect();
        if lines.len() > expected {
            notice(format!(
                "{name}: took line{} {} as a title or header",
                if lines.len() == 1 { "" } else { "s" },
                lines.join(", ")
            ));
        }
        if let Some(line) = read.table.total {
            notice(format!("{name}: line {line} looks like a total, and is taken as data"));
        }
        if read.decimal == Decimal::Comma && self.reading.decimal.is_none() {
            notice(format!("{name}: read with decimal commas"));
        }
        Ok(read)
    }
}

/// `FILE:COLUMN,COLUMN` in its parts. A file that has the whole name comes first.
pub(super) fn split_picks(source: &str) -> (&str, Option<Vec<&str>>) {
    let is_file = |path: &str| path == "-" || Path::new(path).exists();
    let mut splits =
        source.match_indices(':').rev().map(|(at, _)| (&source[..at], &source[at + 1..]));
    match splits.find(|(path, _)| !is_file(source) && is_file(path)) {
        Some((path, picks)) => (path, Some(picks.split(',').map(str::trim).collect())),
        None => (source, None),
    }
}

/// A b-file has lines of an index and an integer, with consecutive indices and no header.
fn is_b_file(table: &Table, delimiter: Delimiter, named_as_one: bool) -> bool {
    let indices = || table.values.iter().step_by(2).map(|index| Some(index.small()?.0));
    table.width == 2
        && matches!(delimiter, Delimiter::Space | Delimiter::Tab)
        && table.header.is_none()
        && (named_as_one || table.values.len() >= 6)
        && table.values.iter().all(Number::is_integer)
        && indices()
            .zip(indices().skip(1))
            .all(|(index, next)| next.is_some() && index.and_then(|i| i.checked_add(1)) == next)
}

/// A number, or an expression without variables such as `10^25+7`.
fn constant(text: &str) -> Result<Number, String> {
    text.parse().or_else(|error| {
        let value = Polynomial::parse(text, &[] as &[&str]).map_err(|other| match other.kind() {
            kpol::algebra::ParseErrorKind::Limit(limit) => limit.to_string(),
            _ => format!("{error}"),
        });
        let value = value.and_then(|value| value.evaluate(&[]).map_err(|error| error.to_string()));
        value.map_err(|cause| format!("{}: {cause}", quoted(text.trim())))
    })
}

fn range(from: &str, rest: &str) -> Result<Set, String> {
    if rest.starts_with('.') {
        return Err(
            "a range has two dots, as in 1..10; write a fraction with its zero, as in 0..0.5"
                .to_owned(),
        );
    }
    let (to, step) = rest.split_once(':').unwrap_or((rest, "1"));
    let set = Set::range(constant(from)?, constant(to)?, constant(step)?)
        .map_err(|error| error.to_string())?;
    if set.is_empty() {
        notice(format!("the range {from}..{rest} is empty"));
    }
    Ok(set)
}
