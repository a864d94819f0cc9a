//! Some classes of one side with their points, laid out for the join.

use super::screen::RowVector;
use super::side::Side;
use crate::{Number, Set, Sign, memory};
use kpol_algebra::internal::outcome_at;
use kpol_algebra::limits::VARIABLES;
use kpol_support::simd::LANES;
use rayon::prelude::*;

pub(super) struct Class {
    /// Its first point, a multiple of the vector length, and how many it has.
    pub(super) start: usize,
    pub(super) length: usize,
}

impl Class {
    #[inline(always)]
    pub(super) fn points(&self) -> std::ops::Range<usize> {
        self.start..self.start + self.length
    }
}

#[derive(Default)]
pub(super) struct Block {
    pub(super) classes: Vec<Class>,
    /// For each class, its row and then the derivative of that by each axis.
    rows: Vec<[u32; LANES]>,
    /// For each axis, the second digit of each point.
    pub(super) digits: Vec<Vec<f32>>,
    /// For each point, its row modulo the screen.
    pub(super) screened: Vec<RowVector>,
    /// For each point, its place in the product of its class.
    places: Vec<u16>,
    /// For each class, that of each axis.
    axis_classes: Vec<usize>,
    /// Scratch space for [`Side::fix`].
    fixed: Vec<[f64; LANES]>,
}

impl Block {
    pub(super) fn clear(&mut self) {
        self.classes.clear();
        self.rows.clear();
        self.digits.iter_mut().for_each(Vec::clear);
        self.screened.clear();
        self.places.clear();
        self.axis_classes.clear();
    }

    /// Puts the classes of `next` after its own.
    pub(super) fn append(mut self, next: Block) -> Block {
        self.digits.resize_with(self.digits.len().max(next.digits.len()), Vec::new);
        self.reserve_classes(next.classes.len(), next.rows.len(), next.axis_classes.len());
        memory::reserve(&mut self.places, next.places.len());
        memory::reserve(&mut self.screened, next.screened.len());
        self.digits.iter_mut().for_each(|digits| memory::reserve(digits, next.places.len()));
        let shift = |class: &Class| Class { start: class.start + self.places.len(), ..*class };
        self.classes.extend(next.classes.iter().map(shift));
        self.rows.extend(next.rows);
        self.digits.iter_mut().zip(&next.digits).for_each(|(own, next)| own.par_extend(next));
        self.screened.par_extend(&next.screened);
        self.places.extend(next.places);
        self.axis_classes.extend(next.axis_classes);
        self
    }

    #[inline]
    fn reserve_classes(&mut self, classes: usize, rows: usize, axis_classes: usize) {
        memory::reserve(&mut self.classes, classes);
        memory::reserve(&mut self.rows, rows);
        memory::reserve(&mut self.axis_classes, axis_classes);
    }

    /// Adds a class with its own row. [`Block::fill`] must follow before the next.
    pub(super) fn open(&mut self, side: &Side, id: u64) {
        self.reserve_classes(1, side.vectors() * (side.axes.len() + 1), side.axes.len());
        side.decode(id, &mut self.axis_classes);
        side.push_row(
            &self.axis_classes[self.classes.len() * side.axes.len()..],
            None,
            &mut self.rows,
        );
        self.classes.push(Class { start: self.places.len(), length: 0 });
    }

    /// Adds the points of the open class that pass the side's conditions. Returns how many it tried.
    ///
    /// The class is taken a run of its last axis at a time, so the other axes are multiplied out once
    /// for each run.
    #[inline(always)]
    pub(super) fn fill(&mut self, side: &Side, sets: &[Set]) -> u64 {
        let Block { classes, rows, digits, screened, places, axis_classes, fixed } = self;
        let (axes, vectors, start) = (&side.axes[..], side.vectors(), places.len());
        let axis_classes = &axis_classes[(classes.len() - 1) * axes.len()..];
        (0..axes.len()).for_each(|axis| side.push_row(axis_classes, Some(axis), rows));
        let range = |axis: usize| axes[axis].classes.ranges[axis_classes[axis]].clone();
        let (size, last) =
            ((0..axes.len()).map(|axis| range(axis).len()).product(), axes.len().saturating_sub(1));
        let (run, mut members) = (if axes.is_empty() { 0..1 } else { range(last) }, [0; VARIABLES]);
        digits.resize_with(axes.len(), Vec::new);
        let padded = usize::next_multiple_of(size, LANES);
        memory::reserve(places, padded);
        memory::reserve(screened, padded * vectors);
        digits.iter_mut().for_each(|digits| memory::reserve(digits, padded));
        for first in (0..size).step_by(run.len()) {
            decode(side, axis_classes, first, &mut members);
            let before = places.len();
            if side.conditions.is_empty() {
                places.extend(first as u16..(first + run.len()) as u16);
            } else {
                for (member, place) in run.clone().zip(first as u16..) {
                    members[last] = member;
                    places.extend(passes(side, sets, &members).then_some(place));
                }
            }
            // For each point that is kept: its digits, and then its screened row.
            let kept = places[before..].iter().map(|&place| run.start + usize::from(place) - first);
            for (i, (axis, digits)) in axes.iter().zip(&mut *digits).enumerate() {
                match i == last {
                    true => digits.extend(kept.clone().map(|member| axis.digits[member])),
                    false => digits.resize(places.len(), axis.digits[members[i]]),
                }
            }
            if places.len() > before {
                side.fix(&members, fixed);
                screened.resize(places.len() * vectors, RowVector::default());
                for (member, row) in
                    kept.zip(screened[before * vectors..].chunks_exact_mut(vectors))
                {
                    side.screen_row(fixed, member, row);
                }
            }
        }
        classes.last_mut().expect("a class is open").length = places.len() - start;
        places.resize(places.len().next_multiple_of(LANES), 0);
        digits.iter_mut().for_each(|digits| digits.resize(places.len(), 0.0));
        screened.resize(places.len() * vectors, RowVector::default());
        size as u64
    }

    /// The rows that a class has so far.
    #[inline(always)]
    pub(super) fn rows(&self, side: &Side, class: usize) -> &[[u32; LANES]] {
        let stride = side.vectors() * (side.axes.len() + 1);
        &self.rows[class * stride..self.rows.len().min((class + 1) * stride)]
    }

    /// Forgets the last class if it has no point.
    pub(super) fn close(&mut self, side: &Side) {
        self.classes.pop_if(|class| class.length == 0);
        self.axis_classes.truncate(self.classes.len() * side.axes.len());
        self.rows.truncate(self.classes.len() * side.vectors() * (side.axes.len() + 1));
    }

    /// Writes the positions of one point of a class among the task's variables.
    pub(super) fn place(&self, side: &Side, class: usize, point: usize, positions: &mut [u128]) {
        let (axes, mut members) = (side.axes.len(), [0; VARIABLES]);
        let place = self.places[self.classes[class].start + point];
        decode(side, &self.axis_classes[class * axes..][..axes], place.into(), &mut members);
        for (axis, member) in side.axes.iter().zip(members) {
            positions[axis.classes.variable] = axis.classes.positions[member].into();
        }
    }

    /// The points of all classes, with their padding.
    pub(super) fn size(&self) -> usize {
        self.places.len()
    }
}

/// Writes the member of each axis at one place in the product of a class.
#[inline]
fn decode(side: &Side, classes: &[usize], mut place: usize, members: &mut [usize]) {
    for ((member, axis), &class) in members.iter_mut().zip(&side.axes).zip(classes).rev() {
        let range = &axis.classes.ranges[class];
        (*member, place) = (range.start + place % range.len(), place / range.len());
    }
}

fn passes(side: &Side, sets: &[Set], members: &[usize]) -> bool {
    let value = |v: usize| -> &Number {
        let i = side.axes.iter().take_while(|axis| axis.classes.variable != v).count();
        &sets[v].values()[side.axes[i].classes.positions[members[i]] as usize]
    };
    outcome_at(Sign::Zero, &side.conditions, value)
        .expect("no sign of fractions is refused")
        .is_some()
}
