//! One half of the variables, grouped into classes by residue.

use super::local::Local;
use super::reduce::Reduced;
use super::screen::Octet;
use kpol_algebra::Polynomial;
use kpol_algebra::internal::Factor;
use kpol_support::modular::Modulus;
use kpol_support::simd::LANES;
use std::ops::Range;

/// A class has at most 2 to this power points; a larger one is taken as several.
const CLASS_BITS: usize = 15;

/// The prime, and the second one that candidates are screened by.
#[derive(Clone, Copy)]
pub(super) struct Primes {
    pub(super) main: Modulus,
    pub(super) square: Modulus,
    pub(super) screen: Modulus,
}

/// The values of one variable, ordered by class.
pub(super) struct Axis {
    pub(super) variable: usize,
    /// The powers of the variable that occur. The tables below have an entry for each.
    exponents: Vec<u32>,
    pub(super) classes: Vec<Range<usize>>,
    /// By class: the powers modulo p^2, and their derivatives modulo p.
    powers: Vec<u32>,
    slopes: Vec<u32>,
    /// By member: its position in the set, its second digit, and its powers modulo the screen.
    pub(super) positions: Vec<u32>,
    pub(super) digits: Vec<f32>,
    screened: Vec<u16>,
}

impl Axis {
    fn new(reduced: &Reduced<'_>, variable: usize, primes: Primes, most: usize) -> Axis {
        let (prime, values) = (primes.main.get(), &reduced.values[variable]);
        let Primes { square, screen, .. } = primes;
        let mut exponents: Vec<u32> =
            reduced.polynomial.terms().map(|term| term.0[variable]).chain([0]).collect();
        exponents.sort_unstable();
        exponents.dedup();
        let degree = reduced.polynomial.degree_in(variable);
        let mut members: Vec<(Local, u32)> =
            values.iter().map(|value| Local::new(value, square)).zip(0..).collect();
        members.sort_by_key(|member| member.0.class(prime));
        let (mut classes, mut powers, mut slopes) =
            (Vec::<Range<usize>>::new(), Vec::new(), Vec::new());
        for class in members
            .chunk_by(|a, b| a.0.class(prime) == b.0.class(prime))
            .flat_map(|class| class.chunks(most))
        {
            let (start, centre) =
                (classes.last().map_or(0, |last| last.end), class[0].0.class(prime));
            classes.push(start..start + class.len());
            powers.extend(exponents.iter().map(|&power| centre.power(square, power, degree)));
            slopes.extend(exponents.iter().map(|&power| {
                let power = centre.exponent(power, degree);
                power * square.power(centre.residue, power.saturating_sub(1)) % prime
            }));
        }
        let screened = members.iter().flat_map(|&(_, position)| {
            let local = Local::new(&values[position as usize], screen);
            exponents.iter().map(move |&power| local.power(screen, power, degree) as u16)
        });
        Axis {
            screened: screened.collect(),
            digits: members.iter().map(|member| (member.0.residue / prime) as f32).collect(),
            positions: members.iter().map(|member| member.1).collect(),
            variable,
            exponents,
            classes,
            powers,
            slopes,
        }
    }
}

struct Term {
    column: usize,
    /// The coefficient modulo p^2, and modulo the screen.
    coefficient: [u32; 2],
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
        reduced: &Reduced<'_>,
        variables: &[usize],
        columns: &[Polynomial],
        conditions: Vec<Factor>,
        primes: Primes,
    ) -> Side {
        let most = 1 << (CLASS_BITS / variables.len().max(1));
        let axes: Vec<Axis> =
            variables.iter().map(|&v| Axis::new(reduced, v, primes, most)).collect();
        let mut terms = Vec::new();
        for (column, polynomial) in columns.iter().enumerate() {
            terms.extend(polynomial.terms().map(|(exponents, coefficient)| {
                Term {
                    column,
                    coefficient: [primes.main.get().pow(2), primes.screen.get()]
                        .map(|m| coefficient.numer().mod_u(m)),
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
    pub(super) fn octets(&self) -> usize {
        self.width.div_ceil(LANES)
    }

    pub(super) fn classes(&self) -> u64 {
        self.axes.iter().map(|axis| axis.classes.len() as u64).fold(1, u64::saturating_mul)
    }

    /// Appends the class of each axis in one class of the side.
    pub(super) fn decode(&self, mut class: u64, classes: &mut Vec<usize>) {
        classes.resize(classes.len() + self.axes.len(), 0);
        for (own, axis) in classes.iter_mut().rev().zip(self.axes.iter().rev()) {
            (*own, class) =
                ((class % axis.classes.len() as u64) as usize, class / axis.classes.len() as u64);
        }
    }

    /// Appends the row of a class modulo p^2, or with `along` its derivative by that axis.
    pub(super) fn push_row(
        &self,
        classes: &[usize],
        along: Option<usize>,
        rows: &mut Vec<[u32; LANES]>,
    ) {
        let (start, prime) = (rows.len(), self.primes.main);
        let reduce = |x: u64| self.primes.square.of(x);
        rows.resize(start + self.octets(), [0; LANES]);
        let row = rows[start..].as_flattened_mut();
        for term in &self.terms {
            let product =
                self.axes.iter().enumerate().fold(term.coefficient[0], |product, (i, axis)| {
                    let table = if along == Some(i) { &axis.slopes } else { &axis.powers };
                    reduce(
                        u64::from(product)
                            * u64::from(table[classes[i] * axis.exponents.len() + term.entries[i]]),
                    )
                });
            row[term.column] = reduce(u64::from(row[term.column] + product));
        }
        if along.is_some() {
            row.iter_mut().for_each(|entry| *entry = prime.of(u64::from(*entry)));
        }
    }

    /// Fixes all axes but the last at some members, for [`Side::screen_row`].
    pub(super) fn fix(&self, members: &[usize], fixed: &mut Vec<[f64; LANES]>) {
        let (screen, last) = (self.primes.screen, self.axes.len().saturating_sub(1));
        let length = self.axes.last().map_or(1, |axis| axis.exponents.len());
        fixed.clear();
        fixed.resize(self.octets() * length, [0.0; LANES]);
        for term in &self.terms {
            let product = (0..last).fold(term.coefficient[1], |product, i| {
                let axis = &self.axes[i];
                screen.of(u64::from(product)
                    * u64::from(axis.screened[members[i] * axis.exponents.len() + term.entries[i]]))
            });
            fixed[term.column / LANES * length + term.entries.last().map_or(0, |&entry| entry)]
                [term.column % LANES] += f64::from(product);
        }
    }

    /// Writes the row of a point modulo the screen. A column has under 2^17 terms, each under 2^30,
    /// so doubles hold its sum exactly.
    #[inline(always)]
    pub(super) fn screen_row(&self, fixed: &[[f64; LANES]], last: usize, row: &mut [Octet]) {
        /// Adding this leaves the nearest integer in the low bits of a double.
        const ROUND: f64 = (3u64 << 51) as f64;
        let (prime, reciprocal) = (f64::from(self.primes.screen.get()), self.reciprocal);
        let powers = self.axes.last().map_or(&[1][..], |axis| {
            &axis.screened[last * axis.exponents.len()..][..axis.exponents.len()]
        });
        for (octet, row) in row.iter_mut().enumerate() {
            let mut sums = [0.0; LANES];
            for (fixed, &power) in fixed[octet * powers.len()..].iter().zip(powers) {
                (0..LANES).for_each(|i| sums[i] += fixed[i] * f64::from(power));
            }

            *row = sums.map(|sum| {
                (sum - (sum * reciprocal + ROUND - ROUND) * prime + ROUND).to_bits() as i16
            });
        }
    }
}
