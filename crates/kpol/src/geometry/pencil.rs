//! The lines through one point of a [`Plane`]: the others grouped by slope, and confirmed exactly.

use super::plane::Plane;
use super::vectors::Vectors;
use fearless_simd::{Level, dispatch};
use kpol_support::grow;
use kpol_support::modular::CHAINS;
use std::ops::Range;

const NONE: u32 = u32::MAX;
/// The slopes of a vertical line, and of the point itself.
const VERTICAL: u32 = 1 << 31;
const ITSELF: u32 = VERTICAL + 1;

/// Two or more classes on one line through the centre.
#[derive(Clone, Copy)]
pub(super) struct Line {
    slope: u32,
    pub(super) first: u32,
    /// Its last entry in the list of links.
    last: u32,
    pub(super) classes: u32,
}

#[derive(Default)]
pub(super) struct Pencil {
    slopes: Vec<u32>,
    runs: [Vec<u32>; 2],
    /// A bit for the slopes that were seen, and one for those seen again.
    seen: Vec<[u64; 2]>,
    slots: Vec<u32>,
    suspects: Vec<u32>,
    /// A class, and the entry before it on its line.
    links: Vec<(u32, u32)>,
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
    ) {
        dispatch!(level, _simd => {
            self.write_slopes(plane, centre, others.clone());
            self.sift(others.len());
        });
        let Pencil { slopes, slots, suspects, links, lines, .. } = self;
        let slots = grow(slots, (2 * suspects.len()).next_power_of_two());
        slots.fill(NONE);
        links.clear();
        lines.clear();
        let first = |class: u32| plane.classes[class as usize].first;
        for &place in &*suspects {
            let (slope, class) = (slopes[place as usize], others.start as u32 + place);
            let differs = |line: &Line| {
                line.slope != slope
                    || !vectors.are_dependent([centre as u32, line.first, class].map(first))
            };
            let mut slot = (slope >> 9) as usize & (slots.len() - 1);
            while lines.get(slots[slot] as usize).is_some_and(differs) {
                slot = (slot + 1) & (slots.len() - 1);
            }
            if slots[slot] == NONE {
                slots[slot] = lines.len() as u32;
                lines.push(Line { slope, first: class, last: NONE, classes: 0 });
            }
            let line = &mut lines[slots[slot] as usize];
            links.push((class, std::mem::replace(&mut line.last, links.len() as u32)));
            line.classes += 1;
        }
        lines.retain(|line| line.classes > 1);
    }

    /// The classes of a line, the last first.
    pub(super) fn classes(&self, line: &Line) -> impl Iterator<Item = usize> + Clone {
        let link = |entry: u32| self.links.get(entry as usize);
        std::iter::successors(link(line.last), move |entry| link(entry.1))
            .map(|entry| entry.0 as usize)
    }

    #[inline(always)]
    fn write_slopes(&mut self, plane: &Plane, centre: usize, others: Range<usize>) {
        let (length, prime) = (others.len().next_multiple_of(CHAINS), plane.prime.modulus.get());
        let [runs, scratch] = self.runs.each_mut().map(|buffer| grow(buffer, length));
        let slopes = grow(&mut self.slopes, length);
        for (distances, axis) in [&mut *runs, &mut *slopes].into_iter().zip(&plane.coordinates) {
            let origin = axis[centre];
            for (distance, &own) in distances.iter_mut().zip(&axis[others.clone()]) {
                *distance = own.wrapping_sub(origin).min(own + prime - origin);
            }
        }
        runs[others.len()..].fill(1);
        self.suspects.clear();
        if runs.contains(&0) {
            self.suspects.extend((0..).zip(&*runs).filter(|run| *run.1 == 0).map(|run| run.0));
            self.suspects.iter().for_each(|&place| runs[place as usize] = 1);
        }
        plane.prime.divide(slopes, runs, scratch);
        for &place in &self.suspects {
            slopes[place as usize] =
                if others.start + place as usize == centre { ITSELF } else { VERTICAL };
        }
    }

    /// Keeps the places whose slopes may occur twice.
    #[inline(always)]
    fn sift(&mut self, count: usize) {
        let (slopes, seen) =
            (&self.slopes[..count], grow(&mut self.seen, (count / 4).next_power_of_two()));
        seen.fill([0; 2]);
        let mask = seen.len() - 1;
        let locate = |slope: u32| ((slope >> 6) as usize & mask, slope & 63);
        for &slope in slopes {
            let (word, bit) = locate(slope);
            let [once, twice] = seen[word];
            seen[word] = [once | 1 << bit, twice | once & 1 << bit];
        }
        self.suspects.clear();
        for (slopes, start) in slopes.chunks(64).zip((0..).step_by(64)) {
            let mut hits = slopes.iter().rfold(0u64, |hits, &slope| {
                let (word, bit) = locate(slope);
                hits << 1 | seen[word][1] >> bit & 1
            });
            while hits != 0 {
                self.suspects.push(start + hits.trailing_zeros());
                hits &= hits - 1;
            }
        }
    }
}
