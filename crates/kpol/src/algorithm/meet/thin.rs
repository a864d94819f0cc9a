//! Dropping the keys whose residues the other half cannot reach.
//!
//! A key is a dot product of a row for its run and a row for its place, so its residue follows from the
//! residues of those. For each small prime power the classes of both are listed, and their pairs counted.
//! Runs that keep the same places share a *lane*: a list of just those, along which their keys are still
//! monotone. So a dropped key costs nothing. No zero is lost, and so no unit moves.

use super::half::{Half, Span, total};
use super::key::{Key, Word};
use super::meeting::Meeting;
use crate::memory;
use kpol_support::modular::Modulus;
use rustc_hash::FxHashMap;

/// Primes, with the highest power that is tried. Powers take few residues modulo these.
const MODULI: [(u32, u32); 10] = [
    (2, 256),
    (3, 81),
    (5, 625),
    (7, 49),
    (13, 13),
    (11, 11),
    (17, 17),
    (31, 31),
    (29, 29),
    (41, 41),
];
/// The residues of a row are packed in one word, with a bit to spare.
const RESIDUE_BITS: usize = 10;
const MOST_COLUMNS: usize = 6;
/// Trying a modulus must be this many keys for each row, and any other step this many for each of its own.
const KEYS_PER_ROW: usize = 64;
const KEYS_PER_STEP: usize = 16;
/// A modulus that leaves more of a half than this is not used for it.
const MOST_LEFT: f64 = 0.97;
/// For a run or a place: its class by one modulus, and its part in the lanes as they are refined.
const CLASS_BYTES: usize = 8;
const LANE_BYTES: usize = 48;

/// Thins halves whose keys are integers and must be equal. Returns by what factor, rounded down.
pub(super) fn thin<K: Key>(meeting: &Meeting<'_>, halves: &mut [Half<'_, K>; 2]) -> usize {
    let keys = |halves: &[Half<'_, K>; 2]| total(&halves[0].finite) + total(&halves[1].finite);
    let (before, primitive) = (keys(halves), meeting.job.wants_only_primitive());
    let rows: usize = halves.iter().map(|half| half.finite.len() + half.length()).sum();
    if halves.iter().any(|half| half.forms[0].inner.len() > MOST_COLUMNS) {
        return 1;
    }
    let (steps, mut sieves) = (before / KEYS_PER_STEP, [Vec::new(), Vec::new()]);
    let goes_on = || !meeting.job.options.is_cancelled();
    for &(prime, mut power) in
        MODULI.iter().take(before / rows / KEYS_PER_ROW * 2).take_while(|_| goes_on())
    {
        while power > prime && (power * power) as usize > steps {
            power /= prime;
        }
        let _claim = memory::claim_each(rows, CLASS_BYTES);
        let classes =
            halves.each_ref().map(|half| Classes::new(half, power, primitive.then_some(prime)));
        halves.iter_mut().for_each(|half| half.work += (half.finite.len() + half.length()) as u64);
        if classes.iter().all(|own| own.runs.rows.len() * own.places.rows.len() <= steps) {
            let [first, second] = classes;
            let reached = [second.reached(), first.reached()];
            for (side, classes) in [first, second].into_iter().enumerate() {
                sieves[side].push(Sieve::new(classes, &reached[side], &halves[side].finite));
            }
        }
    }
    for (half, mut sieves) in halves.iter_mut().zip(sieves) {
        sieves.retain(|sieve| sieve.share <= MOST_LEFT);
        sieves.sort_by(|a, b| a.share.total_cmp(&b.share));
        // A place has a word and a residue in each column, and its number here and in the half.
        let bytes = half.forms[0].inner.len() * (size_of::<K::Word>() + 4) + 8;
        let limits = Limits { steps, places: (meeting.layout.spare / 8 / bytes).min(1 << 24) };
        let rows = if sieves.is_empty() { 0 } else { half.finite.len() + half.length() };
        let _claim = memory::claim_each(rows, LANE_BYTES);
        let mut lanes = None;
        for sieve in sieves.iter().take_while(|_| goes_on()) {
            let finer = lanes.get_or_insert_with(|| Lanes::new(half)).refined(sieve, half, limits);
            lanes = finer.or(lanes);
        }
        lanes.into_iter().for_each(|lanes: Lanes| lanes.apply(half));
    }
    (before / keys(halves).max(1)).max(1)
}

/// Rows that agree modulo one number, and in whether its prime divides all their values.
#[derive(Default)]
struct Grouped {
    /// The class of each run, or of each place of the set taken forwards.
    class_of: Vec<u32>,
    /// For each class, its residues with that bit below them.
    rows: Vec<u64>,
}

impl Grouped {
    fn new(rows: impl Iterator<Item = u64>) -> Grouped {
        let (mut grouped, mut known) = (Grouped::default(), FxHashMap::default());
        for row in rows {
            grouped.class_of.push(*known.entry(row).or_insert_with(|| {
                grouped.rows.push(row);
                grouped.rows.len() as u32 - 1
            }));
        }
        grouped
    }
}

struct Classes {
    runs: Grouped,
    places: Grouped,
    columns: usize,
    modulus: Modulus,
}

/// A residue of a key, and whether the prime divides every value of its tuple.
struct Residue {
    value: usize,
    is_multiple: bool,
}

impl Classes {
    /// With `prime`, only primitive zeros are wanted.
    fn new<K: Key>(half: &Half<'_, K>, power: u32, prime: Option<u32>) -> Classes {
        let (form, modulus) = (&half.forms[0], Modulus::new(power));
        let multiples = prime.map(|prime| half.multiples(Modulus::new(prime)));
        let is_multiple =
            |kind: usize, at: usize| multiples.as_ref().is_some_and(|all| all[kind][at]);
        let push =
            |row: u64, word: &K::Word| row << RESIDUE_BITS | u64::from(word.residue(modulus));
        let runs = form.outer.chunks(form.inner.len()).enumerate();
        let runs = runs
            .map(|(run, row)| row.iter().rev().fold(0, push) << 1 | u64::from(is_multiple(0, run)));
        let places = (0..half.length()).map(|at| {
            form.inner.iter().rev().map(|column| &column[at]).fold(0, push) << 1
                | u64::from(is_multiple(1, at))
        });
        Classes {
            runs: Grouped::new(runs),
            places: Grouped::new(places),
            columns: form.inner.len(),
            modulus,
        }
    }

    /// For each class of runs, with each class of places.
    fn residues(&self) -> impl Iterator<Item = Residue> {
        let entry = |row: u64, column: usize| {
            row >> (1 + RESIDUE_BITS * column) & ((1 << RESIDUE_BITS) - 1)
        };
        self.runs.rows.iter().flat_map(move |&run| {
            self.places.rows.iter().map(move |&place| {
                let products: u64 =
                    (1..self.columns).map(|at| entry(run, at) * entry(place, at)).sum();
                let value = self.modulus.of(entry(run, 0) + entry(place, 0) + products) as usize;
                Residue { value, is_multiple: run & place & 1 == 1 }
            })
        })
    }

    fn reached(&self) -> Vec<Reached> {
        let mut reached = vec![Reached::Never; self.modulus.get() as usize];
        for Residue { value, is_multiple } in self.residues() {
            let own = if is_multiple { Reached::ByMultiples } else { Reached::Freely };
            reached[value] = reached[value].max(own);
        }
        reached
    }
}

/// By which tuples of a half a residue is reached.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reached {
    Never,
    /// Only by multiples of the prime, which make no primitive zero with another.
    ByMultiples,
    Freely,
}

/// What one modulus leaves of a half.
struct Sieve {
    classes: Classes,
    /// For each class of runs, a *mask*: whether each class of places is kept.
    kept: Vec<bool>,
    /// For each class of runs, the first with the same mask.
    first_alike: Vec<u32>,
    /// About the share of its keys.
    share: f64,
}

impl Sieve {
    fn new(classes: Classes, other: &[Reached], spans: &[Span]) -> Sieve {
        let needed =
            |own: &Residue| if own.is_multiple { Reached::Freely } else { Reached::ByMultiples };
        let kept = memory::collect(classes.residues().map(|own| other[own.value] >= needed(&own)));
        let mut sizes = vec![0.0; classes.places.rows.len()];
        classes.places.class_of.iter().for_each(|&class| sizes[class as usize] += 1.0);
        let (masks, mut known) = (kept.chunks(sizes.len()), FxHashMap::default());
        let first_alike =
            masks.clone().zip(0..).map(|(mask, at)| *known.entry(mask).or_insert(at)).collect();
        let places: Vec<f64> = masks
            .map(|mask| mask.iter().zip(&sizes).map(|(&kept, size)| f64::from(kept) * size).sum())
            .collect();
        let left = |span: &Span| {
            span.len() as f64 * places[classes.runs.class_of[span.run as usize] as usize]
        };
        let all = total(spans) as f64 * classes.places.class_of.len() as f64;
        Sieve { share: spans.iter().map(left).sum::<f64>() / all, classes, kept, first_alike }
    }
}

/// What the lanes of a half may take to make, and may hold.
#[derive(Clone, Copy)]
struct Limits {
    steps: usize,
    places: usize,
}

struct Lanes {
    /// Each has its places in increasing order.
    lanes: Vec<Vec<u32>>,
    /// The lane of each span.
    lane_of: Vec<usize>,
}

impl Lanes {
    /// Two that drop nothing: the set forwards, and backwards.
    fn new<K: Key>(half: &Half<'_, K>) -> Lanes {
        let length = half.length() as u32;
        Lanes {
            lanes: vec![(0..length).collect(), (length..2 * length).collect()],
            lane_of: half.finite.iter().map(|span| usize::from(span.start >= length)).collect(),
        }
    }

    /// Splits each lane by the masks of its runs. `None` if that passes a limit.
    fn refined<K: Key>(&self, sieve: &Sieve, half: &Half<'_, K>, limits: Limits) -> Option<Lanes> {
        let Classes { runs, places, .. } = &sieve.classes;
        let (mut known, mut sources) = (FxHashMap::default(), Vec::new());
        let lane_of = half.finite.iter().zip(&self.lane_of).map(|(span, &lane)| {
            let source =
                (lane, sieve.first_alike[runs.class_of[span.run as usize] as usize] as usize);
            *known.entry(source).or_insert_with(|| {
                sources.push(source);
                sources.len() - 1
            })
        });
        let lane_of = lane_of.collect();
        let steps: usize = sources.iter().map(|&(lane, _)| self.lanes[lane].len()).sum();
        (steps <= limits.steps).then_some(())?;
        let (mut room, last) = (limits.places, 2 * half.length() - 1);
        let lanes = sources.into_iter().map(|(lane, class)| {
            let mask = &sieve.kept[class * places.rows.len()..];
            let is_kept =
                |&at: &u32| mask[places.class_of[(at as usize).min(last - at as usize)] as usize];
            memory::watch();
            let lane = memory::collect(self.lanes[lane].iter().copied().filter(is_kept));
            room = room.checked_sub(lane.len())?;
            Some(lane)
        });
        Some(Lanes { lanes: lanes.collect::<Option<_>>()?, lane_of })
    }

    /// Lays the lanes end to end, as the places of the half.
    fn apply<K: Key>(self, half: &mut Half<'_, K>) {
        let starts = self
            .lanes
            .iter()
            .scan(0, |next, lane| Some(std::mem::replace(next, *next + lane.len())));
        let starts: Vec<usize> = starts.collect();
        // A cursor guesses from the span before, which says most if that is of the same lane.
        let mut spans: Vec<_> = half.finite.iter().zip(self.lane_of).collect();
        spans.sort_by_key(|&(_, lane)| lane);
        let spans = spans.into_iter().map(|(span, lane)| {
            let moved =
                |end: u32| (starts[lane] + self.lanes[lane].partition_point(|&at| at < end)) as u32;
            Span { run: span.run, start: moved(span.start), end: moved(span.end) }
        });
        let spans = spans.filter(|span| span.len() > 0).collect();
        half.keep(memory::collect(self.lanes.into_iter().flatten()), spans);
    }
}
