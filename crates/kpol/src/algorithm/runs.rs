//! Locating the real roots of a polynomial among the values of a sorted set.
//!
//! Where the derivative has one sign the polynomial is monotone, so a search finds where its own
//! sign changes. Working from the highest derivative down isolates every root between two values of
//! the set, with O(d^2) searches and nothing but exact signs at those values.
//!
//! Stored cuts rest on the runs that come out, since `meet` cuts by them; not on how they are found.

use crate::Sign;
use std::ops::Range;

/// A polynomial in one variable, on a sorted set.
pub(super) trait Univariate {
    /// Why a sign may be refused.
    type Refusal;

    fn degree(&self) -> usize;

    /// Whether the set is so fine that roots move steadily along it.
    fn is_long(&self) -> bool;

    /// The exact sign of a derivative at one position of the set.
    fn sign(&self, derivative: usize, position: u128) -> Result<Sign, Self::Refusal>;
}

/// Consecutive positions with one sign.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) start: u128,
    pub(super) end: u128,
    pub(super) sign: Sign,
}

#[derive(Default)]
pub(super) struct Locator {
    pub(super) evaluations: u64,
    runs: Vec<Run>,
    finer: Vec<Run>,
    /// For each derivative, where its first few searches ended. Roots move little from one tuple to
    /// the next, so a search starts there.
    history: Vec<[History; REMEMBERED]>,
}

/// Enough for the roots of a quartic. Further searches share these places.
const REMEMBERED: usize = 4;

/// The last two results of a search.
#[derive(Clone, Copy, Default)]
struct History {
    before: u128,
    latest: u128,
}

impl Locator {
    /// Cuts a nonempty range into runs on which the polynomial has one sign.
    #[inline]
    pub(super) fn runs<U: Univariate>(
        &mut self,
        slice: &U,
        range: Range<u128>,
    ) -> Result<&[Run], U::Refusal> {
        let Locator { evaluations, runs, finer, history } = self;
        let mut sign = |derivative: usize, position: u128| {
            *evaluations += 1;
            slice.sign(derivative, position)
        };
        runs.clear();
        let degree = slice.degree();
        if degree == 0 {
            runs.push(Run { start: range.start, end: range.end, sign: sign(0, range.start)? });
            return Ok(runs);
        }
        // The searches would take about as many signs.
        if range.end - range.start <= (degree * degree) as u128 {
            for start in range {
                runs.push(Run { start, end: start + 1, sign: sign(0, start)? });
            }
            return Ok(runs);
        }
        history.resize(degree, Default::default());
        // The derivative of order `degree` is constant, so the next is monotone on the whole range.
        runs.push(Run { start: range.start, end: range.end, sign: Sign::Zero });
        for derivative in (0..degree).rev() {
            finer.clear();
            let mut searches = 0;
            for &Run { start, end, .. } in runs.iter() {
                let (first, last) = (sign(derivative, start)?, sign(derivative, end - 1)?);
                if first == last {
                    finer.push(Run { start, end, sign: first });
                    continue;
                }
                // The signs differ, so the monotone function is not constant and has one zero at most.
                let History { before, latest } = &mut history[derivative][searches % REMEMBERED];
                // On a long set a root moves steadily, by many positions.
                let guess =
                    if slice.is_long() { (2 * *latest).saturating_sub(*before) } else { *latest };
                let (change, found) =
                    first_change(start..end - 1, (first, last), guess, |position| {
                        sign(derivative, position)
                    })?;
                (*before, *latest, searches) = (*latest, change, searches + 1);
                let rest = change + u128::from(found == Sign::Zero);
                let parts = [(start, change, first), (change, rest, Sign::Zero), (rest, end, last)];
                finer.extend(
                    parts
                        .into_iter()
                        .filter(|(start, end, _)| start < end)
                        .map(|(start, end, sign)| Run { start, end, sign }),
                );
            }
            std::mem::swap(runs, finer);
        }
        Ok(runs)
    }
}

/// The first position after `between.start` whose sign is not that of the start, and its sign. The
/// signs at both ends are given and differ. Steps double outward from `guess`, then halve.
#[inline]
fn first_change<E>(
    between: Range<u128>,
    (first, mut last): (Sign, Sign),
    guess: u128,
    mut sign: impl FnMut(u128) -> Result<Sign, E>,
) -> Result<(u128, Sign), E> {
    let Range { start: mut low, end: mut high } = between;
    let (mut probe, mut step) = (guess, 1u128);
    while high - low > 1 {
        if probe <= low || probe >= high {
            (probe, step) = (low + (high - low) / 2, high - low);
        }
        match sign(probe)? {
            found if found == first => (low, probe) = (probe, probe + step),
            found => (high, last, probe) = (probe, found, probe.saturating_sub(step)),
        }
        step *= 2;
    }
    Ok((high, last))
}
