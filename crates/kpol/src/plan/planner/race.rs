//! Who runs next, and for how long. Times are in seconds.
//!
//! Each turn of a candidate is about three times as long as its last, and the shortest turn that is owed
//! goes first. What a candidate is owed is a small share of the leader's time, so the race costs a small
//! share too. A turn of the leader goes on to the end of its search, if that is near and nobody waits.

use super::entrant::{Entrant, Outlook};
use super::field::Field;
use super::trial::{Reading, Trial};
use crate::algorithm::method::Method;
use crate::{Error, Question};
use std::time::Instant;

/// Estimates get more care as the turns get longer.
pub(super) struct Stage {
    /// As [`Field::price`] takes it.
    pub(super) horizon: f64,
    longest_turn: f64,
}

pub(super) const STAGES: [Stage; 3] = [
    Stage { horizon: 0.25, longest_turn: 0.012 },
    Stage { horizon: 2.5, longest_turn: 0.1 },
    Stage { horizon: f64::INFINITY, longest_turn: f64::INFINITY },
];

/// A first turn, the shortest that is worth taking, and how turns grow.
const FIRST_TURN: f64 = 0.003;
const SHORTEST_TURN: f64 = 0.001;
const GROWTH: f64 = 3.0;
/// When the race ends, and the latest that a search may be finished in it.
const END: f64 = 1.0;
const LATEST_END: f64 = 1.3;
/// A search that takes no longer is simply finished.
const SHORT: f64 = 0.06;
/// One with a smaller estimate runs first as it would be planned, and the clock waits this long for it
/// while it is [small](Reading::is_small).
const TINY: f64 = 0.005;
const PATIENCE_IF_SMALL: f64 = 0.1;

/// A candidate is close if it may take under so many times the leader's time.
const CLOSE: f64 = 2.0;
/// The longest turn, as a share of the leader's time: of one that may be faster and is not yet measured, of
/// any other that is close, and of one that is far off but not yet measured.
const TO_MEASURE: f64 = 0.15;
const TO_CONFIRM: f64 = 0.03;
const TO_SURPRISE: f64 = 0.015;
/// For the last two, no more than this is needed after the preparation.
const CONFIRMED: f64 = 0.1;
const SURPRISE: f64 = 0.012;
/// A long turn is broken off for others only once its search seems so many times as long as they could wait for.
const LOSS: f64 = 5.0;
/// A turn is cut for about so many units, of which none is shorter than this.
const UNITS_IN_TURN: f64 = 30.0;
const SHORTEST_UNIT: f64 = 1e-4;

/// Leaves in `field` what the turns have shown, and perhaps the answer.
pub(super) fn run(field: &mut Field<'_>) -> Result<(), Error> {
    field.is_racing = true;
    let start = Instant::now();
    for stage in &STAGES {
        loop {
            field.price(stage.horizon)?;
            let spent = start.elapsed().as_secs_f64();
            let longest = stage.longest_turn.min(END - spent);
            let Some((at, length)) = next_turn(field).filter(|&(_, length)| length <= longest)
            else {
                break;
            };
            if take_turn(field, at, length, spent).is_none() {
                return Ok(());
            }
            if field.options.is_cancelled() {
                return Err(Error::Cancelled);
            }
            if field.entrants[at].found.is_some() {
                return Ok(());
            }
        }
    }
    Ok(())
}

/// The shortest turn that is owed. The leader goes last, since its turn may then be the whole search.
fn next_turn(field: &Field<'_>) -> Option<(usize, f64)> {
    let leader = field.leader()?;
    let best = field.entrants[leader].outlook().expected;
    let turns = field.entrants.iter().enumerate().filter_map(|(at, entrant)| {
        let length = owed(entrant, at == leader, best)?;
        Some((at, length, (length, at == leader, entrant.outlook().expected)))
    });
    let first = turns.min_by(|a, b| a.2.partial_cmp(&b.2).expect("no time is NaN"));
    first.map(|(at, length, _)| (at, length))
}

/// The length of its next turn, if it is owed one while the leader is expected to take `best`.
fn owed(entrant: &Entrant, leads: bool, best: f64) -> Option<f64> {
    let Outlook { hoped, shown, is_measured, .. } = entrant.outlook();
    // A short turn can mislead, so it alone does not put out one that was estimated to win.
    let is_out = shown > CLOSE * best && entrant.estimate() >= best;
    if entrant.failure.is_some() || (!leads && best <= SHORT) || is_out || entrant.is_steady {
        return None;
    }
    let last = entrant.reading.map_or(0.0, |reading| reading.elapsed.max(entrant.length));
    let setup = entrant.reading.and_then(|reading| reading.setup).unwrap_or(entrant.offer.setup);
    // A turn tells nothing unless it gets through the preparation and a few units. An estimate that is far
    // off may be wrong about those too.
    let few_units = (4.0 * entrant.offer.least_unit).min(entrant.parts()[1] * entrant.share);
    let (longest, least) = match is_measured {
        false if leads => (f64::INFINITY, 1.5 * setup + few_units),
        false if hoped < best => (TO_MEASURE * best, setup),
        false if hoped > CLOSE * best => ((TO_SURPRISE * best).min(2.0 * setup + SURPRISE), setup),
        _ => ((TO_CONFIRM * best).min(setup + CONFIRMED), setup),
    };
    let length = (GROWTH * last).max(FIRST_TURN).max(1.5 * least).min(longest);
    (length >= (2.0 * last).max(least).max(SHORTEST_TURN)).then_some(length)
}

/// `None` if no turn can be timed. The race has `spent` so much before.
fn take_turn(field: &mut Field<'_>, at: usize, length: f64, spent: f64) -> Option<()> {
    let entrant = &field.entrants[at];
    let is_tiny =
        !field.entrants.iter().any(Entrant::is_timed) && entrant.outlook().expected < TINY;
    let method = if is_tiny { entrant.offer.method.clone() } else { cut_for_turn(entrant, length) };
    let others = || {
        field.entrants.iter().enumerate().filter(|&(other, _)| other != at).map(|(_, other)| other)
    };
    let runner_up = others().map(|other| other.outlook().expected).fold(f64::INFINITY, f64::min);
    let due_at = field.next_due();
    let others: Vec<&Entrant> = others().collect();
    let nobody_waits =
        |best: f64| best < due_at && others.iter().all(|other| owed(other, false, best).is_none());
    let goes_on = |reading: &Reading| {
        let Reading { elapsed, has_room, is_small, .. } = *reading;
        let Outlook { expected, shown, is_measured, .. } = entrant.outlook_by(Some(reading));
        let is_beaten =
            shown > CLOSE * runner_up && (is_measured || entrant.estimate() > runner_up);
        if elapsed < if is_beaten { length / GROWTH } else { length } {
            return true;
        }
        if is_tiny && is_small && elapsed < PATIENCE_IF_SMALL {
            return true;
        }
        let end = spent + if is_measured { expected } else { shown.max(entrant.estimate()) };
        let may_end = has_room && expected - elapsed <= runner_up && end <= LATEST_END;
        // What it has done would be lost, so the longer it has run, the more it takes to break it off.
        let is_long = elapsed > SHORT / 2.0;
        let loss = if is_long { LOSS } else { 1.0 };
        // An estimate that was far too high has cut it so fine that starting the units takes most of the time.
        let is_cut_well =
            is_long || reading.units >= reading.unit_count as f64 * SHORTEST_UNIT / 2.0;
        may_end && (expected <= SHORT || (is_cut_well && nobody_waits(expected / loss)))
    };
    let trial = Trial {
        problem: field.form(method.chosen.algorithm()),
        sets: &field.typed.shown_sets(),
        question: field.question,
        options: field.options,
        method: &method,
        // Zeros are often small, but where none is, they may be anywhere.
        least_first: field.question == Question::First && entrant.turns.is_multiple_of(2),
    };
    let (reading, ended) = trial.run(goes_on)?;
    let entrant = &mut field.entrants[at];
    entrant.note_turn(length, reading);
    match ended {
        Ok(None) => {}
        Ok(found) => {
            (entrant.found, entrant.offer.method) = (found, method);
            // Such a search is not raced, and even its announced time is the same in each run.
            entrant.reading.take_if(|_| is_tiny && reading.is_small);
        }
        Err(error) => entrant.failure = Some(error),
    }
    Some(())
}

/// Its method, with units so short that a turn has several, if cutting those fits in the turn.
fn cut_for_turn(entrant: &Entrant, length: f64) -> Method {
    let offer = &entrant.offer;
    // Shorter units waste some time, which matters only in a turn that may become the search.
    let least_unit = if entrant.outlook().expected < LATEST_END {
        offer.least_unit
    } else {
        offer.least_unit / 4.0
    };
    let unit = (length / UNITS_IN_TURN).max(SHORTEST_UNIT).max(least_unit);
    let units = (entrant.parts()[1] / unit).min(length / 3.0 / offer.cut_of_unit);
    let mut method = offer.method.clone();
    method.cutting.units = (units as u64).clamp(1, u32::MAX.into());
    method
}
