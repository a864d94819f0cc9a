//! The fields in which a transcript describes its run.

use super::Spec;
use super::revision::Revision;
use crate::problem::OneEquation;
use crate::{Algorithm, Condition, Equation, Error, Question};
use kpol_decision::Error::Damaged;
use kpol_decision::Transcript;
use std::str::FromStr;

/// Which reading of the equation language made the problem. A transcript that names none has the first.
const READING: u32 = 2;

pub(super) fn describe(spec: &Spec, mut transcript: Transcript) -> Transcript {
    let OneEquation { equation, conditions, distinct, .. } = &spec.statement;
    transcript.add_field("reading", READING);
    equation.variables().iter().for_each(|name| transcript.add_field("variable", name));
    transcript.add_field("equation", equation);
    conditions.iter().for_each(|condition| transcript.add_field("where", condition));
    if *distinct {
        transcript.add_field("only", "distinct");
    }
    spec.constants.iter().for_each(|constant| transcript.add_field("constant", constant));
    spec.sizes.iter().for_each(|size| transcript.add_field("size", size));
    if let Some(first) = spec.split {
        transcript.add_field("split", first);
    }
    if spec.added != [0; 2] {
        spec.added.iter().for_each(|count| transcript.add_field("added", count));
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
    match one(transcript, "reading")? {
        None => super::legacy::reading::check(transcript)?,
        Some(READING) => {}
        Some(later) => return Err(kpol_decision::Error::Version(later).into()),
    }
    let added: Vec<usize> = all(transcript, "added")?;
    let spec = Spec {
        statement: statement(transcript).ok_or(Damaged)?,
        constants: all(transcript, "constant")?,
        added: if added.is_empty() { [0; 2] } else { added.try_into().map_err(|_| Damaged)? },
        title: None,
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
        None => spec.sizes.len() == arity && spec.sizes.ends_with(&vec![1; spec.constants.len()]),
        Some(first) => {
            spec.sizes.len() == 2
                && spec.constants.is_empty()
                && first <= arity
                && spec.added[0] <= first
                && spec.added[1] <= arity - first
        }
    };
    if fits && spec.method().is_ok() { Ok(spec) } else { Err(Damaged.into()) }
}

fn statement(transcript: &Transcript) -> Option<OneEquation> {
    let names: Vec<&str> = transcript.field("variable").collect();
    let equation = Equation::parse(transcript.field("equation").next()?, &names).ok()?;
    let conditions = transcript.field("where").map(|text| Condition::parse(text, &names).ok());
    let is_asked = |flag: &str| transcript.field("only").any(|own| own == flag);
    Some(OneEquation {
        conditions: conditions.collect::<Option<_>>()?,
        distinct: is_asked("distinct"),
        primitive: is_asked("primitive"),
        equation: equation.columns().is_empty().then_some(equation)?,
    })
}

fn all<T: FromStr>(transcript: &Transcript, key: &str) -> Result<Vec<T>, Error> {
    transcript.field(key).map(|text| text.parse().map_err(|_| Damaged.into())).collect()
}

fn one<T: FromStr>(transcript: &Transcript, key: &str) -> Result<Option<T>, Error> {
    Ok(all(transcript, key)?.pop())
}
