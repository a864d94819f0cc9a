//! An input as a few choices, from which it can be made at any size.

use super::pairs::{Curves, Layout};
use super::pick;
use super::polynomials::Shape;
use super::sets::{Sets, Spacing};
use crate::workload::PARTITION_SIGNS;
use anyhow::Result;
use fastrand::Rng;
use std::fmt::Display;
use std::path::Path;

const NAMES: [&str; 6] = ["a", "b", "c", "d", "e", "f"];

/// What the adversary is up against.
#[derive(Clone, Copy)]
pub(crate) enum Subject {
    /// Theorem 2, with so many variables.
    Product(usize),
    /// Theorem 6.
    Pairs(Curves),
}

#[derive(Clone)]
pub(crate) enum Form {
    /// An equation in the first k of a, b, c, ...
    Product {
        k: usize,
        equation: String,
        shape: Option<Shape>,
    },
    Pairs(Curves, Layout),
}

#[derive(Clone)]
pub(crate) struct Input {
    pub(crate) form: Form,
    pub(crate) sets: Sets,
}

impl Form {
    fn of_shape(k: usize, shape: Shape, rng: &mut Rng) -> Form {
        Form::Product { k, equation: shape.text(&NAMES[..k], rng), shape: Some(shape) }
    }
}

impl Input {
    /// A dense cubic on random sets, or random points and curves.
    pub(crate) fn usual(subject: Subject) -> Input {
        let form = match subject {
            Subject::Product(k) => Form::of_shape(k, Shape::Dense, &mut Rng::with_seed(0)),
            Subject::Pairs(curves) => Form::Pairs(curves, Layout::Scattered),
        };
        Input { form, sets: Sets { is_shared: false, ..Sets::shared(Spacing::Random) } }
    }

    pub(super) fn draw(subject: Subject, rng: &mut Rng) -> Input {
        let form = match subject {
            Subject::Product(k) => Form::of_shape(k, pick(&Shape::ALL, rng), rng),
            Subject::Pairs(curves) => Form::Pairs(curves, pick(&Layout::ALL, rng)),
        };
        Input { form, sets: Sets::draw(rng) }
    }

    pub(crate) fn subject(&self) -> Subject {
        match self.form {
            Form::Product { k, .. } => Subject::Product(k),
            Form::Pairs(curves, _) => Subject::Pairs(curves),
        }
    }

    /// The same with one choice drawn again.
    pub(super) fn changed(&self, rng: &mut Rng) -> Input {
        let form = match (rng.u32(..8), &self.form) {
            (0 | 1, &Form::Product { k, shape: Some(shape), .. }) => Form::of_shape(k, shape, rng),
            (0..=2, _) => Input::draw(self.subject(), rng).form,
            _ => return Input { sets: self.sets.changed(rng), ..self.clone() },
        };
        Input { form, ..*self }
    }

    /// Inputs of one kind are taken to share a weakness.
    pub(super) fn kind(&self) -> impl PartialEq + use<> {
        match self.form {
            Form::Product { shape, .. } => (shape, None, self.sets.spacing),
            Form::Pairs(_, layout) => (None, Some(layout), self.sets.spacing),
        }
    }

    /// The equation, or how the points lie.
    pub(crate) fn name(&self) -> String {
        match &self.form {
            Form::Product { equation, .. } => equation.clone(),
            Form::Pairs(curves, layout) => format!("{curves:?}, {layout:?}"),
        }
    }

    /// The length of the longest value of its sets.
    pub(super) fn bits(&self, n: u32) -> u32 {
        let count = match self.form {
            Form::Product { .. } => n,
            Form::Pairs(_, layout) => layout.values(n),
        };
        self.sets.values(count, 0).iter().map(|value| value.significant_bits()).max().unwrap_or(0)
    }

    /// The arguments of `kpol`, with sets of `n` values or points that are written to `directory`.
    pub(crate) fn arguments(&self, n: u32, directory: &Path) -> Result<Vec<String>> {
        let mut arguments = Vec::new();
        match &self.form {
            Form::Product { k, equation, .. } => {
                // As a sum it is multiplied out, so that its factors do not show.
                arguments.extend(["solve".to_owned(), format!("0 + {equation}")]);
                for (seed, name) in (0..).zip(&NAMES[..*k]) {
                    arguments.push(flag("set", name, &self.sets.values(n, seed), directory)?);
                }
            }
            Form::Pairs(curves, layout) => {
                arguments.extend(["incidences", curves.equation()].map(str::to_owned));
                for (names, rows) in curves.names().iter().zip(layout.rows(*curves, self.sets, n)) {
                    arguments.push(flag("points", names, &rows, directory)?);
                }
            }
        }
        arguments.extend(PARTITION_SIGNS.map(str::to_owned));
        Ok(arguments)
    }
}

/// Writes a file, and returns the flag that gives it to these variables.
fn flag(flag: &str, names: &str, lines: &[impl Display], directory: &Path) -> Result<String> {
    let path = directory.join(format!("{}.txt", names.replace(',', "")));
    std::fs::write(&path, lines.iter().map(|line| format!("{line}\n")).collect::<String>())?;
    Ok(format!("--{flag}={names}={}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_input_has_all_its_variables_and_values() {
        let rng = &mut Rng::with_seed(0);
        for round in 0..600 {
            let names = &NAMES[..4 + round % 3];
            let input = Input::draw(Subject::Product(names.len()), rng).changed(rng);
            let polynomial = kpol::algebra::Polynomial::parse(&input.name(), names).unwrap();
            assert_eq!(polynomial.variables().len(), names.len(), "{}", input.name());
            let values = std::collections::BTreeSet::from_iter(input.sets.values(50, 1));
            assert_eq!(values.len(), 50, "{}", input.sets);
        }
    }
}
