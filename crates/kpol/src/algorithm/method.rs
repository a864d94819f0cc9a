//! An algorithm with every choice that fixes its units. A checkpoint stores this, so a search can
//! go on whatever the planner would choose by then.

use crate::algorithm::meet::{Layout, Meeting};
use crate::algorithm::residue::Residue;
use crate::algorithm::roots::Roots;
use crate::algorithm::search::{Chain, Output, Search, Tally};
use crate::algorithm::task::Task;
use crate::{Algorithm, Error, Options, Partition, Sign};
use kpol_algebra::internal::Goal;
use kpol_incidence::internal::ProductSearch;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Method {
    pub(crate) algorithm: Algorithm,
    /// For `roots`, the variable that is solved for. For `meet` and `residue`, the split of each
    /// piece as a mask, and for `residue` its prime.
    pub(crate) choices: Vec<[u64; 2]>,
    /// About how many units there are.
    pub(crate) units: u64,
    pub(crate) memory: u64,
    pub(crate) seed: u64,
    pub(crate) partition: Partition,
    /// Whether primitive tuples are counted by their divisors, and not picked from a listing.
    pub(crate) by_divisors: bool,
}

impl Method {
    /// Gives `visit` the search of a task by any algorithm but `brute`.
    pub(crate) fn with_search<R>(
        &self,
        task: &Task,
        simd: bool,
        visit: impl FnOnce(&dyn Search) -> R,
    ) -> Result<R, Error> {
        if task.sets.is_empty() {
            return Ok(visit(&Constant(task)));
        }
        let pieces = task.pieces();
        let pieces = (pieces.len() == self.choices.len()).then(|| pieces.iter().zip(&self.choices));
        let result =
            match (self.algorithm, &self.choices[..]) {
                (Algorithm::Roots, &[[last, _]]) if last < task.sets.len() as u64 => {
                    Some(visit(&Roots::new(task, last as usize, self.units)))
                }
                _ if task.check_expandable().is_err() => None,
                (Algorithm::Partition, _) => {
                    let options = Options {
                        partition: self.partition,
                        seed: self.seed,
                        simd,
                        ..Options::default()
                    };
                    Some(visit(&ProductSearch::new(
                        &task.predicate,
                        &task.values(),
                        task.goal,
                        self.units as usize,
                        &(&options).into(),
                    )))
                }
                (Algorithm::Meet, _) => pieces.and_then(|pieces| {
                    let meeting = |(piece, choice): (_, &[u64; 2])| {
                        let layout = Layout::new(
                            task,
                            piece,
                            choice[0],
                            self.memory / self.choices.len() as u64,
                        )?;
                        Some(Meeting::new(task, piece, layout, self, simd))
                    };
                    let meetings: Vec<Meeting<'_>> = pieces.map(meeting).collect::<Option<_>>()?;
                    let chain = Chain(meetings.iter().map(Meeting::search).collect());
                    Some(visit(&chain))
                }),
                (Algorithm::Residue, _) => pieces.and_then(|pieces| {
                    let search = |(piece, &choice)| {
                        Some(Box::new(Residue::new(task, piece, choice, self, simd)?)
                            as Box<dyn Search>)
                    };
                    Some(visit(&Chain(pieces.map(search).collect::<Option<_>>()?)))
                }),
                _ => None,
            };
        result.ok_or(Error::UnreadablePlan)
    }

    /// Keys and values, which [`Method::read`] takes back. Stored formats hold them.
    pub(crate) fn fields(&self) -> Vec<(&'static str, String)> {
        let mut fields = vec![("algorithm", self.algorithm.to_string())];
        fields.extend(
            self.choices.iter().map(|[first, second]| ("choice", format!("{first} {second}"))),
        );
        fields.extend(
            [("units", self.units), ("memory", self.memory), ("seed", self.seed)]
                .map(|(key, n)| (key, n.to_string())),
        );
        let flags = [
            (self.partition == Partition::Polynomial, "polynomial-partition"),
            (self.by_divisors, "divisors"),
        ];
        fields.extend(
            flags.into_iter().filter(|flag| flag.0).map(|flag| ("with", flag.1.to_owned())),
        );
        fields
    }

    pub(crate) fn read<'a>(field: impl Fn(&str) -> Vec<&'a str>) -> Option<Method> {
        let number = |key| field(key).first()?.parse().ok();
        let choice = |text: &str| {
            text.split_once(' ').and_then(|(a, b)| Some([a.parse().ok()?, b.parse().ok()?]))
        };
        let polynomial = field("with").contains(&"polynomial-partition");
        Some(Method {
            algorithm: field("algorithm").first()?.parse().ok()?,
            choices: field("choice").into_iter().map(choice).collect::<Option<_>>()?,
            units: number("units").filter(|units| (1..=1 << 32).contains(units))?,
            memory: number("memory")?,
            seed: number("seed")?,
            partition: if polynomial { Partition::Polynomial } else { Partition::Adaptive },
            by_divisors: field("with").contains(&"divisors"),
        })
    }
}

/// A task in which no variable matters.
struct Constant<'a>(&'a Task);

impl Search for Constant<'_> {
    fn units(&self) -> u64 {
        1
    }

    fn run(&self, _: u64, output: &dyn Output) -> Tally {
        let sign = self.0.predicate.unit;
        if sign == Some(Sign::Zero) && self.0.goal == Goal::ListZeros {
            output.zero(&[]);
        }
        Tally { counts: Sign::ALL.map(|other| u8::from(Some(other) == sign)).into(), work: 1 }
    }
}
