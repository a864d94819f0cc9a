//! Revision 1 of the cut into units. It rests on the runs and the keys of the halves.
//!
//! If the runs of both halves fit in memory, the keys are cut by value into slices, and a unit is
//! some consecutive slices. Otherwise each half is cut into boxes, and a unit is some pairs of them.

mod bounds;
mod layout;

pub(super) use layout::Layout;

use super::key::{Fraction, Key, Width};
use super::meeting::Meeting;
use super::structure::Structure;
use super::sweep::{Halves, Sweep};
use crate::algorithm::matches::Matches;
use crate::algorithm::search::{Digest, Output, Search, Tally};
use crate::algorithm::slabs::share;
use kpol_algebra::Rational;
use std::ops::Range;

/// The search of a meeting, with the narrowest keys that are sure to fit.
pub(super) fn search<'a>(meeting: &'a Meeting<'a>) -> Box<dyn Search + 'a> {
    match (meeting.layout.scaled.width, &meeting.layout.structure) {
        (Width::Short, Structure::Ratio(_)) => Box::new(Units::<Fraction>::new(meeting)),
        (Width::Short, _) => Box::new(Units::<i64>::new(meeting)),
        (Width::Double, _) => Box::new(Units::<i128>::new(meeting)),
        (Width::Long, _) => Box::new(Units::<Rational>::new(meeting)),
    }
}

struct Units<'a, K: Key> {
    meeting: &'a Meeting<'a>,
    /// If each half is one box, their sweep, which the units share.
    whole: Option<Sweep<'a, K>>,
}

impl<'a, K: Key> Units<'a, K> {
    fn new(meeting: &'a Meeting<'a>) -> Units<'a, K> {
        let whole = (meeting.layout.pairs() == 1).then(|| sweep_of(meeting, 0));
        let units = Units { meeting, whole };
        if let Some(whole) = &units.whole {
            let threads = units.most_threads().min(rayon::current_num_threads());
            whole.claim_joins(threads.min(whole.slices()));
        }
        units
    }

    /// What is dealt out to the units: slices, or pairs of boxes.
    fn parts(&self) -> u64 {
        self.whole.as_ref().map_or(self.meeting.layout.pairs(), |whole| whole.slices() as u64)
    }

    fn parts_of(&self, unit: u64) -> Range<u128> {
        share(self.parts().into(), self.units(), unit)
    }
}

/// One pair of boxes, in slices.
fn sweep_of<'a, K: Key>(meeting: &'a Meeting<'a>, pair: u64) -> Sweep<'a, K> {
    let mut halves = Halves::new(meeting, pair);
    let slicing = bounds::slicing(meeting, &mut halves.sides);
    Sweep::new(meeting, halves, slicing)
}

impl<K: Key> Search for Units<'_, K> {
    fn units(&self) -> u64 {
        self.parts().min(self.meeting.job.cutting.units)
    }

    fn digest(&self, digest: &mut Digest) {
        self.meeting.layout.digest(digest);
        for first in (1..self.units()).map(|unit| self.parts_of(unit).start) {
            match &self.whole {
                Some(whole) => digest.text(whole.least_key(first as usize).number()),
                None => digest.number(first),
            }
        }
    }

    fn preparation(&self) -> u64 {
        self.whole.as_ref().map_or(0, Sweep::preparation)
    }

    fn most_threads(&self) -> usize {
        let spare = self.meeting.layout.spare;
        self.whole.as_ref().map_or(1, |whole| (spare / whole.bytes_per_thread()).max(1))
    }

    fn rehearse(&self) {
        if self.whole.is_none() {
            sweep_of::<K>(self.meeting, 0).claim_joins(1);
        }
    }

    fn run(&self, unit: u64, output: &dyn Output) -> Tally {
        let mut matches = Matches::new(self.meeting.job.task, &self.meeting.across, output);
        let parts = self.parts_of(unit);
        if let Some(whole) = &self.whole {
            whole.run(parts.start as usize..parts.end as usize, &mut matches);
            return matches.finish();
        }
        for pair in parts.take_while(|_| !output.stopped()) {
            let sweep = sweep_of::<K>(self.meeting, pair as u64);
            sweep.claim_joins(1);
            matches.tally.work += sweep.preparation();
            sweep.run(0..sweep.slices(), &mut matches);
        }
        matches.finish()
    }
}
