//! One half of the variables, grouped into classes by residue.

use super::cut::Classes;
use super::local::Local;
use super::reduce::Reduced;
use super::screen::RowVector;
use crate::memory;
use kpol_algebra::Polynomial;
use kpol_algebra::internal::Factor;
use kpol_support::modular::Modulus;
use kpol_support::simd::LANES;

/// The prime, its square, and the second one that candidates are screened by.
#[derive(Clone, Copy)]
pub(super) struct Primes {
    pub(super) main: Modulus,
    pub(super) square: Modulus,
    pub(super) screen: Modulus,
}

/// The values of one variable, ordered by class.
pub(super) struct Axis {
    pub(super) classes: Classes,
    /// The powers of the variable that occur. The tables below have an entry for each.
    exponents: Vec<u32>,
    /// By class: the powers modulo p^2, and their derivatives modulo p.
    powers: Vec<u32>,
    slopes: Vec<u32>,
    /// By member: its second digit in base p, and its powers modulo the screen.
    pub(super) digits: Vec<f32>,
    screened: Vec<u16>,
}

impl Axis {
    fn new(reduced: &Reduced, classes: Classes, primes: Primes) -> Axis {
        let (Primes { main, square, screen }, variable) = (primes, classes.variable);
        let mut exponents: Vec<u32> =
            reduced.polynomial.terms().map(|term| term.0[variable]).chain([0]).collect();
        exponents.sort_unstable();
        exponents.dedup();
        let degree = reduced.polynomial.degree_in(variable);
        let (mut powers, mut slopes) = (Vec::new(), Vec::new());
        for range in &classes.ranges {
            let centre = classes.residues[range.start].class(main.get());
            for &exponent in &exponents {
                powers.push(centre.power(square, exponent, degree));
                let exponent = centre.exponent(exponent, degree);
                slopes.push(
                    main.multiply(exponent, main.power(centre.residue, exponent.saturating_sub(1))),
                );
            }
        }
        let screened = classes.positions.iter().flat_map(|&position| {
            kpol_support::stop::poll();
            let local = Local::new(&reduced.sets[variable].values()[position as usize], screen);
            exponents.iter().map(move |&power| local.power(screen, power, degree) as u16)
        });
        let digits = classes.residues.iter().map(|local| (local.residue / main.get()) as f32);
        Axis {
            screened: memory::collect(screened),
            digits: memory::collect(digits),
            classes,
            exponents,
            powers,
            slopes,
        }
    }
}

/// One term of one column.
struct Term {
    column: usize,
    /// The coefficient modulo p^2, and modulo the screen.
    coefficient: u32,
    screened: u32,
    /// For each axis, the entry of its tables.
    entries: Vec<usize>,
}

pub(super) struct Side {
    pub(super) axes: Vec<Axis>,
    /// F is the dot product of a row of this length from each side.
    pub(super) width: usize,
    terms: Vec<Term>,
    pub(super) conditions: Vec<Factor>,
    pub(super) primes: Primes,
    /// Of the screen.
    reciprocal: f64,
}

impl Side {
    pub(super) fn new(
        reduced: &Reduced,
        classes: Vec<Classes>,
        columns: &[Polynomial],
        conditions: Vec<Factor>,
        primes: Primes,
    ) -> Side {
        let axes: Vec<Axis> =
            classes.into_iter().map(|classes| Axis::new(reduced, classes, primes)).collect();
        let mut terms = Vec::new();
        for (column, polynomial) in columns.iter().enumerate() {
            terms.extend(polynomial.terms().map(|(exponents, coefficient)| {
                Term {
                    column,
                    coefficient: coefficient.numer().mod_u(primes.square.get()),
                    screened: coefficient.numer().mod_u(primes.screen.get()),
                    entries: axes
                        .iter()
                        .zip(exponents)
                        .map(|(axis, power)| axis.exponents.partition_point(|e| e < power))
                        .collect(),
                }
            }));
        }
        Side {
            axes,
            width: columns.len(),
            terms,
            conditions,
            primes,
            reciprocal: 1.0 / f64::from(primes.screen.get()),
        }
    }

    /// The length of a row, in groups of eight.
    #[inline(always)]
    pub(super) fn vectors(&self) -> usize {
        self.width.div_ceil(LANES)
    }

    /// Appends the class of each axis in one class of the side.
    pub(super) fn decode(&self, mut class: u64, classes: &mut Vec<usize>) {
        classes.resize(classes.len() + self.axes.len(), 0);
        for (own, axis) in classes.iter_mut().rev().zip(self.axes.iter().rev()) {
            let count = axis.classes.ranges.len() as u64;
            (*own, class) = ((class % count) as usize, class / count);
        }
    }

    /// Appends the row of a class modulo p^2, or with `along` its derivative by that axis.
    pub(super) fn push_row(
        &self,
        classes: &[usize],
        along: Option<usize>,
        rows: &mut Vec<[u32; LANES]>,
    ) {
        let (start, Primes { main, square, .. }) = (rows.len(), self.primes);
        rows.resize(start + self.vectors(), [0; LANES]);
        let row = rows[start..].as_flattened_mut();
        for term in &self.terms {
            let product =
                self.axes.iter().enumerate().fold(term.coefficient, |product, (i, axis)| {
                    let table = if along == Some(i) { &axis.slopes } else { &axis.powers };
                    square.multiply(
                        product,
                        table[classes[i] * axis.exponents.len() + term.entries[i]],
                    )
                });
            row[term.column] = square.add(row[term.column], product);
        }
        if along.is_some() {
            row.iter_mut().for_each(|entry| *entry = main.of(u64::from(*entry)));
        }
    }

    /// Fixes all axes but the last at some members, for [`Side::screen_row`]. For each vector of
    /// a row, `fixed` gets what multiplies each power of the last axis. A side may have no axis at all.
    pub(super) fn fix(&self, members: &[usize], fixed: &mut Vec<[f64; LANES]>) {
        let (screen, last) = (self.primes.screen, self.axes.len().saturating_sub(1));
        let length = self.axes.last().map_or(1, |axis| axis.exponents.len());
        fixed.clear();
        fixed.resize(self.vectors() * length, [0.0; LANES]);
        for term in &self.terms {
            let product = (0..last).fold(term.screened, |product, i| {
                let axis = &self.axes[i];
                let power = axis.screened[members[i] * axis.exponents.len() + term.entries[i]];
                screen.multiply(product, power.into())
            });
            fixed[term.column / LANES * length + term.entries.last().map_or(0, |&entry| entry)]
                [term.column % LANES] += f64::from(product);
        }
    }

    /// Writes the row of a point modulo the screen. A column has under 2^17 terms, each under 2^30,
    /// so doubles hold its sum exactly.
    #[inline(always)]
    pub(super) fn screen_row(&self, fixed: &[[f64; LANES]], last: usize, row: &mut [RowVector]) {
        /// Adding this leaves the nearest integer in the low bits of a double.
        const ROUND: f64 = (3u64 << 51) as f64;
        let (prime, reciprocal) = (f64::from(self.primes.screen.get()), self.reciprocal);
        let powers = self.axes.last().map_or(&[1][..], |axis| {
            &axis.screened[last * axis.exponents.len()..][..axis.exponents.len()]
        });
        for (vector, row) in row.iter_mut().enumerate() {
            let mut sums = [0.0; LANES];
            for (fixed, &power) in fixed[vector * powers.len()..].iter().zip(powers) {
                (0..LANES).for_each(|i| sums[i] += fixed[i] * f64::from(power));
            }

            // Take off the nearest multiple of the prime, and read what is left from the low bits.
            *row = sums.map(|sum| {
                (sum - (sum * reciprocal + ROUND - ROUND) * prime + ROUND).to_bits() as i16
            });
        }
    }
}
