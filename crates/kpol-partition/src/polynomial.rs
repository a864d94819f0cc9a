//! Lemma 7: a multilevel polynomial partition, after Matoušek and Patáková.
//!
//! A level bisects its classes of points, many at once, with polynomials of growing degree, until
//! each class is small. Each class then falls into connected sets. The points that landed on a zero
//! set go to the next level, whose polynomials do not vanish on them all; the last few are left over.

mod connect;
mod cutter;
mod ham_sandwich;

use crate::error::invariant;
use crate::{Crossings, Error, PointSet};
use cutter::{Cutter, Local};
use kpol_algebra::{Polynomial, Sign};
use kpol_support::Rng;

/// The r of each node of a tree: the paper's "sufficiently large constant".
const BRANCHING: usize = 6;
/// Classes that one polynomial bisects. Its exact coefficients cost the fifth power of this.
const CLASSES_AT_ONCE: usize = 64;

/// A partition of a point set into small connected sets that few surfaces cross, and a leftover.
#[derive(Clone, Debug)]
pub struct PolynomialPartition {
    points: PointSet,
    /// The most distinct points that a set may have.
    capacity: usize,
    polynomials: Vec<Polynomial>,
    sets: Vec<ConnectedSet>,
    leftover: Vec<u32>,
}

/// One set S_ij of Lemma 7: a tree of segments that meets no zero set of its polynomials.
#[derive(Clone, Debug)]
pub struct ConnectedSet {
    level: usize,
    points: Vec<u32>,
    segments: Vec<[u32; 2]>,
    signs: Vec<(usize, Sign)>,
}

impl ConnectedSet {
    /// Its level, from 1.
    pub fn level(&self) -> usize {
        self.level
    }

    /// Its points.
    pub fn points(&self) -> impl ExactSizeIterator<Item = usize> {
        self.points.iter().map(|&id| id as usize)
    }

    /// The segments that connect its points.
    pub fn segments(&self) -> impl ExactSizeIterator<Item = [usize; 2]> {
        self.segments.iter().map(|ends| ends.map(|id| id as usize))
    }

    /// The places in [`PolynomialPartition::polynomials`] of those that cut it out, with their signs.
    pub fn signs(&self) -> &[(usize, Sign)] {
        &self.signs
    }
}

/// Points, as places among the distinct ones, on the same side of some polynomials.
struct Class {
    members: Vec<u32>,
    signs: Vec<(usize, Sign)>,
}

impl PolynomialPartition {
    /// Partitions `points` so that no set has more than 1/`r` of the distinct ones, rounded up.
    /// Equal points stay together. The time grows quickly with `r`: seconds for a hundred.
    pub fn new(points: PointSet, r: usize, seed: u64) -> PolynomialPartition {
        let ids = points.ids();
        PolynomialPartition::of(points, ids, r, seed)
    }

    fn of(points: PointSet, mut ids: Vec<u32>, r: usize, seed: u64) -> PolynomialPartition {
        ids.sort_unstable_by_key(|&id| (points.at(id), id));
        let copies: Vec<&[u32]> = ids.chunk_by(|&a, &b| points.at(a) == points.at(b)).collect();
        let with_copies = |places: &[u32]| {
            places.iter().flat_map(|&place| copies[place as usize]).copied().collect::<Vec<u32>>()
        };
        let capacity = copies.len().div_ceil(r.max(1));
        let local = Local::new(&points, copies.iter().map(|equal| equal[0]).collect());
        let (mut cutters, mut sets, mut rng) = (Vec::new(), Vec::new(), Rng::with_seed(seed));
        let mut rest: Vec<u32> = (0..copies.len() as u32).collect();
        // The sampled points themselves land on the zero sets, a few for each class.
        let few = r.saturating_mul(3).min(capacity);
        for level in 1..=2 * points.dimension() {
            if rest.is_empty() || (level > 1 && rest.len() <= few) {
                break;
            }
            let classes;
            (classes, rest) = bisect(&local, rest, capacity, level, &mut cutters, &mut rng);
            for Class { members, signs } in classes {
                let walls: Vec<&Cutter> = signs.iter().map(|&(index, _)| &cutters[index]).collect();
                for piece in connect::pieces(&local, members, &walls) {
                    let joins = piece
                        .segments
                        .iter()
                        .map(|ends| ends.map(|place| copies[place as usize][0]));
                    let repeats = piece
                        .members
                        .iter()
                        .flat_map(|&place| copies[place as usize].windows(2))
                        .map(|pair| [pair[0], pair[1]]);
                    sets.push(ConnectedSet {
                        level,
                        points: with_copies(&piece.members),
                        segments: joins.chain(repeats).collect(),
                        signs: signs.clone(),
                    });
                }
            }
        }
        let (leftover, polynomials) =
            (with_copies(&rest), cutters.into_iter().map(|cutter| cutter.polynomial).collect());
        PolynomialPartition { points, capacity, polynomials, sets, leftover }
    }

    /// The partitioning polynomials of all levels, in the order in which they were found.
    pub fn polynomials(&self) -> &[Polynomial] {
        &self.polynomials
    }

    /// The connected sets of all levels.
    pub fn sets(&self) -> &[ConnectedSet] {
        &self.sets
    }

    /// The leftover set P*.
    pub fn leftover(&self) -> impl ExactSizeIterator<Item = usize> {
        self.leftover.iter().map(|&id| id as usize)
    }

    /// Measures `surfaces` against the connected sets.
    ///
    /// # Errors
    /// If one has not one variable for each coordinate.
    pub fn crossings(&self, surfaces: &[Polynomial]) -> Result<Crossings, Error> {
        Crossings::measure(
            &self.points,
            &self.sets.iter().map(|set| &set.points[..]).collect::<Vec<_>>(),
            surfaces,
        )
    }

    /// Checks the sizes, the signs and the connections, by exact arithmetic alone.
    ///
    /// # Errors
    /// [`Error::Invariant`] if one fails, which would be a fault of this crate.
    pub fn check(&self) -> Result<(), Error> {
        let mut all: Vec<u32> =
            self.sets.iter().flat_map(|set| &set.points).chain(&self.leftover).copied().collect();
        all.sort_unstable();
        invariant(all == self.points.ids(), "each point is in one set or is left over")?;
        for set in &self.sets {
            let distinct: std::collections::BTreeSet<_> =
                set.points.iter().map(|&id| self.points.at(id)).collect();
            invariant(distinct.len() <= self.capacity, "a set is small")?;
            invariant(
                connect::spans(&set.points, &set.segments),
                "the segments of a set connect its points",
            )?;
            for &(index, sign) in &set.signs {
                let polynomial = &self.polynomials[index];
                let on_its_side = distinct.iter().all(|point| {
                    polynomial.evaluate(point).is_ok_and(|value| value.sign() == sign)
                });
                invariant(
                    on_its_side && sign != Sign::Zero,
                    "a set is on one side of its polynomials",
                )?;
                let misses = |ends: &[u32; 2]| {
                    cutter::segment_misses(polynomial, ends.map(|id| self.points.at(id)))
                };
                invariant(
                    set.segments.iter().all(misses),
                    "the segments of a set miss its zero sets",
                )?;
            }
        }
        Ok(())
    }
}

/// One level: classes of at most `capacity` points, and the points on the zero sets.
fn bisect(
    local: &Local<'_>,
    members: Vec<u32>,
    capacity: usize,
    level: usize,
    cutters: &mut Vec<Cutter>,
    rng: &mut Rng,
) -> (Vec<Class>, Vec<u32>) {
    let (mut classes, mut on_zero_sets) = (vec![Class { members, signs: Vec::new() }], Vec::new());
    loop {
        classes.sort_by_key(|class| class.members.len());
        // Classes far below the largest wait for a later round, when more share its polynomial.
        let floor = capacity.max(classes.last().map_or(0, |class| class.members.len() / 3));
        let large = classes
            .iter()
            .rev()
            .take(CLASSES_AT_ONCE)
            .take_while(|class| class.members.len() > floor)
            .count();
        if large == 0 {
            return (classes, on_zero_sets);
        }
        let chosen = classes.split_off(classes.len() - large);
        let cutter = ham_sandwich::cut(
            local,
            &chosen.iter().map(|class| &class.members[..]).collect::<Vec<_>>(),
            level > 1,
            rng,
        );
        for Class { members, signs } in chosen {
            let mut parts = [Vec::new(), Vec::new(), Vec::new()];
            members
                .into_iter()
                .for_each(|place| parts[cutter.sign(local, place).index()].push(place));
            for (sign, members) in
                Sign::ALL.into_iter().zip(parts).filter(|(_, members)| !members.is_empty())
            {
                if sign == Sign::Zero {
                    on_zero_sets.extend(members);
                } else {
                    classes.push(Class {
                        members,
                        signs: [&signs[..], &[(cutters.len(), sign)]].concat(),
                    });
                }
            }
        }
        cutters.push(cutter);
    }
}

/// The parts of one node of a tree, two or more unless there is just one point: the connected sets
/// and the leftover.
pub fn polynomial_cut(points: &PointSet, ids: &[u32], seed: u64) -> Vec<Vec<u32>> {
    let partition = PolynomialPartition::of(points.clone(), ids.to_vec(), BRANCHING, seed);
    let mut parts: Vec<Vec<u32>> =
        partition.sets.into_iter().map(|set| set.points).chain([partition.leftover]).collect();
    parts.retain(|part| !part.is_empty());
    if parts.len() == 1 {
        parts[0].chunks(ids.len().div_ceil(2)).map(<[u32]>::to_vec).collect()
    } else {
        parts
    }
}
