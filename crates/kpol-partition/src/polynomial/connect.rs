//! The connected sets of a class: points joined by segments that miss its zero sets.

use super::cutter::{Cutter, Local};
use crate::grid::Expansion;
use std::collections::{BTreeMap, BTreeSet};

/// Pieces that each piece tries to join, nearest first.
const NEIGHBOURS: usize = 3;

/// Points with a tree of segments on them.
#[derive(Default)]
pub(super) struct Piece {
    pub(super) members: Vec<u32>,
    pub(super) segments: Vec<[u32; 2]>,
}

/// Splits points on the same side of all `walls` into connected pieces. Two pieces may lie in one
/// cell of the walls, if no straight segment that was tried joins them.
pub(super) fn pieces(local: &Local<'_>, mut members: Vec<u32>, walls: &[&Cutter]) -> Vec<Piece> {
    Connector { local, expansion: Expansion::default() }.pieces(&mut members, walls)
}

struct Connector<'a> {
    local: &'a Local<'a>,
    expansion: Expansion,
}

impl Connector<'_> {
    /// A box that misses every wall is convex, so its points join in any order. Otherwise its two
    /// halves are connected apart, and their pieces joined where they come closest.
    fn pieces(&mut self, members: &mut [u32], walls: &[&Cutter]) -> Vec<Piece> {
        let local = self.local;
        let range = |axis: usize| {
            let values = members.iter().map(|&place| local.near(place)[axis]);
            values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], x| {
                [low.min(x), high.max(x)]
            })
        };
        let ranges: Vec<[f64; 2]> = (0..local.dimension()).map(range).collect();
        let in_the_way = |wall: &&Cutter| {
            members.len() > 1 && !wall.misses_box(|axis| ranges[axis], &mut self.expansion)
        };
        let walls: Vec<&Cutter> = walls.iter().copied().filter(in_the_way).collect();
        if walls.is_empty() {
            return vec![Piece {
                members: members.to_vec(),
                segments: members.windows(2).map(|pair| [pair[0], pair[1]]).collect(),
            }];
        }
        let width = |axis: &usize| ranges[*axis][1] - ranges[*axis][0];
        let axis = (0..ranges.len()).max_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or(0);
        let half = members.len() / 2;
        members.select_nth_unstable_by(half, |&a, &b| {
            local.near(a)[axis].total_cmp(&local.near(b)[axis])
        });
        let (first, second) = members.split_at_mut(half);
        let mut pieces = self.pieces(first, &walls);
        for piece in self.pieces(second, &walls) {
            self.join(piece, &mut pieces, &walls);
        }
        pieces
    }

    /// Adds `piece` to `pieces`, merged with those of its nearest neighbours that it can reach.
    fn join(&mut self, mut piece: Piece, pieces: &mut Vec<Piece>, walls: &[&Cutter]) {
        let mut bridges: Vec<_> = pieces
            .iter()
            .map(|other| self.bridge(&piece.members, &other.members))
            .zip(0..)
            .collect();
        bridges.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
        for ((_, ends), index) in bridges.into_iter().take(NEIGHBOURS) {
            if walls.iter().all(|wall| wall.misses_segment(self.local, ends, &mut self.expansion)) {
                let Piece { members, segments } = std::mem::take::<Piece>(&mut pieces[index]);
                piece.members.extend(members);
                piece.segments.extend(segments.into_iter().chain([ends]));
            }
        }
        pieces.retain(|other| !other.members.is_empty());
        pieces.push(piece);
    }

    /// A short segment from one set to the other, with its squared length.
    fn bridge(&self, from: &[u32], to: &[u32]) -> (f64, [u32; 2]) {
        let distance = |a: u32, b: u32| {
            self.local
                .near(a)
                .iter()
                .zip(self.local.near(b))
                .map(|(x, y)| (x - y) * (x - y))
                .sum::<f64>()
        };
        let nearest = |set: &[u32], target: u32| {
            let distances = set.iter().map(|&place| (distance(place, target), place));
            distances.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, target))
        };
        let (_, start) = nearest(from, nearest(to, from[0]).1);
        let (length, end) = nearest(to, start);
        (length, [start, end])
    }
}

/// Whether `segments` connect exactly `points`, of which there is at least one.
pub(super) fn spans(points: &[u32], segments: &[[u32; 2]]) -> bool {
    let mut neighbours: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
    for (a, b) in segments.iter().flat_map(|&[a, b]| [(a, b), (b, a)]) {
        neighbours.entry(a).or_default().push(b);
    }
    let (mut reached, mut pending) = (BTreeSet::from([points[0]]), vec![points[0]]);
    while let Some(point) = pending.pop() {
        pending.extend(
            neighbours.remove(&point).into_iter().flatten().filter(|&other| reached.insert(other)),
        );
    }
    reached == points.iter().copied().collect()
}
