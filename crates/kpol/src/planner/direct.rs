//! The costs of the algorithms that take all factors of a task together.

use super::survey::{Survey, mask};
use super::{Estimate, Refusal};
use crate::Problem;
use crate::roots::sieve::Sieve;
use kpol_incidence::internal::{Goal, Halves};
use kpol_partition::internal::Lift;

pub(super) fn brute(problem: &Problem, survey: &Survey<'_>) -> Estimate {
    let tuples: f64 = problem.sets.iter().map(|set| set.len() as f64).product();
    let cost = 20_000.0 + tuples * (25.0 + 3.0 * survey.terms());
    Estimate {
        choices: Vec::new(),
        description: "evaluate every tuple".to_owned(),
        cost,
        unit: 0.0,
    }
}

pub(super) fn roots(survey: &Survey<'_>) -> Estimate {
    let Survey { task, sizes, .. } = survey;
    let vanishing: Vec<_> =
        survey.factors().iter().filter(|factor| factor.outcomes.vanishes()).collect();
    let cost = |last: usize| {
        let degrees =
            survey.factors().iter().map(|factor| f64::from(factor.polynomial.degree_in(last)));
        let search = |degree: f64| {
            (degree * (degree + 2.0) + 0.5 * sizes[last].log2()).min(sizes[last])
                * (8.0 + 2.0 * degree)
        };
        let each =
            30.0 + survey.terms() + degrees.filter(|&degree| degree > 0.0).map(search).sum::<f64>();
        let tuples = survey.volume(!(1 << last)) * survey.share(!(1 << last));
        let screened = (0..sizes.len())
            .rfind(|&v| v != last)
            .filter(|_| sizes.len() <= 4 && task.goal != Goal::CountSigns);
        match (screened, &vanishing[..]) {
            (Some(v), [only])
                if Sieve::applies(
                    only.polynomial.degree_in(last),
                    [&task.sets[v], &task.sets[last]],
                ) =>
            {
                let patterns =
                    60f64.powi(sizes.len() as i32 - 2).min(tuples / sizes[v]) * 100_000.0;
                patterns + tuples * (0.5 + 300.0 / sizes[v] + 0.01 * each)
            }
            _ => tuples * each,
        }
    };
    let last = (0..sizes.len()).rev().min_by(|&a, &b| cost(a).total_cmp(&cost(b))).unwrap_or(0);
    Estimate {
        choices: vec![[last as u64, 0]],
        description: format!("solve for {} at each tuple of the others", task.names[last]),
        cost: 20_000.0 + cost(last),
        unit: 0.0,
    }
}

pub(super) fn partition(survey: &Survey<'_>) -> Result<Estimate, Refusal> {
    let Survey { task, sizes, .. } = survey;
    task.check_expandable()?;
    let factors =
        survey.factors().iter().filter(|f| task.goal == Goal::CountSigns || f.outcomes.vanishes());
    let priced = factors.map(|factor| {
        let halves = Halves::choose(&factor.polynomial, sizes);
        let width = Lift::new(factor.polynomial.terms().map(|term| term.0), halves.sides.clone())
            .width() as f64;
        let own = mask(&factor.polynomial.variables());
        let zeros =
            survey.volume(own) * survey.zero_share(&factor.polynomial) * f64::from(width > 1.0);
        (halves.bound * (4.0 + 3.5 * width) * survey.share(own).sqrt() + 3.0 * zeros, halves.sides)
    });
    let priced: Vec<_> = priced.collect();
    let largest = priced.iter().max_by(|a, b| a.0.total_cmp(&b.0));
    let description =
        largest.map_or("test boxes against the conditions".to_owned(), |(_, sides)| {
            format!("points {} against surfaces {}", task.list(&sides[0]), task.list(&sides[1]))
        });
    // Where two factors meet, boxes are cut small and evaluated.
    let others = survey.factors().len().saturating_sub(1) as f64;
    let seams = if task.goal == Goal::CountSigns {
        300.0 * others * survey.volume(u64::MAX).powf(1.0 - 2.0 / sizes.len() as f64)
    } else {
        0.0
    };
    let cost = 100_000.0
        + priced.iter().map(|priced| priced.0).sum::<f64>()
        + seams
        + 50.0 * sizes.iter().sum::<f64>();
    Ok(Estimate { choices: Vec::new(), description, cost, unit: 0.0 })
}
