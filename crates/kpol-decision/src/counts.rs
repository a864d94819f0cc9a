//! What a run asked.

/// The sign tests of a run.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// All tests.
    pub total: u64,
    /// The phases that asked any, in the order in which they were first named.
    pub phases: Vec<PhaseCounts>,
    /// The highest degree of a tested polynomial, as it was built: terms that cancel still count.
    pub max_degree: u64,
    /// The most inputs in one test, likewise.
    pub max_inputs: u64,
}

/// The sign tests of one phase.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PhaseCounts {
    /// The name given to [`Oracle::phase`](crate::Oracle::phase).
    pub name: String,
    /// Its tests.
    pub tests: u64,
    /// Their highest degree.
    pub max_degree: u64,
    /// The most inputs in one of them.
    pub max_inputs: u64,
}

impl Counts {
    pub(crate) fn new(phases: Vec<PhaseCounts>) -> Counts {
        Counts {
            total: phases.iter().map(|phase| phase.tests).sum(),
            max_degree: phases.iter().map(|phase| phase.max_degree).max().unwrap_or(0),
            max_inputs: phases.iter().map(|phase| phase.max_inputs).max().unwrap_or(0),
            phases,
        }
    }

    /// The tests of one phase; 0 if there was none of that name.
    pub fn of(&self, name: &str) -> u64 {
        self.phases.iter().find(|phase| phase.name == name).map_or(0, |phase| phase.tests)
    }
}
