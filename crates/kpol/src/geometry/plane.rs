//! Vectors as points of a plane: over a prime field if they are integers, and else in doubles.
//!
//! A random linear map keeps every dependence. It is drawn again until it also sends different
//! directions to different finite points, so collinear points have equal slopes there.

use super::blurred::{Spot, ball};
use super::vectors::Vectors;
use kpol_algebra::limits::Limit;
use kpol_support::Rng;
use kpol_support::modular::{CHAINS, Montgomery};
use std::ops::Range;

/// The vectors of one direction: a parallel class.
pub(super) struct Class {
    /// The first of them.
    pub(super) first: usize,
    /// Where they all are in [`Plane::members`].
    pub(super) members: Range<usize>,
    /// How many of them are free to be taken into a tuple.
    pub(super) free: u64,
    /// A bit for each of a few crowded lines that it is proved to lie on.
    pub(super) crowded_lines: u32,
}

pub(super) struct Plane {
    /// In the order of their first members.
    pub(super) classes: Vec<Class>,
    members: Vec<u32>,
    pub(super) places: Places,
    /// The zero vectors, which have no direction.
    pub(super) zeros: Vec<u32>,
}

/// Where each class lies.
pub(super) enum Places {
    /// By its two coordinates.
    Modular(Montgomery, [Vec<u32>; 2]),
    /// No prime is safe for irrational numbers, since all their identities would have to hold modulo it.
    Blurred(Vec<Spot>),
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Image {
    coordinates: [u32; 2],
    point: u32,
}

impl Plane {
    /// Of some of the vectors, in n log n steps. Those from `first_free` on are free.
    pub(super) fn new(
        vectors: &Vectors,
        points: Range<usize>,
        first_free: usize,
        mut prime: Montgomery,
        rng: &mut Rng,
    ) -> Result<Plane, Limit> {
        let (zeros, points): (Vec<u32>, Vec<u32>) = (points.start as u32..points.end as u32)
            .partition(|&point| vectors.is_zero(point as usize));
        if !vectors.are_whole {
            return Ok(Plane { zeros, ..Plane::blurred(vectors, &points, first_free)? });
        }
        loop {
            let images = project(vectors, &points, prime, rng);
            match images.and_then(|images| Plane::classify(vectors, images, first_free, prime)) {
                Some(plane) => return Ok(Plane { zeros, ..plane }),
                // The prime may divide a minor, and then no map will do.
                None => prime = Montgomery::random(rng),
            }
        }
    }

    /// Makes a class of the vectors with one image; `None` if they are not all parallel.
    fn classify(
        vectors: &Vectors,
        mut images: Vec<Image>,
        first_free: usize,
        prime: Montgomery,
    ) -> Option<Plane> {
        images.sort_unstable();
        let mut groups: Vec<_> = images.chunk_by(|a, b| a.coordinates == b.coordinates).collect();
        groups.sort_unstable_by_key(|group| group[0].point);
        let are_parallel = |group: &&[Image]| {
            group[1..].iter().all(|other| {
                let points = [&group[0], other].map(|image| image.point as usize);
                vectors.are_parallel(points).expect("no sign of integers is refused")
            })
        };
        groups.iter().all(are_parallel).then_some(())?;
        let coordinates =
            [0, 1].map(|axis| groups.iter().map(|group| group[0].coordinates[axis]).collect());
        let groups = groups.iter().map(|group| group.iter().map(|image| image.point));
        Some(Plane::of_classes(groups, first_free, Places::Modular(prime, coordinates)))
    }

    /// Compares each vector with the classes so far, which costs less than the search that follows.
    fn blurred(vectors: &Vectors, points: &[u32], first_free: usize) -> Result<Plane, Limit> {
        let rows = || points.iter().map(|&point| vectors.at(point as usize));
        let shifts: Vec<i64> = (0..vectors.width)
            .map(|column| rows().filter_map(|row| row[column].exponent()).max().unwrap_or(0))
            .collect();
        let (mut spots, mut groups) = (Vec::<Spot>::new(), Vec::<Vec<u32>>::new());
        for (row, &point) in rows().zip(points) {
            let spot = Spot::of_direction(&Vec::from_iter(
                row.iter().zip(&shifts).map(|(entry, &shift)| ball(entry, shift)),
            ));
            let mut own = None;
            for class in (0..spots.len()).filter(|&class| spots[class].may_equal(spot)) {
                if vectors.are_parallel([groups[class][0], point].map(|at| at as usize))? {
                    own = Some(class);
                    break;
                }
            }
            match own {
                Some(class) => groups[class].push(point),
                None => {
                    spots.push(spot);
                    groups.push(vec![point]);
                }
            }
        }
        let groups = groups.into_iter().map(Vec::into_iter);
        Ok(Plane::of_classes(groups, first_free, Places::Blurred(spots)))
    }

    fn of_classes(
        groups: impl Iterator<Item: Iterator<Item = u32>>,
        first_free: usize,
        places: Places,
    ) -> Plane {
        let (mut classes, mut members) = (Vec::new(), Vec::new());
        for group in groups {
            let start = members.len();
            members.extend(group);
            let free =
                members[start..].iter().filter(|&&point| point as usize >= first_free).count()
                    as u64;
            classes.push(Class {
                first: members[start] as usize,
                members: start..members.len(),
                free,
                crowded_lines: 0,
            });
        }
        Plane { classes, members, places, zeros: Vec::new() }
    }

    pub(super) fn members_of(&self, class: usize) -> &[u32] {
        &self.members[self.classes[class].members.clone()]
    }
}

/// Maps the points at random to three homogeneous coordinates, and divides by the last; `None` if
/// that is zero for one. Montgomery's factor of 2^32 only scales the plane.
fn project(
    vectors: &Vectors,
    points: &[u32],
    prime: Montgomery,
    rng: &mut Rng,
) -> Option<Vec<Image>> {
    let map: Vec<[u32; 3]> =
        (0..vectors.width).map(|_| [0; 3].map(|_| rng.u32(0..prime.modulus.get()))).collect();
    // The division takes whole groups of units, so the padding is 1.
    let [mut x, mut y, mut scale, mut scratch] =
        [0; 4].map(|_| vec![1; points.len().next_multiple_of(CHAINS)]);
    for (place, &point) in points.iter().enumerate() {
        let mut sums = [0; 3];
        for (entry, weights) in vectors.at(point as usize).iter().zip(&map) {
            let residue = entry.residue(prime.modulus).expect("entries are integers");
            for (sum, &weight) in sums.iter_mut().zip(weights) {
                *sum = prime.modulus.add(*sum, prime.product(residue, weight));
            }
        }
        [x[place], y[place], scale[place]] = sums;
    }
    if scale.contains(&0) {
        return None;
    }
    prime.divide(&mut x, &scale, &mut scratch);
    prime.divide(&mut y, &scale, &mut scratch);
    let image = |(place, &point): (usize, &u32)| Image { coordinates: [x[place], y[place]], point };
    Some(points.iter().enumerate().map(image).collect())
}
