//! Lines that hold a large share of a plane's points. Each point is confirmed on such a line once, and not
//! again from each of the others.

use crate::geometry::pencil::Pencil;
use crate::geometry::plane::Plane;
use crate::geometry::vectors::Vectors;
use fearless_simd::Level;
use kpol_algebra::limits::Limit;
use kpol_support::Rng;

/// A line is crowded if it has one point in this many.
const SHARE: usize = 32;
/// One centre is tried for this many points, which adds at most a 64th to the search.
const POINTS_PER_CENTRE: usize = 128;
const MOST_CENTRES: usize = 64;

/// Looks for them through random points, and returns the work.
pub(super) fn mark_lines(
    plane: &mut Plane,
    vectors: &Vectors,
    level: Level,
    rng: &mut Rng,
) -> Result<usize, Limit> {
    let count = plane.classes.len();
    let (centres, mut pencil) = ((count / POINTS_PER_CENTRE).min(MOST_CENTRES), Pencil::default());
    let mut bits = (0..u32::BITS).map(|bit| 1 << bit);
    for _ in 0..centres {
        let centre = rng.index(count);
        pencil.find(plane, vectors, centre, 0..count, level)?;
        for line in pencil.lines.iter().filter(|line| pencil.classes(line).count() * SHARE >= count)
        {
            let known = |class: usize| plane.classes[class].crowded_lines;
            if known(centre) & known(line.first as usize) == 0
                && let Some(bit) = bits.next()
            {
                pencil
                    .classes(line)
                    .chain([centre])
                    .for_each(|class| plane.classes[class].crowded_lines |= bit);
            }
        }
    }
    Ok(centres * count)
}
