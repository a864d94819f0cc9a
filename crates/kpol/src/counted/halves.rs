//! The two halves of Theorem 2, and the way from their pairs back to tuples.

use super::Spec;
use super::run::Run;
use crate::problem::variables::within;
use crate::{Sign, memory};
use kpol_algebra::internal::{Factor, Outcomes};
use kpol_incidence::internal::{self, Columns, SignRows};

/// What the counted engine takes for each point, as measured: for each column of its row, and for
/// a sum, whose points are all merged at once.
const COLUMN_BYTES: usize = 280;
const SUM_BYTES: usize = 1_100;

/// The sets of each half.
pub(super) struct Halves(pub(super) [Vec<usize>; 2]);

impl Halves {
    /// The halves of the costliest factor. Each set that it lacks joins the smaller one.
    pub(super) fn new(spec: &Spec) -> Result<Halves, String> {
        if spec.split.is_some() {
            return Ok(Halves([vec![0], vec![1]]));
        }
        let sizes: Vec<f64> = spec.sizes.iter().map(|&size| size as f64).collect();
        let factors = spec.statement.factored().factors;
        let halves = factors.iter().map(|f| internal::Halves::choose(&f.polynomial, &sizes));
        // A constant has no factor.
        let mut sides =
            halves.max_by(|a, b| a.bound.total_cmp(&b.bound)).map(|h| h.sides).unwrap_or_default();
        for set in 0..sizes.len() {
            if !sides.concat().contains(&set) {
                sides[usize::from(spec.points(&sides[1]) < spec.points(&sides[0]))].push(set);
            }
        }
        sides.iter().try_for_each(|side| spec.check_points(side))?;
        Ok(Halves(sides))
    }

    /// Takes some points of the second half, with the first half as it is in `tuple`.
    pub(super) fn take(
        &self,
        run: &mut Run<'_>,
        outcome: Option<Sign>,
        surfaces: &[u32],
        tuple: &mut [usize],
    ) {
        let Some(sign) = outcome else { return };
        if let [[first], [second]] = [&self.0[0][..], &self.0[1]] {
            run.show_block(sign, (*first, tuple[*first]), (*second, surfaces));
        }
        if !run.lists(sign) {
            return run.count(sign, surfaces.len());
        }
        for &surface in surfaces {
            run.place(&self.0[1], surface as usize, tuple);
            run.take(sign, tuple);
        }
    }

    /// The variables of the first half, then those of the second.
    pub(super) fn variables(&self, spec: &Spec) -> Vec<usize> {
        self.0.concat().into_iter().flat_map(|set| spec.variables(set)).collect()
    }

    /// Makes sure that the engine has room to search one factor.
    pub(super) fn claim_engine(&self, spec: &Spec, factor: &Factor) {
        let first = self.0[0].iter().map(|&set| spec.variables(set).len()).sum();
        let width =
            Columns::new(&within(&factor.polynomial, &self.variables(spec)), first).0[0].len();
        let points = spec.points(&self.0[0]) + spec.points(&self.0[1]);
        let is_sum = width == 2;
        drop(memory::claim_each(
            points as usize,
            if is_sum { SUM_BYTES } else { width * COLUMN_BYTES },
        ));
    }

    /// Takes all pairs, by the signs of each factor.
    pub(super) fn take_rows(
        &self,
        run: &mut Run<'_>,
        unit: Sign,
        factors: &[Factor],
        signs: &[SignRows],
    ) {
        let [points, surfaces] = self.0.each_ref().map(|sets| run.spec.points(sets) as usize);
        let mut tuple = vec![0; run.sets.len()];
        for point in 0..points {
            if run.stopped() {
                return;
            }
            run.place(&self.0[0], point, &mut tuple);
            if let [only] = signs {
                for (sign, surfaces) in only.runs(point) {
                    self.take(run, factors[0].outcomes.times(unit).of(sign), surfaces, &mut tuple);
                }
                continue;
            }
            let rows: Vec<Vec<Sign>> = signs.iter().map(|signs| signs.row(point)).collect();
            for surface in 0..surfaces {
                let signs = factors.iter().zip(&rows).map(|(f, row)| (f.outcomes, row[surface]));
                self.take(run, Outcomes::product(unit, signs), &[surface as u32], &mut tuple);
            }
        }
    }
}
