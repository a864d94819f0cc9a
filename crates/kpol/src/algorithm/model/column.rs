//! A call of a function, whose exact value follows from those of the slots before it.

use super::Model;
use super::domain::Fraction;
use super::form::Form;
use super::whole::{self, Whole};
use crate::Sign;
use kpol_algebra::internal::{Expansion, Expression, Function, Kind};
use kpol_algebra::{Error, Polynomial, Rational};

pub(crate) struct Column {
    pub(crate) function: Function,
    /// The numerator and the denominator of each.
    pub(crate) arguments: Vec<[Polynomial; 2]>,
    forms: Vec<Vec<Form>>,
    /// A bit for each variable that it depends on.
    pub(crate) variables: u64,
    pub(super) is_whole: bool,
    /// Whether it is in one relation, and constraints on its arguments say all that this does.
    pub(crate) is_implied: bool,
    pub(crate) is_in_divisor: bool,
}

impl Column {
    /// `model` has the columns before it.
    pub(super) fn new(
        call: &Expression,
        expansion: &mut Expansion<'_>,
        model: &Model<'_>,
    ) -> Option<Column> {
        let Kind::Call(function, typed) = &call.kind else {
            unreachable!("only calls are gathered")
        };
        let arguments: Vec<[Polynomial; 2]> = typed
            .iter()
            .map(|argument| expansion.quotient(argument).ok())
            .collect::<Option<_>>()?;
        let are_whole = arguments.iter().all(|argument| model.is_integer(argument));
        let is_whole = match function {
            Function::Abs | Function::Min | Function::Max => are_whole,
            Function::Power => {
                are_whole && super::tree::enclose(&arguments[1][0], &model.bounds).low >= 0.0
            }
            Function::Gcd
            | Function::Lcm
            | Function::Floor
            | Function::Ceiling
            | Function::Binomial
            | Function::Factorial
            | Function::Remainder
            | Function::PowerModulo
            | Function::IsSquare
            | Function::IsPower
            | Function::IsPrime
            | Function::IsMultiple => true,
            Function::Root | Function::Cos | Function::Sin | Function::Tan | Function::Pi => false,
        };
        let forms = arguments
            .iter()
            .map(|argument| Form::together(argument, &model.is_whole, false))
            .collect();
        Some(Column {
            function: *function,
            arguments,
            forms,
            variables: call.variables(),
            is_whole,
            is_implied: false,
            is_in_divisor: false,
        })
    }

    /// Whether some constraint reads its value. Else it need not be worked out.
    pub(crate) fn is_needed(&self) -> bool {
        !self.is_implied || self.is_in_divisor
    }

    /// Rough nanoseconds for a value in machine words.
    pub(crate) fn effort(&self) -> u64 {
        let own = match self.function {
            Function::IsPrime | Function::PowerModulo => 120,
            Function::Gcd | Function::Lcm => 40,
            _ => 15,
        };
        own + self.forms.iter().flatten().map(|form| form.effort).sum::<u64>()
    }

    /// `None` where it is undefined. `arguments` is a buffer.
    pub(crate) fn value(
        &self,
        slots: &[Fraction],
        arguments: &mut Vec<Fraction>,
    ) -> Result<Option<Fraction>, Error> {
        arguments.clear();
        for forms in &self.forms {
            let [above, below] = [forms[0].value(slots), forms[1].value(slots)];
            arguments.push(match below.sign() {
                Sign::Zero => return Ok(None),
                Sign::Positive => [above, below],
                Sign::Negative => [-&above, -&below],
            });
        }
        if let Some(value) = self.of_integers(arguments) {
            return Ok(Some([value, Whole::ONE]));
        }
        let exact = arguments
            .iter()
            .map(|[above, below]| Rational::from((&*above.integer(), &*below.integer())));
        let value = self.function.apply(&exact.collect::<Vec<_>>())?.map(Whole::parts);
        // The arguments and the value each take a few allocations.
        let bits = arguments.iter().chain(&value).map(|[above, _]| above.bits());
        bits.for_each(|bits| (0..2).for_each(|_| whole::spend(bits)));
        Ok(value)
    }

    /// The usual cases without fractions. `None` leaves the case to the plain way.
    fn of_integers(&self, arguments: &[Fraction]) -> Option<Whole> {
        arguments.iter().all(|[_, below]| *below == Whole::ONE).then_some(())?;
        let (first, all) = (&arguments[0][0], || arguments.iter().map(|[above, _]| above));
        let second =
            || Some(&arguments.get(1)?[0]).filter(|second| second.sign() == Sign::Positive);
        let truth = |holds: bool| Whole::Small(holds.into());
        Some(match self.function {
            Function::Abs => first.abs(),
            Function::Min => all().min()?.clone(),
            Function::Max => all().max()?.clone(),
            Function::Gcd => all().fold(Whole::default(), |gcd, next| gcd.gcd(next)),
            Function::Lcm => all().try_fold(Whole::ONE, |lcm, next| {
                Some((&lcm * &next.over(&lcm.gcd(next))?).abs())
            })?,
            Function::Remainder => first.divide(second()?).1,
            Function::PowerModulo => {
                let [base, exponent, modulus] = [0, 1, 2].map(|at| arguments[at][0].small());
                let modulus =
                    u64::try_from(modulus?.unsigned_abs()).ok().filter(|&modulus| modulus > 0)?;
                Whole::Small(whole::power_modulo(base?, exponent?.try_into().ok()?, modulus).into())
            }
            Function::IsMultiple => truth(first.is_multiple_of(second()?)),
            Function::IsSquare => truth(first.square_root().is_some()),
            Function::IsPrime => {
                truth(num_prime::nt_funcs::is_prime64(first.small()?.max(0).try_into().ok()?))
            }
            Function::Power => Whole::Small(
                first
                    .small()?
                    .checked_pow(second()?.small()?.try_into().ok()?)
                    .filter(|&power| power != i128::MIN)?,
            ),
            Function::Floor
            | Function::Ceiling
            | Function::Binomial
            | Function::Factorial
            | Function::IsPower
            | Function::Root
            | Function::Cos
            | Function::Sin
            | Function::Tan
            | Function::Pi => return None,
        })
    }
}
