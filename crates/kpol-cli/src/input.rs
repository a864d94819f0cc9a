//! The one reader that every command uses: equations, sets and tables, as people type and save them.

mod file;
mod source;

pub(crate) use source::constant;

use crate::args::Reading;
use crate::failure::{Failure, Outcome, notice, quoted};
use kpol::Equation;
use kpol::algebra::internal::is_name;
use kpol::algebra::{ParseError, ParseErrorKind};
use std::io::Read;
use std::rc::Rc;

/// One `NAMES=SOURCE`.
pub(crate) struct Binding<'a> {
    pub(crate) typed: &'a str,
    pub(crate) names: Vec<&'a str>,
    pub(crate) source: &'a str,
}

/// Splits the values of a flag such as `--set`. No name may come twice.
pub(crate) fn bindings<'a>(flag: &str, values: &'a [String]) -> Outcome<Vec<Binding<'a>>> {
    let mut seen = std::collections::BTreeSet::new();
    let bind = |typed: &'a String| {
        let fault = |cause: String| Failure::Input(format!("{flag} {}: {cause}", quoted(typed)));
        let (names, source) = typed
            .split_once('=')
            .ok_or_else(|| fault("expected names, `=`, and where their values come from".into()))?;
        let names: Vec<&str> = names.split(',').map(str::trim).collect();
        for name in &names {
            if !is_name(name) {
                return Err(fault(format!(
                    "{} is not a name; use a letter, then letters, digits or `_`",
                    quoted(name)
                )));
            }
            if !seen.insert(*name) {
                return Err(fault(format!(
                    "{} is given twice; name it in one {flag} only",
                    quoted(name)
                )));
            }
        }
        Ok(Binding { typed, names, source: source.trim() })
    };
    values.iter().map(bind).collect()
}

pub(crate) struct Reader {
    reading: Reading,
    /// Standard input, which several sources may share.
    piped: Option<Rc<Vec<u8>>>,
}

impl Reader {
    pub(crate) fn new(reading: Reading) -> Reader {
        Reader { reading, piped: None }
    }

    /// The bytes of a file, or of standard input for `-`.
    fn bytes(&mut self, path: &str) -> Outcome<Rc<Vec<u8>>> {
        let unreadable =
            |error| Failure::Input(format!("cannot read {}: {error}; check the path", label(path)));
        if path != "-" {
            kpol::memory::check_file(path.as_ref()).map_err(|shortage| {
                Failure::Input(format!("{path}: {}", source::said(shortage.into())))
            })?;
            return std::fs::read(path).map(Rc::new).map_err(unreadable);
        }
        if let Some(bytes) = &self.piped {
            return Ok(bytes.clone());
        }
        let mut bytes = Vec::new();
        std::io::stdin().read_to_end(&mut bytes).map_err(unreadable)?;
        Ok(self.piped.insert(Rc::new(bytes)).clone())
    }

    /// An equation, or with `@` the one in a file. `flag` is the one that gives a variable values.
    pub(crate) fn equation(
        &mut self,
        typed: &str,
        names: &[&str],
        flag: &str,
    ) -> Outcome<Equation> {
        let (text, place) = self.relation(typed, names)?;
        let equation =
            Equation::parse(&text, names).map_err(|error| explain(&error, &place, names, flag))?;
        equation.notices().iter().for_each(notice);
        Ok(equation)
    }

    /// The text of an argument, or with `@` that of a file, and what messages call it.
    pub(crate) fn relation(&mut self, typed: &str, names: &[&str]) -> Outcome<(String, String)> {
        let Some(path) = typed.strip_prefix('@') else {
            if typed.strip_prefix("--").is_some_and(|word| {
                word.len() > 2 && !names.contains(&word) && is_name(&word.replace('-', "_"))
            }) {
                return Err(Failure::Input(format!(
                    "there is no flag {}; see --help",
                    quoted(typed)
                )));
            }
            return Ok((typed.trim_start_matches(' ').to_owned(), "the equation".to_owned()));
        };
        let bytes = self.bytes(path)?;
        let text = kpol_read::decode(&bytes).map_err(|error| file::refusal(&error, path))?;
        let lines: Vec<&str> =
            text.lines().map(|line| line.split_once('#').map_or(line, |(code, _)| code)).collect();
        Ok((lines.join("\n"), label(path).to_owned()))
    }
}

/// What a path is called in messages.
fn label(path: &str) -> &str {
    if path == "-" { "standard input" } else { path }
}

/// A parse error in `place`, with the remedy that the command line offers.
pub(crate) fn explain(error: &ParseError, place: &str, names: &[&str], flag: &str) -> Failure {
    let ParseErrorKind::UnknownVariable(name) = error.kind() else {
        return Failure::Input(format!("in {place}: {error}"));
    };
    let remedy = match as_product(name, names) {
        Some(product) => format!(
            "if it is a product write `{product}`; if it is one variable add {flag} {name}=..."
        ),
        None => format!("add {flag} {name}=..."),
    };
    let cause = match error.call() {
        Some(cause) => format!("{cause}, and as a variable it has no set of values"),
        None => format!("the variable {} has no set of values", quoted(name)),
    };
    Failure::Input(format!("in {place}: {cause}; {remedy}, {}", error.place()))
}

/// `xy` as `x*y`, if it is made of known names.
fn as_product(mut word: &str, names: &[&str]) -> Option<String> {
    let mut factors = Vec::new();
    while !word.is_empty() {
        let name =
            names.iter().filter(|name| word.starts_with(**name)).max_by_key(|name| name.len())?;
        factors.push(*name);
        word = &word[name.len()..];
    }
    Some(factors.join("*"))
}
