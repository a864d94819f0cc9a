//! Theorems 2 and 6: the two halves are built, and each factor is one run of the counted engine.

use super::{Run, Spec, check_points};
use crate::problem::variables::within;
use crate::{Question, Sign};
use kpol_algebra::internal::Predicate;
use kpol_incidence::internal::{self, SignRows, all_signs};

/// The sets of each half.
pub(super) struct Halves([Vec<usize>; 2]);

impl Halves {
    pub(super) fn new(spec: &Spec) -> Result<Halves, String> {
        if spec.split.is_some() {
            return Ok(Halves([vec![0], vec![1]]));
        }
        let sizes: Vec<f64> = spec.sizes.iter().map(|&size| size as f64).collect();
        let factors = spec.statement.factored().factors;
        let halves =
            factors.iter().map(|factor| internal::Halves::choose(&factor.polynomial, &sizes));
        let mut sides =
            halves.max_by(|a, b| a.bound.total_cmp(&b.bound)).map(|h| h.sides).unwrap_or_default();
        for set in 0..sizes.len() {
            let [first, second] =
                sides.each_ref().map(|side| side.iter().map(|&v| sizes[v]).product::<f64>());
            if !sides.concat().contains(&set) {
                sides[usize::from(second < first)].push(set);
            }
        }
        sides.iter().try_for_each(|side| check_points(spec, side))?;
        Ok(Halves(sides))
    }

    pub(super) fn run(&self, run: &mut Run<'_>, predicate: &Predicate) {
        let (phase, Some(unit)) = (run.oracle.phase("partition"), predicate.unit) else { return };
        let [points, surfaces] = self.0.each_ref().map(|sets| run.points(sets));
        let order: Vec<usize> =
            self.0.concat().into_iter().flat_map(|set| run.spec.variables(set)).collect();
        let alone = matches!(&predicate.factors[..], [only] if only.outcomes.of(Sign::Zero) == Some(Sign::Zero));
        let until_zero = alone && run.spec.question == Question::First && unit != Sign::Zero;
        let signs = predicate.factors.iter().map(|factor| {
            let polynomial = within(&factor.polynomial, &order);
            all_signs(&polynomial, [&points, &surfaces], &phase, until_zero)
        });
        let signs: Vec<SignRows> = signs.collect();
        let mut tuple = vec![0; run.sets.len()];
        for point in 0..points.len() {
            run.place(&self.0[0], point, &mut tuple);
            let mut take = |outcome: Option<Sign>, surfaces: &[u32]| match outcome {
                Some(sign) if run.lists(sign) => surfaces.iter().for_each(|&surface| {
                    run.place(&self.0[1], surface as usize, &mut tuple);
                    run.take(sign, &tuple);
                }),
                Some(sign) => run.tally.counts[sign] += surfaces.len(),
                None => {}
            };
            if let [only] = &signs[..] {
                let outcomes = predicate.factors[0].outcomes.times(unit);
                only.runs(point).for_each(|(sign, surfaces)| take(outcomes.of(sign), surfaces));
            } else {
                let rows: Vec<Vec<Sign>> = signs.iter().map(|signs| signs.row(point)).collect();
                for surface in 0..surfaces.len() {
                    let outcome = predicate
                        .factors
                        .iter()
                        .zip(&rows)
                        .try_fold(unit, |sign, (factor, row)| {
                            factor.outcomes.times(sign).of(row[surface])
                        });
                    take(outcome, &[surface as u32]);
                }
            }
            if run.stopped() {
                return;
            }
        }
    }
}
