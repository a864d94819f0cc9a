//! The real roots of a polynomial with opaque coefficients, in order, by a bounded number of signs.
//!
//! A root is known by the signs of the derivatives there (Thom's lemma). The signs of a polynomial
//! at all roots follow from a few sums of signs, each a [signature](super::bezout).

use super::bezout::{Inertia, inertia};
use super::ring::Ring;
use crate::Sign;
use kpol_algebra::Rational;
use kpol_support::sorting::merge_sort;
use std::cmp::Ordering;

pub(super) struct Roots<T> {
    /// The polynomial, made positive at infinity, and its derivatives short of the constant one.
    pub(super) derivatives: Vec<Vec<T>>,
    /// The sign of the top coefficient as given.
    pub(super) lead: Sign,
    /// The number of distinct complex roots.
    distinct: usize,
    /// Roots that are not yet told apart; single ones, in order, once built.
    classes: Vec<Class>,
    /// As many multiples of the first derivative as classes, with independent signs.
    basis: Vec<Vec<T>>,
}

#[derive(Clone)]
struct Class {
    size: i32,
    /// The signs of the derivatives, from the highest down.
    thom: Vec<Sign>,
    /// The sign of the factor in each member of the basis.
    basis: Vec<Sign>,
}

/// Where a number stands among roots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub(super) below: usize,
    pub(super) on_root: bool,
}

impl Place {
    /// The order of the number against one root.
    pub(super) fn against(self, root: usize) -> Ordering {
        (2 * self.below + usize::from(self.on_root)).cmp(&(2 * root + 1))
    }
}

impl<T: Clone> Roots<T> {
    /// The zero polynomial is given no roots.
    pub(super) fn new<R: Ring<Item = T>>(ring: &R, mut p: Vec<T>) -> Roots<T> {
        let mut lead = Sign::Zero;
        while let Some(top) = p.last().filter(|_| lead == Sign::Zero && p.len() > 1) {
            lead = ring.sign(top);
            p.pop_if(|_| lead == Sign::Zero);
        }
        let p = ring.oriented(p, lead);
        let derivatives = std::iter::successors(Some(p), |p| Some(ring.derivative(p)));
        let derivatives: Vec<_> = derivatives.take_while(|p| p.len() > 1).collect();
        let (size, distinct) = match &derivatives[..] {
            [p, slope, ..] => {
                let Inertia { signature, rank } = inertia(ring, p, slope);
                (signature, rank)
            }
            short => (short.len() as i32, short.len()),
        };
        let basis = derivatives.get(1).cloned().into_iter().collect();
        let class = Class { size, thom: vec![Sign::Positive], basis: vec![Sign::Positive] };
        let classes = [class].into_iter().filter(|class| class.size > 0).collect();
        let mut roots = Roots { derivatives, lead, distinct, classes, basis };
        let orders = if roots.changes_sign_once() { 0..0 } else { 1..roots.derivatives.len() };
        for order in orders.rev() {
            roots.refine(ring, order);
        }
        merge_sort(&mut roots.classes, |a, b| {
            let differs = (1..a.thom.len()).find(|&i| a.thom[i] != b.thom[i]);
            differs.map_or(Ordering::Equal, |i| {
                (a.thom[i] * a.thom[i - 1]).cmp(&(b.thom[i] * a.thom[i - 1]))
            })
        });
        roots
    }

    /// The number of distinct real roots.
    pub(super) fn count(&self) -> usize {
        self.classes.len()
    }

    pub(super) fn all_simple(&self) -> bool {
        self.distinct == self.derivatives.len()
    }

    /// Whether the polynomial's own sign places a number, so that no derivative is needed.
    fn changes_sign_once(&self) -> bool {
        matches!(self.classes[..], [Class { size: 1, .. }]) && self.all_simple()
    }

    /// The sign of `q` at each root.
    pub(super) fn signs<R: Ring<Item = T>>(&self, ring: &R, q: &[T]) -> Vec<Sign> {
        let most = |counts: [i32; 3]| Sign::ALL.into_iter().max_by_key(|sign| counts[sign.index()]);
        self.tally(ring, q).into_iter().filter_map(most).collect()
    }

    /// Places a number, given the sign of each derivative there by its order.
    pub(super) fn place(&self, mut sign: impl FnMut(usize) -> Sign) -> Place {
        if self.changes_sign_once() {
            let sign = sign(0);
            return Place {
                below: usize::from(sign == Sign::Positive),
                on_root: sign == Sign::Zero,
            };
        }
        let (mut below, mut alike, mut slope) = (0, &self.classes[..], Sign::Positive);
        for (step, order) in (1..).zip((0..self.derivatives.len()).rev()) {
            if alike.is_empty() || slope == Sign::Zero {
                break;
            }
            // The number and the roots that are still alike lie where this derivative is monotone.
            let own = sign(order);
            let at = |class: &Class| class.thom.get(step).map_or(Sign::Zero, |&s| s) * slope;
            let start = alike.iter().take_while(|class| at(class) < own * slope).count();
            let same = alike[start..].iter().take_while(|class| at(class) == own * slope).count();
            (below, alike, slope) = (below + start, &alike[start..start + same], own);
        }
        Place { below, on_root: !alike.is_empty() }
    }

    /// Places each of these roots among those of `other`.
    pub(super) fn among<R: Ring<Item = T>>(&self, ring: &R, other: &Roots<T>) -> Vec<Place> {
        let mut known = vec![None; other.derivatives.len()];
        let mut sign = |order: usize, root: usize| {
            known[order].get_or_insert_with(|| self.signs(ring, &other.derivatives[order]))[root]
        };
        (0..self.count()).map(|root| other.place(|order| sign(order, root))).collect()
    }

    fn times<R: Ring<Item = T>>(&self, ring: &R, a: &[T], b: &[T]) -> Vec<T> {
        ring.remainder(ring.product(a, b), &self.derivatives[0])
    }

    /// For each class, at how many of its roots `q` has each sign.
    fn tally<R: Ring<Item = T>>(&self, ring: &R, q: &[T]) -> Vec<[i32; 3]> {
        let Some(p) = self.derivatives.first().filter(|_| self.count() > 0) else { return vec![] };
        let q = ring.remainder(q.to_vec(), p);
        if q.len() <= 1 {
            let sign = q.first().map_or(Sign::Zero, |constant| ring.sign(constant));
            let counts = |class: &Class| Sign::ALL.map(|s| if s == sign { class.size } else { 0 });
            return self.classes.iter().map(counts).collect();
        }
        let ask = |multiples: &[Vec<T>]| {
            let found: Vec<_> = multiples.iter().map(|m| inertia(ring, p, m)).collect();
            let row = |(j, sum): (usize, &Inertia)| {
                self.classes.iter().map(|c| c.basis[j] as i32).chain([sum.signature]).collect()
            };
            let solved = eliminate(found.iter().enumerate().map(row));
            let value = |c: usize| solved.get(c)?.last()?.numer().to_i8().map(i32::from);
            ((0..self.count()).map(|c| value(c).unwrap_or(0)).collect::<Vec<_>>(), found[0].rank)
        };
        let once: Vec<_> = self.basis.iter().map(|member| self.times(ring, member, &q)).collect();
        let (excess, rank) = ask(&once);
        let nonzero = if rank == self.distinct {
            self.classes.iter().map(|class| class.size).collect()
        } else {
            ask(&once.iter().map(|member| self.times(ring, member, &q)).collect::<Vec<_>>()).0
        };
        let counts = |(c, class): (usize, &Class)| {
            // The clamps matter only if the answers contradict one another.
            let nonzero = nonzero[c].clamp(0, class.size);
            let positive = ((nonzero + excess[c]) / 2).clamp(0, nonzero);
            [nonzero - positive, class.size - nonzero, positive]
        };
        self.classes.iter().enumerate().map(counts).collect()
    }

    /// Splits the classes by the sign of one derivative, and extends the basis to tell them apart.
    fn refine<R: Ring<Item = T>>(&mut self, ring: &R, order: usize) {
        let q = self.derivatives[order].clone();
        let mut finer = Vec::new();
        for (class, counts) in self.classes.iter().zip(self.tally(ring, &q)) {
            for (sign, size) in Sign::ALL.into_iter().zip(counts).filter(|part| part.1 > 0) {
                finer.push(Class {
                    size,
                    thom: [&class.thom[..], &[sign]].concat(),
                    ..class.clone()
                });
            }
        }
        let old = self.basis.len();
        for (power, member) in (1..=2).flat_map(|power| (0..old).map(move |j| (power, j))) {
            let sign = |class: &Class| {
                (0..power)
                    .fold(class.basis[member], |sign, _| sign * class.thom[class.thom.len() - 1])
            };
            let row = |c: &Class| c.basis.iter().chain([&sign(c)]).map(|&s| s as i32).collect();
            if self.basis.len() < finer.len()
                && eliminate(finer.iter().map(row)).len() > self.basis.len()
            {
                let start = self.basis[member].clone();
                self.basis.push((0..power).fold(start, |member, _| self.times(ring, &member, &q)));
                finer.iter_mut().for_each(|class| class.basis.push(sign(class)));
            }
        }
        self.classes = finer;
    }
}

/// The nonzero rows of the reduced echelon form of a small matrix of known numbers.
fn eliminate(rows: impl Iterator<Item = Vec<i32>>) -> Vec<Vec<Rational>> {
    let mut rows: Vec<Vec<Rational>> =
        rows.map(|row| row.into_iter().map(Rational::from).collect()).collect();
    let mut rank = 0;
    for column in 0..rows.first().map_or(0, Vec::len) {
        let Some(found) = (rank..rows.len()).find(|&row| rows[row][column] != 0) else { continue };
        let row = rows.remove(found);
        let pivot: Vec<Rational> = row.iter().map(|x| (x / &row[column]).into()).collect();
        for other in &mut rows {
            let factor = other[column].clone();
            other.iter_mut().zip(&pivot).for_each(|(x, p)| *x -= Rational::from(p * &factor));
        }
        rows.insert(rank, pivot);
        rank += 1;
    }
    rows.truncate(rank);
    rows
}

#[cfg(test)]
mod tests {
    use super::*;
    use kpol_decision::Oracle;

    #[test]
    fn planted_roots_are_counted_ordered_and_placed() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let oracle = Oracle::new();
            let ring = oracle.phase("roots");
            let [(p, ours), (q, theirs)] = [0; 2].map(|_| {
                let mut roots: Vec<i32> = (0..rng.usize(..6)).map(|_| rng.i32(-3..=3)).collect();
                let complex = [2, 1, 1].map(|c| oracle.input("c", -c));
                let start = complex[..if rng.bool() { 1 } else { 3 }].to_vec();
                let p = roots.iter().fold(start, |p, &root| {
                    ring.product(&p, &[oracle.input("r", -root), ring.constant(1)])
                });
                roots.sort_unstable();
                roots.dedup();
                (Roots::new(&ring, [p, vec![oracle.input("z", 0)]].concat()), roots)
            });
            let place = |root: &i32| Place {
                below: theirs.partition_point(|other| other < root),
                on_root: theirs.contains(root),
            };
            assert_eq!(p.among(&ring, &q), ours.iter().map(place).collect::<Vec<_>>());
        }
    }
}
