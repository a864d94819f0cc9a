//! The limits that a scheduler or a container sets, which the ranks on one node share.

use super::{control_groups, ranks};
use kpol_support::slurm::{self, Variables};
use std::fmt;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

static KEEPS_TO_SHARE: AtomicBool = AtomicBool::new(false);

/// A bound past which the process is killed.
#[derive(Clone, Copy)]
pub struct Limit {
    /// The bound.
    pub bytes: u64,
    pub(super) source: &'static str,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} allows {} MiB", self.source, self.bytes >> 20)
    }
}

/// The least limit on this process together with the other ranks on its node.
pub fn limit() -> Option<Limit> {
    Job::current().limit()
}

/// Says that the other ranks on this node build the same tables, as shards do. A table past this
/// rank's share of the Slurm job would then get them all killed, so it is refused.
pub fn keep_to_share() {
    KEEPS_TO_SHARE.store(true, Ordering::Relaxed);
}

pub(super) struct Job {
    /// On this node; at least 1.
    pub(super) ranks: u64,
    slurm: Option<Allocation>,
    control_group: Option<u64>,
}

/// The bytes that Slurm gives on this node, and those for each rank.
#[derive(Clone, Copy)]
struct Allocation {
    whole: u64,
    share: u64,
}

impl Job {
    /// It is read once, since a process stays in its job.
    pub(super) fn current() -> &'static Job {
        static JOB: OnceLock<Job> = OnceLock::new();
        JOB.get_or_init(|| {
            let variable = &|name: &str| std::env::var(name).ok();
            let ranks = ranks::on_this_node(variable, slurm::ancestor_step);
            let control_group = control_groups::limit(|path| std::fs::read_to_string(path).ok());
            Job { ranks, slurm: allocation(variable, ranks), control_group }
        })
    }

    /// This rank's part of the least limit.
    pub(super) fn share(&self) -> Option<u64> {
        let of_group = self.control_group.map(|bytes| bytes / self.ranks);
        self.slurm.map(|slurm| slurm.share).into_iter().chain(of_group).min()
    }

    fn limit(&self) -> Option<Limit> {
        least([
            self.slurm.map(|slurm| Limit { bytes: slurm.whole, source: "its Slurm job" }),
            self.control_group.map(|bytes| Limit { bytes, source: "its control group" }),
        ])
    }

    /// A rank may pass its share while the others are idle, so only the whole is sure to be fatal.
    pub(super) fn fatal_limit(&self) -> Option<Limit> {
        let slurm = self.slurm.filter(|_| KEEPS_TO_SHARE.load(Ordering::Relaxed));
        let source = "this rank's share of its Slurm job";
        least([self.limit(), slurm.map(|slurm| Limit { bytes: slurm.share, source })])
    }
}

fn least(limits: [Option<Limit>; 2]) -> Option<Limit> {
    limits.into_iter().flatten().min_by_key(|limit| limit.bytes)
}

/// By `--mem` or `--mem-per-cpu`, which Slurm passes on in MiB. 0 stands for the whole node.
fn allocation(variable: Variables<'_>, ranks: u64) -> Option<Allocation> {
    let number = |name: &str| variable(name)?.trim().parse::<u64>().ok().filter(|&n| n > 0);
    let bytes = |name: &str| number(name)?.checked_mul(1 << 20);
    let shared = |whole: u64| Allocation { whole, share: whole / ranks };
    let by_cpu = bytes("SLURM_MEM_PER_CPU").and_then(|each| {
        if let Some(cpus) = number("SLURM_CPUS_ON_NODE") {
            return each.checked_mul(cpus).map(shared);
        }
        let share = each.checked_mul(number("SLURM_CPUS_PER_TASK").unwrap_or(1))?;
        Some(Allocation { whole: share.checked_mul(ranks)?, share })
    });
    let by_node = bytes("SLURM_MEM_PER_NODE").map(shared);
    by_node.into_iter().chain(by_cpu).min_by_key(|allocation| allocation.whole)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::memory::ranks::tests::variables;

    #[test]
    fn the_ranks_of_a_node_share_its_memory() {
        let mebibytes = |text: &str| {
            allocation(&variables(text), 4).map(|given| (given.whole >> 20, given.share >> 20))
        };
        assert_eq!(mebibytes("SLURM_MEM_PER_NODE=800"), Some((800, 200)));
        assert_eq!(mebibytes("SLURM_MEM_PER_CPU=100 SLURM_CPUS_ON_NODE=8"), Some((800, 200)));
        assert_eq!(mebibytes("SLURM_MEM_PER_CPU=100 SLURM_CPUS_PER_TASK=2"), Some((800, 200)));
        assert_eq!(mebibytes("SLURM_MEM_PER_NODE=0"), None);
        assert_eq!(mebibytes("SLURM_MEM_PER_NODE=lots"), None);
    }

    #[test]
    fn a_control_group_is_shared_too() {
        let slurm = Some(Allocation { whole: 800, share: 200 });
        let job = Job { ranks: 4, slurm, control_group: Some(400) };
        assert_eq!(job.share(), Some(100));
        assert_eq!(job.fatal_limit().map(|limit| limit.bytes), Some(400));
    }
}
