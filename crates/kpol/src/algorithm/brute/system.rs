//! Every tuple of a system, by plain exact arithmetic on its relations as typed.

use crate::algorithm::contract::Job;
use crate::algorithm::search::{Digest, Output, Search, Tally};
use crate::algorithm::slabs::Slabs;
use crate::problem::boxes::for_each_tuple;
use crate::problem::view::{Rows, View};
use crate::problem::{are_distinct, is_primitive};
use crate::{Error, Number, Problem, Question, Sign};
use kpol_algebra::internal::{Relation, Test};

/// What one loop runs over.
enum Axis<'a> {
    Variable(usize),
    Rows(&'a Rows),
}

pub(super) struct EveryTuple<'a> {
    problem: &'a Problem,
    question: Question,
    /// With [`Question::Signs`], the equation whose signs are counted.
    signed: Option<&'a Relation>,
    required: Vec<&'a Relation>,
    /// The loops of the answer, which are cut into units, and then those that look for one solution.
    axes: Vec<Axis<'a>>,
    outer: usize,
    slabs: Slabs,
}

fn axes(problem: &Problem) -> Vec<Axis<'_>> {
    let shown = problem.view.variables().unwrap_or_default();
    let is_free = |v: &usize| {
        !shown.contains(v) && !problem.rows.iter().any(|rows| rows.variables.contains(v))
    };
    (shown.iter().copied().map(Axis::Variable))
        .chain(problem.rows.iter().map(Axis::Rows))
        .chain((0..problem.sets.len()).filter(is_free).map(Axis::Variable))
        .collect()
}

/// About how many tuples the loops meet.
pub(super) fn volume(problem: &Problem) -> f64 {
    axes(problem).iter().map(|axis| axis.len(problem) as f64).product()
}

impl<'a> EveryTuple<'a> {
    pub(super) fn new(job: &Job<'a>) -> EveryTuple<'a> {
        let Job { problem, question, .. } = *job;
        let mut required: Vec<&Relation> = problem.statement.relations().collect();
        let first = required.iter().position(|relation| relation.test == Test::ZERO);
        let signed =
            first.filter(|_| question == Question::Signs).map(|first| required.remove(first));
        let axes = axes(problem);
        let outer = problem.view.variables().map_or(axes.len(), <[usize]>::len);
        let slabs =
            Slabs::new(axes[..outer].iter().map(|axis| axis.len(problem)), job.cutting.units);
        EveryTuple { problem, question, signed, required, axes, outer, slabs }
    }

    /// The positions of all variables, unless two loops disagree on one.
    fn positions(&self, indices: impl Iterator<Item = u128>) -> Option<Vec<u128>> {
        let mut positions = vec![None; self.problem.sets.len()];
        let mut agrees = |v: usize, at: u128| *positions[v].get_or_insert(at) == at;
        let all_agree = self.axes.iter().zip(indices).all(|(axis, index)| match axis {
            Axis::Variable(v) => agrees(*v, index),
            Axis::Rows(rows) => rows
                .variables
                .iter()
                .zip(&rows.positions[index as usize])
                .all(|(&v, &at)| agrees(v, at)),
        });
        if all_agree { positions.into_iter().collect() } else { None }
    }

    /// The sign of a tuple, or `None` if it is left out.
    fn outcome(&self, positions: &[u128]) -> Result<Option<Sign>, Error> {
        let Problem { sets, statement, .. } = self.problem;
        let values: Vec<Number> = sets.iter().zip(positions).map(|(set, &at)| set.at(at)).collect();
        let is_left_out = (statement.distinct && !are_distinct(&values)?)
            || (statement.primitive && !is_primitive(&values))
            || !Relation::all_hold(self.required.iter().copied(), &values)?;
        match self.signed {
            _ if is_left_out => Ok(None),
            Some(equation) => Ok(equation.sign_at(&values)?),
            None => Ok(Some(Sign::Zero)),
        }
    }
}

impl Axis<'_> {
    fn len(&self, problem: &Problem) -> u128 {
        match self {
            Axis::Variable(v) => problem.sets[*v].len(),
            Axis::Rows(rows) => rows.positions.len() as u128,
        }
    }
}

impl Search for EveryTuple<'_> {
    fn units(&self) -> u64 {
        self.slabs.count()
    }

    fn digest(&self, digest: &mut Digest) {
        self.slabs.digest(digest);
    }

    fn run(&self, unit: u64, output: &dyn Output) -> Tally {
        let inner: Vec<_> =
            self.axes[self.outer..].iter().map(|axis| 0..axis.len(self.problem)).collect();
        let mut tally = Tally::default();
        for_each_tuple(&self.slabs.ranges(unit), |outer, _| {
            let mut found = None;
            for_each_tuple(&inner, |inner, _| {
                tally.work += 1;
                if let Some(positions) = self.positions(outer.iter().chain(inner).copied()) {
                    match self.outcome(&positions) {
                        Ok(sign) => found = sign.map(|sign| (sign, positions)),
                        Err(error) => output.fail(error),
                    }
                }
                found.is_none() && !output.stopped()
            });
            let shown = match self.problem.view {
                View::Tuples => found,
                View::Only(_) => found.map(|_| (Sign::Zero, outer.into())),
                View::Missing(_) => {
                    (found.is_none() && !output.stopped()).then(|| (Sign::Zero, outer.into()))
                }
            };
            if let Some((sign, positions)) = shown {
                tally.counts[sign] += 1;
                if self.problem.lists(self.question) {
                    output.zero(&positions);
                }
            }
            !output.stopped()
        });
        tally
    }
}
