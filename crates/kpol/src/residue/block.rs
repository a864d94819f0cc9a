//! Some classes of one side with their points, laid out for the join.

use super::side::Side;
use crate::{Number, Set};
use kpol_algebra::limits::VARIABLES;
use kpol_partition::internal::LANES;

/// Eight entries of a point's row modulo the screen.
pub(super) type Octet = [i16; LANES];

pub(super) struct Class {
    pub(super) id: u64,
    /// Its first point, a multiple of the vector length, and how many it has.
    pub(super) start: usize,
    pub(super) length: usize,
}

#[derive(Default)]
pub(super) struct Block {
    pub(super) classes: Vec<Class>,
    /// For each class, its row and then the derivative of that by each axis.
    pub(super) rows: Vec<u32>,
    /// For each eight points, their second digits on each axis in turn.
    pub(super) digits: Vec<[f32; LANES]>,
    /// For each point, its row modulo the screen, if these are wanted.
    pub(super) screened: Vec<Octet>,
    /// For each point, its place in the product of its class.
    places: Vec<u16>,
    axis_classes: Vec<usize>,
    fixed: Vec<u32>,
}

impl Block {
    pub(super) fn clear(&mut self) {
        self.classes.clear();
        self.rows.clear();
        self.digits.clear();
        self.screened.clear();
        self.places.clear();
    }

    /// Adds a class with its own row. [`Block::fill`] must follow before the next.
    pub(super) fn open(&mut self, side: &Side, id: u64) {
        side.decode(id, &mut self.axis_classes);
        side.push_row(&self.axis_classes, None, &mut self.rows);
        self.classes.push(Class { id, start: self.places.len(), length: 0 });
    }

    /// Adds the points of the open class that pass the side's conditions. Returns how many it tried.
    pub(super) fn fill(&mut self, side: &Side, sets: &[Set], screens: bool) -> u64 {
        let Block { classes, rows, digits, screened, places, axis_classes, fixed } = self;
        let (axes, octets, start) = (&side.axes[..], side.width.div_ceil(LANES), places.len());
        (0..axes.len()).for_each(|axis| side.push_row(axis_classes, Some(axis), rows));
        let range = |axis: usize| &axes[axis].classes[axis_classes[axis]];
        let (size, run) = (
            (0..axes.len()).map(|axis| range(axis).len()).product(),
            axes.len().checked_sub(1).map_or(1, |last| range(last).len()),
        );
        let mut members = [0; VARIABLES];
        let members = &mut members[..axes.len()];
        digits.resize((start + size + LANES) / LANES * axes.len(), [0.0; LANES]);
        screened.resize(if screens { (start + size) * octets } else { 0 }, Octet::default());
        for first in (0..size).step_by(run) {
            decode(side, axis_classes, first, members);
            if screens {
                side.fix(members, fixed);
            }
            for place in first..first + run {
                if side.conditions.is_empty() || passes(side, sets, members) {
                    let point = places.len();
                    places.push(place as u16);
                    for (i, (axis, &member)) in axes.iter().zip(&*members).enumerate() {
                        digits[point / LANES * axes.len() + i][point % LANES] = axis.digits[member];
                    }
                    if screens {
                        let row = screened[point * octets..][..octets].as_flattened_mut();
                        side.screen_row(fixed, members.last().map_or(0, |&last| last), row);
                    }
                }
                members.last_mut().into_iter().for_each(|last| *last += 1);
            }
        }
        classes.last_mut().into_iter().for_each(|class| class.length = places.len() - start);
        places.resize(places.len().next_multiple_of(LANES), 0);
        size as u64
    }

    /// Forgets the last class if it has no point.
    pub(super) fn close(&mut self, side: &Side) {
        self.classes.pop_if(|class| class.length == 0);
        self.rows.truncate(self.classes.len() * side.width * (side.axes.len() + 1));
    }

    /// Writes the row modulo the screen of one point of the last class, when they were not kept.
    pub(super) fn screen_row(
        &self,
        side: &Side,
        point: usize,
        fixed: &mut Vec<u32>,
        row: &mut [Octet],
    ) {
        let mut members = [0; 4];
        let mut many = vec![0; if side.axes.len() > members.len() { side.axes.len() } else { 0 }];
        let members = if many.is_empty() { &mut members[..side.axes.len()] } else { &mut many[..] };
        decode(side, &self.axis_classes, self.places[point].into(), members);
        side.fix(members, fixed);
        side.screen_row(fixed, members.last().map_or(0, |&last| last), row.as_flattened_mut());
    }

    /// Writes the positions of one point of a class among the task's variables.
    pub(super) fn place(&self, side: &Side, class: &Class, point: usize, positions: &mut [u128]) {
        let (mut id, mut place) = (class.id, usize::from(self.places[class.start + point]));
        for axis in side.axes.iter().rev() {
            let range = &axis.classes[(id % axis.classes.len() as u64) as usize];
            positions[axis.variable] = axis.positions[range.start + place % range.len()].into();
            (id, place) = (id / axis.classes.len() as u64, place / range.len());
        }
    }
}

/// Writes the member of each axis at one place in the product of a class.
#[inline]
fn decode(side: &Side, classes: &[usize], mut place: usize, members: &mut [usize]) {
    for ((member, axis), &class) in members.iter_mut().zip(&side.axes).zip(classes).rev() {
        let range = &axis.classes[class];
        (*member, place) = (range.start + place % range.len(), place / range.len());
    }
}

fn passes(side: &Side, sets: &[Set], members: &[usize]) -> bool {
    let value = |v: usize| -> &Number {
        let i = side.axes.iter().take_while(|axis| axis.variable != v).count();
        &sets[v].values()[side.axes[i].positions[members[i]] as usize]
    };
    side.conditions.iter().all(|factor| factor.outcomes.of(factor.filtered.sign(value)).is_some())
}
