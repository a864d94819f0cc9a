//! An answer on standard output, as text, CSV or JSON. Rows are written as they come.

use crate::args::Format;
use crate::failure::{counted, notice};
use kpol::decision::Counts;
use kpol::{Answer, Integer, Number, Question, Sign, SignCounts};
use serde_json::{Value, json};

use std::io::{self, BufWriter, Stdout, Write};
use std::time::{Duration, Instant};

/// Rows that come slowly are shown at once; a burst is written in blocks.
const FLUSH_AFTER: Duration = Duration::from_millis(20);

/// One value in a row.
pub(crate) enum Cell<'a> {
    /// A string in JSON, since it may be a fraction.
    Exact(&'a Number),
    /// A row number or a count.
    Whole(u64),
}

impl Cell<'_> {
    fn write(&self, out: &mut impl Write) -> io::Result<()> {
        match self {
            Cell::Whole(number) => out.write_all(itoa::Buffer::new().format(*number).as_bytes()),
            Cell::Exact(number) => match number.small() {
                Some((whole, 1)) => out.write_all(itoa::Buffer::new().format(whole).as_bytes()),
                _ => write!(out, "{number}"),
            },
        }
    }
}

/// What follows the rows.
pub(crate) struct Summary {
    pub(crate) zeros: Integer,
    pub(crate) signs: Option<SignCounts>,
    pub(crate) algorithm: &'static str,
    pub(crate) work: u64,
    /// More keys for JSON.
    pub(crate) extra: Vec<(&'static str, Value)>,
    pub(crate) sign_tests: Option<Counts>,
}

impl From<&Answer> for Summary {
    fn from(answer: &Answer) -> Summary {
        Summary {
            zeros: answer.zeros().clone(),
            signs: answer.signs().cloned(),
            algorithm: answer.algorithm().name(),
            work: answer.work(),
            extra: Vec::new(),
            sign_tests: answer.sign_tests().cloned(),
        }
    }
}

pub(crate) struct Report<'a> {
    out: BufWriter<Stdout>,
    format: Format,
    question: Question,
    /// Names of variables, which need no quoting in any format.
    columns: Vec<&'a str>,
    per_row: bool,
    rows: u64,
    /// Whether rows come as they are found.
    pub(crate) streams: bool,
    flushed: Option<Instant>,
}

impl<'a> Report<'a> {
    pub(crate) fn new(
        format: Format,
        question: Question,
        columns: &'a [impl AsRef<str>],
    ) -> Report<'a> {
        Report {
            out: BufWriter::with_capacity(1 << 16, io::stdout()),
            format,
            question,
            columns: columns.iter().map(AsRef::as_ref).collect(),
            per_row: false,
            rows: 0,
            streams: false,
            flushed: None,
        }
    }

    /// A report of sign counts that has rows too, as JSON objects under `per_row`.
    pub(crate) fn per_row(format: Format) -> Report<'static> {
        Report {
            per_row: true,
            ..Report::new(format, Question::Signs, &["row", "negative", "zeros", "positive"])
        }
    }

    fn lists(&self) -> bool {
        self.per_row || matches!(self.question, Question::List | Question::First)
    }

    fn open(&mut self) -> io::Result<()> {
        match self.format {
            Format::Json if self.per_row => write!(self.out, "{{\"per_row\":["),
            Format::Json if self.lists() => write!(self.out, "{{\"solutions\":["),
            Format::Json => write!(self.out, "{{"),
            Format::Csv if self.lists() => writeln!(self.out, "{}", self.columns.join(",")),
            _ => Ok(()),
        }
    }

    pub(crate) fn row<'b>(&mut self, cells: impl Iterator<Item = Cell<'b>>) -> io::Result<()> {
        self.annotated_row(cells, String::new)
    }

    /// A row that has more to say in text.
    pub(crate) fn annotated_row<'b>(
        &mut self,
        cells: impl Iterator<Item = Cell<'b>>,
        note: impl Fn() -> String,
    ) -> io::Result<()> {
        if self.rows == 0 {
            self.open()?;
        }
        let [open, close] = if self.per_row { ["{", "}"] } else { ["[", "]"] };
        if self.format == Format::Json {
            [if self.rows == 0 { "" } else { "," }, open]
                .iter()
                .try_for_each(|part| self.out.write_all(part.as_bytes()))?;
        }
        let mut decimals = String::new();
        for (i, (cell, name)) in cells.zip(&self.columns).enumerate() {
            let (before, after) = match (self.format, &cell) {
                (Format::Text, _) => ([name, "=", ""], ""),
                (Format::Json, _) if self.per_row => (["\"", name, "\":"], ""),
                (Format::Json, Cell::Exact(_)) => (["\"", "", ""], "\""),
                _ => ([""; 3], ""),
            };
            if i > 0 {
                self.out.write_all(if self.format == Format::Text { b" " } else { b"," })?;
            }
            before
                .iter()
                .filter(|part| !part.is_empty())
                .try_for_each(|part| self.out.write_all(part.as_bytes()))?;
            if let Cell::Exact(number) = cell
                && !number.is_rational()
            {
                decimals += &format!("  {name}≈{}", decimal(number));
                // Only a real root has a comma.
                let (text, quote) = (number.to_string(), self.format == Format::Csv);
                if quote && text.contains(',') {
                    write!(self.out, "\"{text}\"")?
                } else {
                    write!(self.out, "{text}")?
                }
            } else {
                cell.write(&mut self.out)?;
            }
            self.out.write_all(after.as_bytes())?;
        }
        if self.format == Format::Text {
            self.out.write_all((decimals + &note()).as_bytes())?;
        }
        self.out.write_all(if self.format == Format::Json { close.as_bytes() } else { b"\n" })?;
        self.rows += 1;
        if self.streams && self.flushed.is_none_or(|then| then.elapsed() > FLUSH_AFTER) {
            self.flushed = Some(Instant::now());
            self.out.flush()?;
        }
        Ok(())
    }

    pub(crate) fn finish(mut self, summary: &Summary) -> io::Result<()> {
        if self.rows == 0 {
            self.open()?;
        }
        let counts = match (&summary.signs, self.question) {
            (Some(signs), _) => ["negative", "zeros", "positive"]
                .into_iter()
                .zip(Sign::ALL.map(|sign| &signs[sign]))
                .collect(),
            (None, Question::First) => Vec::new(),
            (None, _) => vec![("zeros", &summary.zeros)],
        };
        match (self.format, self.question) {
            (Format::Json, _) => {
                write!(
                    self.out,
                    "{}\"found\":{}",
                    if self.lists() { "]," } else { "" },
                    summary.zeros > 0
                )?;
                counts
                    .iter()
                    .try_for_each(|(key, count)| write!(self.out, ",\"{key}\":{count}"))?;
                write!(
                    self.out,
                    ",\"algorithm\":\"{}\",\"work\":{}",
                    summary.algorithm, summary.work
                )?;
                summary
                    .extra
                    .iter()
                    .try_for_each(|(key, value)| write!(self.out, ",\"{key}\":{value}"))?;
                if let Some(tests) = &summary.sign_tests {
                    let phases: serde_json::Map<_, _> = tests
                        .phases
                        .iter()
                        .map(|phase| (phase.name.clone(), json!(phase.tests)))
                        .collect();
                    let object = json!({"total": tests.total, "phases": phases, "max_degree": tests.max_degree, "max_inputs": tests.max_inputs});
                    write!(self.out, ",\"sign_tests\":{object}")?;
                }
                writeln!(self.out, "}}")?;
            }
            (Format::Csv, _) if self.lists() => {}
            (Format::Csv, _) => {
                let (keys, counts): (Vec<_>, Vec<_>) =
                    counts.iter().map(|(key, count)| (*key, count.to_string())).unzip();
                writeln!(self.out, "{}\n{}", keys.join(","), counts.join(","))?;
            }
            (Format::Text, Question::Count) => writeln!(self.out, "{}", summary.zeros)?,
            (Format::Text, Question::Signs) => {
                counts.iter().try_for_each(|(key, count)| writeln!(self.out, "{key:<9}{count}"))?
            }
            (Format::Text, _) if summary.zeros == 0 => writeln!(self.out, "no zero")?,
            (Format::Text, Question::First) => {}
            (Format::Text, _) => writeln!(self.out, "{}", counted(&summary.zeros, "zero"))?,
        }
        match (&summary.sign_tests, self.format) {
            (Some(tests), Format::Text) => writeln!(self.out, "{}", describe(tests))?,
            (Some(tests), Format::Csv) => notice(describe(tests)),
            _ => {}
        }
        self.out.flush()
    }
}

/// A number to twelve digits, for the eye.
pub(crate) fn decimal(number: &Number) -> String {
    // A power of ten is taken out first, so that no size is beyond doubles.
    let tens = number
        .exponent()
        .filter(|exponent| exponent.abs() > 900)
        .map_or(0, |exponent| exponent * 3_010 / 10_000);
    let scale = Number::from(10).power(&(-tens).into()).ok().flatten().unwrap_or(1.into());
    let text = format!(
        "{:.11e}",
        Number::from(&number.bounds(64)[0] * scale.rational().into_owned()).to_f64()
    );
    let (digits, power) = text.split_once('e').unwrap_or((&text, "0"));
    match (text.parse::<f64>(), power.parse::<i64>().unwrap_or(0) + tens) {
        (Ok(rounded), -4..12) => rounded.to_string(),
        (_, power) => format!("{}e{power}", digits.trim_end_matches('0').trim_end_matches('.')),
    }
}

fn describe(tests: &Counts) -> String {
    let phases: String =
        tests.phases.iter().map(|phase| format!("\n  {:<16}{}", phase.name, phase.tests)).collect();
    let (total, inputs) = (counted(tests.total, "sign test"), counted(tests.max_inputs, "input"));
    format!("{total}, of degree at most {} in at most {inputs}{phases}", tests.max_degree)
}

pub(crate) fn exact_row(report: &mut Report<'_>, zero: &[Number]) -> io::Result<()> {
    report.row(zero.iter().map(Cell::Exact))
}

/// A zero whose values are positions.
pub(crate) fn index_row(report: &mut Report<'_>, zero: &[Number]) -> io::Result<()> {
    report.row(zero.iter().map(|index| Cell::Whole(index.to_f64() as u64)))
}

/// Rows of any text as CSV. A spreadsheet would run a cell that opens like a formula, so such a
/// cell, unless it is a number, gets the apostrophe that marks text.
pub(crate) fn csv(rows: impl IntoIterator<Item: IntoIterator<Item: AsRef<str>>>) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(io::stdout());
    for row in rows {
        let inert = |cell: &str| {
            let active = cell.starts_with(['=', '+', '-', '@', '\t', '\r'])
                && cell.parse::<Number>().is_err();
            format!("{}{cell}", if active { "'" } else { "" })
        };
        writer.write_record(row.into_iter().map(|cell| inert(cell.as_ref()))).map_err(|error| {
            match error.into_kind() {
                csv::ErrorKind::Io(error) => error,
                other => io::Error::other(format!("{other:?}")),
            }
        })?;
    }
    writer.flush()
}
