//! The recursion over the first points of a tuple.

use super::triples::Triples;
use super::{Found, Wanted, crowded};
use crate::geometry::plane::Plane;
use crate::geometry::vectors::Vectors;
use crate::{Error, Integer, Options, geometry};
use kpol_algebra::limits::Limit;
use kpol_support::modular::Montgomery;
use kpol_support::{Rng, lock};
use rayon::prelude::*;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};

/// What a group takes beside its members: a boxed slice, and about as much for the allocator.
const GROUP_BYTES: u64 = 32;
/// What the groups may take however low the limit, so that a short listing is never refused.
const LEAST_MEMORY: u64 = 1 << 20;

/// What all threads of one search share.
pub(super) struct TupleSearch<'a> {
    pub(super) options: &'a Options,
    pub(super) wanted: Wanted,
    prime: Montgomery,
    listing: Mutex<Listing>,
    /// Whether the listing has all that is wanted, or more than fits.
    is_full: AtomicBool,
    work: AtomicU64,
    /// A limit that irrational numbers or the listing have passed.
    refusal: OnceLock<Error>,
}

#[derive(Default)]
struct Listing {
    groups: Vec<Box<[u32]>>,
    bytes: u64,
}

/// The first points of a tuple, which the recursion has fixed. They are independent.
#[derive(Clone, Copy)]
pub(super) struct Prefix<'a> {
    /// All vectors, as seen from those points.
    pub(super) vectors: &'a Vectors,
    /// The point after the last of them. The rest of the tuple is among the free ones, from here on.
    pub(super) first_free: usize,
    /// How many points the tuple still lacks.
    missing: u32,
    /// Whether groups are listed from here. That needs the points to be the first basis of their
    /// span, so that no group comes twice.
    pub(super) lists: bool,
}

/// Searches the tuples of `size` vectors. Together the vectors have that rank, or more. If the
/// search is cancelled, the result covers only a part.
pub(super) fn run(
    vectors: &Vectors,
    size: usize,
    wanted: Wanted,
    options: &Options,
) -> Result<Found, Error> {
    let search = TupleSearch {
        options,
        wanted,
        prime: Montgomery::random(&mut Rng::with_seed(options.seed)),
        listing: Mutex::default(),
        is_full: AtomicBool::new(false),
        work: AtomicU64::new(0),
        refusal: OnceLock::new(),
    };
    let lists = wanted.smallest.is_some();
    let tuples = search.count(Prefix { vectors, first_free: 0, missing: size as u32, lists });
    if let Some(error) = search.refusal.get() {
        return Err(error.clone());
    }
    if search.is_full.into_inner() && !wanted.only_one {
        return Err(geometry::Error::TooManyGroups { memory: options.memory }.into());
    }
    let groups = std::mem::take(&mut lock(&search.listing).groups);
    Ok(Found { tuples, groups, work: search.work.into_inner() })
}

impl TupleSearch<'_> {
    /// The dependent tuples that begin with `prefix`.
    fn count(&self, prefix: Prefix<'_>) -> Integer {
        if prefix.missing == 3 {
            let mut rng = Rng::with_seed(self.options.seed ^ prefix.first_free as u64);
            // A group also has its earlier points, but a count needs only the free ones.
            let points = if prefix.lists { 0 } else { prefix.first_free }..prefix.vectors.len();
            let level = kpol_support::simd::level(self.options.simd);
            let plane = Plane::new(prefix.vectors, points, prefix.first_free, self.prime, &mut rng);
            let marked = plane.and_then(|mut plane| {
                self.add_work(crowded::mark_lines(&mut plane, prefix.vectors, level, &mut rng)?);
                Ok(plane)
            });
            return self
                .unless_refused(marked)
                .map_or_else(Integer::new, |plane| Triples::new(self, prefix, &plane).count());
        }
        let free = (prefix.first_free..prefix.vectors.len()).into_par_iter().with_max_len(1);
        free.map(|next| self.count_with(prefix, next)).inspect(|_| self.finish_step(prefix)).sum()
    }

    /// Those of them that go on with `next`.
    fn count_with(&self, prefix: Prefix<'_>, next: usize) -> Integer {
        let (vectors, missing) = (prefix.vectors, prefix.missing - 1);
        let later = vectors.len() - next - 1;
        if vectors.is_zero(next) {
            // It depends on the prefix already, so any later points will do.
            return Integer::from(later).binomial(missing);
        }
        // The basis of a group is one point short of a tuple.
        if later + 1 < missing as usize || self.is_stopped() {
            return Integer::new();
        }
        self.add_work(vectors.len());
        let Some(seen) = self.unless_refused(vectors.seen_from(next)) else {
            return Integer::new();
        };
        // An earlier point that enters the span along with this one gives an earlier basis.
        let enters = |earlier| !vectors.is_zero(earlier) && seen.is_zero(earlier);
        let lists = prefix.lists && !(0..next).any(enters);
        self.count(Prefix { vectors: &seen, first_free: next + 1, missing, lists })
    }

    /// Ends one round of the loop after `prefix`. Those of the outermost loop are the progress.
    pub(super) fn finish_step(&self, prefix: Prefix<'_>) {
        if prefix.first_free == 0
            && let Some(monitor) = &self.options.monitor
        {
            kpol_support::report::advance(monitor, 1);
        }
    }

    /// The result of exact arithmetic, unless that passes a limit, which stops the search.
    pub(super) fn unless_refused<T>(&self, result: Result<T, Limit>) -> Option<T> {
        result.map_err(|limit| self.refusal.get_or_init(|| limit.into())).ok()
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.is_full.load(Relaxed) || self.options.is_cancelled() || self.refusal.get().is_some()
    }

    pub(super) fn add_work(&self, steps: usize) {
        self.work.fetch_add(steps as u64, Relaxed);
    }

    pub(super) fn list(&self, mut members: Vec<u32>) {
        members.sort_unstable();
        let Listing { groups, bytes } = &mut *lock(&self.listing);
        *bytes += GROUP_BYTES + size_of_val(&members[..]) as u64;
        groups.push(members.into());
        if groups.len().is_multiple_of(1 << 12)
            && let Err(shortage) = crate::memory::check_growth(*bytes)
        {
            self.refusal.get_or_init(|| shortage.into());
        }
        if self.wanted.only_one || *bytes > self.options.memory.max(LEAST_MEMORY) {
            self.is_full.store(true, Relaxed);
        }
    }
}
