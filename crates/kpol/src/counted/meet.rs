//! Section 3.1: a sum of two halves is sorted and merged. With a third part in the middle, as for
//! an odd k, the sorted halves are merged again for each of its values. Revision 1.

use super::Spec;
use super::revision::Method;
use super::run::Run;
use crate::memory;
use crate::problem::variables::separate_groups;
use crate::{Question, Sign};
use kpol_algebra::Polynomial;
use kpol_algebra::internal::{Factor, Outcomes, Predicate};
use kpol_decision::{Phase, Value};
use kpol_support::sorting::ranks;
use std::cmp::Ordering;

/// All ways to deal out one more group of variables than this are tried, 3^10 of them, and later
/// groups go greedily. A rough choice that keeps planning short.
const EXHAUSTIVE: usize = 9;

pub(super) struct Meet {
    sum: Polynomial,
    outcomes: Outcomes,
    parts: Parts,
    /// The other factors, which are asked tuple by tuple.
    others: Vec<Factor>,
}

/// The variables of each part. No term has variables of two.
#[derive(Clone, Default)]
struct Parts {
    left: Vec<usize>,
    right: Vec<usize>,
    middle: Vec<usize>,
}

impl Parts {
    fn choose(spec: &Spec, groups: &[Vec<usize>]) -> Parts {
        let cheapest = |choices: Vec<Parts>| {
            let best = choices.into_iter().min_by(|a, b| a.tests(spec).total_cmp(&b.tests(spec)));
            best.expect("there is always a choice")
        };
        let mut choices = vec![Parts::default()];
        for (done, group) in groups.iter().enumerate() {
            choices = choices.iter().flat_map(|parts| parts.with(group)).collect();
            if done >= EXHAUSTIVE {
                choices = vec![cheapest(choices)];
            }
        }
        cheapest(choices)
    }

    /// The three ways to add a group.
    fn with(&self, group: &[usize]) -> [Parts; 3] {
        let [mut left, mut right, mut middle] = [(); 3].map(|()| self.clone());
        left.left.extend(group);
        right.right.extend(group);
        middle.middle.extend(group);
        [left, right, middle]
    }

    /// Two sorts, and a merge for each point of the middle.
    fn tests(&self, spec: &Spec) -> f64 {
        let size = |part: &[usize]| part.iter().map(|&v| spec.sizes[v].max(1) as f64).product();
        let [n, m, middle]: [f64; 3] = [size(&self.left), size(&self.right), size(&self.middle)];
        n * n.log2() + m * m.log2() + middle * (n + m)
    }
}

impl Meet {
    pub(super) fn new(spec: &Spec) -> Result<Meet, String> {
        let no_sum = "it counts tests only for a sum of polynomials in separate variables";
        let Predicate { unit, factors } = spec.statement.factored();
        let (vanishing, others): (Vec<_>, _) =
            factors.into_iter().partition(|f| f.outcomes.vanishes());
        let ([main], Some(unit @ (Sign::Negative | Sign::Positive))) = (&vanishing[..], unit)
        else {
            return Err(no_sum.to_owned());
        };
        let groups = separate_groups(&main.polynomial);
        if groups.len() < 2 {
            return Err(no_sum.to_owned());
        }
        let parts = Parts::choose(spec, &groups);
        [&parts.left, &parts.right, &parts.middle].iter().try_for_each(|p| spec.check_points(p))?;
        Ok(Meet {
            sum: main.polynomial.clone(),
            outcomes: main.outcomes.times(unit),
            parts,
            others,
        })
    }

    /// The terms in some variables, and perhaps the constant one, at each point of their product.
    fn values(&self, run: &Run<'_>, variables: &[usize], with_constant: bool) -> Vec<Value> {
        let terms = self.sum.terms().filter_map(|(exponents, coefficient)| {
            let first = exponents.iter().position(|&power| power > 0);
            let is_own = first.map_or(with_constant, |v| variables.contains(&v));
            is_own.then(|| (variables.iter().map(|&v| exponents[v]).collect(), coefficient.clone()))
        });
        let own = Polynomial::collect(variables.len(), terms);
        memory::collect(run.points(variables).iter().map(|point| Value::at(&own, |v| &point[v])))
    }

    /// Takes all pairs of some points of the two halves, with the middle as it is in `tuple`.
    fn take(
        &self,
        run: &mut Run<'_>,
        sign: Sign,
        [left, right]: [&[usize]; 2],
        tuple: &mut [usize],
    ) {
        if self.others.is_empty() && !run.lists(sign) {
            return run.count(sign, left.len() * right.len());
        }
        for (&p, &q) in left.iter().flat_map(|p| right.iter().map(move |q| (p, q))) {
            run.place(&self.parts.left, p, tuple);
            run.place(&self.parts.right, q, tuple);
            run.take_if(&self.others, sign, tuple);
            if run.stopped() {
                return;
            }
        }
    }
}

impl Method for Meet {
    fn tests(&self, spec: &Spec) -> f64 {
        let asked = if spec.question == Question::Signs { self.others.len() } else { 0 };
        self.parts.tests(spec) + asked as f64 * spec.points(&Vec::from_iter(0..spec.sizes.len()))
    }

    fn run(&self, run: &mut Run<'_>) {
        let [sort, merge] = ["sort", "merge"].map(|name| run.oracle.phase(name));
        let [left, right] = [&self.parts.left, &self.parts.right]
            .map(|part| Sorted::new(&self.values(run, part, false), run, &sort));
        let mut tuple = vec![0; run.sets.len()];
        for (middle, shift) in self.values(run, &self.parts.middle, true).iter().enumerate() {
            run.place(&self.parts.middle, middle, &mut tuple);
            // The left values rise, so their targets fall, and one pass down the right serves all.
            let mut unpassed = right.values.len();
            for (value, bounds) in left.values.iter().zip(left.starts.windows(2)) {
                let points = &left.points[bounds[0]..bounds[1]];
                let parts = right.descend_to(&-(value + shift), &mut unpassed, &merge);
                for (sign, others) in Sign::ALL.into_iter().zip(parts) {
                    if let Some(sign) = self.outcomes.of(sign).filter(|&sign| run.wants(sign)) {
                        self.take(run, sign, [points, others], &mut tuple);
                    }
                }
                if run.stopped() {
                    return;
                }
            }
        }
    }
}

/// For each point of a half: its rank, its place, its start and its value, and room to sort those.
const SORTED_BYTES: usize = 48;

/// A half in increasing order.
struct Sorted {
    points: Vec<usize>,
    /// The distinct values.
    values: Vec<Value>,
    /// Where the points of each value start, and where the last end.
    starts: Vec<usize>,
}

impl Sorted {
    fn new(values: &[Value], run: &Run<'_>, phase: &Phase<'_>) -> Sorted {
        drop(memory::claim_each(values.len(), SORTED_BYTES));
        let ranks = ranks(values.len(), |a, b| run.compare(phase, &values[a], &values[b]));
        let mut points: Vec<usize> = (0..values.len()).collect();
        points.sort_by_key(|&point| ranks[point]);
        let is_first = |&at: &usize| at == 0 || ranks[points[at - 1]] != ranks[points[at]];
        let mut starts: Vec<usize> = (0..points.len()).filter(is_first).collect();
        let values = starts.iter().map(|&at| values[points[at]].clone()).collect();
        starts.push(points.len());
        Sorted { points, values, starts }
    }

    /// The points below `target`, at it and above it. The values from `unpassed` on are known to be
    /// above it, and afterwards so are they for any lower target.
    fn descend_to(&self, target: &Value, unpassed: &mut usize, phase: &Phase<'_>) -> [&[usize]; 3] {
        let mut order = Ordering::Greater;
        while *unpassed > 0 && order.is_gt() {
            order = phase.compare(&self.values[*unpassed - 1], target);
            *unpassed -= usize::from(order.is_gt());
        }
        let (rest, above) = self.points.split_at(self.starts[*unpassed]);
        *unpassed -= usize::from(order.is_eq());
        let (below, equal) = rest.split_at(self.starts[*unpassed]);
        [below, equal, above]
    }
}
