//! The lattice points of a row of slabs, in doubles, for eight slabs at once.
//!
//! The frame's exact basis gives small coordinates u. For each slab, three integer combinations k of
//! those are reduced against it, starting from the last slab's. As in [`frame`](super::frame), any
//! three of determinant 1 are sound, so only two things need proof: that they stay exact integers, and
//! the bounds on each k. A slab that fails the first, or is crowded, is searched exactly instead.
//!
//! The vector code is inlined only without debug assertions: as one function it takes LLVM many minutes
//! at the optimisation level of the tests.

use super::cell::DEPTH;
use super::frame::Placed;
use super::graph::{Graph, Tangent};
use super::judge::{Open, Stretch};
use super::points::Finder;
use super::screen::{Block, MOST_POINTS};
use fearless_simd::{Level, Simd, dispatch, f64x8, prelude::*};
use std::array::from_fn;

const LANES: usize = 8;
const MOST_ROUNDS: usize = 40;
/// A number below 2^51 in size is rounded to an integer by adding this and taking it away.
const ROUNDER: f64 = (3_u64 << 51) as f64;
/// While integers stay below this, no sum or product on the way to one is rounded.
const EXACT: f64 = (1_u64 << 50) as f64;
/// Each term of a bound is rounded under 32 times, by at most EPSILON: 1 / (1 - ρ) counts for 4.
const ROUNDING: f64 = 32.0 * f64::EPSILON;

type Vector<S> = [f64x8<S>; 3];

#[cfg_attr(not(debug_assertions), inline(always))]
fn dot<S: Simd>(a: &Vector<S>, b: &Vector<S>) -> f64x8<S> {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn cross<S: Simd>(a: &Vector<S>, b: &Vector<S>) -> Vector<S> {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn moved<S: Simd>(a: &Vector<S>, b: &Vector<S>, times: f64x8<S>) -> Vector<S> {
    [a[0] + b[0] * times, a[1] + b[1] * times, a[2] + b[2] * times]
}

/// [`Placed::coordinates`] in doubles, each as a vector over the three u.
struct Forms {
    constant: [f64; 3],
    along: [f64; 3],
    across: [f64; 3],
    depth: [f64; 3],
    /// 1 / (1 + ρ ω) at ω = -1 and at 1.
    scales: [f64; 2],
    /// The sum of the sizes of all terms of a u, on any slab.
    sizes: [f64; 3],
    half: f64,
    thickness: f64,
}

/// What a combination k is on a slab: at the middle of each end, and the parts of its spread there.
struct Span<S: Simd> {
    ends: [f64x8<S>; 2],
    spreads: [f64x8<S>; 2],
}

impl Forms {
    fn new(placed: &Placed, Stretch { graph, count, .. }: &Stretch) -> Forms {
        let constant = placed.coordinates.each_ref().map(|(constant, _)| constant.to_f64());
        let [along, across, depth] = [1 - graph.across, graph.across, DEPTH]
            .map(|axis| placed.coordinates.each_ref().map(|(_, slopes)| slopes[axis].to_f64()));
        let scales = [-1.0, 1.0].map(|end| 1.0 / (1.0 + end * placed.taper.to_f64()));
        // The middle of a slab is rounded, so it is a little longer than its share.
        let half = 1.0 / f64::from(*count) + 4.0 * f64::EPSILON;
        let thickness = graph.thickness(half);
        let reach = graph.reach() + thickness;
        let sizes = from_fn(|u| {
            1.0 + scales[0] * (2.0 * along[u].abs() + reach * across[u].abs() + depth[u].abs())
        });
        Forms { constant, along, across, depth, scales, sizes, half, thickness }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn span<S: Simd>(&self, k: &Vector<S>, middle: f64x8<S>, plane: &Tangent<f64x8<S>>) -> Span<S> {
        let (along, across) = (combine(k, &self.along), combine(k, &self.across));
        let centre = along * middle + across * plane.height;
        let depth = combine(k, &self.depth) + across * plane.lean;
        Span {
            ends: [(centre - depth) * self.scales[0], (centre + depth) * self.scales[1]],
            spreads: [(along + across * plane.slope) * self.half, across * self.thickness],
        }
    }

    /// Three lengths, linear in k, whose sizes add up to about half of its range.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn lengths<S: Simd>(&self, Span { ends, spreads }: Span<S>) -> Vector<S> {
        let scale = (self.scales[0] + self.scales[1]) / 2.0;
        [(ends[1] - ends[0]) * 0.5, spreads[0] * scale, spreads[1] * scale]
    }

    /// The least integer that k can be, and how many it can be. Its extremes are at corners.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn range<S: Simd>(&self, k: &Vector<S>, Span { ends, spreads }: Span<S>) -> [f64x8<S>; 2] {
        let spread = spreads[0].abs() + spreads[1].abs();
        let (far, near) = (spread * self.scales[0], spread * self.scales[1]);
        let error = combine(&[k[0].abs(), k[1].abs(), k[2].abs()], &self.sizes) * ROUNDING;
        let constant = combine(k, &self.constant);
        let low = ((ends[0] - far).min(ends[1] - near) + constant - error).ceil();
        let high = ((ends[0] + far).max(ends[1] + near) + constant + error).floor();
        [low, high - low + 1.0]
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn combine<S: Simd>(k: &Vector<S>, form: &[f64; 3]) -> f64x8<S> {
    k[0] * form[0] + k[1] * form[1] + k[2] * form[2]
}

/// Seysen's reduction, which shortens a basis and its dual together and has no branch. Returns the sum
/// of the squares of every integer on the way.
#[cfg_attr(not(debug_assertions), inline(always))]
fn reduce<S: Simd>(simd: S, basis: &mut [Vector<S>; 3], mut own: [Vector<S>; 3]) -> f64x8<S> {
    let mut dual = [cross(&own[1], &own[2]), cross(&own[2], &own[0]), cross(&own[0], &own[1])];
    let mut squares = f64x8::splat(simd, 0.0);
    for _ in 0..MOST_ROUNDS {
        let mut change = f64x8::splat(simd, 0.0);
        // Written out, so that the vectors stay in registers.
        macro_rules! improve {
            ($($i:literal by $j:literal),*) => {$(
                let wanted = dot(&dual[$i], &dual[$j]) / dot(&dual[$i], &dual[$i])
                    - dot(&own[$i], &own[$j]) / dot(&own[$j], &own[$j]);
                // Just under a half, so that a tie is left alone.
                let times = (wanted * 0.4999 + ROUNDER) - ROUNDER;
                own[$i] = moved(&own[$i], &own[$j], times);
                dual[$j] = moved(&dual[$j], &dual[$i], -times);
                basis[$i] = moved(&basis[$i], &basis[$j], times);
                squares += dot(&basis[$i], &basis[$i]);
                change += times.abs();
            )*};
        }
        improve!(0 by 1, 1 by 2, 2 by 0, 1 by 0, 0 by 2, 2 by 1);
        if !change.simd_gt(0.0).any_true() {
            break;
        }
    }
    squares
}

/// The points whose three combinations are in ranges. The inverse of a matrix of determinant 1 is its
/// adjugate. It is taken modulo 2^64, which loses no point, since every u on a slab is below `EXACT`.
/// Nor does it repeat one, since the ranges are short.
fn block(basis: [[i64; 3]; 3], lows: [i64; 3], counts: [usize; 3]) -> Block {
    let steps: [[i64; 3]; 3] = from_fn(|i| {
        let (a, b) = (basis[(i + 1) % 3], basis[(i + 2) % 3]);
        let minor =
            |j: usize, k: usize| a[j].wrapping_mul(b[k]).wrapping_sub(a[k].wrapping_mul(b[j]));
        [minor(1, 2), minor(2, 0), minor(0, 1)]
    });
    let corner = from_fn(|u| {
        (0..3).fold(0_i64, |sum, i| sum.wrapping_add(lows[i].wrapping_mul(steps[i][u])))
    });
    // The longest range makes the rows.
    let longer = usize::from(counts[1] > counts[0]);
    let order =
        [[1, 2, 0], [2, 0, 1], [0, 1, 2]][if counts[2] >= counts[longer] { 2 } else { longer }];
    Block { corner, steps: order.map(|i| steps[i]), counts: order.map(|i| counts[i]) }
}

pub(super) fn search(finder: &mut Finder<'_>, open: &Open, stretch: &Stretch) {
    let Stretch { frame, graph, count, met, .. } = stretch;
    let placed = frame.place(&mut finder.basis);
    let (forms, along) = (Forms::new(&placed, stretch), 1 - graph.across);
    let crowded = if forms.sizes.iter().all(|&size| size < EXACT) {
        sweep(finder, open, stretch, &placed, &forms)
    } else {
        met.clone().collect()
    };
    finder.work += met.len() as u64;
    finder.confirm(open, &placed, (along, *count));
    for slab in crowded {
        let own =
            Open { cell: open.cell.part(along, slab, *count), conditions: open.conditions.clone() };

        finder.search_frame(&own, &frame.around(graph, middle(slab, *count), forms.half));
    }
}

/// Each lane walks its own run of slabs. Returns those that are left for the exact search.
fn sweep(
    finder: &mut Finder<'_>,
    open: &Open,
    stretch: &Stretch,
    placed: &Placed,
    forms: &Forms,
) -> Vec<u32> {
    let Stretch { graph, count, met, .. } = stretch;
    let (run, mut lanes, mut crowded) =
        (met.len().div_ceil(LANES) as u32, Lanes::START, Vec::new());
    for step in 0..run {
        let slabs: [u32; LANES] = from_fn(|lane| met.start + lane as u32 * run + step);
        let middles = slabs.map(|slab| middle(slab.min(met.end), *count));
        lanes.advance(finder.level, graph, forms, &middles);
        for (lane, slab) in slabs.into_iter().enumerate().filter(|(_, slab)| met.contains(slab)) {
            let points = lanes.counts[0][lane] * lanes.counts[1][lane] * lanes.counts[2][lane];
            if lanes.sound >> lane & 1 == 0 || points.is_nan() || points > MOST_POINTS as f64 {
                crowded.push(slab);
            } else if points > 0.0 {
                finder.screen.push(finder.level, &lanes.block(lane), slab);
            }
        }
        if finder.screen.is_full() {
            finder.confirm(open, placed, (1 - graph.across, *count));
        }
        if lanes.sound != (1 << LANES) - 1 {
            lanes = Lanes::START;
        }
    }
    crowded
}

/// The σ in the middle of a slab.
fn middle(slab: u32, count: u32) -> f64 {
    f64::from(2 * slab + 1) / f64::from(count) - 1.0
}

type Stored = [[f64; LANES]; 3];

/// For the slab of each lane: the three combinations, the least value of each, and how many it has.
struct Lanes {
    basis: [Stored; 3],
    lows: Stored,
    counts: Stored,
    /// A bit for each lane in which all these are exact integers.
    sound: u64,
}

impl Lanes {
    const START: Lanes = {
        let (zero, one) = ([0.0; LANES], [1.0; LANES]);
        let basis = [[one, zero, zero], [zero, one, zero], [zero, zero, one]];
        Lanes { basis, lows: [zero; 3], counts: [zero; 3], sound: 0 }
    };

    fn advance(&mut self, level: Level, graph: &Graph, forms: &Forms, middles: &[f64; LANES]) {
        dispatch!(level, simd => self.advance_in(simd, graph, forms, middles));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance_in<S: Simd>(
        &mut self,
        simd: S,
        graph: &Graph,
        forms: &Forms,
        middles: &[f64; LANES],
    ) {
        let middle = f64x8::load_array_ref(simd, middles);
        let plane = graph.tangent(middle, forms.half);
        let (mut basis, mut lengths) = ([[middle; 3]; 3], [[middle; 3]; 3]);
        for i in 0..3 {
            for (entry, stored) in basis[i].iter_mut().zip(&self.basis[i]) {
                *entry = f64x8::load_array_ref(simd, stored);
            }
            lengths[i] = forms.lengths(forms.span(&basis[i], middle, &plane));
        }
        let mut squares = reduce(simd, &mut basis, lengths);
        for (i, k) in basis.iter().enumerate() {
            let [low, count] = forms.range(k, forms.span(k, middle, &plane));
            squares += low * low;
            (self.lows[i], self.counts[i]) = (low.into(), count.into());
            self.basis[i] = [k[0].into(), k[1].into(), k[2].into()];
        }
        // A comparison with NaN is false, so that makes a lane unsound.
        self.sound = squares.simd_lt(EXACT * EXACT).to_bitmask();
    }

    fn block(&self, lane: usize) -> Block {
        let whole = |[a, b, c]: &Stored| [a[lane], b[lane], c[lane]].map(small_integer);
        let [first, second, third] = &self.basis;
        let counts = whole(&self.counts).map(|count| count as usize);
        block([whole(first), whole(second), whole(third)], whole(&self.lows), counts)
    }
}

/// For an integer below 2^51 in size. It is quicker than a cast, which saturates.
#[cfg_attr(not(debug_assertions), inline(always))]
fn small_integer(value: f64) -> i64 {
    (value + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()) as i64
}
