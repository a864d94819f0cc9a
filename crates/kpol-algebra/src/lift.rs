//! Writing F(p, q) as f(p) + g(q) + u(p) · v(q), with few columns u and v.

use crate::{Integer, Number, Polynomial};
use std::collections::BTreeMap;

/// One term of a column: exponents for the variables of its side, and which of F's coefficients
/// it has, if not 1.
pub type Term = (Vec<u32>, Option<usize>);

/// The columns of both sides, for any coefficients on a fixed list of monomials.
///
/// The mixed monomials are the edges of a bipartite graph between monomials in p and monomials in
/// q. Each vertex of a least vertex cover gives one column: the monomial itself on its own side,
/// and what multiplies it on the other.
#[derive(Clone, Debug)]
pub struct Lift {
    /// The variables of each side.
    pub sides: [Vec<usize>; 2],
    /// For each side, f or g and then the mixed columns, with terms in lexicographic order.
    pub columns: [Vec<Vec<Term>>; 2],
}

impl Lift {
    /// The lift of `monomials`, each of whose variables is on one of the `sides`.
    pub fn new<'a>(monomials: impl Iterator<Item = &'a [u32]>, sides: [Vec<usize>; 2]) -> Lift {
        let mut columns = [vec![Vec::new()], vec![Vec::new()]];
        let mut vertices = [BTreeMap::new(), BTreeMap::new()];
        let mut edges = Vec::new();
        for (index, monomial) in monomials.enumerate() {
            let halves = sides
                .each_ref()
                .map(|side| side.iter().map(|&v| monomial[v]).collect::<Vec<u32>>());
            if let Some(absent) =
                (0..2).rev().find(|&side| halves[side].iter().all(|&power| power == 0))
            {
                columns[1 - absent][0].push((halves[1 - absent].clone(), Some(index)));
                continue;
            }
            let ends = [0, 1].map(|side| {
                let next = vertices[side].len();
                *vertices[side].entry(halves[side].clone()).or_insert(next)
            });
            edges.push((ends, halves, index));
        }
        let covered = left_cover(edges.iter().map(|edge| edge.0), vertices.map(|side| side.len()));
        let mut places = BTreeMap::new();
        for (ends, halves, index) in edges {
            let side = usize::from(!covered[ends[0]]);
            let place = *places.entry((side, ends[side])).or_insert_with(|| {
                columns[side].push(vec![(halves[side].clone(), None)]);
                columns[1 - side].push(Vec::new());
                columns[0].len() - 1
            });
            columns[1 - side][place].push((halves[1 - side].clone(), Some(index)));
        }
        columns.iter_mut().flatten().for_each(|column| column.sort());
        Lift { sides, columns }
    }

    /// The number of columns of a side: one more than the length of u.
    pub fn width(&self) -> usize {
        self.columns[0].len()
    }

    /// The columns of `polynomial` itself, each in the variables of its side only.
    pub fn polynomials(polynomial: &Polynomial, sides: &[Vec<usize>; 2]) -> [Vec<Polynomial>; 2] {
        let lift = Lift::new(polynomial.terms().map(|term| term.0), sides.clone());
        let coefficients: Vec<_> = polynomial.terms().map(|term| term.1).collect();
        [0, 1].map(|side| {
            let term = |(exponents, index): &Term| {
                (exponents.clone(), index.map_or(1.into(), |i| coefficients[i].clone()))
            };
            let columns = lift.columns[side].iter();
            columns
                .map(|column| Polynomial::collect(sides[side].len(), column.iter().map(term)))
                .collect()
        })
    }
}

/// Which left vertices belong to a least vertex cover, by König's theorem.
fn left_cover(edges: impl Iterator<Item = [usize; 2]>, sizes: [usize; 2]) -> Vec<bool> {
    let mut neighbours = vec![Vec::new(); sizes[0]];
    edges.for_each(|[left, right]| neighbours[left].push(right));
    let mut partner: Vec<Option<usize>> = vec![None; sizes[1]];
    // A vertex that a failed search reaches is on no augmenting path, then or later, and these are
    // the left vertices outside the cover.
    let mut covered = vec![true; sizes[0]];
    for start in 0..sizes[0] {
        covered[start] = false;
        // Each entry: a left vertex, the right vertex it was reached through, and the entry before.
        let mut reached = vec![(start, 0, 0)];
        let mut next = 0;
        while let Some(&(left, ..)) = reached.get(next) {
            if let Some(&free) = neighbours[left].iter().find(|&&right| partner[right].is_none()) {
                partner[free] = Some(left);
                while next > 0 {
                    let (_, through, before) = reached[next];
                    partner[through] = Some(reached[before].0);
                    next = before;
                }
                reached.iter().for_each(|entry| covered[entry.0] = true);
                break;
            }
            for &right in &neighbours[left] {
                if let Some(other) = partner[right].filter(|&other| covered[other]) {
                    covered[other] = false;
                    reached.push((other, right, next));
                }
            }
            next += 1;
        }
    }
    covered
}

/// An e such that every nonzero value of an integer polynomial is at least 2^e in size, when
/// variable v takes the given values. `None` if their denominators are too many to be of use.
pub fn gap_exponent<'a, I: Iterator<Item = &'a Number>>(
    polynomial: &Polynomial,
    values: impl Fn(usize) -> I,
) -> Option<i64> {
    const USEFUL_BITS: u32 = 64;
    let mut denominators = vec![Integer::from(1); polynomial.arity()];
    for v in polynomial.variables() {
        let mut last = 1;
        for value in values(v).filter(|value| !value.is_integer()) {
            let (_, denominator) = value.small()?;
            if last % denominator != 0 {
                denominators[v].lcm_mut(&denominator.into());
                last = denominators[v].to_u64()?;
            }
        }
    }
    let mut common = Integer::from(1);
    for (exponents, _) in polynomial.terms() {
        let factors = denominators
            .iter()
            .zip(exponents)
            .flat_map(|(d, &power)| std::iter::repeat_n(d, power as usize));
        common.lcm_mut(&factors.product());
        if common.significant_bits() > USEFUL_BITS {
            return None;
        }
    }
    Some(-i64::from((common - 1u32).significant_bits()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use kpol_testing::{dense_text, sparse_text};

    const NAMES: [&str; 4] = ["a", "b", "c", "d"];

    #[test]
    fn the_columns_multiply_back() {
        let mut rng = fastrand::Rng::with_seed(1);
        let sides = [vec![0, 2], vec![1, 3]];
        for _ in 0..300 {
            let polynomial =
                Polynomial::parse(&sparse_text(&mut rng, &NAMES, 5, 12), &NAMES).unwrap();
            let columns = Lift::polynomials(&polynomial, &sides);
            let column = |side: usize, i: usize| columns[side][i].renamed(4, |v| sides[side][v]);
            let sum = (1..columns[0].len()).fold(&column(0, 0) + &column(1, 0), |sum, i| {
                &sum + &(&column(0, i) * &column(1, i))
            });
            assert_eq!(sum, polynomial);
        }
    }

    #[test]
    fn a_dense_cubic_needs_four_mixed_columns() {
        let text = dense_text(&mut fastrand::Rng::with_seed(2), &NAMES, 3) + " + 100 (1+a+b+c+d)^3";
        let columns = Lift::polynomials(
            &Polynomial::parse(&text, &NAMES).unwrap(),
            &[vec![0, 1], vec![2, 3]],
        );
        assert_eq!(columns[0].len(), 5);
    }
}
