//! The adaptive cut: by one lifted coordinate, near its median.

/// Values that the median is guessed from. Among so many, the guess is seldom outside the middle half.
const SAMPLE: usize = 63;

/// Reorders `positions` so that smaller `values` come first, and returns the length of the first
/// part. Equal values stay together; a part is empty only if all are equal.
///
/// One pass cuts at the median of an evenly spaced sample. Only if a part then has a quarter or
/// less is the true median selected, also in linear time.
pub fn cut_at_median(positions: &mut [u32], values: &[f64]) -> usize {
    let length = positions.len();
    let mut sample: [f64; SAMPLE] =
        std::array::from_fn(|i| values[positions[(2 * i + 1) * length / (2 * SAMPLE)] as usize]);
    let guess = *sample.select_nth_unstable_by(SAMPLE / 2, f64::total_cmp).1;
    let below = move_forward(positions, |position| values[position as usize] < guess);
    if below.min(length - below) > length / 4 {
        return below;
    }
    let order = |a: &u32, b: &u32| values[*a as usize].total_cmp(&values[*b as usize]);
    let median = values[*positions.select_nth_unstable_by(length / 2, order).1 as usize];
    let below = move_forward(positions, |position| values[position as usize] < median);
    let equal =
        move_forward(&mut positions[below..], |position| values[position as usize] == median);
    // The values equal to the median join the smaller part.
    if below >= length - below - equal { below } else { below + equal }
}

/// Moves the positions that pass to the front, without branching, and counts them.
fn move_forward(positions: &mut [u32], passes: impl Fn(u32) -> bool) -> usize {
    let mut count = 0;
    for i in 0..positions.len() {
        let pass = passes(positions[i]);
        positions.swap(count, i);
        count += usize::from(pass);
    }
    count
}
