//! SOURCE: a range, a list in braces, or a file with perhaps its columns.

use super::Reader;
use super::file::{is_file, split_picks};
use crate::failure::{Failure, Outcome, counted, notice, quoted};
use kpol::algebra::Polynomial;
use kpol::{Number, Set};

/// The longest range that `--as-f64` writes out, value by value. A rough choice: it keeps a range that
/// is free otherwise from taking more than some hundred megabytes.
const MOST_ROUNDED: u128 = 1 << 22;

impl Reader {
    /// The set that `source` gives; `typed` is the whole flag, for messages.
    pub(crate) fn set(&mut self, source: &str, typed: &str) -> Outcome<Set> {
        let fault = |cause: String| Failure::Input(format!("in {}: {cause}", quoted(typed)));
        let (path, picks) = split_picks(source);
        let values: Vec<Number> = if is_file(path) {
            // A header may have commas in it, but a set has just one column.
            self.values(path, (!picks.is_empty()).then(|| picks.join(",")))?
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
