//! Elkies' method (ANTS IV, 2000), for any polynomial in two or three variables on ranges.
//!
//! The members of ranges form a lattice. Where the surface is nearly flat it lies in a thin slab, and
//! a reduced basis lists the few lattice points of that slab without visiting the rest. Slabs that
//! point at the origin are the longest, so N of them cover a surface in a cube of side N.
//!
//! [`chart`] gives the coordinates, and [`cell`] the boxes in them. [`judge`] splits a cell until
//! [`graph`] proves where its zeros lie. [`slabs`] lists the lattice points near there, and [`points`]
//! those of any [`frame`]. These only propose: each zero is confirmed exactly, by the cell that holds it.

mod cell;
mod chart;
mod cost;
mod cut;
mod dense;
mod frame;
mod graph;
mod judge;
mod points;
mod screen;
mod slabs;

use super::contract::{self, Estimate, Field, Job, Lookup, Refusal, Visit};
use super::search::{Digest, Output, Search, Tally};
use super::survey::Survey;
use super::task::Task;
use crate::problem::boxes::for_each_tuple;
use chart::{Atlas, Chart};
use cut::Cut;
use fearless_simd::Level;
use judge::{Open, Verdict};
use kpol_algebra::internal::Goal;
use points::Finder;

/// A polynomial is held with every coefficient, and coordinates are 128-bit integers.
const GREATEST_DEGREE: u32 = 32;
const LONGEST_RANGE: u128 = 1 << 120;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Choices {
    /// The two or three variables of the lattice. The others are fixed in every way.
    free: Vec<usize>,
}

impl Choices {
    fn can_be_free(task: &Task, variable: usize) -> bool {
        task.sets.get(variable).is_some_and(|set| set.is_range() && set.len() <= LONGEST_RANGE)
    }

    fn check(&self, task: &Task) -> Result<(), Refusal> {
        let is_fit = (2..=3).contains(&self.free.len())
            && self.free.is_sorted_by(|a, b| a < b)
            && self.free.iter().all(|&v| Choices::can_be_free(task, v));
        if task.goal == Goal::CountSigns {
            Err("it finds zeros, and not signs".to_owned())
        } else if !is_fit {
            Err("it needs two variables on ranges of up to 2^120 values".to_owned())
        } else if task.predicate.factors.iter().any(|f| f.polynomial.degree() > GREATEST_DEGREE) {
            Err(format!("the degree is above {GREATEST_DEGREE}"))
        } else {
            Ok(())
        }
    }
}

impl contract::Choices for Choices {
    const REVISION: u32 = 1;

    fn estimates(
        survey: &Survey<'_>,
        rival: Option<f64>,
    ) -> Result<Vec<Estimate<Choices>>, Refusal> {
        Ok(vec![cost::estimate(survey, rival)?])
    }

    fn prepare(&self, job: &Job<'_>, visit: Visit<'_>) -> Option<()> {
        self.check(job.task).ok()?;
        let atlas = Atlas::new(job.task, &self.free);
        let cut = Cut::new(&atlas, job.cutting.units);
        visit(&Lattice { atlas, cut, level: kpol_support::simd::level(job.options.simd) });
        Some(())
    }

    fn fields(&self) -> Vec<Field> {
        self.free.iter().map(|&v| contract::choice_field(v as u64, 0)).collect()
    }

    fn read(field: Lookup<'_>) -> Option<Choices> {
        let free = contract::read_choices(field)?.into_iter().map(|(v, _)| v as usize).collect();
        Some(Choices { free })
    }
}

struct Lattice<'a> {
    atlas: Atlas<'a>,
    cut: Cut,
    level: Level,
}

impl Lattice<'_> {
    /// Searches some cells of a chart, depth first.
    fn search(&self, chart: &Chart, cells: Vec<cell::Cell>, output: &dyn Output) -> Tally {
        let lists = self.atlas.task.goal == Goal::ListZeros;
        let mut finder = Finder::new(chart, output, lists, self.level);
        let mut stack: Vec<Open> = cells.into_iter().map(|cell| Open::new(chart, cell)).collect();
        while let Some(mut open) = stack.pop().filter(|_| !output.stopped()) {
            finder.work += 1;
            match judge::judge(chart, &mut open) {
                Verdict::Empty => {}
                Verdict::Split(axis) => stack.extend(open.halves(axis)),
                Verdict::Points(frame) => finder.search_frame(&open, &frame),
                Verdict::Slabs(stretch) => slabs::search(&mut finder, &open, &stretch),
            }
        }
        finder.finish()
    }
}

impl Search for Lattice<'_> {
    fn units(&self) -> u64 {
        self.cut.count()
    }

    fn digest(&self, digest: &mut Digest) {
        self.cut.digest(digest);
    }

    fn run(&self, unit: u64, output: &dyn Output) -> Tally {
        let mut tally = Tally::default();
        match &self.cut {
            Cut::Tuples(slabs) => for_each_tuple(&slabs.ranges(unit), |tuple, _| {
                for (chart, cells) in self.atlas.charts(tuple) {
                    tally += &self.search(&chart, cells, output);
                }
                !output.stopped()
            }),
            Cut::Cells { charts, cells } => {
                if let Some((chart, cell)) = cells.get(unit as usize) {
                    tally = self.search(&charts[*chart], vec![cell.clone()], output);
                }
            }
        }
        tally
    }
}
