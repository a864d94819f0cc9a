//! A candidate in the race, and what is known of its time. Times are in seconds.

use super::offer::Offer;
use super::trial::{Found, Reading};
use crate::Error;
use crate::plan::explanation::{Explanation, Times};

/// Sorting one listed zero and writing it out, whichever algorithm found it.
const LISTED_ZERO: f64 = 2.5e-7;
/// The first units can take so many times as long as the later ones.
const COLD_START: f64 = 5.0;
/// Two measurements agree if they differ by less than this share.
const STEADY: f64 = 0.2;
/// One that has failed still wins against those that are so many times as slow, and take over a second.
const WORTH_AN_ANSWER: f64 = 10.0;

pub(super) struct Entrant {
    pub(super) offer: Offer,
    /// The share of its units that run before the question is answered.
    pub(super) share: f64,
    /// How many turns it has had; the length that the latest was given, what that showed, and how it ended.
    pub(super) turns: u32,
    pub(super) length: f64,
    pub(super) reading: Option<Reading>,
    pub(super) found: Option<Found>,
    pub(super) failure: Option<Error>,
    /// Whether its last two turns measured about the same.
    pub(super) is_steady: bool,
}

/// How long a search will take on the threads at hand.
#[derive(Clone, Copy)]
pub(super) struct Outlook {
    pub(super) expected: f64,
    /// The least that is still credible.
    pub(super) hoped: f64,
    /// The same by the clock alone, whatever its estimate says.
    pub(super) shown: f64,
    pub(super) is_measured: bool,
}

impl Outlook {
    fn measured(seconds: f64) -> Outlook {
        Outlook { expected: seconds, hoped: seconds, shown: seconds, is_measured: true }
    }
}

impl Entrant {
    pub(super) fn new(offer: Offer) -> Entrant {
        Entrant {
            offer,
            share: 1.0,
            turns: 0,
            length: 0.0,
            reading: None,
            found: None,
            failure: None,
            is_steady: false,
        }
    }

    pub(super) fn is_timed(&self) -> bool {
        self.reading.is_some()
    }

    pub(super) fn note_turn(&mut self, length: f64, reading: Reading) {
        let (before, now) = (self.outlook(), self.outlook_by(Some(&reading)));
        self.is_steady = before.is_measured
            && now.is_measured
            && (now.expected / before.expected - 1.0).abs() < STEADY;
        self.turns += 1;
        (self.length, self.reading) = (length, Some(reading));
    }

    pub(super) fn estimate(&self) -> f64 {
        self.offer.setup + self.share * (self.offer.seconds - self.offer.setup)
    }

    pub(super) fn outlook(&self) -> Outlook {
        let outlook = self.outlook_by(self.reading.as_ref());
        if self.failure.is_none() {
            return outlook;
        }
        let expected = (WORTH_AN_ANSWER * outlook.expected).max(1.0);
        Outlook::measured(expected)
    }

    pub(super) fn outlook_by(&self, reading: Option<&Reading>) -> Outlook {
        let estimate = self.estimate();
        let Some(reading) = reading else {
            return Outlook { expected: estimate, hoped: estimate, shown: 0.0, is_measured: false };
        };
        let projected =
            reading.setup.unwrap_or(0.0) + self.share * reading.units / reading.threads as f64;
        if reading.is_telling {
            return Outlook::measured(projected.max(reading.elapsed));
        }
        // What has outlasted its estimate by some factor is likely to go on by that factor again.
        let overrun = (reading.elapsed / estimate).clamp(2.0, 4.0);
        let shown = reading.elapsed.max(projected / COLD_START);
        let hoped = estimate.max(overrun * reading.elapsed);
        Outlook { expected: hoped.max(projected), hoped, shown, is_measured: false }
    }

    /// The preparation, and all units one after another.
    pub(super) fn parts(&self) -> [f64; 2] {
        let Offer { setup, seconds, .. } = self.offer;
        let Some(reading) = self.reading else { return [setup, seconds - setup] };
        let setup = reading.setup.unwrap_or(setup.max(reading.elapsed));
        if reading.is_telling {
            return [setup, reading.units];
        }
        [setup, reading.units.max(seconds - setup).max(self.outlook().hoped - setup)]
    }

    pub(super) fn times(&self) -> Times {
        let [setup, all_units] = self.parts();
        let at_once = rayon::current_num_threads().min(self.offer.method.cutting.units as usize);
        let threads = self
            .reading
            .filter(|reading| reading.setup.is_some())
            .map_or(at_once, |reading| reading.threads);
        // A search for one zero has ended with it, or else it takes longer than it has run.
        let units =
            match self.reading.map(|reading| (reading.elapsed - setup).max(0.0) * threads as f64) {
                Some(ran) if self.found.is_some() => ran,
                ran => (self.share * all_units).max(ran.unwrap_or(0.0)),
            };
        Times {
            setup,
            units,
            threads,
            listing: self.reading.map_or(0.0, |reading| LISTED_ZERO * reading.listed),
            is_sampled: self.outlook().is_measured,
        }
    }

    pub(super) fn explanation(&self, reason: String) -> Explanation {
        Explanation {
            description: self.offer.description.clone(),
            reason,
            times: self.times(),
            candidates: Vec::new(),
            offer: Some(self.offer.clone()),
        }
    }
}
