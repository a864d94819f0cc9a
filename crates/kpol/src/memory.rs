//! What this process can still take, for a program that runs searches on behalf of its user.
//!
//! ```
//! let threads = kpol::memory::threads(0);
//! let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
//! let options = kpol::Options::default().with_memory(kpol::memory::budget());
//! # Ok::<(), rayon::ThreadPoolBuildError>(())
//! ```
//!
//! Whatever the options say, a search asks before it builds a large table, and ends with
//! [`Error::OutOfMemory`](crate::Error::OutOfMemory) if that cannot fit. It gives up by unwinding, so a
//! program that is built with `panic = "abort"` aborts instead.

mod claim;
mod control_groups;
mod inputs;
mod job;
mod process;
mod ranks;

pub(crate) use claim::{
    Claim, attempt, check_growth, claim, claim_each, collect, reserve, try_reserve, watch,
};
#[doc(hidden)]
pub use claim::{Shortage, check};
#[doc(hidden)]
pub use inputs::{check_file, check_incidences};
#[doc(hidden)]
pub use job::{Limit, keep_to_share, limit as job_limit};

use job::Job;
use process::{Room, Usage};

/// The [`Options::memory`](crate::Options::memory) that takes no account of the machine.
pub(crate) const FIXED_BUDGET: u64 = 2 << 30;

/// The 2 MiB of a thread's stack, and as much for its buffers.
const THREAD_DATA: u64 = 4 << 20;
/// The GNU allocator also sets 64 MiB of addresses aside for each thread.
const THREAD_ADDRESSES: u64 = 66 << 20;

/// An [`Options::memory`](crate::Options::memory) that suits this process now: half of what is
/// available, or 2 GiB if that is unknown. Threads take address space, so start them first.
///
/// Available is what is free, within the limits on the process's address space and data, and those
/// of its control groups and Slurm job. Ranks that `srun`, Open MPI or MPICH started on one node have
/// equal shares of all but the first two.
///
/// It differs from machine to machine, so it is not for the [shards](crate::Plan::shard) of a search.
pub fn budget() -> u64 {
    let job = Job::current();
    let shares = [process::free_on_machine().map(|free| free.memory / job.ranks), job.share()];
    let own = process::resource_limits(&Usage::now()).map(|room| room.bytes);
    let available = shares.into_iter().flatten().chain(own).min();
    available.map_or(FIXED_BUDGET, |bytes| (bytes / 2).max(1))
}

/// How many threads to start in place of `wanted`: fewer, if they would take over half of the address
/// space or data that is left. As in rayon, 0 stands for its default.
pub fn threads(wanted: usize) -> usize {
    let usage = Usage::now();
    let by_addresses = process::address_space(&usage).map(|room| room.bytes / THREAD_ADDRESSES);
    let by_data = process::data(&usage).map(|room| room.bytes / THREAD_DATA);
    let Some(fitting) = by_addresses.into_iter().chain(by_data).min() else { return wanted };
    let wanted = if wanted == 0 { default_threads() } else { wanted };
    (wanted as u64).min(fitting / 2).max(1) as usize
}

/// What rayon documents, which it tells only by starting them.
fn default_threads() -> usize {
    let named = std::env::var("RAYON_NUM_THREADS").ok().and_then(|text| text.parse().ok());
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    named.filter(|&threads| threads > 0).unwrap_or_else(cores)
}

/// What is left before an allocation fails or the process is killed, if any bound is known.
fn room() -> Option<Room> {
    let usage = Usage::now();
    let job = Job::current().fatal_limit().map(|Limit { bytes, source }| Room {
        bytes: bytes.saturating_sub(usage.resident),
        limit: source,
    });
    // Other systems make more swap space when they need it.
    let machine = process::free_on_machine().filter(|_| cfg!(target_os = "linux"));
    let machine = machine.map(|free| Room { bytes: free.memory + free.swap, limit: "the machine" });
    process::resource_limits(&usage).chain(job).chain(machine).min_by_key(|room| room.bytes)
}
