//! Vectors as weighted points of a plane over a finite modulus.
//!
//! A random linear map keeps every dependence. It is drawn again until it also sends different
//! directions to different finite points, so collinear points have equal slopes there.

use super::vectors::Vectors;
use kpol_support::Rng;
use kpol_support::modular::{CHAINS, Montgomery};

/// The vectors of one direction.
pub(super) struct Class {
    /// The first of them, and where they all are in [`Plane::members`].
    pub(super) first: usize,
    pub(super) members: std::ops::Range<usize>,
    /// How many of them are late.
    pub(super) weight: u64,
}

pub(super) struct Plane {
    pub(super) prime: Montgomery,
    /// In the order of their first members.
    pub(super) classes: Vec<Class>,
    pub(super) members: Vec<u32>,
    /// The two coordinates of each class.
    pub(super) coordinates: [Vec<u32>; 2],
}

impl Plane {
    /// Of some vectors, none zero. Those from `late` on have weight.
    pub(super) fn new(
        vectors: &Vectors,
        points: &[u32],
        late: usize,
        mut prime: Montgomery,
        rng: &mut Rng,
    ) -> Plane {
        loop {
            if let Some(plane) = Plane::draw(vectors, points, late, prime, rng) {
                return plane;
            }
            prime = Montgomery::random(rng);
        }
    }

    fn draw(
        vectors: &Vectors,
        points: &[u32],
        late: usize,
        prime: Montgomery,
        rng: &mut Rng,
    ) -> Option<Plane> {
        let (modulus, length) = (prime.modulus, points.len().next_multiple_of(CHAINS));
        let map: Vec<[u32; 3]> =
            (0..vectors.width).map(|_| [0; 3].map(|_| rng.u32(0..modulus.get()))).collect();
        let mut image = [0; 3].map(|_| vec![1; length]);
        for (place, &point) in points.iter().enumerate() {
            let mut sums = [0; 3];
            for (entry, weights) in vectors.at(point as usize).iter().zip(&map) {
                let residue = entry.residue(modulus)?;
                (0..3).for_each(|axis| {
                    sums[axis] = modulus.add(sums[axis], prime.product(residue, weights[axis]))
                });
            }
            (0..3).for_each(|axis| image[axis][place] = sums[axis]);
        }
        let ([mut x, mut y, scale], mut scratch) = (image, vec![0; length]);
        (!scale.contains(&0)).then_some(())?;
        [&mut x, &mut y].into_iter().for_each(|axis| prime.divide(axis, &scale, &mut scratch));

        let mut placed: Vec<([u32; 2], u32)> = points
            .iter()
            .enumerate()
            .map(|(place, &point)| ([x[place], y[place]], point))
            .collect();
        placed.sort_unstable();
        let mut groups: Vec<_> = placed.chunk_by(|a, b| a.0 == b.0).collect();
        groups.sort_unstable_by_key(|group| group[0].1);
        let (mut classes, mut members) = (Vec::new(), Vec::new());
        for group in &groups {
            let first = group[0].1 as usize;
            group[1..]
                .iter()
                .all(|other| vectors.are_parallel([first, other.1 as usize]))
                .then_some(())?;
            let weight = group.iter().filter(|member| member.1 as usize >= late).count() as u64;
            classes.push(Class {
                first,
                members: members.len()..members.len() + group.len(),
                weight,
            });
            members.extend(group.iter().map(|member| member.1));
        }
        let coordinates = [0, 1].map(|axis| groups.iter().map(|group| group[0].0[axis]).collect());
        Some(Plane { prime, classes, members, coordinates })
    }
}
