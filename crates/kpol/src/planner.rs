//! The one place that chooses an algorithm, and says why.
//!
//! Costs are rough seconds on one core, fitted to the benchmarks. They steer the choice and the
//! size of the units, and never an answer.

use crate::task::Task;
use crate::{Algorithm, Error, Options, Partition, Problem};
use kpol_incidence::internal::Halves;

const NANOSECOND: f64 = 1e-9;

/// An algorithm with the choices that fix its units.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Brute,
    Roots { last: usize },
    Partition,
}

/// One way to do a task.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub(crate) algorithm: Algorithm,
    pub(crate) method: Method,
    pub(crate) description: String,
    pub(crate) seconds: f64,
}

/// The way that was chosen, and why.
pub(crate) fn choose(
    problem: &Problem,
    task: &Task,
    options: &Options,
) -> Result<(Candidate, String), Error> {
    let wanted = match (options.algorithm, options.partition) {
        (named, Partition::Adaptive) => named,
        (Algorithm::Auto | Algorithm::Partition, _) => Algorithm::Partition,
        (algorithm, _) => {
            return Err(Error::Refused {
                algorithm,
                reason: "only `partition` takes a polynomial partition".to_owned(),
            });
        }
    };
    let estimate = |algorithm| match algorithm {
        Algorithm::Brute => Ok(brute(problem, task)),
        Algorithm::Roots | Algorithm::Auto => Ok(roots(task)),
        Algorithm::Partition => partition(task),
    };
    let (chosen, reason) = if wanted == Algorithm::Auto {
        let estimates: Vec<_> =
            Algorithm::ALL[1..].iter().map(|&algorithm| (algorithm, estimate(algorithm))).collect();
        let possible = estimates.iter().filter_map(|(_, estimate)| estimate.as_ref().ok());
        let best = possible
            .min_by(|a, b| a.seconds.total_cmp(&b.seconds))
            .cloned()
            .unwrap_or_else(|| roots(task));
        let others = estimates.iter().filter(|(algorithm, _)| *algorithm != best.algorithm).map(
            |(algorithm, estimate)| match estimate {
                Ok(other) => format!("{algorithm} {:.1e} s", other.seconds),
                Err(reason) => format!("{algorithm} cannot: {reason}"),
            },
        );
        let reason = format!(
            "the least estimate, {:.1e} s; {}",
            best.seconds,
            others.collect::<Vec<_>>().join("; ")
        );
        (best, reason)
    } else {
        (
            estimate(wanted).map_err(|reason| Error::Refused { algorithm: wanted, reason })?,
            "it was asked for".to_owned(),
        )
    };
    tracing::info!(
        algorithm = chosen.algorithm.name(),
        method = chosen.description,
        reason,
        "plan"
    );
    Ok((chosen, reason))
}

fn terms(task: &Task) -> f64 {
    task.predicate.factors.iter().map(|factor| factor.polynomial.terms().len() as f64).sum()
}

fn brute(problem: &Problem, task: &Task) -> Candidate {
    let tuples: f64 = problem.sets.iter().map(|set| set.len() as f64).product();
    Candidate {
        algorithm: Algorithm::Brute,
        method: Method::Brute,
        description: "evaluate every tuple".to_owned(),
        seconds: tuples * (25.0 + 3.0 * terms(task)) * NANOSECOND,
    }
}

fn roots(task: &Task) -> Candidate {
    let sizes = task.sizes();
    let cost = |last: usize| {
        let degree = task
            .predicate
            .factors
            .iter()
            .map(|factor| f64::from(factor.polynomial.degree_in(last)))
            .fold(0.0, f64::max);
        let evaluations = (degree * (degree + 2.0) + 0.5 * sizes[last].log2()).min(sizes[last]);
        let others: f64 = (0..sizes.len()).filter(|&v| v != last).map(|v| sizes[v]).product();
        others * (30.0 + evaluations * (4.0 + degree))
    };
    let last = (0..sizes.len()).rev().min_by(|&a, &b| cost(a).total_cmp(&cost(b)));
    Candidate {
        algorithm: Algorithm::Roots,
        method: Method::Roots { last: last.unwrap_or(0) },
        description: last.map_or("no variable matters".to_owned(), |v| {
            format!("solve for {} at each tuple of the others", task.names[v])
        }),
        seconds: (20_000.0 + last.map_or(0.0, cost)) * NANOSECOND,
    }
}

fn partition(task: &Task) -> Result<Candidate, String> {
    task.check_expandable()?;
    let sizes = task.sizes();
    let halves =
        task.predicate.factors.iter().map(|factor| Halves::choose(&factor.polynomial, &sizes));
    let largest = halves.max_by(|a, b| a.bound.total_cmp(&b.bound));
    let (description, bound) =
        largest.map_or(("no variable matters".to_owned(), 0.0), |Halves { sides, bound }| {
            (
                format!(
                    "points {} against surfaces {}",
                    task.list(&sides[0]),
                    task.list(&sides[1])
                ),
                bound,
            )
        });
    let seconds = (100_000.0 + 20.0 * bound + 50.0 * sizes.iter().sum::<f64>()) * NANOSECOND;
    Ok(Candidate {
        algorithm: Algorithm::Partition,
        method: Method::Partition,
        description,
        seconds,
    })
}
