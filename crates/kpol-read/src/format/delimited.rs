//! Delimited text, such as CSV. Every plausible reading, a delimiter with a decimal mark, is tried on
//! the whole file, and one is taken only if those that succeed agree. Each costs a pass, but a wrong
//! one mostly fails within a few rows.

mod attempt;
mod b_file;
mod layout;
mod preamble;
mod rows;

use super::{Goal, Recognised, Request};
use crate::cell;
use crate::comment::{shortened, without_note};
use crate::error::{Error, ErrorKind, Reading};
use crate::file::File;
use crate::header::Likeness;
use crate::notice::Notice;
use crate::options::{Decimal, Delimiter};
use crate::table::{Table, Wanted};
use attempt::{Attempt, Failed, Source};
use layout::{Choice, Layout};

type Outcome = Result<Attempt, Failed>;

pub(super) fn read(file: &File<'_>, request: Request<'_>) -> Recognised {
    let (whole, text) = (file.text()?, file.uncommented()?);
    let Some((mark, length)) = declared_delimiter(text) else {
        return Some(with_or_without_notes(Source { text, whole }, request));
    };
    let known = rows::DELIMITERS.into_iter().find(|&known| char::from(rows::byte(known)) == mark);
    let text = &text[length..];
    let respelled = known.is_none().then(|| text.replace(mark, "\t"));
    let delimiter = request.options.delimiter.or(known).unwrap_or(Delimiter::Tab);
    let options = &request.options.clone().delimiter(delimiter);
    let source = Source { text: respelled.as_deref().unwrap_or(text), whole };
    Some(with_or_without_notes(source, Request { options, ..request }))
}

/// The character that Excel's first line `sep=;` declares, and the length of that line.
fn declared_delimiter(text: &str) -> Option<(char, usize)> {
    let line = text.lines().next()?;
    let (key, value) = line.trim_start_matches([' ', '"']).split_at_checked(4)?;
    key.eq_ignore_ascii_case("sep=").then_some(())?;
    let mark = if value.starts_with("\\t") { '\t' } else { value.chars().next()? };
    (!mark.is_alphanumeric() && !".-+\"".contains(mark)).then_some((mark, line.len()))
}

/// What looks like a note may be part of a label, so the whole lines get a second try.
fn with_or_without_notes(source: Source<'_>, request: Request<'_>) -> Result<Table, Error> {
    let unnoted = shortened(source.text, without_note);
    let mut failures = Vec::new();
    for text in unnoted.as_deref().into_iter().chain([source.text]) {
        if let Some(rivals) = successes(Source { text, ..source }, request, &mut failures) {
            return settle(rivals, request).map(|chosen| finish(chosen, request));
        }
    }
    // The reading that got furthest is the one that was meant; of equals, the first.
    let furthest = failures.into_iter().rev().max_by_key(|failure| failure.progress);
    Err(furthest.expect("some delimiter was tried").error)
}

/// The readings that succeed, of the first tier that has any.
fn successes(
    source: Source<'_>,
    request: Request<'_>,
    failures: &mut Vec<Failed>,
) -> Option<Vec<Attempt>> {
    let mut has_columns = false;
    // Rows whose labels all begin with `#` leave nothing else to go by.
    let sample = if source.text.trim().is_empty() { source.whole } else { source.text };
    tiers(sample, request).into_iter().find_map(|tier| {
        let mut successes = Vec::new();
        for delimiter in tier {
            if delimiter == Delimiter::None && has_columns {
                continue;
            }
            for outcome in try_marks(source, delimiter, request) {
                let had_columns = has_columns;
                has_columns |= shows_columns(&outcome, source.text, request);
                match outcome {
                    // Between spaces, a title of two words and rows without any are one column too.
                    Ok(success) if had_columns && success.layout.width == 1 => {}
                    Ok(success) => successes.push(success),
                    Err(failure) => failures.push(failure),
                }
            }
        }
        (!successes.is_empty()).then_some(successes)
    })
}

/// Whether a reading, even one that fails further down, rules out that the file is one column of
/// numbers with commas or spaces in them.
fn shows_columns(outcome: &Outcome, text: &str, request: Request<'_>) -> bool {
    let progress = outcome.as_ref().map_or_else(|failed| failed.progress, Attempt::progress);
    if progress.header >= Likeness::Symbols || progress.is_unclear {
        return true;
    }
    // Points are rarely of one coordinate. But `0,05` is, and so is a column under the name `x`.
    let is_padded =
        |pair: &[u8]| b", ".contains(&pair[0]) && pair[1] == b'0' && pair[2].is_ascii_digit();
    let is_named = || text.trim_start().lines().next().is_some_and(|line| line.trim().len() == 1);
    request.goal == Goal::Points
        && matches!(request.wanted, Wanted::All)
        && (progress.header > Likeness::Prose
            || (progress.is_wide && !is_named() && !text.as_bytes().windows(3).any(is_padded)))
}

/// The delimiters to try. A later tier counts only if all of the earlier ones fail.
fn tiers(text: &str, Request { wanted, options, .. }: Request<'_>) -> Vec<Vec<Delimiter>> {
    use Delimiter::{Pipe, Semicolon, Tab};
    if let Some(delimiter) = options.delimiter {
        return vec![vec![delimiter]];
    }
    let occurs =
        |delimiter: Delimiter, text: &str| text.contains(char::from(rows::byte(delimiter)));
    // No number has one of these in it, so one between cells of the last row is decisive.
    let filled = text.trim_end_matches([',', ';', '\t', ' ', '\n']);
    let last_row = filled.rsplit_once('\n').map_or(filled, |(_, last)| last).trim();
    let decisive: Vec<Delimiter> =
        [Semicolon, Tab, Pipe].into_iter().filter(|&d| occurs(d, last_row)).collect();
    let rivals: Vec<Delimiter> = rows::DELIMITERS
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
/// decimal point, except between semicolons: those come from lands of decimal commas.
fn try_marks(source: Source<'_>, delimiter: Delimiter, request: Request<'_>) -> Vec<Outcome> {
    let attempt = |decimal| Attempt::run(source, delimiter, decimal, request);
    if let Some(decimal) = request.options.decimal {
        return vec![attempt(decimal)];
    }
    let point = attempt(Decimal::Point);
    let may_group = delimiter == Delimiter::Semicolon && dots_may_group(source.text);
    let may_have_commas =
        point.as_ref().map_or_else(|_| source.text.contains(','), |point| point.has_commas);
    let comma = (may_have_commas || may_group).then(|| attempt(Decimal::Comma));
    let comma =
        comma.filter(|comma| may_group || !comma.as_ref().is_ok_and(|comma| !comma.has_commas));
    std::iter::once(point).chain(comma).collect()
}

/// Whether there are values with a dot, in any column, and each could be thousands.
fn dots_may_group(text: &str) -> bool {
    let reads = |cell: &str, decimal| cell::number(cell.trim().trim_matches('"'), decimal).is_ok();
    let dotted = || text.split([';', '\n']).filter(|cell| cell.contains('.'));
    text.contains('.')
        && dotted().all(|cell| reads(cell, Decimal::Comma) || !reads(cell, Decimal::Point))
        && dotted().any(|cell| reads(cell, Decimal::Comma))
}

/// Drops the readings that the file speaks against. The rest must give the same values.
fn settle(mut rivals: Vec<Attempt>, request: Request<'_>) -> Result<Attempt, Error> {
    // The lines of a b-file also read as thousands, if its values have three digits.
    let b_file = rivals.iter().position(|rival| b_file::fits(rival, request));
    if let Some(at) = b_file.filter(|&at| b_file::has_no_padding(&rivals[at].table)) {
        return Ok(rivals.swap_remove(at));
    }
    // A header with a name for each column settles the number of columns.
    let is_confirmed =
        |layout: &&Layout| layout.names.as_ref().is_some_and(|names| names.len() == layout.width);
    let confirmed = rivals.iter().map(|rival| &rival.layout).filter(is_confirmed);
    if let Some(widest) = confirmed.map(|layout| layout.width).max() {
        rivals.retain(|rival| rival.layout.width == widest);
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
fn finish(chosen: Attempt, request: Request<'_>) -> Table {
    let is_b_file = b_file::fits(&chosen, request);
    let Attempt { mut table, layout, skipped, total, labelled, decimal, .. } = chosen;
    // A header is expected above a picked column, and a row of names above several.
    let has_expected_header = layout.names.as_ref().is_some_and(|names| {
        matches!(request.wanted, Wanted::Picked(_))
            || layout.likeness == Likeness::Axes
            || (names.len() > 1 && names.iter().all(|name| kpol_algebra::internal::is_name(name)))
    });
    if skipped.len() > usize::from(has_expected_header) {
        table.notices.push(Notice::Title { lines: skipped });
    }
    table.is_unexplained = layout.choice == Choice::All && layout.likeness < Likeness::Axes;
    if layout.choice == Choice::Inferred {
        table.notices.push(layout.notice());
    }
    table.notices.extend(total.map(|line| Notice::Total { line }));
    table.notices.extend(labelled.map(|line| Notice::Label { line }));
    if decimal == Decimal::Comma && request.options.decimal.is_none() {
        table.notices.push(Notice::DecimalCommas);
    }
    if is_b_file { b_file::values(table) } else { table }
}
