//! Writing F(p, q) as f(p) + g(q) + u(p) · v(q), with few columns u and v.
//!
//! Stored cuts and transcripts rest on the columns and their order.

use crate::{Integer, Number, Polynomial};
use std::collections::BTreeMap;

/// One term of a column.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Term {
    /// For the variables of its side.
    pub exponents: Vec<u32>,
    /// The monomial of F whose coefficient it has; `None` for a coefficient of 1.
    pub coefficient: Option<usize>,
}

/// A monomial of F in which both sides occur.
struct Edge {
    /// Its place among F's monomials.
    index: usize,
    /// Its part on each side, as exponents and as the number of a vertex.
    halves: [Vec<u32>; 2],
    ends: [usize; 2],
}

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
        let term =
            |exponents: &[u32], coefficient| Term { exponents: exponents.to_vec(), coefficient };
        let mut columns = [vec![Vec::new()], vec![Vec::new()]];
        let mut vertices = [BTreeMap::new(), BTreeMap::new()];
        let mut edges = Vec::new();
        for (index, monomial) in monomials.enumerate() {
            let half = |side: &Vec<usize>| side.iter().map(|&v| monomial[v]).collect();
            let halves: [Vec<u32>; 2] = sides.each_ref().map(half);
            match halves.each_ref().map(|half| half.iter().any(|&power| power > 0)) {
                // The constant goes to f.
                [_, false] => columns[0][0].push(term(&halves[0], Some(index))),
                [false, true] => columns[1][0].push(term(&halves[1], Some(index))),
                [true, true] => {
                    let ends = [0, 1].map(|side| {
                        let next = vertices[side].len();
                        *vertices[side].entry(halves[side].clone()).or_insert(next)
                    });
                    edges.push(Edge { index, halves, ends });
                }
            }
        }
        let covered = left_cover(&edges, vertices.map(|side| side.len()));
        let mut column_of_vertex = BTreeMap::new();
        for Edge { index, halves, ends } in edges {
            // The side of an end that is in the cover.
            let side = if covered[ends[0]] { 0 } else { 1 };
            let column = *column_of_vertex.entry((side, ends[side])).or_insert_with(|| {
                columns[side].push(vec![term(&halves[side], None)]);
                columns[1 - side].push(Vec::new());
                columns[0].len() - 1
            });
            columns[1 - side][column].push(term(&halves[1 - side], Some(index)));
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
        let (monomials, coefficients): (Vec<_>, Vec<_>) = polynomial.terms().unzip();
        let lift = Lift::new(monomials.into_iter(), sides.clone());
        let term = |Term { exponents, coefficient }: &Term| {
            (exponents.clone(), coefficient.map_or(1.into(), |index| coefficients[index].clone()))
        };
        [0, 1].map(|side| {
            let columns = lift.columns[side].iter();
            columns
                .map(|column| Polynomial::collect(sides[side].len(), column.iter().map(term)))
                .collect()
        })
    }
}

/// A left vertex in the breadth-first search for an augmenting path.
#[derive(Clone, Copy)]
struct Reached {
    left: usize,
    /// The earlier entry that led here, by an edge to this vertex's partner; `None` at the start.
    from: Option<usize>,
}

/// Which left vertices belong to a least vertex cover.
///
/// Grows a greatest matching by one search from each left vertex, in vertices × edges steps. By
/// König's theorem the cover leaves out just the left vertices that alternating paths reach from an
/// unmatched one. Those are what the failed searches reach, and later searches can skip them.
fn left_cover(edges: &[Edge], [lefts, rights]: [usize; 2]) -> Vec<bool> {
    let mut neighbours = vec![Vec::new(); lefts];
    for &Edge { ends: [left, right], .. } in edges {
        neighbours[left].push(right);
    }
    let (mut left_partner, mut right_partner) = (vec![None; rights], vec![None; lefts]);
    let mut covered = vec![true; lefts];
    for start in 0..lefts {
        covered[start] = false;
        let (mut reached, mut next) = (vec![Reached { left: start, from: None }], 0);
        while let Some(&Reached { left, .. }) = reached.get(next) {
            let mut free = neighbours[left].iter().copied().find(|&r| left_partner[r].is_none());
            if free.is_some() {
                // Back along the path, each vertex takes the free partner and frees its own.
                for entry in std::iter::successors(Some(reached[next]), |e| Some(reached[e.from?]))
                {
                    left_partner[free.expect("only the start has no partner")] = Some(entry.left);
                    std::mem::swap(&mut free, &mut right_partner[entry.left]);
                }
                reached.iter().for_each(|entry| covered[entry.left] = true);
                break;
            }
            for other in neighbours[left].iter().filter_map(|&right| left_partner[right]) {
                if std::mem::take(&mut covered[other]) {
                    reached.push(Reached { left: other, from: Some(next) });
                }
            }
            next += 1;
        }
    }
    covered
}

/// An e such that every nonzero value of an integer polynomial is at least 2^e in size, when
/// variable v takes the given values. `None` if their denominators are too many to be of use.
///
/// Every value is a multiple of one over a common denominator of the terms.
pub fn gap_exponent<'a, I: Iterator<Item = &'a Number>>(
    polynomial: &Polynomial,
    values: impl Fn(usize) -> I,
) -> Option<i64> {
    // A gap much finer than the 53 bits of a double seldom shows a zero.
    const USEFUL_BITS: u32 = 64;
    let mut denominators = vec![Integer::from(1); polynomial.arity()];
    for v in polynomial.variables() {
        let mut common = 1;
        for value in values(v).filter(|value| !value.is_integer()) {
            let (_, denominator) = value.small()?;
            if common % denominator != 0 {
                denominators[v].lcm_mut(&denominator.into());
                common = denominators[v].to_u64()?;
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
