//! The real roots of a polynomial with opaque coefficients, in order, by a bounded number of signs.
//!
//! A root is known by the signs of the derivatives there (Thom's lemma). The signs of a polynomial
//! at all roots follow from a few sums of signs, each a [signature](super::bezout): roots with
//! the same signs so far make a class, and one sum for each class gives a linear system for how
//! many roots of each have which sign. For degree d that takes O(d²) tests a polynomial.

use super::bezout::{Inertia, inertia};
use super::ring::Ring;
use crate::Sign;
use kpol_algebra::Integer;
use kpol_support::echelon::{Echelon, Integers};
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
    /// The number of its roots.
    size: i32,
    /// The signs of the derivatives, from the highest down.
    thom: Vec<Sign>,
    /// The sign of the factor in each member of the basis.
    basis: Vec<Sign>,
}

/// At how many roots of a class a polynomial has each sign, in the order of [`Sign::ALL`].
type Census = [i32; 3];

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

impl Class {
    /// By Thom's lemma. Two roots lie where the highest derivative that tells them apart is monotone,
    /// and the derivative before it says in which direction.
    fn order(&self, other: &Class) -> Ordering {
        let Some(i) = (1..self.thom.len()).find(|&i| self.thom[i] != other.thom[i]) else {
            return Ordering::Equal;
        };
        (self.thom[i] * self.thom[i - 1]).cmp(&(other.thom[i] * self.thom[i - 1]))
    }
}

impl<T: Clone> Roots<T> {
    /// The zero polynomial is given no roots.
    pub(super) fn new<R: Ring<Item = T>>(ring: &R, mut p: Vec<T>) -> Roots<T> {
        let mut lead = Sign::Zero;
        while lead == Sign::Zero && p.len() > 1 {
            lead = ring.sign(&p[p.len() - 1]);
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
        merge_sort(&mut roots.classes, Class::order);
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
        // Each class is one root by now, so its census has a single sign.
        let most = |counts: Census| Sign::ALL.into_iter().max_by_key(|sign| counts[sign.index()]);
        self.census(ring, q).into_iter().filter_map(most).collect()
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
            // Past the derivatives comes the polynomial itself, which is zero at a root.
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

    /// A product, reduced by the polynomial. It has the sign of a b at every root.
    fn times<R: Ring<Item = T>>(&self, ring: &R, a: &[T], b: &[T]) -> Vec<T> {
        ring.remainder(ring.product(a, b), &self.derivatives[0])
    }

    /// The census of `q` on each class. Summing its sign gives the positive less the negative, and
    /// summing that of its square gives both together.
    fn census<R: Ring<Item = T>>(&self, ring: &R, q: &[T]) -> Vec<Census> {
        if self.classes.is_empty() {
            return Vec::new();
        }
        let q = ring.remainder(q.to_vec(), &self.derivatives[0]);
        if q.len() <= 1 {
            let sign = q.first().map_or(Sign::Zero, |constant| ring.sign(constant));
            let counts = |class: &Class| Sign::ALL.map(|s| if s == sign { class.size } else { 0 });
            return self.classes.iter().map(counts).collect();
        }
        let times_q = |p: &[Vec<T>]| p.iter().map(|p| self.times(ring, p, &q)).collect::<Vec<_>>();
        let sums = |multiples: &[Vec<T>]| -> Vec<Inertia> {
            multiples.iter().map(|multiple| inertia(ring, &self.derivatives[0], multiple)).collect()
        };
        let once = times_q(&self.basis);
        let of_q = sums(&once);
        let excess = self.by_class(&of_q);
        // The first of the basis is the bare derivative, so its rank shows whether q is ever zero.
        let nonzero = if of_q[0].rank == self.distinct {
            self.classes.iter().map(|class| class.size).collect()
        } else {
            self.by_class(&sums(&times_q(&once)))
        };
        let counts = |(c, class): (usize, &Class)| {
            // The clamps matter only if the answers contradict one another.
            let nonzero = nonzero[c].clamp(0, class.size);
            let positive = ((nonzero + excess[c]) / 2).clamp(0, nonzero);
            [nonzero - positive, class.size - nonzero, positive]
        };
        self.classes.iter().enumerate().map(counts).collect()
    }

    /// A sum of signs on each class, from the sums over all roots with each of the basis as a weight.
    fn by_class(&self, weighted: &[Inertia]) -> Vec<i32> {
        let (mut system, count) = (Echelon::new(Integers), self.count());
        for (member, sum) in weighted.iter().enumerate() {
            let weights = self.classes.iter().map(|class| class.basis[member] as i32);
            system.insert(weights.chain([-sum.signature]).map(Integer::from).collect());
        }
        let (free, solution) = system.kernel(count + 1).next().expect("there is a column to spare");
        // The solution is small and whole, unless an altered transcript contradicts itself.
        let whole = |x: &Integer| Integer::from(x / &solution[free]).to_i8().unwrap_or(0).into();
        solution[..count].iter().map(whole).collect()
    }

    /// Splits the classes by the sign of one derivative.
    fn refine<R: Ring<Item = T>>(&mut self, ring: &R, order: usize) {
        let mut finer = Vec::new();
        for (class, counts) in self.classes.iter().zip(self.census(ring, &self.derivatives[order]))
        {
            for (sign, size) in Sign::ALL.into_iter().zip(counts).filter(|&(_, size)| size > 0) {
                let thom = [&class.thom[..], &[sign]].concat();
                finer.push(Class { size, thom, basis: class.basis.clone() });
            }
        }
        self.classes = finer;
        self.extend_basis(ring, order);
    }

    /// Adds members times the newest derivative or its square, while their signs on the classes are
    /// independent. Since 1, s and s² tell three signs s apart, that gives one for each class.
    fn extend_basis<R: Ring<Item = T>>(&mut self, ring: &R, order: usize) {
        let (old, mut span) = (self.basis.len(), Echelon::new(Integers));
        for (power, member) in (0..=2).flat_map(|power| (0..old).map(move |j| (power, j))) {
            if self.basis.len() >= self.count() {
                return;
            }
            let sign = |class: &Class| {
                let newest = class.thom[class.thom.len() - 1];
                (0..power).fold(class.basis[member], |sign, _| sign * newest)
            };
            let signs = self.classes.iter().map(|class| Integer::from(sign(class) as i32));
            if span.insert(signs.collect()) && power > 0 {
                let times = |p: Vec<T>, _| self.times(ring, &p, &self.derivatives[order]);
                self.basis.push((0..power).fold(self.basis[member].clone(), times));
                self.classes.iter_mut().for_each(|class| class.basis.push(sign(class)));
            }
        }
    }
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
