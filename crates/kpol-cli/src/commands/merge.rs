//! `kpol merge`.

use crate::answers::Printer;
use crate::args::Merge;
use crate::checkpoint::{Checkpoint, PLAN};
use crate::failure::{Failure, Outcome};
use crate::output::{self, Report};
use kpol::Question;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// Missing shards that are named.
const NAMED: usize = 40;

pub(crate) fn run(args: &Merge) -> Outcome {
    let options = args.machine.start()?;
    let directories = args.directories.iter().flat_map(|directory| shards_in(directory));
    let checkpoints = directories
        .map(|directory| Checkpoint::read(&directory, &options))
        .collect::<Outcome<Vec<_>>>()?;
    let faults = faults(&checkpoints);
    if !faults.is_empty() {
        return Err(Failure::Input(format!("cannot merge:\n    {}", faults.join("\n    "))));
    }
    let plan = &checkpoints[0].plan;
    let report = Report::new(args.format, plan.question(), plan.problem().equation().variables());
    let printer = Printer {
        report,
        row: &output::exact_row,
        streams: args.unsorted && plan.question() == Question::List,
    };
    printer.restore(plan, &checkpoints.iter().collect::<Vec<_>>())
}

/// The checkpoints inside a directory, or else the directory itself.
fn shards_in(directory: &Path) -> Vec<PathBuf> {
    let entries = directory.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let mut inside: Vec<PathBuf> = entries.filter(|path| path.join(PLAN).exists()).collect();
    inside.sort();
    if inside.is_empty() || directory.join(PLAN).exists() {
        vec![directory.to_owned()]
    } else {
        inside
    }
}

fn faults(checkpoints: &[Checkpoint]) -> Vec<String> {
    let (first, mut faults, mut seen) = (&checkpoints[0], Vec::new(), BTreeMap::new());
    let (model, count) = (first.directory.display(), first.manifest.shard.count);
    for checkpoint in checkpoints {
        let (name, shard) = (checkpoint.directory.display(), checkpoint.manifest.shard);
        if let Some(difference) = checkpoint.manifest.difference(&first.manifest) {
            faults.push(format!("{name} and {model} are from different problems ({difference})"));
        } else if shard.count != count {
            faults.push(format!(
                "{name} is one of {} shards, and {model} one of {count}",
                shard.count
            ));
        } else if checkpoint.manifest.method != first.manifest.method {
            faults.push(format!("{name} and {model} were cut by different plans; run all shards with the same --algorithm, --seed and --memory"));
        } else if let Some(earlier) = seen.insert(shard.index, &checkpoint.directory) {
            faults.push(format!("shard {shard} is repeated, in {} and {name}", earlier.display()));
        } else if !checkpoint.is_finished() {
            faults.push(format!(
                "shard {shard} in {name} is unfinished, with {}",
                checkpoint.progress()
            ));
        }
    }
    let missing = (0..count).filter(|index| !seen.contains_key(index));
    faults.extend(
        missing.clone().take(NAMED).map(|index| format!("shard {index}/{count} is missing")),
    );
    faults.extend(
        missing
            .count()
            .checked_sub(NAMED)
            .filter(|&more| more > 0)
            .map(|more| format!("and {more} more are missing")),
    );
    faults
}
