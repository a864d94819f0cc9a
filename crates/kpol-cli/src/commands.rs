//! One module for each command.

pub(crate) mod incidences;
pub(crate) mod lookup;
pub(crate) mod solve;
