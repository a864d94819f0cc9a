//! The connected sets of a class: points joined by segments that miss its zero sets.

use super::bisector::Bisector;
use super::sites::Sites;
use crate::grid::Expansion;
use std::collections::{BTreeMap, BTreeSet};

/// Components that each one tries to join, nearest first. More would give fewer sets, for more
/// tests of segments.
const NEIGHBOURS: usize = 3;

/// Sites with a tree of segments on them.
#[derive(Default)]
pub(super) struct Component {
    pub(super) members: Vec<u32>,
    pub(super) segments: Vec<[u32; 2]>,
}

/// Splits sites on the same side of all `bisectors` into connected components. Two may lie in one
/// cell of the zero sets, if no straight segment that was tried joins them.
pub(super) fn components(
    sites: &Sites<'_>,
    mut members: Vec<u32>,
    bisectors: &[&Bisector],
) -> Vec<Component> {
    Connector { sites, expansion: Expansion::default() }.connect(&mut members, bisectors)
}

struct Connector<'a> {
    sites: &'a Sites<'a>,
    expansion: Expansion,
}

/// A segment that might join two components.
struct Bridge {
    ends: [u32; 2],
    squared_length: f64,
}

impl Connector<'_> {
    /// A box that misses every zero set is convex, so its sites join in any order. Otherwise its
    /// two halves are connected apart, and their components joined where they come closest.
    fn connect(&mut self, members: &mut [u32], bisectors: &[&Bisector]) -> Vec<Component> {
        let sites = self.sites;
        let range = |axis: usize| {
            let values = members.iter().map(|&site| sites.rounded(site)[axis]);
            values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], x| {
                [low.min(x), high.max(x)]
            })
        };
        let ranges: Vec<[f64; 2]> = (0..sites.dimension()).map(range).collect();
        let mut crossing = bisectors.to_vec();
        crossing.retain(|bisector| {
            members.len() > 1 && !bisector.misses_box(|axis| ranges[axis], &mut self.expansion)
        });
        if crossing.is_empty() {
            let segments = members.windows(2).map(|pair| [pair[0], pair[1]]).collect();
            return vec![Component { members: members.to_vec(), segments }];
        }
        let widths = ranges.iter().map(|[low, high]| high - low).enumerate();
        let (axis, _) = widths.max_by(|(_, a), (_, b)| a.total_cmp(b)).expect("there is an axis");
        let half = members.len() / 2;
        members.select_nth_unstable_by(half, |&a, &b| {
            sites.rounded(a)[axis].total_cmp(&sites.rounded(b)[axis])
        });
        let (first, second) = members.split_at_mut(half);
        let mut components = self.connect(first, &crossing);
        for component in self.connect(second, &crossing) {
            self.join(component, &mut components, &crossing);
        }
        components
    }

    /// Adds `new` to `components`, merged with those of its nearest neighbours that it can reach.
    fn join(
        &mut self,
        mut new: Component,
        components: &mut Vec<Component>,
        bisectors: &[&Bisector],
    ) {
        let bridges = components.iter().map(|other| self.bridge(&new.members, &other.members));
        let mut bridges: Vec<_> = bridges.enumerate().collect();
        bridges.sort_by(|(_, a), (_, b)| a.squared_length.total_cmp(&b.squared_length));
        for (index, Bridge { ends, .. }) in bridges.into_iter().take(NEIGHBOURS) {
            if bisectors.iter().all(|b| b.misses_segment(self.sites, ends, &mut self.expansion)) {
                let Component { members, segments } = std::mem::take(&mut components[index]);
                new.members.extend(members);
                new.segments.extend(segments.into_iter().chain([ends]));
            }
        }
        components.retain(|other| !other.members.is_empty());
        components.push(new);
    }

    /// A short segment from one set to the other, in linear time: go to the nearest site of the
    /// other set three times.
    fn bridge(&self, from: &[u32], to: &[u32]) -> Bridge {
        let nearest = |start: u32, set: &[u32]| {
            let bridges = set.iter().map(|&end| {
                let pairs = self.sites.rounded(start).iter().zip(self.sites.rounded(end));
                Bridge {
                    ends: [start, end],
                    squared_length: pairs.map(|(x, y)| (x - y) * (x - y)).sum(),
                }
            });
            bridges
                .min_by(|a, b| a.squared_length.total_cmp(&b.squared_length))
                .expect("a component has a site")
        };
        let [_, across] = nearest(from[0], to).ends;
        let [_, back] = nearest(across, from).ends;
        nearest(back, to)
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
