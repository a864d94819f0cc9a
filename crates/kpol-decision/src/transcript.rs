//! The answers of a run, and their text form; `docs/formats.md` describes it.

use crate::{Error, Sign};
use std::fmt;
use std::str::{FromStr, Lines};

const MAGIC: &str = "kpol-transcript ";
const VERSION: u32 = 1;
const SYMBOLS: [char; 3] = ['-', '0', '+'];
const ANSWERS_PER_LINE: usize = 100;
/// The 64-bit prime of the Fowler-Noll-Vo hash. Stored digests depend on it.
const FNV_PRIME: u64 = 0x100_0000_01b3;

/// An oracle's answers in order, with whatever else a replay must know. It prints as a versioned,
/// checksummed text, and parses from one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Transcript {
    fields: Vec<(String, String)>,
    pub(crate) answers: Vec<Sign>,
    /// A digest of which inputs each question was about.
    pub(crate) questions: u64,
}

impl Transcript {
    /// Adds a fact about the run. A key may come several times. It is stored with `_` for white
    /// space, and the value with spaces for line breaks.
    pub fn add_field(&mut self, key: &str, value: impl fmt::Display) {
        let value = value.to_string().replace(['\n', '\r'], " ");
        self.fields.push((key.replace(char::is_whitespace, "_"), value));
    }

    /// The values of one key, in the order in which they were added.
    pub fn field<'a>(&'a self, key: &str) -> impl Iterator<Item = &'a str> {
        self.fields.iter().filter(move |(own, _)| own == key).map(|(_, value)| value.as_str())
    }

    /// The answers.
    pub fn answers(&self) -> &[Sign] {
        &self.answers
    }

    pub(crate) fn push(&mut self, inputs: &[u32], answer: Sign) {
        // Inputs count from 1, so that 0 can end the question.
        for word in inputs.iter().map(|&input| u64::from(input) + 1).chain([0]) {
            self.questions = (self.questions ^ word).wrapping_mul(FNV_PRIME);
        }
        self.answers.push(answer);
    }
}

impl fmt::Display for Transcript {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut checksum = crc32fast::Hasher::new();
        let mut line = |text: String| {
            checksum.update(text.as_bytes());
            checksum.update(b"\n");
            writeln!(f, "{text}")
        };
        line(format!("{MAGIC}{VERSION}"))?;
        self.fields.iter().try_for_each(|(key, value)| line(format!("{key} {value}")))?;
        line(String::new())?;
        for answers in self.answers.chunks(ANSWERS_PER_LINE) {
            line(answers.iter().map(|sign| SYMBOLS[sign.index()]).collect())?;
        }
        line(format!("questions {:016x}", self.questions))?;
        writeln!(f, "end {:08x}", checksum.finalize())
    }
}

impl FromStr for Transcript {
    type Err = Error;

    fn from_str(text: &str) -> Result<Transcript, Error> {
        // Line endings and a byte-order mark may have changed on the way.
        let mut lines = text.trim_start_matches('\u{feff}').trim_end().lines();
        // An empty text counts as cut short.
        let first = lines.clone().next().unwrap_or_default();
        match first.strip_prefix(MAGIC).map(str::parse) {
            Some(Ok(VERSION)) => {}
            Some(Ok(version)) => return Err(Error::Version(version)),
            _ if MAGIC.starts_with(first) => return Err(Error::Truncated),
            _ => return Err(Error::NotATranscript),
        }
        let stored = lines.next_back().and_then(|last| last.strip_prefix("end "));
        let stored = stored.filter(|digits| digits.len() >= 8).ok_or(Error::Truncated)?;
        let mut checksum = crc32fast::Hasher::new();
        lines.clone().flat_map(|line| [line, "\n"]).for_each(|s| checksum.update(s.as_bytes()));
        if stored != format!("{:08x}", checksum.finalize()) {
            return Err(Error::Damaged);
        }
        parse_body(lines).ok_or(Error::Damaged)
    }
}

/// Reads the lines that the checksum covers, the first of which has been checked.
fn parse_body(mut lines: Lines<'_>) -> Option<Transcript> {
    let questions = u64::from_str_radix(lines.next_back()?.strip_prefix("questions ")?, 16).ok()?;
    let mut fields = Vec::new();
    for line in lines.by_ref().skip(1).take_while(|line| !line.is_empty()) {
        let (key, value) = line.split_once(' ')?;
        fields.push((key.to_owned(), value.to_owned()));
    }
    let answer = |symbol| Some(Sign::ALL[SYMBOLS.iter().position(|&s| s == symbol)?]);
    let answers = lines.flat_map(str::chars).map(answer).collect::<Option<_>>()?;
    Some(Transcript { fields, answers, questions })
}
