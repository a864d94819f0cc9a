//! x
pub(super) mod reading;
