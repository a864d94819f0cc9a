//! Theorems 2 and 6: the two halves are built, and each factor is one run of the counted engine.
//! Revision 1.

use super::Spec;
use super::revision::Method;
use super::run::Run;
use crate::problem::variables::within;
use crate::{Question, Sign};
use kpol_algebra::internal::{Factor, Outcomes, Predicate};
use kpol_incidence::internal::{self, SignRows};

/// The sets of each half.
pub(super) struct Halves([Vec<usize>; 2]);

impl Halves {
    /// The halves of the costliest factor. Each set that it lacks joins the smaller one.
    pub(super) fn new(spec: &Spec) -> Result<Halves, String> {
        if spec.split.is_some() {
            return Ok(Halves([vec![0], vec![1]]));
        }
        let sizes: Vec<f64> = spec.sizes.iter().map(|&size| size as f64).collect();
        let factors = spec.statement.factored().factors;
        let halves = factors.iter().map(|f| internal::Halves::choose(&f.polynomial, &sizes));
        // A constant has no factor.
        let mut sides =
            halves.max_by(|a, b| a.bound.total_cmp(&b.bound)).map(|h| h.sides).unwrap_or_default();
        for set in 0..sizes.len() {
            if !sides.concat().contains(&set) {
                sides[usize::from(spec.points(&sides[1]) < spec.points(&sides[0]))].push(set);
            }
        }
        sides.iter().try_for_each(|side| spec.check_points(side))?;
        Ok(Halves(sides))
    }

    /// Takes some points of the second half, with the first half as it is in `tuple`.
    fn take(
        &self,
        run: &mut Run<'_>,
        outcome: Option<Sign>,
        surfaces: &[u32],
        tuple: &mut [usize],
    ) {
        let Some(sign) = outcome else { return };
        if !run.lists(sign) {
            return run.count(sign, surfaces.len());
        }
        for &surface in surfaces {
            run.place(&self.0[1], surface as usize, tuple);
            run.take(sign, tuple);
        }
    }
}

impl Method for Halves {
    fn run(&self, run: &mut Run<'_>) {
        let Predicate { unit: Some(unit), factors } = run.spec.statement.factored() else { return };
        let phase = run.oracle.phase("partition");
        let [points, surfaces] = self.0.each_ref().map(|sets| run.points(sets));
        let variables: Vec<usize> =
            self.0.concat().into_iter().flat_map(|set| run.spec.variables(set)).collect();
        // One zero of a factor answers `first` only if no other factor can leave it out.
        let one_zero_is_enough = run.spec.question == Question::First
            && unit != Sign::Zero
            && matches!(&factors[..], [only] if only.outcomes.of(Sign::Zero) == Some(Sign::Zero));
        let stop = |rows: &SignRows| (one_zero_is_enough && rows.has_zero()) || run.stopped();
        let find = |factor: &Factor| {
            SignRows::find(
                &within(&factor.polynomial, &variables),
                [&points, &surfaces],
                &phase,
                &stop,
            )
        };
        let signs: Vec<SignRows> = factors.iter().map(find).collect();
        let mut tuple = vec![0; run.sets.len()];
        for point in 0..points.len() {
            if run.stopped() {
                return;
            }
            run.place(&self.0[0], point, &mut tuple);
            if let [only] = &signs[..] {
                for (sign, surfaces) in only.runs(point) {
                    self.take(run, factors[0].outcomes.times(unit).of(sign), surfaces, &mut tuple);
                }
                continue;
            }
            let rows: Vec<Vec<Sign>> = signs.iter().map(|signs| signs.row(point)).collect();
            for surface in 0..surfaces.len() {
                let signs = factors.iter().zip(&rows).map(|(f, row)| (f.outcomes, row[surface]));
                self.take(run, Outcomes::product(unit, signs), &[surface as u32], &mut tuple);
            }
        }
    }
}
