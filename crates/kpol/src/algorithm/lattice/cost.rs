//! What `lattice` costs, by following a few of its cells down. Constants are nanoseconds unless they
//! say otherwise.

use super::Choices;
use super::chart::Atlas;
use super::judge::{self, Open, POINT, SLAB, STRETCH, Verdict};
use crate::algorithm::contract::{Estimate, Refusal, slow_to_begin};
use crate::algorithm::survey::Survey;
use kpol_support::{Rng, stop};

/// Judging a cell: at least, and for each product in moving a polynomial.
const CELL: f64 = 8_000.0;
const PRODUCT: f64 = 120.0;
/// Making the charts of one tuple, solving a long row, and confirming a zero.
const CHARTS: f64 = 500_000.0;
const ROW: f64 = 2_000.0;
const ZERO: f64 = 300.0;
/// The cells that are followed at each depth, and the least and the most that may be judged in all.
const FOLLOWED: f64 = 12.0;
const JUDGED: [f64; 2] = [500.0, 6_000.0];
/// Between those, pricing may take this share of the rival.
const SHARE: f64 = 0.004;
/// A rival that costs less than judging this many cells is not worth the pricing.
const LEAST_RIVAL: f64 = 6_000.0;

/// The longest ranges. A third repays its place only if it is past the cube root of the second.
fn choose(survey: &Survey<'_>) -> Choices {
    let sizes = &survey.sizes;
    let mut free: Vec<usize> =
        (0..sizes.len()).filter(|&v| Choices::can_be_free(survey.task, v)).collect();
    free.sort_by(|&a, &b| sizes[b].total_cmp(&sizes[a]));
    let takes_third = free.get(2).is_some_and(|&third| sizes[third].powi(3) > sizes[free[1]]);
    free.truncate(if takes_third { 3 } else { 2 });
    free.sort_unstable();
    Choices { free }
}

pub(super) fn estimate(
    survey: &Survey<'_>,
    rival: Option<f64>,
) -> Result<Estimate<Choices>, Refusal> {
    let (task, choices) = (survey.task, choose(survey));
    choices.check(task)?;
    let degree =
        survey.factors().iter().map(|factor| factor.polynomial.degree()).max().unwrap_or(0);
    let cell = CELL + PRODUCT * f64::from(degree + 2).powi(4) / 8.0;
    let atlas = Atlas::new(task, &choices.free);
    let tuples: f64 = atlas.tuples().iter().map(|range| range.end as f64).product();
    if rival.is_some_and(|rival| rival < (LEAST_RIVAL * cell).max(2.0 * CHARTS * tuples)) {
        return Err(slow_to_begin());
    }
    // Unless it gets to the bottom it tells nothing, and it takes about two halvings for each bit of a range.
    let longest = survey.sizes.iter().fold(1.0, |a: f64, &b| a.max(b));
    let to_the_bottom = 4.0 * FOLLOWED * longest.log2();
    let most = (SHARE * rival.unwrap_or(f64::INFINITY) / cell)
        .max(to_the_bottom)
        .clamp(JUDGED[0], JUDGED[1]) as usize;
    let each = CHARTS + one_tuple(&atlas, cell, most, &mut Rng::with_seed(survey.options.seed));
    // Many zeros lie in rows, which are taken whole, but no row is longer than a range.
    let zeros = (ZERO * survey.zeros()).min(10.0 * tuples * each + ROW * survey.zeros() / longest);
    let fixing = if atlas.tuples().is_empty() { "" } else { ", at each tuple of the others" };
    Ok(Estimate {
        description: format!(
            "list the lattice points of {} near the zeros{fixing}",
            task.list(&choices.free)
        ),
        cost: tuples * each + zeros + survey.listing(),
        // The cut judges about four cells for each unit, and a unit prepares a few rows of slabs.
        unit_cost: 100.0 * (cell + STRETCH),
        setup: CHARTS,
        cut_cost: if atlas.tuples().is_empty() { 4.0 * cell } else { 0.0 },
        may_improve: most < JUDGED[1] as usize,
        solutions: None,
        choices,
    })
}

/// At each depth a cell is kept by chance, the broad ones sooner, and then stands for those that were not.
fn one_tuple(atlas: &Atlas<'_>, cell_cost: f64, most_judged: usize, rng: &mut Rng) -> f64 {
    let tuple: Vec<u128> = atlas.tuples().iter().map(|range| rng.long_index(range.end)).collect();
    let charts = atlas.charts(&tuple);
    let roots = charts.iter().flat_map(|(chart, cells)| {
        cells.iter().map(move |cell| (chart, Open::new(chart, cell.clone()), 1.0))
    });
    let (mut cells, mut cost, mut judged) = (Vec::from_iter(roots), 0.0, 0);
    let claim = |open: &Open, weight: f64| {
        let [s, t] = open.cell.breadths();
        weight * (s + t + 100.0)
    };
    while !cells.is_empty() {
        if judged > most_judged {
            return cost
                + cells
                    .iter()
                    .map(|(_, open, weight)| POINT * weight * open.cell.volume())
                    .sum::<f64>();
        }
        let mut split = Vec::new();
        for (chart, mut open, weight) in cells {
            stop::poll();
            let own = match judge::judge(chart, &mut open) {
                Verdict::Empty => 0.0,
                Verdict::Split(axis) => {
                    split.push((chart, open, weight, axis));
                    0.0
                }
                Verdict::Points(_) => {
                    let volume = open.cell.volume();
                    STRETCH + (POINT * volume).min(ROW * volume.powf(2.0 / 3.0))
                }
                Verdict::Slabs(row) => STRETCH + SLAB * row.met.len() as f64 + POINT * row.volume,
            };
            (cost, judged) = (cost + weight * (cell_cost + own), judged + 1);
        }
        // Systematic sampling: one random offset, and then evenly spaced.
        let all: f64 = split.iter().map(|(_, open, weight, _)| claim(open, *weight)).sum();
        let mut offset = f64::from(rng.u32(0..1 << 30)) / f64::from(1 << 30);
        cells = Vec::new();
        for (chart, open, weight, axis) in split {
            let chance = (FOLLOWED * claim(&open, weight) / all).min(1.0);
            offset += chance;
            if offset >= 1.0 {
                offset -= 1.0;
                cells.extend(open.halves(axis).map(|half| (chart, half, weight / chance)));
            }
        }
    }
    cost
}
