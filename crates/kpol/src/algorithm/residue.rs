//! The p-adic form of Theorem 2: cells are classes of residues, and F is linear on each modulo p^2.
//!
//! With p near n^(k/(k+2)), F vanishes modulo p on about p^(k-1) cells. In each, a table of size p
//! joins the halves modulo p^2. What passes that and a second prime is confirmed exactly. A true
//! zero is one modulo everything, so none is missed.

mod block;
mod join;
mod local;
mod prime;
mod reduce;
mod screen;
mod side;
mod table;

pub(crate) use prime::Shape;
pub(crate) use reduce::Reduced;

use crate::Sign;
use crate::algorithm::matches::Matches;
use crate::algorithm::method::Method;
use crate::algorithm::search::{Output, Search, Tally};
use crate::algorithm::slabs::share;
use crate::algorithm::task::{Piece, Task, sides};
use block::Block;
use fearless_simd::{Level, Simd, dispatch};
use join::Join;
use kpol_algebra::internal::{Factor, Lift};
use kpol_algebra::{FilteredPolynomial, Polynomial};
use kpol_support::Rng;
use kpol_support::modular::{Modulus, is_prime};
use kpol_support::simd::{LANES, level};
use prime::is_usable;
use rayon::prelude::*;
use screen::Screen;
use side::{Primes, Side};
use table::Table;

/// Points of the first side, or cells, that are gathered for one pass over the table.
const BATCH: usize = 1 << 15;
/// A table that a unit builds for itself is scanned for at least this many classes.
const CLASSES_PER_TABLE: u64 = 1 << 10;

pub(crate) struct Residue<'a> {
    task: &'a Task,
    polynomial: FilteredPolynomial,
    sides: [Side; 2],
    across: Vec<Factor>,
    /// The parts that the classes of each side are cut into. A unit takes one of each.
    parts: [u64; 2],
    /// The second side, if it is one part, with the work of building it.
    table: Option<(Table, u64)>,
    most_threads: usize,
    level: Level,
}

impl<'a> Residue<'a> {
    /// `None` if the prime is not usable with this split.
    pub(crate) fn new(
        task: &'a Task,
        piece: &Piece,
        [split, prime]: [u64; 2],
        method: &Method,
        simd: bool,
    ) -> Option<Residue<'a>> {
        let (reduced, variables) =
            (Reduced::new(&piece.polynomial, &task.sets), sides(split, task.sets.len()));
        let mut columns = Lift::polynomials(&reduced.polynomial, &variables);
        (0..2).for_each(|side| {
            columns[side].insert(1 - side, Polynomial::constant(variables[side].len(), 1))
        });
        let width = columns[0].len();
        let prime = is_usable(prime, variables[0].len().max(variables[1].len()), width)
            .then_some(prime as u32)?;
        let mut rng = Rng::with_seed(method.seed);
        let screen = std::iter::repeat_with(|| rng.u32(screen::primes(width.div_ceil(LANES))))
            .find(|&n| is_prime(n) && n != prime)?;
        let primes = Primes {
            main: Modulus::new(prime),
            square: Modulus::new(prime * prime),
            screen: Modulus::new(screen),
        };
        let [first, second, across] = piece.conditions(&variables);
        let sides = [(0, first), (1, second)].map(|(side, conditions)| {
            Side::new(&reduced, &variables[side], &columns[side], conditions, primes)
        });

        let (points, axes) = (
            variables[1].iter().map(|&v| task.sets[v].len() as f64).product::<f64>(),
            variables[1].len(),
        );
        let padded = points + (sides[1].classes() as f64) * LANES as f64;
        let bytes = padded * (2 + 4 * axes + 16 * width.div_ceil(LANES)) as f64
            + sides[1].classes() as f64 * (24 + 4 * (width + LANES) * (axes + 2)) as f64;
        // A table that fits is shared. Otherwise two at a time have a quarter of the memory each.
        let memory = (method.memory as f64).max(f64::from(1 << 16));
        let tables = if 2.0 * bytes <= memory {
            1
        } else {
            ((4.0 * bytes / memory).ceil() as u64).min(sides[1].classes())
        };
        let least = if tables > 1 { CLASSES_PER_TABLE } else { 1 };
        let parts = [(method.units / tables).min(sides[0].classes() / least).max(1), tables];
        let mut residue = Residue {
            task,
            polynomial: FilteredPolynomial::new(&piece.polynomial),

            sides,
            across,
            parts,
            table: None,
            most_threads: if tables > 1 { 2 } else { usize::MAX },
            level: level(simd),
        };
        residue.table = (tables == 1).then(|| residue.build_table(0, rayon::current_num_threads()));
        Some(residue)
    }

    fn classes(&self, side: usize, part: u64) -> std::ops::Range<u64> {
        let classes = share(self.sides[side].classes().into(), self.parts[side], part);
        classes.start as u64..classes.end as u64
    }

    /// Builds one part of the second side in `pieces`, side by side. The table is the same for any.
    fn build_table(&self, part: u64, pieces: usize) -> (Table, u64) {
        let (side, classes) = (&self.sides[1], self.classes(1, part));
        let build = |piece: usize| {
            let own = share((classes.end - classes.start).into(), pieces as u64, piece as u64);
            let (mut block, mut work) = (Block::default(), 0);
            dispatch!(self.level, _simd => for class in own {
                block.open(side, classes.start + class as u64);
                work += 1 + block.fill(side, &self.task.sets);
                block.close(side);
            });
            (block, work)
        };
        let built: Vec<(Block, u64)> = (0..pieces).into_par_iter().map(build).collect();
        let work = built.iter().map(|piece| piece.1).sum();
        let block = built.into_iter().map(|piece| piece.0).reduce(Block::append);
        (Table::new(block.unwrap_or_default(), side), work)
    }

    #[inline(always)]
    fn search<S: Simd>(&self, simd: S, part: u64, table: &Table, matches: &mut Matches<'_>) {
        let (side, other, output) = (&self.sides[0], &table.block, matches.output);
        let (mut own, mut found, mut cells) = (Block::default(), Vec::new(), Vec::new());
        let mut join = Join::new(Screen::new(side.primes.screen.get(), side.width, self.level));
        let classes = self.classes(0, part);
        for class in classes.clone().take_while(|_| !output.stopped()) {
            let index = own.classes.len();
            own.open(side, class);
            table.scan(
                simd,
                &own.rows(side, index).as_flattened()[..side.width],
                side.primes.main.get(),
                &mut found,
            );
            join.work += other.classes.len() as u64;
            if !found.is_empty() {
                join.work += own.fill(side, &self.task.sets);
            }
            own.close(side);
            if own.classes.len() > index {
                cells.extend(found.iter().map(|&other| u64::from(other) << 32 | index as u64));
            }
            if own.size().max(cells.len()) < BATCH && class + 1 < classes.end {
                continue;
            }
            // In this order the large table is read once, from start to end.
            cells.sort_unstable();
            for (at, &cell) in cells.iter().enumerate().take_while(|_| !output.stopped()) {
                if let Some(&next) = cells.get(at + 1) {
                    join.prefetch(side, &own, next as u32 as usize);
                    if next >> 32 != cell >> 32 {
                        join.prefetch(&self.sides[1], other, (next >> 32) as usize);
                    }
                }
                let classes = [cell as u32 as usize, (cell >> 32) as usize];
                let mut confirm = |pair| self.confirm([&own, other], classes, pair, matches);
                join.cell(simd, &self.sides, [&own, other], classes, &mut confirm);
            }
            own.clear();
            cells.clear();
        }
        matches.tally.work += join.work;
    }

    #[cold]
    #[inline(never)]
    fn confirm(
        &self,
        blocks: [&Block; 2],
        classes: [usize; 2],
        pair: [usize; 2],
        matches: &mut Matches<'_>,
    ) {
        for side in 0..2 {
            blocks[side].place(
                &self.sides[side],
                classes[side],
                pair[side],
                &mut matches.positions,
            );
        }
        let value = |v: usize| &self.task.sets[v].values()[matches.positions[v] as usize];
        if !matches.stopped() && self.polynomial.sign(value) == Sign::Zero {
            matches.take(Sign::Zero);
        } else {
            matches.tally.work += 1;
        }
    }
}

impl Search for Residue<'_> {
    fn units(&self) -> u64 {
        self.parts[0] * self.parts[1]
    }

    fn preparation(&self) -> u64 {
        self.table.as_ref().map_or(0, |table| table.1)
    }

    fn most_threads(&self) -> usize {
        self.most_threads
    }

    fn run(&self, unit: u64, output: &dyn Output) -> Tally {
        let mut matches = Matches::new(self.task, &self.across, output);
        let built;
        let (table, _) = match &self.table {
            Some(shared) => shared,
            None => {
                built = self.build_table(unit / self.parts[0], 1);
                matches.tally.work += built.1;
                &built
            }
        };
        dispatch!(self.level, simd => self.search(simd, unit % self.parts[0], table, &mut matches));
        matches.finish()
    }
}
