//! One module for each command.

pub(crate) mod counts;
pub(crate) mod degeneracies;
pub(crate) mod flats;
pub(crate) mod incidences;
pub(crate) mod lookup;
pub(crate) mod manual;
pub(crate) mod merge;
pub(crate) mod replay;
pub(crate) mod solve;
