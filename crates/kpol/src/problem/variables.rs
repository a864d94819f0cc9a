//! Which variables of a polynomial belong together. Stored cuts and transcripts rest on both answers.

use kpol_algebra::Polynomial;

/// A polynomial in some of its variables, which are all that occur, numbered as in that list.
pub(crate) fn within(polynomial: &Polynomial, variables: &[usize]) -> Polynomial {
    polynomial.renamed(variables.len(), |v| variables.iter().take_while(|&&u| u != v).count())
}

/// The finest groups of all the variables such that no term has variables of two.
pub(crate) fn separate_groups(polynomial: &Polynomial) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = (0..polynomial.arity()).map(|v| vec![v]).collect();
    for (exponents, _) in polynomial.terms() {
        let touched = groups.extract_if(.., |group| group.iter().any(|&v| exponents[v] > 0));
        let mut joined: Vec<usize> = touched.flatten().collect();
        joined.sort_unstable();
        groups.extend((!joined.is_empty()).then_some(joined));
    }
    groups.sort();
    groups
}
