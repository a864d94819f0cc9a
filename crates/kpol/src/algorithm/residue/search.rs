//! The search of one piece: for each class of the first side, the table of the second is scanned for
//! the cells on which F vanishes modulo p, and these are joined.

use super::PieceChoice;
use super::block::Block;
use super::cut::{Classes, Parts};
use super::join::{Join, is_usable};
use super::reduce::Reduced;
use super::screen::{self, Screen};
use super::side::{Primes, Side};
use super::table::Table;
use crate::algorithm::contract::Job;
use crate::algorithm::matches::Matches;
use crate::algorithm::search::{Digest, Output, Search, Tally};
use crate::algorithm::slabs::share;
use crate::algorithm::task::{Piece, Task};
use crate::{Options, Sign};
use fearless_simd::{Level, Simd, dispatch};
use kpol_algebra::internal::{Factor, Lift};
use kpol_algebra::{FilteredPolynomial, Polynomial};
use kpol_support::modular::{Modulus, is_prime};
use kpol_support::simd::{LANES, level};
use kpol_support::{Rng, stop};
use rayon::prelude::*;
use std::ops::Range;

/// Points of the first side, or cells, that are gathered for one pass over the table. They should
/// stay in the second-level cache while the table streams past.
const BATCH: usize = 1 << 15;

pub(super) struct Residue<'a> {
    task: &'a Task,
    options: &'a Options,
    polynomial: FilteredPolynomial,
    sides: [Side; 2],
    across: Vec<Factor>,
    parts: Parts,
    /// The second side, if all units share it.
    table: Option<Table>,
    level: Level,
}

/// A class of the table and one of the batch in hand, packed so that cells sort by the former.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cell(u64);

impl Cell {
    fn new(own: usize, other: u32) -> Cell {
        Cell(u64::from(other) << 32 | own as u64)
    }

    fn classes(self) -> [usize; 2] {
        [self.0 as u32 as usize, (self.0 >> 32) as usize]
    }
}

impl<'a> Residue<'a> {
    /// `None` if the prime is not usable with this split.
    pub(super) fn new(job: &Job<'a>, piece: &Piece, choice: PieceChoice) -> Option<Residue<'a>> {
        let (Job { task, cutting, options, .. }, prime) = (*job, choice.prime);
        let reduced = Reduced::new(&piece.polynomial, &task.sets);
        let variables = choice.split.sides(task.sets.len());
        // With rows (f, 1, u) and (1, g, v), F is their dot product.
        let mut columns = Lift::polynomials(&reduced.polynomial, &variables);
        for side in 0..2 {
            columns[side].insert(1 - side, Polynomial::constant(variables[side].len(), 1));
        }
        let width = columns[0].len();
        is_usable(prime, width).then_some(())?;
        let mut rng = Rng::with_seed(cutting.seed);
        let screen = std::iter::repeat_with(|| rng.u32(screen::primes(width.div_ceil(LANES))))
            .find(|&n| is_prime(n) && n != prime)?;
        let [main, square, screen] = [prime, prime * prime, screen].map(Modulus::new);
        let primes = Primes { main, square, screen };

        let classes = variables.each_ref().map(|side| {
            side.iter()
                .map(|&v| Classes::new(v, reduced.sets[v].values(), prime, side.len()))
                .collect()
        });
        let parts = Parts::new(&classes, width, cutting);
        let ([first, second], (within, across)) = (classes, piece.conditions(&variables));
        let sides = [(0, first), (1, second)].map(|(side, classes)| {
            Side::new(&reduced, classes, &columns[side], within[side].clone(), primes)
        });
        let (polynomial, level) = (FilteredPolynomial::new(&piece.polynomial), level(options.simd));
        let mut residue =
            Residue { task, options, polynomial, sides, across, parts, table: None, level };
        if residue.parts.shares_table() {
            let [_, all] = residue.parts.classes(0);
            residue.table = Some(residue.build_table(all, rayon::current_num_threads()));
        }
        Some(residue)
    }

    /// Builds some classes of the second side in `pieces`, side by side. The table is the same for any.
    fn build_table(&self, classes: Range<u64>, pieces: usize) -> Table {
        let side = &self.sides[1];
        let build = |piece: usize| {
            let own = share((classes.end - classes.start).into(), pieces as u64, piece as u64);
            let (mut block, mut work) = (Block::default(), 0);
            dispatch!(self.level, _simd => for class in own.take_while(|_| !self.options.is_cancelled()) {
                block.open(side, classes.start + class as u64);
                work += 1 + block.fill(side, &self.task.sets);
                block.close(side);
            });
            (block, work)
        };
        let (blocks, work): (Vec<Block>, Vec<u64>) = stop::aside(|heeded| {
            (0..pieces).into_par_iter().map(|piece| heeded.during(|| build(piece))).unzip()
        });
        let block = blocks.into_iter().reduce(Block::append).expect("there is a piece");
        Table::new(block, side, work.into_iter().sum())
    }

    #[inline(always)]
    fn search<S: Simd>(
        &self,
        simd: S,
        classes: Range<u64>,
        table: &Table,
        matches: &mut Matches<'_>,
    ) {
        let (side, other, output) = (&self.sides[0], &table.block, matches.output);
        let (mut own, mut found, mut cells) = (Block::default(), Vec::new(), Vec::new());
        let mut join = Join::new(Screen::new(
            side.primes.screen.get(),
            side.width,
            side.primes.main.get() as usize,
            self.level,
        ));
        for class in classes.clone().take_while(|_| !output.stopped()) {
            let index = own.classes.len();
            own.open(side, class);
            let row = &own.rows(side, index).as_flattened()[..side.width];
            table.scan(simd, row, &mut found);
            join.work += other.classes.len() as u64;
            // A class in no cell gets no points, so closing it forgets it.
            if !found.is_empty() {
                join.work += own.fill(side, &self.task.sets);
            }
            own.close(side);
            if own.classes.len() > index {
                cells.extend(found.iter().map(|&other| Cell::new(index, other)));
            }
            if own.size().max(cells.len()) < BATCH && class + 1 < classes.end {
                continue;
            }
            // In this order the large table is read once, from start to end.
            cells.sort_unstable();
            for (at, cell) in cells.iter().enumerate().take_while(|_| !output.stopped()) {
                let classes = cell.classes();
                if let Some(next) = cells.get(at + 1).map(|next| next.classes()) {
                    join.prefetch(side, &own, next[0]);
                    if next[1] != classes[1] {
                        join.prefetch(&self.sides[1], other, next[1]);
                    }
                }
                let mut confirm = |pair| self.confirm([&own, other], classes, pair, matches);
                join.cell(simd, &self.sides, [&own, other], classes, &mut confirm);
            }
            own.clear();
            cells.clear();
        }
        matches.tally.work += join.work;
    }

    /// Tests exactly a pair of points, given by their places in a class of each block.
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
        match (!matches.stopped()).then(|| self.polynomial.sign(value)) {
            Some(Ok(Sign::Zero)) => matches.take(Sign::Zero),
            Some(Err(limit)) => matches.fail(limit),
            _ => matches.tally.work += 1,
        }
    }
}

impl Search for Residue<'_> {
    fn units(&self) -> u64 {
        self.parts.units()
    }

    fn digest(&self, digest: &mut Digest) {
        self.sides.iter().flat_map(|side| &side.axes).for_each(|axis| axis.classes.digest(digest));
        self.parts.digest(digest);
    }

    fn preparation(&self) -> u64 {
        self.table.as_ref().map_or(0, |table| table.work)
    }

    fn most_threads(&self) -> usize {
        if self.parts.shares_table() { usize::MAX } else { 2 }
    }

    fn rehearse(&self) {
        if self.table.is_none() {
            let [_, tabled] = self.parts.classes(0);
            let build = || self.build_table(tabled.clone(), 1);
            // Two units run at once.
            rayon::join(build, build);
        }
    }

    fn run(&self, unit: u64, output: &dyn Output) -> Tally {
        let mut matches = Matches::new(self.task, &self.across, output);
        let built;
        let [classes, tabled] = self.parts.classes(unit);
        let table = match &self.table {
            Some(shared) => shared,
            None => {
                built = self.build_table(tabled, 1);
                matches.tally.work += built.work;
                &built
            }
        };
        dispatch!(self.level, simd => self.search(simd, classes, table, &mut matches));
        matches.finish()
    }
}
