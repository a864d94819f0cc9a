//! Sorting and searching with a fixed sequence of comparisons, which stored transcripts rely on.
//! Answers that contradict one another give some order, and never a panic.

use std::cmp::Ordering;
use std::ops::Range;

/// A stable merge sort.
pub fn merge_sort<T: Clone>(items: &mut [T], mut compare: impl FnMut(&T, &T) -> Ordering) {
    fn sort<T: Clone>(items: &mut [T], compare: &mut impl FnMut(&T, &T) -> Ordering) {
        let middle = items.len() / 2;
        if middle == 0 {
            return;
        }
        sort(&mut items[..middle], compare);
        sort(&mut items[middle..], compare);
        let (mut next, mut right) = (0, middle);
        for left in Vec::from(&items[..middle]) {
            while right < items.len() && compare(&items[right], &left).is_lt() {
                items.swap(next, right);
                (next, right) = (next + 1, right + 1);
            }
            items[next] = left;
            next += 1;
        }
    }
    sort(items, &mut compare);
}

/// For each of `count` items, how many distinct ones are smaller. Equal items join as the merge
/// meets them, so ties cost nothing more.
pub fn ranks(count: usize, mut compare: impl FnMut(usize, usize) -> Ordering) -> Vec<u32> {
    let mut equal_to: Vec<usize> = (0..count).collect();
    let mut runs: Vec<Vec<usize>> = (0..count).map(|item| vec![item]).collect();
    let mut joined = Vec::new();
    while runs.len() > 1 {
        let mut merge = |pair: &[Vec<usize>]| {
            let (mut left, mut right) = (&pair[0][..], pair.get(1).map_or(&[][..], |run| run));
            let mut merged = Vec::new();
            while let (Some(&a), Some(&b)) = (left.first(), right.first()) {
                let order = compare(a, b);
                merged.push(if order.is_gt() { b } else { a });
                if order.is_eq() {
                    equal_to[b] = a;
                    joined.push(b);
                }
                (left, right) = (&left[order.is_le().into()..], &right[order.is_ge().into()..]);
            }
            [&merged, left, right].concat()
        };
        runs = runs.chunks(2).map(&mut merge).collect();
    }
    let mut ranks = vec![0; count];
    (0..).zip(runs.concat()).for_each(|(rank, item)| ranks[item] = rank);
    joined.into_iter().rev().for_each(|item| ranks[item] = ranks[equal_to[item]]);
    ranks
}

/// [`merge_sort`] by comparisons that can fail.
///
/// # Errors
/// The first failure. The items are then in no useful order.
pub fn try_sort<T: Clone, E>(
    items: &mut [T],
    mut compare: impl FnMut(&T, &T) -> Result<Ordering, E>,
) -> Result<(), E> {
    let mut outcome = Ok(());
    merge_sort(items, |a, b| {
        if outcome.is_ok() {
            match compare(a, b) {
                Ok(order) => return order,
                Err(error) => outcome = Err(error),
            }
        }
        Ordering::Equal
    });
    outcome
}

/// Sorts by comparisons that can fail, and cuts the result into runs of equal items.
///
/// # Errors
/// The first failure.
pub fn try_group<T: Clone, E>(
    items: &mut [T],
    mut compare: impl FnMut(&T, &T) -> Result<Ordering, E>,
) -> Result<Vec<&[T]>, E> {
    try_sort(items, &mut compare)?;
    let (mut groups, mut start) = (Vec::new(), 0);
    for end in 1..=items.len() {
        if end == items.len() || compare(&items[start], &items[end])?.is_ne() {
            groups.push(&items[start..end]);
            start = end;
        }
    }
    Ok(groups)
}

/// How many items pass, when those that do come first.
pub fn bisect<T>(items: &[T], mut passes: impl FnMut(&T) -> bool) -> usize {
    let (mut low, mut high) = (0, items.len());
    while low < high {
        let middle = (low + high) / 2;
        if passes(&items[middle]) { low = middle + 1 } else { high = middle }
    }
    low
}

/// As `binary_search_by`, by comparisons that can fail: the position of an equal item, or the empty range
/// at which one would stand.
///
/// # Errors
/// The first failure.
pub fn try_locate<T, E>(
    items: &[T],
    mut order: impl FnMut(&T) -> Result<Ordering, E>,
) -> Result<Range<usize>, E> {
    let (mut low, mut high) = (0, items.len());
    while low < high {
        let middle = (low + high) / 2;
        match order(&items[middle])? {
            Ordering::Less => low = middle + 1,
            Ordering::Equal => return Ok(middle..middle + 1),
            Ordering::Greater => high = middle,
        }
    }
    Ok(low..low)
}

/// [`bisect`] in a number of tests that is logarithmic in the answer.
pub fn gallop<T>(items: &[T], mut passes: impl FnMut(&T) -> bool) -> usize {
    let (mut known, mut probe) = (0, 0);
    while items.get(probe).is_some_and(&mut passes) {
        (known, probe) = (probe + 1, 2 * probe + 1);
    }
    known + bisect(&items[known..probe.min(items.len())], passes)
}

/// Where `order` turns from less to greater, as an empty range; or the first position found equal.
///
/// It walks from `guess` by three strides, then doubles its steps, and halves once it has overshot. So
/// a walk from answer to answer takes about one test for each stride moved, and never more than O(log).
#[inline]
pub fn seek(
    Range { start: mut low, end: mut high }: Range<usize>,
    guess: usize,
    stride: usize,
    mut order: impl FnMut(usize) -> Ordering,
) -> Range<usize> {
    let (mut probe, mut steps, mut seen) = (guess, 0_u32, [false; 2]);
    while low < high {
        probe = if seen == [true; 2] { (low + high) / 2 } else { probe.clamp(low, high - 1) };
        let step = stride << steps.saturating_sub(2).min(32);
        match order(probe) {
            Ordering::Equal => return probe..probe + 1,
            Ordering::Less => (low, seen[0], probe) = (probe + 1, true, probe + step),
            Ordering::Greater => (high, seen[1], probe) = (probe, true, probe.saturating_sub(step)),
        }
        steps += 1;
    }
    low..low
}

/// Merges sorted runs, neighbours first.
pub fn merge_runs<T: Copy>(mut runs: Vec<Vec<T>>, mut is_less: impl FnMut(T, T) -> bool) -> Vec<T> {
    if runs.len() <= 1 {
        return runs.pop().unwrap_or_default();
    }
    let is_less: &mut dyn FnMut(T, T) -> bool = &mut is_less;
    let upper = runs.split_off(runs.len() / 2);
    let [lower, upper] = [runs, upper].map(|half| merge_runs(half, &mut *is_less));
    let (mut left, mut right) = (&lower[..], &upper[..]);
    let mut merged = Vec::with_capacity(left.len() + right.len());
    while let (Some(&a), Some(&b)) = (left.first(), right.first()) {
        let next = if is_less(b, a) { &mut right } else { &mut left };
        merged.extend(next.split_off_first());
    }
    merged.extend(left.iter().chain(right));
    merged
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_agree_with_the_standard_library() {
        let mut rng = fastrand::Rng::with_seed(1);
        for length in 0..70 {
            let items: Vec<u8> = (0..length).map(|_| rng.u8(..20)).collect();
            let (mut ours, mut sorted) = (items.clone(), items.clone());
            merge_sort(&mut ours, u8::cmp);
            sorted.sort();
            assert_eq!(ours, sorted);
            assert_eq!(gallop(&sorted, |&x| x < 9), sorted.partition_point(|&x| x < 9));
            let runs = sorted.chunks(3).rev().map(<[u8]>::to_vec).collect();
            assert_eq!(merge_runs(runs, |a, b| a < b), sorted);
            sorted.dedup();
            let place = sorted.binary_search(&9).map_or_else(|at| at..at, |at| at..at + 1);
            let (guess, stride) = (rng.usize(..25), rng.usize(1..4));
            assert_eq!(seek(0..sorted.len(), guess, stride, |at| sorted[at].cmp(&9)), place);
            let found = ranks(length, |a, b| items[a].cmp(&items[b]));
            assert!(found.iter().zip(&items).all(|(&rank, &item)| sorted[rank as usize] == item));
        }
    }
}
