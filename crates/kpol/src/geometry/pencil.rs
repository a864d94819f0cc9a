//! The lines through one point of a [`Plane`]: the others grouped by slope, and confirmed exactly.
//!
//! It takes linear time, in three passes: all slopes by one batch division, a bit table that drops
//! most of those that occur once, and a hash table for the rest.

use super::blurred::{Arcs, Spot};
use super::plane::{Places, Plane};
use super::vectors::Vectors;
use fearless_simd::{Level, dispatch};
use kpol_algebra::limits::Limit;
use kpol_support::grow;
use kpol_support::modular::{CHAINS, Montgomery};
use std::ops::Range;

/// An empty slot, or the end of a list. It is past the end of every vector.
const NONE: u32 = u32::MAX;
/// Stand for the slopes of a vertical line and of the centre itself. Residues are smaller.
const VERTICAL: u32 = 1 << 31;
const ITSELF: u32 = VERTICAL + 1;
/// About the most slopes for each word of the bit table. Then one in 16 is a false suspect.
const SLOPES_PER_WORD: usize = 4;
/// Low bits of a slope that the hash table skips. A rough choice: the slopes are as good as random.
const SKIPPED_BITS: u32 = 9;

/// Two or more classes on one line through the centre.
#[derive(Clone, Copy)]
pub(super) struct Line {
    slope: u32,
    /// Its first class.
    pub(super) first: u32,
    /// Its last entry in the list of links.
    last: u32,
    classes: u32,
}

/// A class on a line, and the entry before it there.
struct Link {
    class: u32,
    previous: u32,
}

/// A word of the bit table: the slopes that were seen, and those that were seen again.
#[derive(Clone, Copy, Default)]
struct Seen {
    once: u64,
    twice: u64,
}

/// The lines through one centre, and memory that is reused for the next. A place is a position
/// among the other classes.
#[derive(Default)]
pub(super) struct Pencil {
    /// By place: rise over run, the run, and room for the division.
    slopes: Vec<u32>,
    runs: Vec<u32>,
    scratch: Vec<u32>,
    /// The places whose run is zero.
    vertical: Vec<u32>,
    seen: Vec<Seen>,
    /// The places whose slopes may occur twice.
    suspects: Vec<u32>,
    /// The hash table of the lines, with linear probing.
    slots: Vec<u32>,
    links: Vec<Link>,
    arcs: Arcs,
    pub(super) lines: Vec<Line>,
}

impl Pencil {
    /// Finds the lines through class `centre` that hold two or more of `others`.
    pub(super) fn find(
        &mut self,
        plane: &Plane,
        vectors: &Vectors,
        centre: usize,
        others: Range<usize>,
        level: Level,
    ) -> Result<(), Limit> {
        match &plane.places {
            Places::Modular(prime, coordinates) => dispatch!(level, _simd => {
                self.write_slopes(*prime, coordinates, centre, others.clone());
                self.sift(others.len());
            }),
            Places::Blurred(spots) => self.sort_arcs(spots, centre, others.clone()),
        }
        let first = |class: u32| plane.classes[class as usize].first;
        let crowded = |class: u32| plane.classes[class as usize].crowded_lines;
        let are_collinear = |a, b| {
            Ok(crowded(centre as u32) & crowded(a) & crowded(b) != 0
                || vectors.are_dependent([centre as u32, a, b].map(first))?)
        };
        self.group_suspects(others.start as u32, are_collinear)
    }

    /// Sorts the suspects into lines. An equal slope is only a hint, which `are_collinear` confirms.
    fn group_suspects(
        &mut self,
        first_class: u32,
        are_collinear: impl Fn(u32, u32) -> Result<bool, Limit>,
    ) -> Result<(), Limit> {
        let Pencil { slopes, slots, suspects, links, lines, .. } = self;
        let slots = grow(slots, (2 * suspects.len()).next_power_of_two());
        slots.fill(NONE);
        links.clear();
        lines.clear();
        for &place in &*suspects {
            let (slope, class) = (slopes[place as usize], first_class + place);

            let mut slot = (slope >> SKIPPED_BITS) as usize & (slots.len() - 1);
            while let Some(line) = lines.get(slots[slot] as usize)
                && (line.slope != slope || !are_collinear(line.first, class)?)
            {
                slot = (slot + 1) & (slots.len() - 1);
            }
            if slots[slot] == NONE {
                slots[slot] = lines.len() as u32;
                lines.push(Line { slope, first: class, last: NONE, classes: 0 });
            }
            let line = &mut lines[slots[slot] as usize];
            let previous = std::mem::replace(&mut line.last, links.len() as u32);
            links.push(Link { class, previous });
            line.classes += 1;
        }
        lines.retain(|line| line.classes > 1);
        Ok(())
    }

    /// The classes of a line, the last first.
    pub(super) fn classes(&self, line: &Line) -> impl Iterator<Item = usize> + Clone {
        let link = |entry: u32| self.links.get(entry as usize);
        std::iter::successors(link(line.last), move |entry| link(entry.previous))
            .map(|entry| entry.class as usize)
    }

    #[inline(always)]
    fn write_slopes(
        &mut self,
        modular: Montgomery,
        coordinates: &[Vec<u32>; 2],
        centre: usize,
        others: Range<usize>,
    ) {
        let (length, prime) = (others.len().next_multiple_of(CHAINS), modular.modulus.get());
        let (runs, scratch) = (grow(&mut self.runs, length), grow(&mut self.scratch, length));
        let slopes = grow(&mut self.slopes, length);
        for (distances, axis) in [&mut *runs, &mut *slopes].into_iter().zip(coordinates) {
            let origin = axis[centre];
            for (distance, &own) in distances.iter_mut().zip(&axis[others.clone()]) {
                // The difference modulo the prime, without a branch.
                *distance = own.wrapping_sub(origin).min(own + prime - origin);
            }
        }
        // The division needs units, so the padding and each run of zero become 1.
        runs[others.len()..].fill(1);
        self.vertical.clear();
        if runs.contains(&0) {
            self.vertical.extend((0..length as u32).filter(|&place| runs[place as usize] == 0));
            self.vertical.iter().for_each(|&place| runs[place as usize] = 1);
        }
        modular.divide(slopes, runs, scratch);
        for &place in &self.vertical {
            slopes[place as usize] =
                if others.start + place as usize == centre { ITSELF } else { VERTICAL };
        }
    }

    /// For blurred points, the labels of their arcs stand in for slopes.
    fn sort_arcs(&mut self, spots: &[Spot], centre: usize, others: Range<usize>) {
        // The centre would see itself in every direction.
        let places: Vec<usize> =
            (0..others.len()).filter(|place| others.start + place != centre).collect();
        self.arcs.find(
            spots[centre],
            &Vec::from_iter(places.iter().map(|place| spots[others.start + place])),
        );
        let labels = grow(&mut self.scratch, places.len());
        self.arcs.label(labels);
        let slopes = grow(&mut self.slopes, others.len());
        // Labels are spread unevenly, so their bits are mixed.
        places.iter().zip(labels).for_each(|(&place, label)| {
            slopes[place] = label.wrapping_mul(0x9e37_79b1).swap_bytes()
        });
        self.sift(others.len());
        self.suspects.retain(|&place| others.start + place as usize != centre);
    }

    /// Keeps the places whose slopes may occur twice.
    #[inline(always)]
    fn sift(&mut self, count: usize) {
        let (slopes, seen) = (
            &self.slopes[..count],
            grow(&mut self.seen, (count / SLOPES_PER_WORD).next_power_of_two()),
        );
        seen.fill(Seen::default());
        let mask = seen.len() - 1;
        let locate = |slope: u32| ((slope / u64::BITS) as usize & mask, slope % u64::BITS);
        for &slope in slopes {
            let (word, bit) = locate(slope);
            let Seen { once, twice } = seen[word];
            seen[word] = Seen { once: once | 1 << bit, twice: twice | once & 1 << bit };
        }
        self.suspects.clear();
        // Hits are rare, so 64 are gathered into a word before any branch.
        for (slopes, start) in slopes.chunks(64).zip((0..).step_by(64)) {
            let mut hits = slopes.iter().rfold(0u64, |hits, &slope| {
                let (word, bit) = locate(slope);
                hits << 1 | seen[word].twice >> bit & 1
            });
            while hits != 0 {
                self.suspects.push(start + hits.trailing_zeros());
                hits &= hits - 1;
            }
        }
    }
}
