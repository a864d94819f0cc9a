//! The log's events for a counted run.

use super::Spec;
use crate::Algorithm;
use kpol_decision::Counts;

/// Which member an input is. The algorithm never sees this.
pub(super) fn input(name: &str, position: usize) {
    tracing::trace!(event = "input", name, position = position + 1);
}

pub(super) fn finished(spec: &Spec, counts: &Counts) {
    let algorithm = spec.algorithm.name();
    for phase in &counts.phases {
        tracing::info!(
            event = "phase",
            algorithm,
            phase = phase.name,
            tests = phase.tests,
            max_degree = phase.max_degree,
            max_inputs = phase.max_inputs
        );
    }
    tracing::info!(
        event = "run",
        algorithm,
        equation = spec.title.clone().unwrap_or_else(|| spec.statement.equation.to_string()),
        question = spec.question.name(),
        sizes = spaced(spec.input_sizes().iter().copied()),
        dimensions = spaced((0..spec.input_sizes().len()).map(|set| spec.own_variables(set).len())),
        // Six decimals hide the rounding of the logarithms.
        n = (spec.typical_size() * 1e6).round() / 1e6,
        block_size = spec.block_size.filter(|_| spec.algorithm == Algorithm::DecisionTree),
        total = counts.total,
        max_degree = counts.max_degree,
        max_inputs = counts.max_inputs
    );
}

fn spaced(numbers: impl Iterator<Item = usize>) -> String {
    numbers.map(|number| number.to_string()).collect::<Vec<_>>().join(" ")
}
