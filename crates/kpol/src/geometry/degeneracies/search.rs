//! The recursion over the first points of a tuple, and the count in each plane.

use crate::geometry::Error;
use crate::geometry::pencil::Pencil;
use crate::geometry::plane::Plane;
use crate::geometry::vectors::Vectors;
use crate::{Integer, Options};
use fearless_simd::Level;
use kpol_support::modular::Montgomery;
use kpol_support::{Rng, lock};
use rayon::prelude::*;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// The slopes that are worth a task of their own.
const TASK: usize = 1 << 18;
/// What a group takes beside its members.
const GROUP_BYTES: u64 = 32;

type Groups = Vec<Box<[u32]>>;

struct Search {
    /// The smallest group that is wanted, if any are.
    least: Option<usize>,
    only_one: bool,
    prime: Montgomery,
    seed: u64,
    level: Level,
    memory: u64,
    /// With the bytes that they take.
    groups: Mutex<(Groups, u64)>,
    stopped: AtomicBool,
    work: AtomicU64,
}

/// The dependent tuples of `size` vectors, which have that rank; the groups; and the work.
pub(super) fn run(
    vectors: &Vectors,
    size: usize,
    least: Option<usize>,
    only_one: bool,
    options: &Options,
) -> Result<(Integer, Groups, u64), Error> {
    let search = Search {
        least,
        only_one,
        prime: Montgomery::random(&mut Rng::with_seed(options.seed)),
        seed: options.seed,
        level: kpol_support::simd::level(options.simd),
        memory: options.memory.max(1 << 20),
        groups: Mutex::default(),
        stopped: AtomicBool::new(false),
        work: AtomicU64::new(0),
    };
    let tuples = search.count(vectors, 0, size as u32, least.is_some());
    let (groups, bytes) = std::mem::take(&mut *lock(&search.groups));
    if bytes > search.memory && !only_one {
        return Err(Error::TooManyGroups { memory: options.memory });
    }
    Ok((tuples, groups, search.work.into_inner()))
}

impl Search {
    /// The dependent tuples of `size` among the vectors from `late` on. With `lists`, the points
    /// that were fixed are the first basis of their span.
    fn count(&self, vectors: &Vectors, late: usize, size: u32, lists: bool) -> Integer {
        if size == 3 {
            return self.in_plane(vectors, late, lists);
        }
        let from = |first: usize| {
            let later = vectors.len() - first - 1;
            if vectors.is_zero(first) || later < size as usize - 2 || self.stopped.load(Relaxed) {
                return Integer::from(later).binomial(size - 1) * u32::from(vectors.is_zero(first));
            }
            self.work.fetch_add(vectors.len() as u64, Relaxed);
            let seen = vectors.seen_from(first);
            let lists = lists
                && (0..first).all(|earlier| vectors.is_zero(earlier) || !seen.is_zero(earlier));
            self.count(&seen, first + 1, size - 1, lists)
        };
        (late..vectors.len()).into_par_iter().with_max_len(1).map(from).sum()
    }

    fn in_plane(&self, vectors: &Vectors, late: usize, lists: bool) -> Integer {
        let points = if lists { 0 } else { late as u32 }..vectors.len() as u32;
        let (span, others): (Vec<u32>, Vec<u32>) =
            points.partition(|&point| vectors.is_zero(point as usize));
        let mut rng = Rng::with_seed(self.seed ^ late as u64);
        let plane = Plane::new(vectors, &others, late, self.prime, &mut rng);
        let (count, heaviest) = (
            plane.classes.len(),
            plane.classes.iter().map(|class| class.members.len()).max().unwrap_or(0),
        );
        let view =
            View { search: self, vectors, plane: &plane, span: &span, late, heaviest, lists };
        let centres = (0..count)
            .into_par_iter()
            .with_min_len(TASK / (count + 1) + 1)
            .with_max_len(2 * TASK / (count + 1) + 2);
        let collinear: u128 =
            centres.map_init(Pencil::default, |pencil, centre| view.about(centre, pencil)).sum();
        // A triple is independent if it has three classes that are not on a line.
        let three_classes = subsets(plane.classes.iter().map(|class| class.weight))[2];
        Integer::from(vectors.len() - late).binomial(3) - (three_classes - collinear)
    }

    fn report(&self, mut members: Vec<u32>) {
        members.sort_unstable();
        let (groups, bytes) = &mut *lock(&self.groups);
        *bytes += GROUP_BYTES + 4 * members.len() as u64;
        groups.push(members.into());
        self.stopped.fetch_or(self.only_one || *bytes > self.memory, Relaxed);
    }
}

/// The ways to take one member each from one, two and three classes of these sizes.
fn subsets(weights: impl Iterator<Item = u64>) -> [u128; 3] {
    weights
        .map(u128::from)
        .fold([0; 3], |[one, two, three], w| [one + w, two + one * w, three + two * w])
}

/// One plane in the search.
struct View<'a> {
    search: &'a Search,
    vectors: &'a Vectors,
    plane: &'a Plane,
    /// The points in the span of those that were fixed. They are in every group.
    span: &'a [u32],
    late: usize,
    heaviest: usize,
    lists: bool,
}

impl View<'_> {
    /// The late triples on a line whose first class is `centre`. Reports the groups that begin there.
    fn about(&self, centre: usize, pencil: &mut Pencil) -> u128 {
        let (View { search, vectors, plane, .. }, classes) = (self, &self.plane.classes);
        if search.stopped.load(Relaxed) {
            return 0;
        }
        let later = centre + 1..classes.len();
        search.work.fetch_add(1 + later.len() as u64, Relaxed);
        pencil.find(plane, vectors, centre, later.clone(), search.level);
        let pairs = pencil
            .lines
            .iter()
            .map(|line| subsets(pencil.classes(line).map(|class| classes[class].weight))[1]);
        let triples = u128::from(classes[centre].weight) * pairs.sum::<u128>();

        let Some(least) = search.least.filter(|_| self.lists && classes[centre].first >= self.late)
        else {
            return triples;
        };
        let size = |class: usize| classes[class].members.len();
        let needed = least.saturating_sub(self.span.len() + size(centre));
        if self.heaviest < needed
            && pencil
                .lines
                .iter()
                .all(|line| pencil.classes(line).map(size).sum::<usize>() < needed)
        {
            return triples;
        }
        // Only now is it worth finding out which lines have an earlier point.
        search.work.fetch_add(classes.len() as u64, Relaxed);
        pencil.find(plane, vectors, centre, 0..classes.len(), search.level);
        let report = |others: &mut dyn Iterator<Item = usize>| {
            let members = others
                .chain([centre])
                .flat_map(|class| &plane.members[classes[class].members.clone()]);
            let members: Vec<u32> = members.chain(self.span).copied().collect();
            if members.len() >= least {
                search.report(members);
            }
        };
        pencil
            .lines
            .iter()
            .filter(|line| line.first as usize > centre)
            .for_each(|line| report(&mut pencil.classes(line)));
        if self.heaviest >= needed {
            let mut alone = vec![true; classes.len()];
            pencil
                .lines
                .iter()
                .flat_map(|line| pencil.classes(line))
                .for_each(|class| alone[class] = false);
            later
                .filter(|&class| alone[class] && size(class) >= needed)
                .for_each(|class| report(&mut [class].into_iter()));
        }
        triples
    }
}
