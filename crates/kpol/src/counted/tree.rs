//! Theorems 3 and 4: two variables are a point of the plane, and the others name a curve. The
//! curves of each cell of a grid form a small arrangement, and each point is located only in the
//! cells that its dual crosses.

mod abscissa;
mod batch;
mod bezout;
mod crossing;
mod fredman;
mod levels;
mod order_type;
mod query;
mod real_roots;
mod ring;

use super::{Run, Spec, check_points};
use crate::problem::boxes::for_each_tuple;
use crate::problem::variables::within;
use crate::{Question, Sign};
use batch::{Curve, Grid};
use crossing::Crossing;
use fredman::Fredman;
use kpol_algebra::Polynomial;
use kpol_algebra::internal::{Outcomes, Predicate};
use kpol_decision::Value;
use query::Arrangement;

const CURVE_DEGREE: u32 = 3;
const TOTAL_DEGREE: u32 = 6;
/// The signs of one batch take a byte each.
const BATCH_PAIRS: f64 = 4e9;

pub(super) struct Tree {
    /// Has the zeros of the equation, with x and y as its first variables.
    polynomial: Polynomial,
    /// The problem's number for each of its variables.
    variables: Vec<usize>,
    lines: bool,
    pub(super) block: usize,
    /// What each of its zeros must pass.
    conditions: Predicate,
}

impl Tree {
    pub(super) fn new(spec: &Spec, mut predicate: Predicate) -> Result<Tree, String> {
        let k = spec.sizes.len();
        if !(4..=5).contains(&k) {
            return Err(format!("it is for 4 or 5 variables (Theorems 3 and 4), not {k}"));
        }
        if spec.question == Question::Signs {
            return Err("it finds zeros and not signs; `partition` counts those".to_owned());
        }
        let vanishing = || predicate.factors.iter().filter(|f| f.outcomes.vanishes());
        let total: u32 = vanishing().map(|factor| factor.polynomial.degree()).sum();
        if total > TOTAL_DEGREE {
            return Err(format!("the total degree, {total}, is above its limit of {TOTAL_DEGREE}"));
        }
        let unit = Polynomial::constant(k, predicate.unit.map_or(1, |unit| unit as i32));
        let polynomial = vanishing().fold(unit, |product, factor| &product * &factor.polynomial);
        let degree =
            |[x, y]: [usize; 2]| polynomial.terms().map(|t| t.0[x] + t.0[y]).max().unwrap_or(0);
        let planes = (0..k).flat_map(|y| (0..y).map(move |x| [x, y]));
        let plane =
            planes.min_by_key(|&plane| (degree(plane) == 0, degree(plane))).unwrap_or([0, 1]);
        if degree(plane) > CURVE_DEGREE {
            return Err(format!(
                "its curves have degree {CURVE_DEGREE} at most, and F has a higher one in every two variables"
            ));
        }
        let variables: Vec<usize> =
            plane.into_iter().chain((0..k).filter(|v| !plane.contains(v))).collect();
        check_points(spec, &variables[..2])?;
        let longest = variables[2..].iter().map(|&v| spec.sizes[v]).max().unwrap_or(0);
        let usual = spec.typical_size().powf(if k == 4 { 3.0 / 8.0 } else { 13.0 / 59.0 });
        let block = spec.block_size.unwrap_or(usual.round() as usize).min(longest).max(1);
        let triples = |&v: &usize| spec.sizes[v] as f64 * block.min(spec.sizes[v]).pow(2) as f64;
        if variables[2..].iter().map(triples).product::<f64>() > BATCH_PAIRS {
            return Err(format!(
                "with blocks of {block}, a batch is past the limit of {BATCH_PAIRS:e} pairs; take smaller blocks or sets"
            ));
        }
        predicate.factors.retain(|factor| factor.outcomes.excludes());
        for Outcomes(outcomes) in predicate.factors.iter_mut().map(|factor| &mut factor.outcomes) {
            *outcomes = outcomes.map(|outcome| outcome.map(|_| Sign::Positive));
        }
        Ok(Tree {
            polynomial: within(&polynomial, &variables),
            lines: degree(plane) <= 1,
            variables,
            block,
            conditions: predicate,
        })
    }

    pub(super) fn run(&self, run: &mut Run<'_>) {
        run.sort();
        let column = |&v: &usize| run.sets[v].iter().map(|member| member[0].clone()).collect();
        let sets: Vec<Vec<Value>> = self.variables.iter().map(column).collect();
        let grid = Grid { sets: &sets[2..], block: self.block };
        let [batched, single, crossing, locating] =
            ["batch", "pair by pair", "crossing", "point location"]
                .map(|name| run.oracle.phase(name));
        let fredman = Fredman::new(&grid, self.lines, [batched, single]);
        let points = run.points(&self.variables[..2]);
        let in_parameters = |c: &Polynomial| c.renamed(grid.sets.len(), |v| v - 2);
        let by_x = |c: &Polynomial| c.coefficients_in(0).iter().map(in_parameters).collect();
        let coefficients: Vec<Vec<Polynomial>> =
            self.polynomial.coefficients_in(1).iter().map(by_x).collect();
        let (height, mut searches) = (sets[1].len(), 0);
        Crossing::new(&self.polynomial, &points, &grid, crossing).for_each_cell(
            &mut |spans, points| {
                let curves = curves_of(spans);
                let terms = |&curve: &Curve| {
                    coefficients
                        .iter()
                        .map(|row| row.iter().map(|c| fredman.leaf(c, curve)).collect())
                        .collect()
                };
                let arrangement = Arrangement::new(&fredman, curves.iter().map(terms).collect());
                points.chunk_by(|p, q| p / height == q / height).all(|points| {
                    let (x, ys) = (points[0] / height, points.iter().map(|point| point % height));
                    let found =
                        arrangement.locate(&locating, &sets[0][x], ys.clone().map(|y| &sets[1][y]));
                    searches += points.len() as u64;
                    ys.zip(found).flat_map(|(y, found)| found.into_iter().map(move |c| (y, c))).all(
                        |(y, c)| {
                            let mut tuple = vec![0; sets.len()];
                            let positions = [x, y].into_iter().chain(curves[c]);
                            self.variables.iter().zip(positions).for_each(|(&v, at)| tuple[v] = at);
                            run.take_if(&self.conditions, Sign::Zero, &tuple);
                            !run.stopped()
                        },
                    ) && !run.stopped()
                })
            },
        );
        let [pairs, lookups] = fredman.savings();
        tracing::info!(
            event = "grid",
            block_size = self.block,
            searches,
            batch_pairs = pairs,
            batch_lookups = lookups
        );
    }
}

fn curves_of(spans: &[std::ops::Range<usize>]) -> Vec<Curve> {
    let spans: Vec<_> = spans.iter().map(|span| span.start as u128..span.end as u128).collect();
    let mut curves = Vec::new();
    for_each_tuple(&spans, |tuple, _| {
        curves.push(std::array::from_fn(|j| tuple.get(j).map_or(0, |&at| at as usize)));
        true
    });
    curves
}
