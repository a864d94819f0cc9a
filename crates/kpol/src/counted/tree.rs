//! Theorems 3 and 4: two variables are a point of the plane, and the others name a curve. The
//! curves of each cell of a grid form a small arrangement, and each point is located only in the
//! cells that its dual crosses. Revision 3.
//!
//! `corners` finds those cells. `order_type` learns the arrangement of one, from signs that `fredman`,
//! `batch` and `symmetric` find for all cells at once. `levels` and `query` locate a point in it.
//! `lines` is a short cut through `order_type`, `levels` and `query`. `real_roots`, `bezout`, `abscissa`
//! and `ring` do the algebra on opaque coefficients.

mod abscissa;
pub(super) mod batch;
mod bezout;
pub(super) mod corners;
pub(super) mod fredman;
mod levels;
pub(super) mod lines;
mod order_type;
mod query;
mod real_roots;
mod ring;
pub(super) mod steps;
mod symmetric;

use super::Spec;
use super::partition::Engine;
use super::revision::Method;
use super::run::{Run, for_each_choice};
use crate::problem::variables::within;
use crate::{Question, Sign};
use batch::{Curve, Grid};
use fredman::{Fredman, Term};
use kpol_algebra::Polynomial;
use kpol_algebra::internal::{Factor, Predicate};
use kpol_decision::Value;
use query::Arrangement;
use std::ops::Range;
use steps::{Latest, Steps};

/// The limits keep the predicates, whose length grows steeply with the degree, short enough to ask.
/// Like the next, they may rise but never fall, since stored transcripts were let through by them.
const CURVE_DEGREE: u32 = 3;
const TOTAL_DEGREE: u32 = 6;
/// The signs of one batch take a byte each, so this bounds the memory.
const BATCH_PAIRS: f64 = 4e9;
/// The paper's block sizes, as powers of n, for Theorems 3 and 4.
const BLOCK_EXPONENT_4: f64 = 3.0 / 8.0;
const BLOCK_EXPONENT_5: f64 = 13.0 / 59.0;

pub(super) struct Tree {
    /// Has the zeros of the equation, with x and y as its first variables. The rest are parameters,
    /// and the last of those stand for irrational coefficients.
    polynomial: Polynomial,
    /// The problem's number for each of its variables.
    variables: Vec<usize>,
    /// Whether the curves are lines.
    lines: bool,
    block: usize,
    /// What each of its zeros must pass.
    conditions: Vec<Factor>,
    /// It settles the batches.
    engine: Engine,
}

impl Tree {
    pub(super) fn new(spec: &Spec, engine: Engine) -> Result<Tree, String> {
        let (k, arity) = (spec.input_sizes().len(), spec.sizes.len());
        if !(4..=5).contains(&k) {
            return Err(format!("it is for 4 or 5 variables (Theorems 3 and 4), not {k}"));
        }
        if spec.question == Question::Signs {
            return Err("it finds zeros and not signs; `partition` counts those".to_owned());
        }
        let predicate = spec.statement.factored();
        let polynomial = vanishing_part(&predicate, k, arity)?;
        let (plane, degree) = flattest_plane(&polynomial, k);
        if degree > CURVE_DEGREE {
            return Err(format!(
                "its curves have degree {CURVE_DEGREE} at most, and F has a higher one in every two variables"
            ));
        }
        spec.check_points(&plane)?;
        let parameters: Vec<usize> = (0..arity).filter(|v| !plane.contains(v)).collect();
        let block = block_size(spec, &parameters)?;
        let variables = [&plane[..], &parameters].concat();
        let conditions = predicate.factors.into_iter().filter(|f| f.outcomes.excludes());
        let conditions = conditions.map(|f| Factor { outcomes: f.outcomes.as_condition(), ..f });
        let polynomial = within(&polynomial, &variables);
        Ok(Tree {
            polynomial,
            variables,
            lines: degree <= 1,
            block,
            conditions: conditions.collect(),
            engine,
        })
    }

    /// By power of y and then of x, the coefficient as a polynomial in the parameters.
    fn coefficients(&self) -> Vec<Vec<Polynomial>> {
        let in_parameters = |c: &Polynomial| c.renamed(self.variables.len() - 2, |v| v - 2);
        let by_x = |c: &Polynomial| c.coefficients_in(0).iter().map(in_parameters).collect();
        self.polynomial.coefficients_in(1).iter().map(by_x).collect()
    }

    /// Takes a point on a curve, if it passes the conditions.
    fn take(&self, run: &mut Run<'_>, point: [usize; 2], curve: Curve) {
        let mut tuple = vec![0; self.variables.len()];
        for (&v, at) in self.variables.iter().zip(point.into_iter().chain(curve)) {
            tuple[v] = at;
        }
        run.take_if(&self.conditions, Sign::Zero, &tuple);
    }

    /// Locates each point in each cell that it crosses.
    pub(super) fn search(&self, steps: &dyn Steps, run: &mut Run<'_>) {
        run.sort();
        let sets: Vec<Vec<Value>> = self.variables.iter().map(|&v| run.numbers(v)).collect();
        let (xs, ys, grid) = (&sets[0], &sets[1], Grid { sets: &sets[2..], block: self.block });
        let [batched, all_pairs, pair_by_pair, crossing, locating] =
            ["batch", "all pairs", "pair by pair", "crossing", "point location"]
                .map(|name| run.oracle.phase(name));
        let sink = run.sink;
        let find_batch = |predicate: &Polynomial| {
            steps.batch(predicate, &grid, [&batched, &all_pairs], &|| sink.stopped())
        };
        let fredman = Fredman::new(&grid, self.lines, &find_batch, pair_by_pair);
        let (coefficients, mut searches) = (self.coefficients(), 0u64);
        let family = if self.lines { steps.lines(&coefficients, &grid, &fredman) } else { None };
        let mut visit = |cell: &[Range<usize>], points: &[usize]| {
            let curves = curves_of(cell);
            let equations = curves.iter().map(|&curve| equation(&fredman, &coefficients, curve));
            let plain =
                family.as_ref().and_then(|family| family.arrange(&fredman, grid.sets, &curves));
            let arrangement = plain.ok_or_else(|| Arrangement::new(&fredman, equations.collect()));
            // Points are numbered with y changing fastest, and those of one x are located together.
            for column in points.chunk_by(|p, q| p / ys.len() == q / ys.len()) {
                searches += column.len() as u64;
                let (x, heights) =
                    (column[0] / ys.len(), column.iter().map(|point| point % ys.len()));
                let values = heights.clone().map(|y| &ys[y]);
                let found: &mut dyn Iterator<Item = Vec<usize>> = match &arrangement {
                    Ok(lines) => &mut lines.locate(&locating, &xs[x], values),
                    Err(curves) => &mut curves.locate(&locating, &xs[x], values),
                };
                for (y, through) in heights.zip(found) {
                    for curve in through {
                        self.take(run, [x, y], curves[curve]);
                        if run.stopped() {
                            return false;
                        }
                    }
                }
                if run.stopped() {
                    return false;
                }
            }
            true
        };
        steps.for_each_cell(&self.polynomial, [xs, ys], &grid, &crossing, sink, &mut visit);
        tracing::info!(
            event = "grid",
            block_size = self.block,
            searches,
            batch_pairs = fredman.batch_pairs(),
            batch_lookups = fredman.lookups()
        );
    }
}

impl Method for Tree {
    fn block_size(&self) -> Option<usize> {
        Some(self.block)
    }

    fn tests(&self, spec: &Spec) -> f64 {
        10.0 * spec.typical_size().powi(spec.input_sizes().len() as i32 - 1)
    }

    fn run(&self, run: &mut Run<'_>) {
        self.search(&Latest::new(self.variables.len() - 2, self.engine), run);
    }
}

/// The product of the factors that can make a zero, in `arity` variables of which `k` are inputs.
fn vanishing_part(predicate: &Predicate, k: usize, arity: usize) -> Result<Polynomial, String> {
    let vanishing = predicate.factors.iter().filter(|f| f.outcomes.vanishes());
    let degree = |p: &Polynomial| p.terms().map(|(e, _)| e[..k].iter().sum()).fold(0, u32::max);
    let total: u32 = vanishing.clone().map(|factor| degree(&factor.polynomial)).sum();
    if total > TOTAL_DEGREE {
        return Err(format!("the total degree, {total}, is above its limit of {TOTAL_DEGREE}"));
    }
    // With no unit every tuple is left out, and nothing runs.
    let unit = Polynomial::constant(arity, predicate.unit.map_or(1, |unit| unit as i32));
    Ok(vanishing.fold(unit, |product, factor| &product * &factor.polynomial))
}

/// The two of the first `k` variables in which a polynomial has the least degree, not zero if possible; and that.
fn flattest_plane(polynomial: &Polynomial, k: usize) -> ([usize; 2], u32) {
    let degree =
        |x: usize, y: usize| polynomial.terms().map(|(e, _)| e[x] + e[y]).fold(0, u32::max);
    let planes = (0..k).flat_map(|y| (0..y).map(move |x| ([x, y], degree(x, y))));
    planes.min_by_key(|&(_, degree)| (degree == 0, degree)).expect("there are at least 4 variables")
}

/// The size that was asked for, or else the paper's, within the longest set of a parameter.
fn block_size(spec: &Spec, parameters: &[usize]) -> Result<usize, String> {
    let sizes = parameters.iter().map(|&v| spec.sizes[v]);
    let exponent = if spec.input_sizes().len() == 4 { BLOCK_EXPONENT_4 } else { BLOCK_EXPONENT_5 };
    let wanted = spec.block_size.unwrap_or(spec.typical_size().powf(exponent).round() as usize);
    let block = wanted.clamp(1, sizes.clone().fold(1, usize::max));
    // A predicate is on up to three curves, so a batch has the triples within a block of each set.
    let triples = |size: usize| size as f64 * block.min(size).pow(2) as f64;
    if sizes.map(triples).product::<f64>() > BATCH_PAIRS {
        return Err(format!(
            "with blocks of {block}, a batch is past the limit of {BATCH_PAIRS:e} pairs; take smaller blocks or sets"
        ));
    }
    Ok(block)
}

fn curves_of(cell: &[Range<usize>]) -> Vec<Curve> {
    let mut curves = Vec::new();
    for_each_choice(cell.iter().cloned(), |positions| {
        let mut curve = Curve::default();
        curve.iter_mut().zip(positions).for_each(|(own, at)| *own = at);
        curves.push(curve);
        true
    });
    curves
}

/// [`Tree::coefficients`] at one curve.
fn equation(
    fredman: &Fredman<'_>,
    coefficients: &[Vec<Polynomial>],
    curve: Curve,
) -> Vec<Vec<Term>> {
    coefficients.iter().map(|row| row.iter().map(|c| fredman.leaf(c, curve)).collect()).collect()
}
