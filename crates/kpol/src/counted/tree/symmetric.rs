//! A batch that settles each tuple of curves in one order only.
//!
//! Exchanging curves often changes a predicate by no more than its sign. Of the tuples that such exchanges
//! lead to, the one with the least point, and then the least surface, stands for all. One that an exchange
//! of sign -1 leaves as it is has the sign zero. Points that the same exchanges fix need the same
//! surfaces, so each such class is one search of Theorem 6.

use super::batch::{Batch, Grid, Layout, SLOTS};
use crate::Sign;
use crate::counted::partition::Engine;
use crate::counted::run::{Point, for_each_choice, product};
use kpol_algebra::Polynomial;
use kpol_decision::{Phase, Value};
use kpol_incidence::internal::{Blocks, CountedSearch};
use kpol_support::sorting::ranks;
use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::ops::Range;

const EXCHANGES: [[usize; SLOTS]; 6] =
    [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

/// An exchange of slots that multiplies the predicate by `sign`.
struct Symmetry {
    sign: Sign,
    /// Where it takes each point, and each surface.
    images: [Vec<u32>; 2],
}

/// The order of the values of each parameter, and of their differences within a block. The differences are
/// sorted when a search first needs them, and then serve all batches.
pub(super) struct Orders(Vec<OnceCell<Vec<u32>>>);

impl Orders {
    pub(super) fn new(parameters: usize) -> Orders {
        Orders(vec![OnceCell::new(); parameters])
    }

    /// A rank for the value at `to` less that at `from`, which are of one block.
    fn of_difference(
        &self,
        grid: &Grid<'_>,
        phase: &Phase<'_>,
        j: usize,
        [from, to]: [usize; 2],
    ) -> u32 {
        let (set, block) = (&grid.sets[j], grid.block);
        let sorted = self.0[j].get_or_init(|| {
            let rising = |low: usize| {
                (low + 1..set.len().min((low / block + 1) * block)).map(move |high| (low, high))
            };
            let pairs: Vec<_> = (0..set.len()).flat_map(rising).collect();
            let gaps: Vec<Value> =
                pairs.iter().map(|&(low, high)| &set[high] - &set[low]).collect();
            let mut table = vec![0; set.len() * block];
            let found = ranks(gaps.len(), |a, b| phase.compare(&gaps[a], &gaps[b]));
            pairs
                .iter()
                .zip(found)
                .for_each(|(&(low, high), rank)| table[low * block + high - low] = rank + 1);
            table
        });
        let (zero, size) = (sorted.len() as u32, sorted[from.min(to) * block + from.abs_diff(to)]);
        if to >= from { zero + size } else { zero - size }
    }
}

/// The positions of [`Grid::tuples`], in their order.
fn positions(grid: &Grid<'_>, j: usize, length: usize) -> Vec<Vec<usize>> {
    let (size, mut all) = (grid.sets[j].len(), Vec::new());
    for start in (0..if length == 0 { 1 } else { size }).step_by(grid.block) {
        for_each_choice(
            std::iter::repeat_n(start..size.min(start + grid.block), length),
            |tuple| {
                all.push(tuple);
                true
            },
        );
    }
    all
}

impl Batch {
    /// Finds the sign of `predicate` on all curves that share a cell, unless it is `stopped`.
    pub(super) fn up_to_symmetry(
        predicate: &Polynomial,
        (grid, orders): (&Grid<'_>, &Orders),
        engine: Engine,
        [phase, all_pairs]: [&Phase<'_>; 2],
        stopped: &dyn Fn() -> bool,
    ) -> Batch {
        let layout = Layout::new(predicate, grid);
        let of = |j: usize| positions(grid, j, layout.parameters[j].slots.len());
        let positions: Vec<_> = (0..grid.sets.len()).map(of).collect();
        let symmetries = symmetries(predicate, grid, &layout, &positions);
        let sets = [layout.tuples[0].clone(), product(layout.tuples[1..].iter())];
        let dimension = layout.parameters[0].slots.len();
        // For each coordinate of the polynomial: its parameter, and its place in that one's tuples.
        let coordinates: Vec<(usize, usize)> = (layout.parameters.iter().enumerate())
            .flat_map(|(j, parameter)| (0..parameter.slots.len()).map(move |at| (j, at)))
            .collect();
        let rank = |coordinate: usize, id: u32| {
            let (j, at) = coordinates[coordinate];
            let period: usize =
                if j == 0 { 1 } else { positions[j + 1..].iter().map(Vec::len).product() };
            let tuple = &positions[j][id as usize / period % positions[j].len()];
            if at == 0 {
                tuple[0] as u32
            } else {
                orders.of_difference(grid, phase, j, [tuple[0], tuple[at]])
            }
        };
        drop(crate::memory::claim_each(sets[0].len(), sets[1].len()));
        let (mut signs, mut pairs) = (vec![Sign::Zero; sets[0].len() * sets[1].len()], 0);
        for ids in classes(&symmetries) {
            pairs += (ids[0].len() * ids[1].len()) as u64;
            // The engine sorts its second list, which should be the shorter.
            let sides = if ids[0].len() < ids[1].len() { [1, 0] } else { [0, 1] };
            let (arity, shift) = (coordinates.len(), dimension * sides[0]);
            let lists = sides.map(|side| {
                Vec::<Point>::from_iter(ids[side].iter().map(|&id| sets[side][id as usize].clone()))
            });
            let ranking = |list: usize, coordinate: usize| {
                let side = sides[list];
                ids[side].iter().map(|&id| rank(side * dimension + coordinate, id)).collect()
            };
            let polynomial = &layout.polynomial.renamed(arity, |v| (v + arity - shift) % arity);
            let mut table = Table {
                symmetries: &symmetries,
                signs: &mut signs,
                ids: &ids,
                sides,
                list: Vec::new(),
            };
            let search = CountedSearch {
                polynomial,
                sets: [&lists[0], &lists[1]],
                ranking: &ranking,
                phase,
                all_pairs,
                stopped,
            };
            engine(&search, &mut table);
        }
        Batch { parameters: layout.parameters, pairs, signs }
    }
}

/// The identity is the first.
fn symmetries(
    predicate: &Polynomial,
    grid: &Grid<'_>,
    layout: &Layout,
    positions: &[Vec<Vec<usize>>],
) -> Vec<Symmetry> {
    let (width, negated) = (grid.sets.len(), predicate.scaled(&(-1).into()));
    let is_used = |slot: usize| layout.parameters.iter().any(|own| own.slots.contains(&slot));
    let symmetry = |exchange: [usize; SLOTS]| {
        (0..SLOTS).all(|slot| is_used(slot) || exchange[slot] == slot).then_some(())?;
        let moved =
            predicate.renamed(predicate.arity(), |v| exchange[v / width] * width + v % width);
        let sign = [(predicate, Sign::Positive), (&negated, Sign::Negative)]
            .iter()
            .find(|own| *own.0 == moved)?
            .1;
        // In the image, each slot has what the slot that it is exchanged for had.
        let image = |j: usize| {
            let slots = &layout.parameters[j].slots;
            let source = |&slot: &usize| slots.partition_point(|&own| own < exchange[slot]);
            let place = |tuple: &Vec<usize>| {
                grid.place(j, slots.iter().map(|slot| tuple[source(slot)])) as u32
            };
            positions[j].iter().map(place).collect::<Vec<u32>>()
        };
        let surfaces = (1..width).map(image).fold(vec![0], |outer, inner| {
            outer
                .iter()
                .flat_map(|a| inner.iter().map(|b| a * inner.len() as u32 + b).collect::<Vec<_>>())
                .collect()
        });
        Some(Symmetry { sign, images: [image(0), surfaces] })
    };
    EXCHANGES.into_iter().filter_map(symmetry).collect()
}

/// Points and surfaces, all of whose pairs stand for their tuples.
fn classes(symmetries: &[Symmetry]) -> Vec<[Vec<u32>; 2]> {
    let mut classes = BTreeMap::<Vec<usize>, Vec<u32>>::new();
    for point in 0..symmetries[0].images[0].len() as u32 {
        let images = symmetries.iter().map(|own| own.images[0][point as usize]);
        if images.clone().all(|image| image >= point) {
            let fixing = images.enumerate().filter(|&(_, image)| image == point).map(|(at, _)| at);
            classes.entry(fixing.collect()).or_default().push(point);
        }
    }
    let with_surfaces = |(fixing, points): (Vec<usize>, Vec<u32>)| {
        let stands = |&surface: &u32| {
            fixing.iter().map(|&at| &symmetries[at]).all(|Symmetry { sign, images }| {
                let image = images[1][surface as usize];
                image > surface || (image == surface && *sign == Sign::Positive)
            })
        };
        [points, (0..symmetries[0].images[1].len() as u32).filter(stands).collect()]
    };
    classes.into_iter().map(with_surfaces).collect()
}

/// Writes each sign of one class for all orders of its tuple.
struct Table<'a> {
    symmetries: &'a [Symmetry],
    signs: &'a mut [Sign],
    ids: &'a [Vec<u32>; 2],
    /// The side of each of the engine's lists.
    sides: [usize; 2],
    list: Vec<u32>,
}

impl Blocks for Table<'_> {
    fn list(&mut self, surfaces: &[u32]) {
        self.list = surfaces.iter().map(|&at| self.ids[self.sides[1]][at as usize]).collect();
    }

    fn settle(&mut self, points: &[u32], sign: Sign, places: Range<usize>) {
        let [first, second] = self.sides;
        let strides = [self.symmetries[0].images[1].len(), 1];
        for Symmetry { sign: factor, images } in self.symmetries {
            for &point in points {
                let row = images[first][self.ids[first][point as usize] as usize] as usize
                    * strides[first];
                for &other in &self.list[places.clone()] {
                    self.signs[row + images[second][other as usize] as usize * strides[second]] =
                        sign * *factor;
                }
            }
        }
    }
}
