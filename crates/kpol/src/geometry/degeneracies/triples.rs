//! The last three points of a tuple: collinear triples of a plane, in quadratic time.

use super::search::{Prefix, TupleSearch};
use crate::Integer;
use crate::geometry::pencil::{Line, Pencil};
use crate::geometry::plane::Plane;
use fearless_simd::Level;
use kpol_algebra::limits::Limit;
use rayon::prelude::*;
use std::ops::Range;

/// The slopes that are worth a task of their own: roughly enough to hide the cost of starting one.
const SLOPES_PER_TASK: usize = 1 << 18;

/// The search in the plane that one prefix leaves.
pub(super) struct Triples<'a> {
    search: &'a TupleSearch<'a>,
    prefix: Prefix<'a>,
    plane: &'a Plane,
    largest_class: usize,
    level: Level,
}

/// The ways to take one point each from so many different classes.
#[derive(Default)]
struct Choices {
    one: u128,
    two: u128,
    three: u128,
}

impl<'a> Triples<'a> {
    pub(super) fn new(search: &'a TupleSearch<'a>, prefix: Prefix<'a>, plane: &'a Plane) -> Self {
        let sizes = plane.classes.iter().map(|class| class.members.len());
        let level = kpol_support::simd::level(search.options.simd);
        Triples { search, prefix, plane, largest_class: sizes.fold(0, usize::max), level }
    }

    /// The dependent triples of free points. Lists the groups on the way.
    pub(super) fn count(&self) -> Integer {
        let classes = self.plane.classes.len();
        let centres = (0..classes)
            .into_par_iter()
            .with_min_len(SLOPES_PER_TASK / (classes + 1) + 1)
            .with_max_len(2 * SLOPES_PER_TASK / (classes + 1) + 2);
        let collinear: u128 = centres
            .map_init(Pencil::default, |pencil, centre| {
                self.search.unless_refused(self.count_about(centre, pencil)).unwrap_or(0)
            })
            .inspect(|_| self.search.finish_step(self.prefix))
            .sum();
        // A triple is independent if it has three classes that are not on a line.
        let independent = self.choices(0..classes).three - collinear;
        Integer::from(self.prefix.vectors.len() - self.prefix.first_free).binomial(3) - independent
    }

    fn choices(&self, classes: impl Iterator<Item = usize>) -> Choices {
        let mut ways = Choices::default();
        for free in classes.map(|class| u128::from(self.plane.classes[class].free)) {
            ways.three += ways.two * free;
            ways.two += ways.one * free;
            ways.one += free;
        }
        ways
    }

    /// The free triples from three classes on a line, the first of which is `centre`.
    fn count_about(&self, centre: usize, pencil: &mut Pencil) -> Result<u128, Limit> {
        if self.search.is_stopped() {
            return Ok(0);
        }
        let own = &self.plane.classes[centre];
        let later = centre + 1..self.plane.classes.len();
        self.search.add_work(1 + later.len());
        self.find_lines(centre, later, pencil)?;
        let pairs: u128 =
            pencil.lines.iter().map(|line| self.choices(pencil.classes(line)).two).sum();
        if let Some(smallest) = self.search.wanted.smallest
            && self.prefix.lists
            && own.first >= self.prefix.first_free
        {
            self.list_about(centre, smallest, pencil)?;
        }
        Ok(u128::from(own.free) * pairs)
    }

    fn find_lines(
        &self,
        centre: usize,
        others: Range<usize>,
        pencil: &mut Pencil,
    ) -> Result<(), Limit> {
        pencil.find(self.plane, self.prefix.vectors, centre, others, self.level)
    }

    /// Lists the groups of `smallest` points or more whose first class is `centre`. The pencil
    /// holds its lines to the later classes.
    fn list_about(&self, centre: usize, smallest: usize, pencil: &mut Pencil) -> Result<(), Limit> {
        let count = self.plane.classes.len();
        let size = |class: usize| self.plane.classes[class].members.len();
        let needed = smallest.saturating_sub(self.plane.zeros.len() + size(centre));
        let is_long =
            |pencil: &Pencil, line: &Line| pencil.classes(line).map(size).sum::<usize>() >= needed;
        let one_class_may_do = self.largest_class >= needed;
        if !one_class_may_do && !pencil.lines.iter().any(|line| is_long(pencil, line)) {
            return Ok(());
        }
        // Only now is it worth finding out which lines have an earlier class.
        self.search.add_work(count);
        self.find_lines(centre, 0..count, pencil)?;
        for line in &pencil.lines {
            if line.first as usize > centre && is_long(pencil, line) {
                self.list(pencil.classes(line).chain([centre]));
            }
        }
        // The pencil has no line for a class that is alone on its line through the centre.
        if one_class_may_do {
            let mut alone = vec![true; count];
            for class in pencil.lines.iter().flat_map(|line| pencil.classes(line)) {
                alone[class] = false;
            }
            for class in (centre + 1..count).filter(|&class| alone[class] && size(class) >= needed)
            {
                self.list([class, centre].into_iter());
            }
        }
        Ok(())
    }

    /// Lists the group of some classes. The span of the prefix is in every group.
    fn list(&self, classes: impl Iterator<Item = usize>) {
        let members = classes.flat_map(|class| self.plane.members_of(class));
        self.search.list(members.chain(&self.plane.zeros).copied().collect());
    }
}
