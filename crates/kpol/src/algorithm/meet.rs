//! Meet in the middle (sections 3.1 and 3.2): each half of the variables gives a key, and the sign
//! of a tuple follows from its two keys.
//!
//! A half is held as runs along which its key is monotone, so the keys between two bounds can be
//! produced without the rest. The two halves are joined one such slice at a time.

mod composite;
mod composition;
mod equal;
mod half;
mod hash;
mod key;
mod layout;
mod order;
mod runs;
mod slices;
mod structure;
mod sweep;

pub(crate) use key::{Width, size_bits};
pub(crate) use layout::Layout;
pub(crate) use structure::Structure;

use crate::Sign;
use crate::algorithm::matches::Matches;
use crate::algorithm::method::Method;
use crate::algorithm::search::{Output, Search, Tally};
use crate::algorithm::slabs::share;
use crate::algorithm::task::{Piece, Task, restricted};
use half::Recipe;
use hash::Hasher;
use key::{Fraction, Key};
use kpol_algebra::internal::{Factor, Outcomes};
use kpol_algebra::{Polynomial, Rational};
use std::sync::Mutex;
use sweep::Sliced;

/// One piece of a task, ready to be met.
pub(crate) struct Meeting<'a> {
    task: &'a Task,
    layout: Layout,
    recipes: [Recipe; 2],
    outcomes: Outcomes,
    /// The factors that no half can settle alone.
    across: Vec<Factor>,
    /// The polynomial in the two keys as they are scaled, if the structure is composite.
    outer: Option<Polynomial>,
    hasher: Hasher,
    units: u64,
    /// Memory that units hand on to one another.
    spare: Mutex<Vec<equal::Buffers>>,
}

impl<'a> Meeting<'a> {
    pub(crate) fn new(
        task: &'a Task,
        piece: &Piece,
        layout: Layout,
        method: &Method,
        simd: bool,
    ) -> Meeting<'a> {
        let [first, second, across] = piece.conditions(&layout.sides);
        let recipes = [(0, first), (1, second)].map(|(side, conditions)| Recipe {
            variables: layout.sides[side].clone(),
            sets: layout.sides[side].iter().map(|&v| task.sets[v].clone()).collect(),
            conditions: restricted(Some(Sign::Zero), &conditions, &layout.sides[side]),
            key: layout.structure.key(side).to_vec(),
            scaled: layout.scaled.keys[side].clone(),
            multipliers: layout.scaled.multipliers[side].clone(),
        });
        let unscale = |outer: Polynomial, v: usize| {
            outer.substitute(
                v,
                &Polynomial::variable(2, v).scaled(&(1, &layout.scaled.factor).into()),
            )
        };
        let outer = match &layout.structure {
            Structure::Composite(_, outer) => Some((0..2).fold(outer.clone(), unscale)),
            _ => None,
        };
        let hasher = Hasher::new(&task.sets, method.seed, kpol_support::simd::level(simd));
        Meeting {
            task,
            layout,
            recipes,
            outcomes: piece.outcomes,
            across,
            outer,
            hasher,
            units: method.units,
            spare: Mutex::default(),
        }
    }

    pub(crate) fn search(&self) -> Box<dyn Search + '_> {
        match (self.layout.scaled.width, &self.layout.structure) {
            (Width::Short, Structure::Ratio(_)) => Box::new(Meet::<Fraction>::new(self)),
            (Width::Short, _) => Box::new(Meet::<i64>::new(self)),
            (Width::Double, _) => Box::new(Meet::<i128>::new(self)),
            (Width::Long, _) => Box::new(Meet::<Rational>::new(self)),
        }
    }

    /// The pairs of a box of each half.
    fn pairs(&self) -> u64 {
        (self.layout.boxes(0) * self.layout.boxes(1)) as u64
    }
}

struct Meet<'a, K: Key> {
    meeting: &'a Meeting<'a>,
    /// If each half is one box. Units then share it; otherwise each takes some pairs of boxes.
    whole: Option<Sliced<'a, K>>,
}

impl<'a, K: Key> Meet<'a, K> {
    fn new(meeting: &'a Meeting<'a>) -> Meet<'a, K> {
        Meet { meeting, whole: (meeting.pairs() == 1).then(|| Sliced::new(meeting, 0)) }
    }
}

impl<K: Key> Search for Meet<'_, K> {
    fn units(&self) -> u64 {
        let parts = self.whole.as_ref().map_or(self.meeting.pairs(), |whole| whole.slices() as u64);
        parts.min(self.meeting.units)
    }

    fn preparation(&self) -> u64 {
        self.whole.as_ref().map_or(0, Sliced::work)
    }

    fn most_threads(&self) -> usize {
        let spare = self.meeting.layout.spare;
        self.whole.as_ref().map_or(1, |whole| (spare / whole.bytes()).max(1))
    }

    fn run(&self, unit: u64, output: &dyn Output) -> Tally {
        let mut matches = Matches::new(self.meeting.task, &self.meeting.across, output);
        if let Some(whole) = &self.whole {
            let slices = share(whole.slices() as u128, self.units(), unit);
            whole.run(slices.start as usize..slices.end as usize, &mut matches);
            return matches.finish();
        }
        for pair in
            share(self.meeting.pairs().into(), self.units(), unit).take_while(|_| !output.stopped())
        {
            let sliced = Sliced::<K>::new(self.meeting, pair as u64);
            matches.tally.work += sliced.work();
            sliced.run(0..sliced.slices(), &mut matches);
        }
        matches.finish()
    }
}
