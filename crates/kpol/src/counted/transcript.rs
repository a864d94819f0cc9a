//! The fields in which a transcript describes its run.

use super::Spec;
use super::revision::Revision;
use crate::problem::Statement;
use crate::{Algorithm, Error, Question};
use kpol_decision::Error::Damaged;
use kpol_decision::Transcript;
use std::str::FromStr;

pub(super) fn describe(spec: &Spec, mut transcript: Transcript) -> Transcript {
    spec.statement.fields().iter().for_each(|(key, value)| transcript.add_field(key, value));
    spec.sizes.iter().for_each(|size| transcript.add_field("size", size));
    if let Some(first) = spec.split {
        transcript.add_field("split", first);
    }
    transcript.add_field("question", spec.question.name());
    transcript.add_field("algorithm", spec.algorithm);
    transcript.add_field("revision", spec.revision.number);
    if let Some(size) = spec.block_size {
        transcript.add_field("block-size", size);
    }
    transcript.add_field("seed", spec.seed);
    transcript
}

pub(super) fn read(transcript: &Transcript) -> Result<Spec, Error> {
    let algorithm: Algorithm = one(transcript, "algorithm")?.ok_or(Damaged)?;
    // This comes first, since an unknown revision may have other fields. The first transcripts that
    // were released name none.
    let revision = Revision::named(algorithm, one(transcript, "revision")?.unwrap_or(1))?;
    let spec = Spec {
        statement: Statement::read(|key| transcript.field(key).collect()).ok_or(Damaged)?,
        sizes: all(transcript, "size")?,
        split: one(transcript, "split")?,
        question: transcript.field("question").next().and_then(Question::named).ok_or(Damaged)?,
        algorithm,
        revision,
        seed: one(transcript, "seed")?.ok_or(Damaged)?,
        block_size: one(transcript, "block-size")?,
    };
    let arity = spec.statement.equation.variables().len();
    let fits = match spec.split {
        None => spec.sizes.len() == arity,
        Some(first) => spec.sizes.len() == 2 && first <= arity,
    };
    if fits && spec.method().is_ok() { Ok(spec) } else { Err(Damaged.into()) }
}

fn all<T: FromStr>(transcript: &Transcript, key: &str) -> Result<Vec<T>, Error> {
    transcript.field(key).map(|text| text.parse().map_err(|_| Damaged.into())).collect()
}

fn one<T: FromStr>(transcript: &Transcript, key: &str) -> Result<Option<T>, Error> {
    Ok(all(transcript, key)?.pop())
}
