//! What the kpol crates share and no user needs. It has no stable interface, so they pin its version.

pub mod echelon;
pub mod fixed;
pub mod float;
pub mod modular;
mod monitor;
mod random;
pub mod simd;
pub mod slurm;
pub mod sorting;
pub mod stop;
pub mod words;

pub use monitor::{Monitor, Progress, report};
pub use random::Rng;

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Locks a mutex. A panic on another thread ends the run anyway, so poisoning says nothing new.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The first `length` items of a reused buffer, which never shrinks. Their values are arbitrary.
#[inline]
pub fn grow<T: Clone + Default>(buffer: &mut Vec<T>, length: usize) -> &mut [T] {
    if buffer.len() < length {
        buffer.resize(length, T::default());
    }
    &mut buffer[..length]
}
