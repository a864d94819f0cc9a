//! Which shard this process runs: as typed, or by its place under a launcher.
//!
//! Slurm tells a task only of the array that it was submitted in, so `--array=3` looks like a search
//! of one shard. The shards that are already stored say otherwise, and each notes its first array.

mod launcher;

use crate::failure::{Failure, Outcome, notice};
use kpol::Shard;
use launcher::{Array, Task};
use std::path::{Path, PathBuf};
use std::str::FromStr;

/// A file in a shard's directory, and how its one line begins.
const ARRAY_FILE: &str = "kpol-array";
const ARRAY_MAGIC: &str = "kpol-array 1 ";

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

/// The shard of this process, and its checkpoint.
pub(crate) struct Place {
    pub(crate) shard: Shard,
    pub(crate) directory: Option<PathBuf>,
    array: Option<Array>,
}

impl Place {
    pub(crate) fn find(request: Option<Request>, checkpoint: Option<&Path>) -> Outcome<Place> {
        let shard = match request {
            None => Shard::WHOLE,
            Some(Request::Given(shard)) => shard,
            Some(Request::Auto) => return from_launcher(checkpoint).map_err(Failure::Input),
        };
        Ok(Place { shard, directory: checkpoint.map(Path::to_owned), array: None })
    }

    /// Notes the array in the directory, which exists by now. Without the note, a task that is
    /// resubmitted alone is refused with advice, so failing to write it is no error.
    pub(crate) fn note_array(&self) {
        if let (Some(directory), Some(Array { first, step, count })) = (&self.directory, self.array)
        {
            std::fs::write(
                directory.join(ARRAY_FILE),
                format!("{ARRAY_MAGIC}{first} {step} {count}\n"),
            )
            .ok();
        }
    }
}

fn directory_of(parent: &Path, shard: Shard) -> PathBuf {
    parent.join(format!("shard-{}-of-{}", shard.index(), shard.count()))
}

/// The shards that a directory already has.
struct Begun<'a> {
    parent: &'a Path,
    count: u64,
    array: Option<Array>,
}

impl Begun<'_> {
    /// Those of the greatest count, since a task that was mistaken for a search has a smaller one.
    fn find(parent: &Path) -> Option<Begun<'_>> {
        let shards = parent.read_dir().ok()?.flatten().filter_map(|entry| {
            let name = entry.file_name().into_string().ok()?;
            Some((name.strip_prefix("shard-")?.split_once("-of-")?.1.parse().ok()?, entry.path()))
        });
        let shards: Vec<(u64, PathBuf)> = shards.collect();
        let count = shards.iter().map(|shard| shard.0).max()?;
        let array = shards.iter().filter(|shard| shard.0 == count).find_map(|(_, directory)| {
            let text = std::fs::read_to_string(directory.join(ARRAY_FILE)).ok()?;
            let numbers =
                text.strip_prefix(ARRAY_MAGIC)?.strip_suffix('\n')?.split(' ').map(str::parse);
            let [first, step @ 1..=u64::MAX, count] =
                numbers.collect::<Result<Vec<u64>, _>>().ok()?[..]
            else {
                return None;
            };
            Some(Array { first, step, count })
        });
        Some(Begun { parent, count, array })
    }

    /// Why this process is none of them, and the command that finishes one.
    fn refusal(&self, task: Option<Task>, rank: Shard) -> String {
        let guess = task.map_or(Some(rank.index()), |task| {
            task.id.checked_mul(rank.count())?.checked_add(rank.index())
        });
        let shard =
            guess.and_then(|index| Shard::new(index, self.count)).or(Shard::new(0, self.count));
        let command = shard.map(|shard| command_for(shard, &directory_of(self.parent, shard)));
        format!(
            "{} holds a search in {} shards, and this run is not launched as that was; launch it \
             as before, where finished shards end at once, or run each shard that `kpol merge` lacks, \
             as in\n    {}",
            self.parent.display(),
            self.count,
            command.unwrap_or_else(no_such_shard)
        )
    }
}

/// The command line of this process, for one shard in its own directory.
fn command_for(shard: Shard, directory: &Path) -> String {
    let (mut words, mut args) =
        (Vec::new(), std::env::args_os().map(|word| word.to_string_lossy().into_owned()));
    while let Some(word) = args.next() {
        match word.split_once('=').map_or(word.as_str(), |(flag, _)| flag) {
            flag @ ("--shard" | "--checkpoint") if flag == word => drop(args.next()),
            "--shard" | "--checkpoint" => {}
            _ => words.push(word),
        }
    }
    words.extend([
        "--shard".into(),
        shard.to_string(),
        "--checkpoint".into(),
        directory.display().to_string(),
    ]);
    shlex::try_join(words.iter().map(String::as_str)).expect("an argument holds no NUL")
}

/// The place in a Slurm job array, among the ranks of a launcher, or both.
fn from_launcher(checkpoint: Option<&Path>) -> Result<Place, String> {
    let variable = &|name: &str| std::env::var(name).ok();
    let task = launcher::task(variable)?;
    let rank = launcher::rank(variable, launcher::ancestor_step().as_deref())?;
    if task.is_none() && rank.is_none() {
        return Err(
            "--shard auto found no Slurm job array and no MPI launcher; give --shard I/N".into()
        );
    }
    let rank = rank.unwrap_or(Shard::WHOLE);
    let within = |array: Option<Array>| {
        let outer = task.map_or(Some(Shard::WHOLE), |task| array?.task(task.id))?;
        let shard =
            Shard::new(outer.index() * rank.count() + rank.index(), outer.count() * rank.count())?;
        Some(Place {
            shard,
            directory: checkpoint.map(|parent| directory_of(parent, shard)),
            array,
        })
    };
    let submitted = task.and_then(|task| task.array);
    let Some(begun) = checkpoint.and_then(Begun::find) else {
        return match (task, submitted) {
            (Some(_), None) => {
                Err("the Slurm job array is not one range of indices; submit it as \
                                    --array=0-15, or give --shard I/N"
                    .into())
            }
            (Some(Task { id: id @ 2.., .. }), Some(Array { count: 1, .. })) => Err(format!(
                "task {id} is alone in its job array, and no stored shard says how many it had at \
                 first; give --shard {id}/N for an array from 0 to N - 1"
            )),
            _ => within(submitted).ok_or_else(no_such_shard),
        };
    };
    let fits = |place: &Place| place.shard.count() == begun.count;
    if let Some(place) = within(submitted).filter(fits) {
        return Ok(place);
    }
    let is_part =
        task.zip(begun.array).is_some_and(|(task, array)| array.task(task.last).is_some());
    let place = within(begun.array).filter(|place| is_part && fits(place));
    let place = place.ok_or_else(|| begun.refusal(task, rank))?;
    notice(format!(
        "this task was resubmitted apart from its array, and carries on as shard {}",
        place.shard
    ));
    Ok(place)
}
