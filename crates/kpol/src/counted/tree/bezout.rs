//! Counting real roots without division or branching, by the Bézout matrix of two polynomials.
//!
//! Its rank is the larger degree less that of their gcd, and its signature is the Cauchy index of
//! their quotient. Both are read off its characteristic polynomial, so degenerate inputs take the
//! same steps as any others.

use super::ring::Ring;
use crate::Sign;

/// The sums of the principal minors of each size, from 1 up. The last nonzero one gives the rank.
/// Berkowitz' method takes O(d⁴) ring operations for degree d, and no sign.
pub(super) fn minors<R: Ring>(ring: &R, p: &[R::Item], q: &[R::Item]) -> Vec<R::Item> {
    let size = p.len().max(q.len()).saturating_sub(1);
    let entry = |i: usize, j: usize| {
        let half = |p: &[R::Item], q: &[R::Item]| {
            ring.dot((0..=i).filter_map(|k| Some((p.get(j + k + 1)?, q.get(i - k)?))))
        };
        ring.subtract(&half(p, q), &half(q, p))
    };
    // The matrix is symmetric; this is its lower triangle.
    let rows: Vec<Vec<_>> = (0..size).map(|j| (0..=j).map(|i| entry(i, j)).collect()).collect();
    // A new row r with corner a multiplies det(1 + t M) by 1 + a t - r·r t² + r·M r t³ - …
    let mut sums = vec![ring.constant(1)];
    for (done, row) in rows.iter().enumerate() {
        let mut series = vec![ring.constant(1), row[done].clone()];
        let mut column = row[..done].to_vec();
        for power in 0..done {
            if power > 0 {
                let times = |i: usize| {
                    ring.dot(column.iter().enumerate().map(|(j, c)| (&rows[i.max(j)][i.min(j)], c)))
                };
                column = (0..done).map(times).collect();
            }
            let term = ring.dot(row.iter().zip(&column));
            let negated = || ring.subtract(&ring.constant(0), &term);
            series.push(if power % 2 == 0 { negated() } else { term });
        }
        let next = |k: usize| ring.dot(sums.iter().zip(series[..=k].iter().rev()));
        sums = (0..series.len()).map(next).collect();
    }
    sums.split_off(1)
}

pub(super) struct Inertia {
    /// The Cauchy index of q / p. With q = p' r modulo p it is the sum of the signs of r at the
    /// distinct real roots of p.
    pub(super) signature: i32,
    /// With that q, the number of distinct complex roots of p at which r is not zero.
    pub(super) rank: usize,
}

/// For a `p` of higher degree than `q`, in as many sign tests as that degree.
pub(super) fn inertia<R: Ring>(ring: &R, p: &[R::Item], q: &[R::Item]) -> Inertia {
    // All eigenvalues are real, so Descartes' rule counts the negative ones exactly.
    let (mut rank, mut negative, mut last) = (0, 0, Sign::Positive);
    for (size, sum) in (1..).zip(minors(ring, p, q)) {
        let sign = ring.sign(&sum);
        if sign != Sign::Zero {
            (rank, negative, last) = (size, negative + i32::from(sign != last), sign);
        }
    }
    Inertia { signature: rank as i32 - 2 * negative, rank }
}
