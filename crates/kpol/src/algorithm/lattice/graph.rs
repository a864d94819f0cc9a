//! The zeros of a polynomial G on the cube, as a graph: τ = φ(σ, ω), up to a proved error. Here ω is
//! along the depth, and σ and τ are the other two coordinates in either order.
//!
//! Any φ will do for the proof. Let R >= 1 bound |φ|, let |G(σ, φ, ω)| <= e, and let |∂G/∂τ| >= g
//! wherever |τ| <= R. By the mean value theorem, a zero has |τ - φ| <= e / g.

use super::cell::DEPTH;

/// The degree of φ, and the most steps that improve it.
const ORDER: usize = 4;
const STEPS: usize = 8;
/// The least part of its linear term that the slope in τ must keep.
const STEEP: f64 = 0.3;
/// Covers the rounding in a sum of up to a million sizes.
const PADDING: f64 = 1.0 + 1e-9;
/// Beside the size of φ, this covers the rounding in a value of φ or of its slope.
const EVALUATION: f64 = 64.0 * f64::EPSILON;

/// The coefficient of σ^i ω^j for i + j up to `ORDER`.
type Series = [[f64; ORDER + 1]; ORDER + 1];

fn places() -> impl Iterator<Item = (usize, usize)> {
    (0..=ORDER).flat_map(|i| (0..=ORDER - i).map(move |j| (i, j)))
}

/// The sum of the sizes of the terms, each with a weight by its exponents.
fn weighed(series: &Series, weight: impl Fn(usize, usize) -> usize) -> f64 {
    places().map(|(i, j)| series[i][j].abs() * weight(i, j) as f64).sum()
}

fn size(series: &Series) -> f64 {
    weighed(series, |_, _| 1)
}

/// G(σ, φ, ω) by Horner's rule, and a bound on the terms past `ORDER`. `powers` has the same two for
/// the coefficient of each power of τ.
fn compose(powers: &[(Series, f64)], phi: &Series) -> (Series, f64) {
    let (mut sum, mut dropped) = (Series::default(), 0.0);
    // The size of the terms of φ past each degree.
    let tails: [f64; ORDER + 1] =
        std::array::from_fn(|d| weighed(phi, |i, j| usize::from(i + j > d)));
    for &(mut next, rest) in powers.iter().rev() {
        dropped = dropped * (tails[0] + phi[0][0].abs()) + rest;
        for (i, j) in places().filter(|&(i, j)| sum[i][j] != 0.0) {
            let room = ORDER - i - j;
            dropped += sum[i][j].abs() * tails[room];
            for k in 0..=room {
                (0..=room - k).for_each(|l| next[i + k][j + l] += sum[i][j] * phi[k][l]);
            }
        }
        sum = next;
    }
    (sum, dropped)
}

pub(super) struct Graph {
    /// The axis of τ.
    pub(super) across: usize,
    phi: Series,
    /// The bound on |τ - φ|, and whether it is mostly owed to rounding.
    pub(super) error: f64,
    pub(super) is_blurred: bool,
}

/// The plane τ = `height` + `slope` (σ - the middle of a slab) + `lean` ω.
pub(super) struct Tangent<T> {
    pub(super) height: T,
    pub(super) slope: T,
    pub(super) lean: T,
}

impl Graph {
    /// For terms as [`Dense::rounded`](super::dense::Dense::rounded) gives them. `None` unless G is
    /// plainly monotone in τ.
    pub(super) fn fit(terms: &[([usize; 3], f64)], across: usize) -> Option<Graph> {
        let degree = terms.iter().map(|(exponents, _)| exponents[across]).max()?;
        let mut powers = vec![(Series::default(), 0.0); degree + 1];
        for &(exponents, coefficient) in terms {
            let (series, rest) = &mut powers[exponents[across]];
            match (exponents[1 - across], exponents[DEPTH]) {
                (i, j) if i + j <= ORDER => series[i][j] = coefficient,
                _ => *rest += coefficient.abs(),
            }
        }
        let pivot = powers.get(1)?.0[0][0];
        // The sum of the sizes of the terms of G, and g, for |τ| up to `reach`.
        let bounds = |reach: f64| {
            let (mut total, mut slopes) = (0.0, 0.0);
            for (series, rest) in powers.iter().rev() {
                slopes = slopes * reach + total;
                total = total * reach + size(series) + rest;
            }
            let least_slope = 2.0 * pivot.abs() - PADDING * slopes;
            (least_slope > STEEP * pivot.abs() && pivot.abs() > 1e-3)
                .then_some((total, least_slope))
        };
        let (mut phi, mut step) = (Series::default(), 0);
        loop {
            let (total, least_slope) = bounds(PADDING * size(&phi).max(1.0))?;
            let (residue, dropped) = compose(&powers, &phi);
            // A term is rounded once as it comes, and at most 16 times for each power of τ, each
            // time by half of EPSILON. `total` is above 1e-3, so this covers underflow too.
            let rounding = (8 * degree + 2) as f64 * f64::EPSILON * total;
            if step == STEPS || size(&residue) <= dropped + rounding {
                let rest = size(&residue) + dropped;
                let error = PADDING * (rest + rounding) / least_slope + EVALUATION * size(&phi);
                return Some(Graph { across, phi, error, is_blurred: rest < 4.0 * rounding });
            }
            places().for_each(|(i, j)| phi[i][j] -= residue[i][j] / pivot);
            step += 1;
        }
    }

    /// How far the terms in ω^2 and beyond move φ from half of the first of them.
    pub(super) fn bend_in_depth(&self) -> f64 {
        weighed(&self.phi, |_, j| usize::from(j >= 2)) - self.phi[0][2].abs() / 2.0
    }

    /// Within `half` of its middle, a slab's zeros are no further from its tangent plane than
    /// a + b half + c half^2, for these a, b and c.
    ///
    /// Write φ = f(σ) + ω l(σ) + terms in ω^2. Then b bounds the slope of l. By Taylor's theorem f is
    /// within max |f''| half^2 / 2 of its tangent. The term q σ^2 strays to one side only, so the plane
    /// is moved by half of that, and the same goes for the term in ω^2 alone.
    pub(super) fn widths(&self) -> [f64; 3] {
        let twist = weighed(&self.phi, |i, j| if j == 1 { i } else { 0 });
        let curvature = weighed(&self.phi, |i, j| if j == 0 { i * i - i } else { 0 });
        [self.error + self.bend_in_depth(), twist, (curvature - self.phi[2][0].abs()) / 2.0]
            .map(|width| PADDING * width)
    }

    pub(super) fn thickness(&self, half: f64) -> f64 {
        let [fixed, twist, curvature] = self.widths();
        fixed + half * (twist + half * curvature)
    }

    /// The tangent plane of a slab, for a double or for a vector of them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn tangent<T>(&self, middle: T, half: f64) -> Tangent<T>
    where
        T: Copy + std::ops::Add<Output = T> + std::ops::Mul<Output = T>,
        T: std::ops::Add<f64, Output = T> + std::ops::Mul<f64, Output = T>,
    {
        let zero = middle * 0.0;
        let (mut height, mut slope, mut lean) = (zero, zero, zero);
        for [own, with_depth, ..] in self.phi.iter().rev() {
            slope = slope * middle + height;
            height = height * middle + *own;
            lean = lean * middle + *with_depth;
        }
        Tangent {
            height: height + (self.phi[2][0] * half * half + self.phi[0][2]) / 2.0,
            slope,
            lean,
        }
    }

    /// A bound on |τ| over a tangent plane.
    pub(super) fn reach(&self) -> f64 {
        weighed(&self.phi, |i, _| 2 + i)
    }
}
