//! Verification and measurement tasks.

fn main() {}
