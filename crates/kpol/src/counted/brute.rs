//! One test for each tuple and each factor as typed.

use super::Run;
use crate::problem::boxes::for_each_tuple;
use kpol_algebra::internal::Predicate;
use kpol_decision::Value;
use kpol_incidence::internal::Columns;

pub(super) fn run(run: &mut Run<'_>, predicate: &Predicate) {
    let (phase, last) = (run.oracle.phase("evaluate"), run.sets.len() - 1);
    let first = run.spec.variables(last).start;
    let columns: Vec<Columns> =
        predicate.factors.iter().map(|f| Columns::new(&f.polynomial, first)).collect();
    let rows = |side: usize, point: &[Value]| {
        columns.iter().map(|c| c.row(side, point)).collect::<Vec<_>>()
    };
    let inner: Vec<_> = run.sets[last].iter().map(|member| rows(1, member)).collect();
    let ranges: Vec<_> = run.sets[..last].iter().map(|set| 0..set.len() as u128).collect();
    for_each_tuple(&ranges, |prefix, _| {
        let mut tuple: Vec<usize> =
            prefix.iter().map(|&member| member as usize).chain([0]).collect();
        let outer = rows(
            0,
            &(0..last).flat_map(|set| run.sets[set][tuple[set]].clone()).collect::<Vec<_>>(),
        );
        inner.iter().enumerate().all(|(member, inner)| {
            let mut factors = predicate.factors.iter().zip(outer.iter().zip(inner));
            let outcome = predicate.unit.and_then(|unit| {
                factors.try_fold(unit, |sign, (factor, (u, v))| {
                    factor.outcomes.times(sign).of(phase.sign_of_dot(u, v))
                })
            });
            tuple[last] = member;
            outcome.into_iter().for_each(|sign| run.take(sign, &tuple));
            !run.stopped()
        })
    });
}
