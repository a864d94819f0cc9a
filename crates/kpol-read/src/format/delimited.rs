//! Delimited text, such as CSV. Every plausible reading, a delimiter with a decimal mark, is tried on
//! the whole file, and one is taken only if those that succeed agree. Each costs a pass, but a wrong
//! one mostly fails within a few rows.

mod attempt;
mod b_file;
mod layout;
mod rows;

use super::{Goal, Recognised, Request};
use crate::error::{Error, ErrorKind, Reading};
use crate::file::File;
use crate::notice::Notice;
use crate::options::{Decimal, Delimiter};
use crate::table::{Table, Wanted};
use attempt::{Attempt, Failed};

pub(super) fn read(file: &File<'_>, request: Request<'_>) -> Recognised {
    Some(choose(file.uncommented()?, request).map(|chosen| finish(chosen, request)))
}

fn choose(text: &str, request: Request<'_>) -> Result<Attempt, Error> {
    let mut failures = Vec::new();
    for tier in tiers(text, request) {
        let outcomes = tier.into_iter().flat_map(|delimiter| try_marks(text, delimiter, request));
        let mut successes = Vec::new();
        for outcome in outcomes {
            match outcome {
                Ok(success) => successes.push(success),
                Err(failure) => failures.push(failure),
            }
        }
        if !successes.is_empty() {
            return settle(successes);
        }
    }
    // The reading that got furthest is the one that was meant; of equals, the first.
    let furthest = failures.into_iter().rev().max_by_key(|failure| failure.progress);
    Err(furthest.expect("some delimiter was tried").error)
}

/// The delimiters to try. A later tier counts only if all of the earlier ones fail.
fn tiers(text: &str, Request { wanted, options, .. }: Request<'_>) -> Vec<Vec<Delimiter>> {
    use Delimiter::{Comma, Semicolon, Space, Tab};
    if let Some(delimiter) = options.delimiter {
        return vec![vec![delimiter]];
    }
    let occurs =
        |delimiter: Delimiter, text: &str| text.contains(char::from(rows::byte(delimiter)));
    // No number has a tab or a semicolon in it, so one between cells of the last row is decisive.
    let filled = text.trim_end_matches([',', ';', '\t', ' ', '\n']);
    let last_row = filled.rsplit_once('\n').map_or(filled, |(_, last)| last).trim();
    let decisive: Vec<Delimiter> =
        [Semicolon, Tab].into_iter().filter(|&d| occurs(d, last_row)).collect();
    let rivals: Vec<Delimiter> = [Comma, Semicolon, Tab, Space]
        .into_iter()
        .filter(|&d| !decisive.contains(&d) && occurs(d, text))
        .collect();
    let mut tiers: Vec<Vec<Delimiter>> =
        decisive.into_iter().map(|delimiter| vec![delimiter]).collect();
    let one_column = vec![Delimiter::None];
    match wanted {
        // With a decimal mark given, a file that reads as one column is one.
        Wanted::All | Wanted::Exactly(1) if options.decimal.is_some() => {
            tiers.extend([one_column, rivals])
        }
        Wanted::Picked(_) => tiers.extend([rivals, one_column]),
        _ => tiers.push([rivals, one_column].concat()),
    }
    tiers
}

/// The outcome under each plausible decimal mark. Without a comma in any number, a point is a
/// decimal point.
fn try_marks(
    text: &str,
    delimiter: Delimiter,
    request: Request<'_>,
) -> Vec<Result<Attempt, Failed>> {
    let attempt = |decimal| Attempt::run(text, delimiter, decimal, request.wanted);
    if let Some(decimal) = request.options.decimal {
        return vec![attempt(decimal)];
    }
    let point = attempt(Decimal::Point);
    let may_have_commas =
        point.as_ref().map_or_else(|_| text.contains(','), |point| point.has_commas);
    let comma = may_have_commas.then(|| attempt(Decimal::Comma));
    let comma = comma.filter(|comma| !comma.as_ref().is_ok_and(|comma| !comma.has_commas));
    std::iter::once(point).chain(comma).collect()
}

/// Drops the readings that the file speaks against. The rest must give the same values.
fn settle(mut rivals: Vec<Attempt>) -> Result<Attempt, Error> {
    // A header with a name for each column settles the number of columns.
    let is_confirmed =
        |table: &&Table| table.header.as_ref().is_some_and(|names| names.len() == table.width);
    let confirmed = rivals.iter().map(|rival| &rival.table).filter(is_confirmed);
    if let Some(widest) = confirmed.map(|table| table.width).max() {
        rivals.retain(|rival| rival.table.width == widest);
    }
    // A reading that finds no number, or drops rows as titles, has mistaken the data.
    let most = rivals.iter().map(|rival| rival.table.rows()).max();
    rivals.retain(|rival| Some(rival.table.rows()) == most);
    let first = &rivals[0].table.values;
    if rivals[1..].iter().all(|rival| rival.table.values == *first) {
        return Ok(rivals.swap_remove(0));
    }
    let differs =
        |&at: &usize| rivals.iter().any(|rival| rival.table.values.get(at) != first.get(at));
    let at = (0..=first.len()).find(differs).expect("unequal lists differ at some place");
    let describe = |rival: &Attempt| Reading {
        delimiter: rival.delimiter,
        decimal: rival.decimal,
        columns: rival.table.width,
        value: rival.table.values.get(at).cloned(),
    };
    Err(Error::new(
        ErrorKind::Ambiguous { readings: rivals.iter().map(describe).collect() },
        "there is more than one reading; give the delimiter and the decimal mark, or pick a column",
    ))
}

/// The table of the chosen reading, with a notice for each thing that it assumed.
fn finish(chosen: Attempt, Request { goal, wanted, options }: Request<'_>) -> Table {
    // A header is expected above a picked column, and a row of names above several.
    let has_expected_header = chosen.has_plain_header()
        || (chosen.table.header.is_some() && matches!(wanted, Wanted::Picked(_)));
    let mut table = chosen.table;
    if chosen.skipped.len() > usize::from(has_expected_header) {
        table.notices.push(Notice::Title { lines: chosen.skipped });
    }
    table.notices.extend(chosen.total.map(|line| Notice::Total { line }));
    if chosen.decimal == Decimal::Comma && options.decimal.is_none() {
        table.notices.push(Notice::DecimalCommas);
    }
    if goal == Goal::Set && b_file::fits(&table, chosen.delimiter, options.file_name.as_deref()) {
        return b_file::values(table);
    }
    table
}
