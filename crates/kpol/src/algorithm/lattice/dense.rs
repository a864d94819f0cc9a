//! An integer polynomial in three variables, moved exactly so that a cell becomes the cube [-1, 1]^3.
//! It is known up to a positive factor.

use crate::{Integer, Sign};
use kpol_algebra::Rational;

/// A constant, and a coefficient for each variable.
pub(super) type Affine = (Rational, [Rational; 3]);

#[derive(Clone)]
pub(super) struct Dense {
    degree: usize,
    coefficients: Vec<Integer>,
}

/// The exponents up to a total degree. Each comes before those that divide it.
fn monomials(degree: usize) -> impl Iterator<Item = [usize; 3]> {
    let pairs = (0..=degree).rev().flat_map(move |i| (0..=degree - i).rev().map(move |j| (i, j)));
    pairs.flat_map(move |(i, j)| (0..=degree - i - j).rev().map(move |l| [i, j, l]))
}

impl Dense {
    pub(super) fn new(degree: u32, terms: impl Iterator<Item = ([u32; 3], Integer)>) -> Dense {
        let degree = degree as usize;
        let mut dense = Dense { degree, coefficients: vec![Integer::new(); (degree + 1).pow(3)] };
        for (exponents, coefficient) in terms {
            let at = dense.index(exponents.map(|exponent| exponent as usize));
            dense.coefficients[at] = coefficient;
        }
        dense
    }

    pub(super) fn degree(&self) -> usize {
        self.degree
    }

    fn index(&self, [i, j, l]: [usize; 3]) -> usize {
        (i * (self.degree + 1) + j) * (self.degree + 1) + l
    }

    /// Those that are not zero.
    pub(super) fn terms(&self) -> impl Iterator<Item = ([usize; 3], &Integer)> {
        let all = monomials(self.degree).map(|at| (at, &self.coefficients[self.index(at)]));
        all.filter(|(_, coefficient)| **coefficient != 0)
    }

    /// On a box, given by the centre and the half-width of each side.
    pub(super) fn on(&self, bounds: &[[Rational; 2]; 3]) -> Dense {
        let mut moved = self.clone();
        for (axis, [centre, half]) in bounds.iter().enumerate() {
            let mut slopes: [Rational; 3] = Default::default();
            slopes[axis].clone_from(half);
            moved.substitute(axis, &(centre.clone(), slopes));
        }
        moved
    }

    /// Replaces one variable, by Horner's rule with the denominator cleared.
    pub(super) fn substitute(&mut self, axis: usize, (constant, slopes): &Affine) {
        let Some(top @ 1..) = self.terms().map(|(exponents, _)| exponents[axis]).max() else {
            return;
        };
        let denominator = slopes.iter().fold(constant.denom().clone(), |lcm, c| lcm.lcm(c.denom()));
        let whole = |c: &Rational| Integer::from(denominator.div_exact_ref(c.denom())) * c.numer();
        let (constant, slopes) = (whole(constant), slopes.each_ref().map(whole));
        let strides = [[1, 0, 0], [0, 1, 0], [0, 0, 1]].map(|unit| self.index(unit));
        let (mut sum, mut scale) =
            (vec![Integer::new(); self.coefficients.len()], Integer::from(1));
        for power in (0..=top).rev() {
            for exponents in monomials(self.degree - power) {
                let at = self.index(exponents);
                let (lower, [own, ..]) = sum.split_at_mut(at) else {
                    unreachable!("it has a place")
                };
                *own *= &constant;
                for other in (0..3).filter(|&other| exponents[other] > 0) {
                    *own += &lower[at - strides[other]] * &slopes[other];
                }
                if exponents[axis] == 0 {
                    *own += &self.coefficients[at + power * strides[axis]] * &scale;
                }
            }
            scale *= &denominator;
        }
        self.coefficients = sum;
    }

    /// Whether it may have each sign on the cube, where no monomial is above 1 in size.
    /// Stored cuts rest on this.
    pub(super) fn possible_signs(&self) -> [bool; 3] {
        let mut reach = Integer::new();
        self.coefficients[1..].iter().for_each(|c| reach += &*c.as_abs());
        let constant = &self.coefficients[0];
        Sign::ALL.map(|sign| match sign {
            Sign::Negative => *constant < reach,
            Sign::Zero => *constant.as_abs() <= reach,
            Sign::Positive => *constant.as_neg() < reach,
        })
    }

    /// The terms over a power of 2, so that the largest is near 1. Each is off by at most 2^-52 of
    /// itself and 2^-1000.
    pub(super) fn rounded(&self) -> Vec<([usize; 3], f64)> {
        let longest = self.terms().map(|(_, c)| c.significant_bits()).max().unwrap_or(0);
        let rounded = |c: &Integer| {
            let shorter = (longest - c.significant_bits()).min(1_001);
            c.to_f64_exp().0 * f64::from_bits(u64::from(1_023 - shorter) << 52)
        };
        self.terms().map(|(exponents, c)| (exponents, rounded(c))).collect()
    }
}
