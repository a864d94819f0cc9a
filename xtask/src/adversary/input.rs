//! An input as a few choices, from which it can be made at any size.

use super::polynomials::Shape;
use super::sets::Spacing;
use crate::workload::PARTITION_SIGNS;
use anyhow::Result;
use fastrand::Rng;
use kpol::Integer;
use std::path::Path;

const NAMES: [&str; 6] = ["a", "b", "c", "d", "e", "f"];
/// The powers of two by which sets are stretched, and those by which they are moved.
const STRETCHES: [u32; 4] = [0, 0, 20, 40];
const OFFSETS: [Option<u32>; 5] = [None, None, None, Some(40), Some(100)];

#[derive(Clone, Copy)]
pub(super) struct Input {
    k: usize,
    shape: Shape,
    polynomial_seed: u64,
    spacing: Spacing,
    /// Whether one set serves all variables. Otherwise each has a seed of its own.
    is_shared: bool,
    stretch: u32,
    offset: Option<u32>,
}

fn pick<T: Copy>(choices: &[T], rng: &mut Rng) -> T {
    choices[rng.usize(..choices.len())]
}

impl Input {
    pub(super) fn usual(k: usize) -> Input {
        let (shape, spacing) = (Shape::Dense, Spacing::Random);
        Input { k, shape, polynomial_seed: 0, spacing, is_shared: false, stretch: 0, offset: None }
    }

    pub(super) fn draw(k: usize, rng: &mut Rng) -> Input {
        Input {
            k,
            shape: pick(&Shape::ALL, rng),
            polynomial_seed: rng.u64(..),
            spacing: pick(&Spacing::ALL, rng),
            is_shared: rng.u32(..4) > 0,
            stretch: pick(&STRETCHES, rng),
            offset: pick(&OFFSETS, rng),
        }
    }

    /// The same with one choice drawn again.
    pub(super) fn changed(self, rng: &mut Rng) -> Input {
        let Input { shape, polynomial_seed, spacing, is_shared, stretch, offset, .. } =
            Input::draw(self.k, rng);
        match rng.u32(..8) {
            0 => Input { shape, ..self },
            1 | 2 => Input { spacing, ..self },
            3 => Input { is_shared, ..self },
            4 => Input { stretch, ..self },
            5 => Input { offset, ..self },
            _ => Input { polynomial_seed, ..self },
        }
    }

    pub(super) fn kind(&self) -> (Shape, Spacing) {
        (self.shape, self.spacing)
    }

    pub(super) fn equation(&self) -> String {
        self.shape.text(&NAMES[..self.k], &mut Rng::with_seed(self.polynomial_seed))
    }

    /// Its sets in words.
    pub(super) fn sets(&self) -> String {
        let mut words = format!("{:?}", self.spacing);
        words.extend((self.stretch > 0).then(|| format!(" * 2^{}", self.stretch)));
        words.extend(self.offset.map(|offset| format!(" + 2^{offset}")));
        words + if self.is_shared { ", one for all" } else { "" }
    }

    /// The arguments of `kpol`, with sets of `n` values that are written to `directory`.
    pub(super) fn arguments(&self, n: u32, directory: &Path) -> Result<Vec<String>> {
        // As a sum it is multiplied out, so that its factors do not show.
        let mut arguments = vec!["solve".to_owned(), format!("0 + {}", self.equation())];
        let offset = self.offset.map_or(Integer::new(), |bits| Integer::from(1) << bits);
        for (seed, name) in (0..).zip(&NAMES[..self.k]) {
            let rng = &mut Rng::with_seed(if self.is_shared { 0 } else { seed });
            let values = self.spacing.values(n, rng).into_iter();
            let lines = values.map(|value| format!("{}\n", (value << self.stretch) + &offset));
            let path = directory.join(format!("{name}.txt"));
            std::fs::write(&path, lines.collect::<String>())?;
            arguments.push(format!("--set={name}={}", path.display()));
        }
        arguments.extend(PARTITION_SIGNS.map(str::to_owned));
        Ok(arguments)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_input_has_all_its_variables_and_values() {
        let rng = &mut Rng::with_seed(0);
        for round in 0..600 {
            let input = Input::draw(4 + round % 3, rng).changed(rng);
            let (text, names) = (input.equation(), &NAMES[..input.k]);
            let polynomial = kpol::algebra::Polynomial::parse(&text, names).unwrap();
            assert_eq!(polynomial.variables().len(), input.k, "{text}");
            let values = std::collections::BTreeSet::from_iter(input.spacing.values(50, rng));
            assert_eq!(values.len(), 50, "{}", input.sets());
        }
    }
}
