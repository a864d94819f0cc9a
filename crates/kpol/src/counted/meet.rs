//! Section 3.1: a sum of two halves is sorted and merged. With a third part in the middle, as for
//! an odd k, the sorted halves are merged again for each of its values.

use super::{Run, Spec, check_points};
use crate::{Question, Sign};
use kpol_algebra::Polynomial;
use kpol_algebra::internal::{Outcomes, Predicate};
use kpol_decision::{Phase, Value};
use kpol_support::sorting::ranks;
use std::cmp::Ordering;

/// With more groups of variables than this, they are dealt out greedily.
const EXHAUSTIVE: usize = 9;

pub(super) struct Meet {
    sum: Polynomial,
    outcomes: Outcomes,
    /// The variables of the two halves, and of the middle.
    parts: [Vec<usize>; 3],
    /// The other factors, which are asked tuple by tuple.
    others: Predicate,
    /// Whether it promises fewer tests than `partition`.
    pub(super) is_worthwhile: bool,
}

/// The distinct values of a part in increasing order, each with its points.
type Sorted = Vec<(Value, Vec<usize>)>;

impl Meet {
    pub(super) fn new(spec: &Spec) -> Result<Meet, String> {
        let mut others = spec.statement.factored();
        let no_sum =
            || "it counts tests only for a sum of polynomials in separate variables".to_owned();
        let vanishing: Vec<usize> =
            (0..others.factors.len()).filter(|&i| others.factors[i].outcomes.vanishes()).collect();
        let ([main], Some(unit @ (Sign::Negative | Sign::Positive))) =
            (&vanishing[..], others.unit)
        else {
            return Err(no_sum());
        };
        let main = others.factors.remove(*main);
        let groups = crate::problem::variables::separate_groups(&main.polynomial);
        if groups.len() < 2 {
            return Err(no_sum());
        }
        let size =
            |part: &Vec<usize>| part.iter().map(|&v| spec.sizes[v].max(1) as f64).product::<f64>();
        let cost = |parts: &[Vec<usize>; 3]| {
            let [n, m, middle] = parts.each_ref().map(size);
            n * n.log2() + m * m.log2() + middle * (n + m)
        };
        let mut choices = vec![<[Vec<usize>; 3]>::default()];
        for (done, group) in groups.iter().enumerate() {
            let with = |parts: &[Vec<usize>; 3], part: usize| {
                let mut parts = parts.clone();
                parts[part].extend(group);
                parts
            };
            choices = choices
                .iter()
                .flat_map(|parts| (0..3).map(move |part| with(parts, part)))
                .collect();
            if done >= EXHAUSTIVE || done + 1 == groups.len() {
                choices = choices
                    .into_iter()
                    .min_by(|a, b| cost(a).total_cmp(&cost(b)))
                    .into_iter()
                    .collect();
            }
        }
        let parts = choices.remove(0);
        parts.iter().try_for_each(|part| check_points(spec, part))?;
        let (n, k) = (spec.typical_size(), spec.sizes.len() as f64);
        let asks_each_tuple = spec.question == Question::Signs && !others.factors.is_empty();
        let is_worthwhile =
            !asks_each_tuple && cost(&parts) < 30.0 * n.powf(k - 2.0 + 4.0 / (k + 2.0));
        Ok(Meet {
            sum: main.polynomial,
            outcomes: main.outcomes.times(unit),
            parts,
            others,
            is_worthwhile,
        })
    }

    fn values(&self, run: &Run<'_>, part: usize) -> Vec<Value> {
        let variables = &self.parts[part];
        let is_own = |exponents: &[u32]| match exponents.iter().position(|&power| power > 0) {
            Some(v) => variables.contains(&v),
            None => part == 2,
        };
        let terms = self.sum.terms().filter(|term| is_own(term.0));
        let own = terms
            .map(|(exponents, c)| (variables.iter().map(|&v| exponents[v]).collect(), c.clone()));
        let own = Polynomial::collect(variables.len(), own);
        run.points(variables).iter().map(|point| Value::at(&own, |v| &point[v])).collect()
    }

    pub(super) fn run(&self, run: &mut Run<'_>) {
        let [sort, merge] = ["sort", "merge"].map(|name| run.oracle.phase(name));
        let [left, right] = [0, 1].map(|part| sorted(self.values(run, part), &sort));
        // The points of the right half in order, and where each value begins among them.
        let order: Vec<usize> = right.iter().flat_map(|group| group.1.clone()).collect();
        let mut starts = vec![0];
        right.iter().for_each(|group| starts.push(starts[starts.len() - 1] + group.1.len()));
        let mut tuple = vec![0; run.sets.len()];
        for (middle, shift) in self.values(run, 2).iter().enumerate() {
            run.place(&self.parts[2], middle, &mut tuple);
            let mut above = right.len();
            for (value, points) in &left {
                let (target, mut last) = (-(value + shift), Ordering::Less);
                while above > 0 && {
                    last = merge.compare(&right[above - 1].0, &target);
                    last.is_gt()
                } {
                    above -= 1;
                }
                let end = starts[above];
                above -= usize::from(last.is_eq());
                let runs = [&order[..starts[above]], &order[starts[above]..end], &order[end..]];
                for (sign, others) in Sign::ALL.into_iter().zip(runs) {
                    let outcome = self.outcomes.of(sign).filter(|&sign| run.wants(sign));
                    outcome
                        .into_iter()
                        .for_each(|sign| self.take(run, sign, [points, others], &mut tuple));
                }
                if run.stopped() {
                    return;
                }
            }
        }
    }

    fn take(
        &self,
        run: &mut Run<'_>,
        sign: Sign,
        [left, right]: [&[usize]; 2],
        tuple: &mut [usize],
    ) {
        if self.others.factors.is_empty() && !run.lists(sign) {
            run.tally.counts[sign] += left.len() * right.len();
            return;
        }
        for (&p, &q) in left.iter().flat_map(|p| right.iter().map(move |q| (p, q))) {
            run.place(&self.parts[0], p, tuple);
            run.place(&self.parts[1], q, tuple);
            run.take_if(&self.others, sign, tuple);
            if run.stopped() {
                return;
            }
        }
    }
}

fn sorted(values: Vec<Value>, phase: &Phase<'_>) -> Sorted {
    let ranks = ranks(values.len(), |a, b| phase.compare(&values[a], &values[b]));
    let mut points: Vec<usize> = (0..values.len()).collect();
    points.sort_by_key(|&point| ranks[point]);
    points
        .chunk_by(|&a, &b| ranks[a] == ranks[b])
        .map(|group| (values[group[0]].clone(), group.to_vec()))
        .collect()
}
