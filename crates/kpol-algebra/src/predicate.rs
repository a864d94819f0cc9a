//! An equation with its divisors and conditions, as simple factors that algorithms take one by one.
//!
//! Stored cuts and transcripts rest on the order and the form of the factors.

use crate::limits::Limit;
use crate::{Condition, Equation, FilteredPolynomial, Number, Polynomial, Sign};

/// What each sign of a factor does to a tuple, in the order of [`Sign::ALL`]: multiplies its
/// sign, or (`None`) leaves it out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outcomes(pub [Option<Sign>; 3]);

impl Outcomes {
    /// A plain factor: each sign is itself.
    pub const SIGNS: Outcomes =
        Outcomes([Some(Sign::Negative), Some(Sign::Zero), Some(Sign::Positive)]);
    /// A factor that only has to be nonzero.
    pub const NONZERO: Outcomes = Outcomes([Some(Sign::Positive), None, Some(Sign::Positive)]);

    /// The outcome of one sign.
    #[inline]
    pub fn of(self, sign: Sign) -> Option<Sign> {
        self.0[sign.index()]
    }

    /// The outcomes once `sign` is multiplied in.
    pub fn times(self, sign: Sign) -> Outcomes {
        Outcomes(self.0.map(|outcome| Some(outcome? * sign)))
    }

    /// The same tuples left out, but no say in the sign of those that are kept.
    pub fn as_condition(self) -> Outcomes {
        Outcomes(self.0.map(|outcome| outcome.and(Some(Sign::Positive))))
    }

    /// The same, except that tuples which give the factor this sign are left out.
    pub fn without(mut self, sign: Sign) -> Outcomes {
        self.0[sign.index()] = None;
        self
    }

    /// `sign` times the outcome of each factor at its own sign. No factor is taken from the iterator
    /// after one has left the tuple out; counted runs ask for each sign then. Stored transcripts rest on that.
    #[inline]
    pub fn product(
        sign: Sign,
        mut factors: impl Iterator<Item = (Outcomes, Sign)>,
    ) -> Option<Sign> {
        factors.try_fold(sign, |product, (outcomes, own)| Some(product * outcomes.of(own)?))
    }

    /// The outcomes of the base of a power that has these.
    fn of_power(self, exponent: u32) -> Outcomes {
        Outcomes(Sign::ALL.map(|sign| self.of(if exponent % 2 == 1 { sign } else { sign * sign })))
    }

    /// The outcomes of the negative of a factor that has these.
    fn of_negative(self) -> Outcomes {
        Outcomes(Sign::ALL.map(|sign| self.of(-sign)))
    }

    /// The outcomes of a factor that occurs twice, with these and with `other`.
    fn and(self, other: Outcomes) -> Outcomes {
        Outcomes(Sign::ALL.map(|sign| Some(self.of(sign)? * other.of(sign)?)))
    }

    /// Whether this factor can make a tuple a zero.
    pub fn vanishes(self) -> bool {
        self.0.contains(&Some(Sign::Zero))
    }

    /// Whether this factor can leave a tuple out.
    pub fn excludes(self) -> bool {
        self.0.contains(&None)
    }
}

/// What a search has to find out about a [`Predicate`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// Every zero, and their count.
    ListZeros,
    /// The count of zeros; the other counts mean nothing.
    CountZeros,
    /// All three counts.
    CountSigns,
}

/// A nonconstant polynomial with coprime integer coefficients, and what its signs mean.
#[derive(Clone, Debug)]
pub struct Factor {
    /// The polynomial.
    pub polynomial: Polynomial,
    /// The same, prepared for sign tests.
    pub filtered: FilteredPolynomial,
    /// What its signs do.
    pub outcomes: Outcomes,
}

/// A function from tuples to a sign or "left out": `unit` times the outcomes of all factors.
///
/// Repeated factors are removed, since near one a polynomial is too flat for any bound to be tight.
#[derive(Clone, Debug)]
pub struct Predicate {
    /// The constant part.
    pub unit: Option<Sign>,
    /// The distinct factors.
    pub factors: Vec<Factor>,
}

impl Predicate {
    /// The one that gives every tuple this outcome.
    pub fn constant(unit: Option<Sign>) -> Predicate {
        Predicate { unit, factors: Vec::new() }
    }

    /// The sign of `equation` as typed, on the tuples where no divisor is zero.
    pub fn new(equation: &Equation) -> Predicate {
        let mut predicate = Predicate::constant(Some(equation.unit()));
        for (factor, exponent) in equation.factors() {
            predicate.include_power(factor, exponent, Outcomes::SIGNS);
        }
        predicate.exclude_zeros(equation.divisors());
        predicate
    }

    /// The same without factoring.
    pub fn as_typed(equation: &Equation) -> Predicate {
        let mut predicate = Predicate::constant(Some(equation.unit()));
        for (factor, exponent) in equation.factors() {
            predicate.include(factor, Outcomes::SIGNS.of_power(exponent));
        }
        for divisor in equation.divisors() {
            predicate.include(divisor, Outcomes::NONZERO);
        }
        predicate
    }

    /// Leaves out the tuples that fail `condition`.
    pub fn require(&mut self, condition: &Condition) {
        for comparison in condition.comparisons() {
            let outcomes =
                Outcomes(comparison.allowed.map(|allowed| allowed.then_some(Sign::Positive)));
            self.include(&comparison.polynomial, outcomes);
            self.exclude_zeros(&comparison.divisors);
        }
    }

    fn exclude_zeros(&mut self, divisors: &[Polynomial]) {
        for divisor in divisors {
            self.include_power(divisor, 1, Outcomes::NONZERO);
        }
    }

    /// Includes the square-free factors of a power, for `outcomes` that respect products.
    fn include_power(&mut self, base: &Polynomial, exponent: u32, outcomes: Outcomes) {
        // A polynomial too large to factor is taken whole, which costs only speed.
        let (unit, factors) =
            base.square_free_factors().unwrap_or_else(|_| (1.into(), vec![(base.clone(), 1)]));
        self.include(&Polynomial::constant(base.arity(), unit), outcomes.of_power(exponent));
        for (factor, multiplicity) in &factors {
            self.include(factor, outcomes.of_power(exponent * multiplicity));
        }
    }

    /// Multiplies in the outcomes of one more polynomial.
    pub fn include(&mut self, polynomial: &Polynomial, mut outcomes: Outcomes) {
        if let Some(constant) = polynomial.as_constant() {
            self.unit = self.unit.and_then(|unit| outcomes.times(unit).of(constant.cmp0().into()));
            return;
        }
        let (unit, polynomial) = polynomial.normalized();
        if unit < 0 {
            outcomes = outcomes.of_negative();
        }
        match self.factors.iter_mut().find(|factor| factor.polynomial == polynomial) {
            Some(known) => known.outcomes = known.outcomes.and(outcomes),
            None => self.factors.push(Factor {
                filtered: FilteredPolynomial::new(&polynomial),
                polynomial,
                outcomes,
            }),
        }
    }
}

/// `sign` times the outcomes of some factors at the point with these coordinates.
///
/// # Errors
/// If a sign passes the limit on precision, unless another factor leaves the point out.
#[inline]
pub fn outcome_at<'a, 'f>(
    mut sign: Sign,
    factors: impl IntoIterator<Item = &'f Factor>,
    coordinate: impl Fn(usize) -> &'a Number,
) -> Result<Option<Sign>, Limit> {
    let mut refusal = None;
    for factor in factors {
        // A zero stays one, unless it is left out.
        if sign == Sign::Zero && !factor.outcomes.excludes() {
            continue;
        }
        match factor.filtered.sign(&coordinate).map(|own| factor.outcomes.of(own)) {
            Ok(Some(outcome)) => sign = sign * outcome,
            Ok(None) => return Ok(None),
            Err(limit) => refusal = Some(limit),
        }
    }
    refusal.map_or(Ok(Some(sign)), Err)
}
