//! A problem in words, so that its writer can see how it was read.

use super::view::View;
use crate::Problem;

impl Problem {
    /// The problem as it was read, on one line: its relations, with brackets where precedence decided, and then
    /// its sets. The form may change.
    ///
    /// ```
    /// use kpol::{Problem, Set, System};
    ///
    /// let system = System::parse("a - a%10 = 2^3b, a,b > 0", &["a", "b"])?;
    /// let problem = Problem::system(system, vec![Set::range(-5, 50, 1)?; 2])?;
    /// assert_eq!(problem.reading(), "a - (a % 10) = (2^3)*b, a > 0, b > 0; a in -5..50, b in -5..50");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn reading(&self) -> String {
        let list = |variables: &[usize]| {
            variables.iter().map(|&v| self.names()[v].as_str()).collect::<Vec<_>>().join(", ")
        };
        let has_rows = |v: &usize| self.rows.iter().any(|rows| rows.variables.contains(v));
        let sets = (0..self.sets.len())
            .filter(|v| !has_rows(v))
            .map(|v| format!("{} in {}", self.names()[v], self.sets[v].summary()));
        let rows = self.rows.iter().map(|rows| {
            let count = kpol_support::words::counted(rows.positions.len(), "row");
            format!("({}) in {count}", list(&rows.variables))
        });
        let mut parts = vec![
            self.statement.readings().join(", "),
            rows.chain(sets).collect::<Vec<_>>().join(", "),
        ];
        parts.extend(self.statement.flags().map(str::to_owned));
        match &self.view {
            View::Tuples => {}
            View::Only(variables) => parts.push(format!("only {}", list(variables))),
            View::Missing(variable) => parts.push(format!("missing {}", list(variable))),
        }
        parts.retain(|part| !part.is_empty());
        parts.join("; ")
    }
}
