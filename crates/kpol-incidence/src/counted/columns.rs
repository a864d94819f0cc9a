//! A polynomial as a dot product of two rows that are as short as they can be.

use kpol_algebra::internal::Lift;
use kpol_algebra::{Polynomial, Rational};
use kpol_decision::Value;
use kpol_support::echelon::Echelon;
use std::collections::BTreeMap;

/// The rows (f, 1, u) in the first variables of F and (1, g, v) in the rest, whose dot product is F.
pub struct Columns(pub [Vec<Polynomial>; 2]);

impl Columns {
    /// With `first` variables on the first side.
    pub fn new(polynomial: &Polynomial, first: usize) -> Columns {
        let variables = [(0..first).collect(), (first..polynomial.arity()).collect()];
        let [mut points, mut surfaces] = Lift::polynomials(polynomial, &variables);
        remove_dependent(&mut points, &mut surfaces);
        remove_dependent(&mut surfaces, &mut points);
        points.insert(1, Polynomial::constant(variables[0].len(), 1));
        surfaces.insert(0, Polynomial::constant(variables[1].len(), 1));
        Columns([points, surfaces])
    }

    /// The row of a point of one side.
    pub fn row(&self, side: usize, point: &[Value]) -> Vec<Value> {
        self.0[side].iter().map(|column| Value::at(column, |v| &point[v])).collect()
    }
}

/// Drops the mixed columns of one side that are combinations of earlier ones: if u_j = Σ w_i u_i,
/// each v_i gains w_i v_j. The other u keep their form, which is usually the simplest.
fn remove_dependent(own: &mut Vec<Polynomial>, other: &mut Vec<Polynomial>) {
    let (suspects, monomials) = entangled(own);
    let row = |monomial: &[u32]| {
        // A column without the monomial has the coefficient zero.
        let entry = |&column: &usize| own[column].coefficient(monomial).cloned();
        suspects.iter().map(|column| entry(column).unwrap_or_default()).collect()
    };
    let echelon = Echelon::of(monomials.into_iter().map(row), suspects.len());
    let relations: Vec<_> = echelon.kernel(suspects.len()).collect();
    for (dependent, relation) in relations.into_iter().rev() {
        own.remove(suspects[dependent]);
        let partner = other.remove(suspects[dependent]);
        for (&column, weight) in suspects[..dependent].iter().zip(&relation) {
            other[column] += &partner.scaled(&-Rational::from((weight, &relation[dependent])));
        }
    }
}

/// The mixed columns that may be in a linear relation, and their monomials. A column that alone has
/// some monomial is in none. Most are such, which keeps the elimination small.
fn entangled(columns: &[Polynomial]) -> (Vec<usize>, Vec<&[u32]>) {
    let mut suspects: Vec<usize> = (1..columns.len()).collect();
    loop {
        let mut uses = BTreeMap::<&[u32], usize>::new();
        for (monomial, _) in suspects.iter().flat_map(|&column| columns[column].terms()) {
            *uses.entry(monomial).or_default() += 1;
        }
        let before = suspects.len();
        suspects.retain(|&column| columns[column].terms().all(|(monomial, _)| uses[monomial] > 1));
        if suspects.len() == before {
            return (suspects, uses.into_keys().collect());
        }
    }
}
