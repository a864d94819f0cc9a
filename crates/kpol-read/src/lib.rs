//! Exact sets and points from the files that people keep them in.
