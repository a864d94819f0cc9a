//! The n^(k-1) log n method. Revision 1.
//!
//! With all variables fixed but the one of the longest set, each factor is a polynomial in that one,
//! and a search of the sorted set cuts it into stretches of one sign.

use crate::counted::revision::Method;
use crate::counted::run::{Run, for_each_choice};
use crate::counted::stretches::{Finder, Stretch, derived_powers};
use kpol_algebra::internal::Predicate;
use kpol_decision::Value;

pub(super) struct Roots;

impl Method for Roots {
    fn run(&self, run: &mut Run<'_>) {
        let Predicate { unit: Some(unit), factors } = run.spec.statement.factored() else { return };
        run.sort();
        let (phase, sizes) = (run.oracle.phase("search"), &run.spec.sizes);
        let free = (0..sizes.len()).max_by_key(|&v| sizes[v]).expect("there is a set");
        let slices: Vec<_> = factors.iter().map(|f| f.polynomial.coefficients_in(free)).collect();
        let terms = slices.iter().map(Vec::len).fold(1, usize::max);
        let powers: Vec<_> =
            run.sets[free].iter().map(|x| derived_powers(&x[0], terms, terms)).collect();
        let mut finders: Vec<_> = slices.iter().map(|slice| Finder::new(slice.len() - 1)).collect();
        let fixed = (0..sizes.len()).map(|v| 0..if v == free { 1 } else { sizes[v] });
        for_each_choice(fixed, |mut tuple| {
            // Each factor refines the stretches of those before it.
            let mut stretches = vec![Stretch { positions: 0..sizes[free], sign: unit }];
            for ((factor, slice), finder) in factors.iter().zip(&slices).zip(&mut finders) {
                let coefficients: Vec<Value> =
                    slice.iter().map(|c| Value::at(c, |v| &run.sets[v][tuple[v]][0])).collect();
                let sign = |order: usize, at: usize| {
                    phase.sign_of_dot(&coefficients[order..], &powers[at][order])
                };
                for coarse in std::mem::take(&mut stretches) {
                    let outcomes = factor.outcomes.times(coarse.sign);
                    let kept =
                        |fine: Stretch| Some(Stretch { sign: outcomes.of(fine.sign)?, ..fine });
                    stretches.extend(finder.cut(coarse.positions, sign).filter_map(kept));
                }
            }
            for Stretch { positions, sign } in stretches {
                if !run.lists(sign) {
                    run.count(sign, positions.len());
                    continue;
                }
                for member in positions {
                    tuple[free] = member;
                    run.take(sign, &tuple);
                }
            }
            !run.stopped()
        });
    }
}
