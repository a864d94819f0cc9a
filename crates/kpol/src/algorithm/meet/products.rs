//! A polynomial as the fewest products of a polynomial in each side.
//!
//! This eliminates on the terms themselves and not through `Echelon`: the matrix of coefficients is
//! nearly empty, and the planner asks of hundreds of splits. The benchmark `elimination` has both.

use kpol_algebra::Polynomial;

/// The two factors of each product, if there are at most `most`. Each costs a pass over the terms.
pub(super) fn products(
    polynomial: &Polynomial,
    sides: &[Vec<usize>; 2],
    most: usize,
) -> Option<Vec<[Polynomial; 2]>> {
    let (mut rest, mut products) = (polynomial.clone(), Vec::new());
    let top = |p: &Polynomial| p.terms().next_back().map(|(e, c)| (e.to_vec(), c.clone()));
    while let Some((pivot, size)) = top(&rest) {
        if products.len() == most {
            return None;
        }
        // What multiplies the pivot's monomial in the other side.
        let [u, v] = [1, 0].map(|other| {
            let terms =
                rest.terms().filter(|(e, _)| sides[other].iter().all(|&v| e[v] == pivot[v]));
            let own = |e: &[u32]| {
                (0..e.len()).map(|v| if sides[other].contains(&v) { 0 } else { e[v] }).collect()
            };
            Polynomial::collect(rest.arity(), terms.map(|(e, c)| (own(e), c.clone())))
        });
        let v = v.scaled(&size.recip());
        rest = &rest - &(&u * &v);
        products.push([u, v]);
    }
    Some(products)
}
