//! Theorems 2 and 6: the two halves are built, and each factor is one run of the legacy engine.
//! Revision 1.

use crate::counted::Spec;
use crate::counted::halves::Halves;
use crate::counted::revision::Method;
use crate::counted::run::Run;
use crate::problem::variables::within;
use crate::{Question, Sign};
use kpol_algebra::internal::{Factor, Predicate};
use kpol_incidence::internal::SignRows;

pub(super) struct FirstPartition(Halves);

impl FirstPartition {
    pub(super) fn new(spec: &Spec) -> Result<FirstPartition, String> {
        Halves::new(spec).map(FirstPartition)
    }
}

impl Method for FirstPartition {
    fn run(&self, run: &mut Run<'_>) {
        let Predicate { unit: Some(unit), factors } = run.spec.statement.factored() else { return };
        let phase = run.oracle.phase("partition");
        let halves = &self.0;
        let [points, surfaces] = halves.0.each_ref().map(|sets| run.points(sets));
        let variables = halves.variables(run.spec);
        // One zero of a factor answers `first` only if no other factor can leave it out.
        let one_zero_is_enough = run.spec.question == Question::First
            && unit != Sign::Zero
            && matches!(&factors[..], [only] if only.outcomes.of(Sign::Zero) == Some(Sign::Zero));
        let find = |factor: &Factor| {
            halves.claim_engine(run.spec, factor);
            SignRows::by_legacy_engine(
                &within(&factor.polynomial, &variables),
                [&points, &surfaces],
                &phase,
                one_zero_is_enough,
                &|| run.stopped(),
            )
        };
        let signs: Vec<SignRows> = factors.iter().map(find).collect();
        halves.take_rows(run, unit, &factors, &signs);
    }
}
