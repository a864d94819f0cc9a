//! The `kpol` command.

fn main() {}
