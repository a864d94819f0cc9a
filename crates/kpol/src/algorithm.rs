//! How each algorithm works.

pub(crate) mod brute;
pub(crate) mod matches;
pub(crate) mod meet;
pub(crate) mod method;
pub(crate) mod partition;
pub(crate) mod primitive;
pub(crate) mod residue;
pub(crate) mod roots;
pub(crate) mod search;
pub(crate) mod slabs;
pub(crate) mod survey;
pub(crate) mod task;
