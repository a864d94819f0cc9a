//! Which shard this process runs: as typed, or by its place under a launcher.

use crate::failure::{Failure, Outcome};
use kpol::Shard;
use std::str::FromStr;

/// The value of `--shard`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Request {
    Given(Shard),
    Auto,
}

fn no_such_shard() -> String {
    format!("give I/N with I from 0 to N - 1 and N up to {}, or `auto`", Shard::MOST)
}

impl FromStr for Request {
    type Err = String;

    fn from_str(text: &str) -> Result<Request, String> {
        let given = || {
            let (index, count) = text.split_once('/')?;
            Shard::new(index.trim().parse().ok()?, count.trim().parse().ok()?)
        };
        if text == "auto" {
            Ok(Request::Auto)
        } else {
            given().map(Request::Given).ok_or_else(no_such_shard)
        }
    }
}

impl Request {
    pub(crate) fn resolve(self) -> Outcome<Shard> {
        match self {
            Request::Given(shard) => Ok(shard),
            Request::Auto => from_launcher(|name| std::env::var(name).ok()).map_err(Failure::input),
        }
    }
}

/// The place of this process in a Slurm job array, among the ranks of a launcher, or both.
fn from_launcher(variable: impl Fn(&str) -> Option<String>) -> Result<Shard, String> {
    let number = |name: &str| variable(name).and_then(|text| text.trim().parse::<u64>().ok());
    let array = variable("SLURM_ARRAY_TASK_ID").map(|_| {
        let slurm = |name: &str| number(&format!("SLURM_ARRAY_TASK_{name}"));
        let (first, step) = (slurm("MIN").unwrap_or(0), slurm("STEP").unwrap_or(1).max(1));
        let spanned = slurm("MAX").and_then(|last| Some(last.checked_sub(first)? / step + 1));
        let count = slurm("COUNT").or(spanned).filter(|&count| spanned.is_none_or(|spanned| spanned == count));
        let shard = count.and_then(|count| Shard::new(slurm("ID")?.checked_sub(first)? / step, count));
        shard.ok_or("the Slurm job array is not one range of indices; submit it as --array=0-15, or give --shard I/N".to_owned())
    });
    let launchers = [
        ["OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"],
        ["PMI_RANK", "PMI_SIZE"],
        ["SLURM_PROCID", "SLURM_STEP_NUM_TASKS"],
    ];
    let rank = launchers
        .into_iter()
        .find(|names| names.iter().all(|name| variable(name).is_some()))
        .map(|[rank, size]| {
            let shard =
                number(rank).zip(number(size)).and_then(|(rank, size)| Shard::new(rank, size));
            shard.ok_or(format!("{rank} and {size} do not name a rank; give --shard I/N"))
        });
    match (array.transpose()?, rank.transpose()?) {
        (Some(task), Some(rank)) => {
            Shard::new(task.index() * rank.count() + rank.index(), task.count() * rank.count())
                .ok_or_else(no_such_shard)
        }
        (task, rank) => task.or(rank).ok_or(
            "--shard auto found no Slurm job array and no MPI launcher; give --shard I/N"
                .to_owned(),
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn launchers_are_read() {
        let shard = |environment: &str| {
            let pairs: Vec<_> =
                environment.split(' ').filter_map(|pair| pair.split_once('=')).collect();
            let variable = |name: &str| {
                pairs
                    .iter()
                    .find(|pair| pair.0 == name.trim_start_matches("SLURM_ARRAY_TASK_"))
                    .map(|pair| pair.1.to_owned())
            };
            from_launcher(variable).ok().map(|shard| shard.to_string())
        };
        assert_eq!(shard("ID=3 MIN=1 MAX=4 COUNT=4 SLURM_PROCID=0").unwrap(), "2/4");
        assert_eq!(shard("ID=10 MIN=0 MAX=20 STEP=5 COUNT=5").unwrap(), "2/5");
        assert_eq!(shard("OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=3").unwrap(), "1/3");
        assert_eq!(shard("ID=1 COUNT=2 PMI_RANK=2 PMI_SIZE=3").unwrap(), "5/6");
        for unusable in ["", "ID=7 MIN=1 MAX=7 COUNT=3", "PMI_RANK=3 PMI_SIZE=3"] {
            assert_eq!(shard(unusable), None);
        }
    }
}
