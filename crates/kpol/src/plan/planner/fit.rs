//! Planning again with less memory, when a plan does not fit in this process.

use crate::algorithm::method::Prepared;
use crate::plan::Way;

use crate::{Error, Options, Plan, Problem, Question, memory};

/// No plan is tried for less memory than this.
const LEAST_MEMORY: u64 = 4 << 20;
/// At most how many times the bytes of its values an algorithm takes for a set.
const SET_COPIES: u128 = 16;

impl Plan {
    /// As [`Plan::new`], but if the tables of that plan do not fit in this process, it plans for less
    /// than [`Options::memory`]. So the plan depends on the machine: do not [shard](Plan::shard) it.
    ///
    /// # Errors
    /// As [`Plan::new`], and [`Error::OutOfMemory`] if no plan fits.
    pub fn fitted(problem: &Problem, question: Question, options: &Options) -> Result<Plan, Error> {
        let plan_for = |memory: u64| {
            let plan = Plan::new(problem, question, &options.clone().with_memory(memory))?;
            plan.rehearse().map(|()| plan)
        };
        let shortage = match plan_for(options.memory) {
            Err(shortage @ Error::OutOfMemory { .. }) => shortage,
            other => return other,
        };
        let mut less = memory::budget().min(options.memory / 2);
        while less >= LEAST_MEMORY {
            match plan_for(less) {
                Err(Error::OutOfMemory { .. }) => less /= 4,
                Err(Error::Refused { .. }) => break,
                other => return other,
            }
        }
        Err(shortage)
    }

    /// Builds the tables and drops them again, unless they are sure to fit.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if they do not.
    #[doc(hidden)]
    pub fn rehearse(&self) -> Result<(), Error> {
        let (Way::Fast(method), None) = (&self.way, &self.found) else { return Ok(()) };
        let values = self.problem.sets.iter().map(|set| set.len().min(1 << 25)).sum::<u128>();
        let for_sets = (values * size_of::<crate::Number>() as u128 * SET_COPIES) as u64;
        let for_tables = self.options.memory.saturating_add(self.options.memory / 2);
        if memory::check(for_tables.saturating_add(for_sets)).is_ok() {
            return Ok(());
        }
        let rehearse = |prepared: Prepared<'_>| prepared.search.rehearse();
        self.options.guarded(|| {
            let form = method.form(&self.problem, self.question)?;
            method.with_search(&form, self.question, &self.options, rehearse)
        })
    }
}
