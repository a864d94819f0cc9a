//! What a transcript says of its run, and running again from that alone.

use super::Spec;
use crate::problem::Statement;
use crate::{Answer, Error, Options};
use kpol_decision::{Oracle, Transcript};

/// A counted run, repeated without its numbers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Replay {
    /// The variables of each set.
    pub variables: Vec<Vec<String>>,
    /// Its solutions are positions from 1: in increasing order of value for a set of numbers, and
    /// rows for a set of points.
    pub answer: Answer,
}

/// Runs the algorithm of a transcript on inputs that have no numbers. Of `options`, only
/// [`Options::memory`] matters.
///
/// # Errors
/// If the transcript does not describe a run, or does not answer exactly that run's questions.
pub fn replay(transcript: &Transcript, options: &Options) -> Result<Replay, Error> {
    let spec = read(transcript).ok_or(kpol_decision::Error::Damaged)?;
    let oracle = Oracle::replaying(transcript);
    let run = |observer: &dyn crate::run::driver::Observer| {
        spec.run_with(&oracle, |name, _, _| oracle.blind_input(name), observer)
    };
    let names = spec.statement.equation.variables();
    let variables = (0..spec.sizes.len()).map(|set| names[spec.variables(set)].to_vec()).collect();
    Ok(Replay { variables, answer: spec.indexed(options.memory, run)? })
}

impl Spec {
    pub(super) fn describe(&self, mut transcript: Transcript) -> Transcript {
        self.statement.fields().iter().for_each(|(key, value)| transcript.add_field(key, value));
        self.sizes.iter().for_each(|size| transcript.add_field("size", size));
        self.split.iter().for_each(|first| transcript.add_field("split", first));
        transcript.add_field("question", self.question.name());
        transcript.add_field("algorithm", self.algorithm);
        self.block_size.iter().for_each(|size| transcript.add_field("block-size", size));
        transcript.add_field("seed", self.seed);
        transcript
    }
}

fn read(transcript: &Transcript) -> Option<Spec> {
    let one = |key| transcript.field(key).next();
    let numbers =
        |key| transcript.field(key).map(|text| text.parse().ok()).collect::<Option<Vec<usize>>>();
    let spec = Spec {
        statement: Statement::read(|key| transcript.field(key).collect())?,
        sizes: numbers("size")?,
        split: numbers("split")?.pop(),
        question: crate::Question::named(one("question")?)?,
        algorithm: one("algorithm")?.parse().ok()?,
        seed: one("seed")?.parse().ok()?,
        block_size: numbers("block-size")?.pop(),
    };
    let arity = spec.statement.equation.variables().len();
    let fits = spec
        .split
        .map_or(spec.sizes.len() == arity, |first| spec.sizes.len() == 2 && first <= arity);
    (fits && spec.method().is_ok()).then_some(spec)
}
