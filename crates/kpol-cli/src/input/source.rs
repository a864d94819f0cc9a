//! SOURCE: a range, a list in braces, a named set, or a file with perhaps its columns.

use super::Reader;
use super::file::{is_file, split_picks};
use crate::failure::{Failure, Outcome, counted, notice, quoted};
use kpol::algebra::internal::{IN_A_NUMBER, List, constant_value, items};
use kpol::algebra::{ParseError, ParseErrorKind};
use kpol::{Integer, Number, Set, Source};

/// The longest range that `--as-f64` writes out, value by value. A rough choice: it keeps a range that
/// is free otherwise from taking more than some hundred megabytes.
const MOST_ROUNDED: u128 = 1 << 22;

impl Reader {
    /// As [`Reader::set`], for a command that can test primes itself if they are too many to list.
    pub(crate) fn source(&mut self, source: &str, typed: &str) -> Outcome<Source> {
        let is_exact = !self.reading.as_f64 && !is_file(split_picks(source).0);
        let Some(inside) = call(source, "primes").filter(|_| is_exact) else {
            return self.set(source, typed).map(Source::from);
        };
        let fault = |cause: String| Failure::Input(format!("in {}: {cause}", quoted(typed)));
        let [from, to] = prime_ends(inside).map_err(fault)?;
        let primes = Source::primes(from, to).map_err(|error| fault(said(error)))?;
        if primes.set().is_ok_and(Set::is_empty) {
            notice(format!("in {}: the set is empty", quoted(typed)));
        }
        Ok(primes)
    }

    /// The set that `source` gives; `typed` is the whole flag, for messages.
    pub(crate) fn set(&mut self, source: &str, typed: &str) -> Outcome<Set> {
        let fault = |cause: String| Failure::Input(format!("in {}: {cause}", quoted(typed)));
        let (path, picks) = split_picks(source);
        let values: Vec<Number> = if is_file(path) {
            // A header may have commas in it, but a set has just one column.
            self.values(path, (!picks.is_empty()).then(|| picks.join(",")))?
        } else if let Some(set) = unlisted(source) {
            let set = set.map_err(fault)?;
            if set.is_empty() && !source.starts_with(char::is_alphabetic) {
                notice(format!("the range {source} is empty"));
            } else if set.is_empty() {
                notice(format!("in {}: the set is empty", quoted(typed)));
            }
            if !self.reading.as_f64 {
                return Ok(set);
            }
            if set.len() > MOST_ROUNDED {
                return Err(fault(format!(
                    "--as-f64 expands a range, up to the limit of {MOST_ROUNDED} values"
                )));
            }
            // Each value is held before rounding, after it, and in the set.
            let bytes = 3 * set.len() as u64 * size_of::<Number>() as u64;
            kpol::memory::check(bytes).map_err(kpol::Error::from)?;
            set.iter().collect()
        } else if let Some(rest) = source.strip_prefix(['{', '[']) {
            let items = rest.strip_suffix(['}', ']']).ok_or_else(|| {
                fault(
                    "the list is never closed; end it with `}`, and quote it for the shell".into(),
                )
            })?;
            let items = items.trim().trim_end_matches(',');
            let items = items_of(items, List::Members).map_err(fault)?;
            if source.starts_with('[') && items.len() == 2 {
                notice(format!(
                    "in {}: this is a list of two values; for all between them, write LO..HI",
                    quoted(typed)
                ));
            }
            items.into_iter().map(constant).collect::<Result<_, _>>().map_err(fault)?
        } else {
            vec![single_value(source, path).map_err(fault)?]
        };
        let count = values.len() as u128;
        let set =
            Set::checked(self.rounded(values, typed)?).map_err(|error| fault(error.to_string()))?;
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
}

/// A source that is no file, no range and no list.
fn single_value(source: &str, path: &str) -> Result<Number, String> {
    let is_dash = |c: char| "-\u{2212}\u{2013}".contains(c);
    let ends = source.trim_start_matches(is_dash).split(is_dash);
    if ends.clone().count() > 1 && ends.clone().all(|end| Number::plain(end).is_ok()) {
        return Err(
            "this looks like a range; write it as LO..HI, or a difference in braces".to_owned()
        );
    }
    match Number::plain(source).or_else(|_| constant_value(source)) {
        Ok(value) => Ok(value),
        Err(error)
            if matches!(error.kind(), ParseErrorKind::Limit(_) | ParseErrorKind::NotAlgebraic) =>
        {
            Err(error.kind().to_string())
        }
        Err(error) => {
            let forms = "a set is LO..HI, LO..HI:STEP, {1, 2, 3}, FILE, FILE:COLUMN or -";
            let comma = if is_comma(&error) { format!("; {IN_A_NUMBER}") } else { String::new() };
            Err(format!("there is no file {path}; {forms}{comma}"))
        }
    }
}

fn is_comma(error: &ParseError) -> bool {
    matches!(error.kind(), ParseErrorKind::Syntax(cause) if cause == IN_A_NUMBER)
}

/// A number, or an expression without variables such as `10^25+7` or `20!`.
pub(crate) fn constant(text: &str) -> Result<Number, String> {
    Number::plain(text).or_else(|as_number| {
        constant_value(text).map_err(|as_expression| {
            let says_more = text.contains(['(', '['])
                || is_comma(&as_expression)
                || matches!(
                    as_expression.kind(),
                    ParseErrorKind::Limit(_) | ParseErrorKind::NotAlgebraic
                );
            let cause = match as_expression.call() {
                Some(cause) => cause.to_owned(),
                None if says_more => as_expression.kind().to_string(),
                None => as_number.to_string(),
            };
            format!("{}: {cause}", quoted(text.trim()))
        })
    })
}

/// The parts between the commas that are outside all brackets.
fn items_of(text: &str, list: List) -> Result<Vec<&str>, String> {
    if text.is_empty() {
        return Ok(Vec::new());
    }
    items(text, list).ok_or_else(|| IN_A_NUMBER.to_owned())
}

/// What stands in the brackets of `name(...)`.
fn call<'a>(source: &'a str, name: &str) -> Option<&'a str> {
    let (called, rest) = source.split_once('(')?;
    rest.strip_suffix(')').filter(|_| called.trim().eq_ignore_ascii_case(name))
}

/// A range or a named set, if `source` has the form of one.
fn unlisted(source: &str) -> Option<Result<Set, String>> {
    if let Some(inside) = call(source, "primes") {
        return Some(prime_ends(inside).and_then(|[from, to]| Set::primes(from, to).map_err(said)));
    }
    if let Some(inside) = call(source, "rationals") {
        let height = |height: Number| {
            u32::try_from(height)
                .map_err(|_| "a height is a whole number up to the limit of 5000".to_owned())
        };
        return Some(
            constant(inside)
                .and_then(height)
                .and_then(|height| Set::rationals(height).map_err(said)),
        );
    }
    if let Some(inside) = call(source, "range") {
        return Some(python_range(inside));
    }
    let bare = source.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(source);
    let is_range = !bare.starts_with(['{', '[']) && !bare.contains("../") && !bare.contains("..\\");
    bare.split_once("..").filter(|_| is_range).map(|(from, rest)| range(from, rest))
}

fn prime_ends(inside: &str) -> Result<[Number; 2], String> {
    let (from, to) = inside.split_once("..").ok_or("write it as primes(LO..HI)")?;
    Ok([constant(from)?, constant(to)?])
}

/// `range(END)`, `range(LO, END)` or `range(LO, END, STEP)`, which leave out their end.
fn python_range(inside: &str) -> Result<Set, String> {
    let whole =
        |text| Integer::try_from(constant(text)?).map_err(|_| "range() takes integers".to_owned());
    let (from, end, step) = match &items_of(inside, List::Arguments)?
        .into_iter()
        .map(whole)
        .collect::<Result<Vec<_>, _>>()?[..]
    {
        [end] => (Integer::new(), end.clone(), Integer::from(1)),
        [from, end] => (from.clone(), end.clone(), Integer::from(1)),
        [from, end, step] => (from.clone(), end.clone(), step.clone()),
        _ => return Err("write it as range(LO, END) or range(LO, END, STEP)".to_owned()),
    };
    Set::range(from, end - step.clone().signum(), step).map_err(said)
}

fn range(from: &str, rest: &str) -> Result<Set, String> {
    if rest.starts_with('.') {
        return Err(
            "a range has two dots, as in 1..10; write a fraction with its zero, as in 0..0.5"
                .to_owned(),
        );
    }
    let (to, step) = rest.split_once(':').unwrap_or((rest, "1"));
    Set::range(constant(from)?, constant(to)?, constant(step)?).map_err(said)
}

pub(super) fn said(error: kpol::Error) -> String {
    match error {
        kpol::Error::OutOfMemory { .. } => format!("{error}; sets come on top of --memory"),
        _ => error.to_string(),
    }
}
