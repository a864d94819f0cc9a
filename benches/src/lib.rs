//! Seeded workloads and benchmarks.
