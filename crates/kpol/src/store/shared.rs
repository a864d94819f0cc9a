//! One plan for several processes. A race goes by the clock, so each would choose its own.

use super::lock::draft;
use super::manifest::{Manifest, PLAN};
use super::merge::checkpoints_in;
use super::{Cause, Error};
use crate::{Algorithm, Options, Plan, Problem, Question, Shard};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// A plan among the checkpoints of a directory is hidden, so that `DIRECTORY/*` lists only those.
const HIDDEN_PLAN: &str = ".kpol-plan";
/// How often a file that may be half written is read again, and the pause before that.
const REREADS: u32 = 10;
const PAUSE: Duration = Duration::from_millis(100);

/// The plan that is stored at `path`: in a file, in a checkpoint, or in a directory of the checkpoints of
/// shards. If there is none, it is chosen as by [`Plan::new`] and stored there. Of several processes the
/// first to store one wins, and all get that. Its [shards](Plan::shard) then merge.
///
/// ```
/// use kpol::store::shared_plan;
/// use kpol::{Equation, Options, Problem, Question, Set, Shard};
///
/// # let scratch = tempfile::tempdir()?;
/// # let path = scratch.path().join("markov.plan");
/// let markov = Equation::parse("x^2 + y^2 + z^2 = 3 x y z", &["x", "y", "z"])?;
/// let problem = Problem::new(markov, vec![Set::range(1, 1000, 1)?; 3])?;
/// let mut zeros = 0;
/// for index in 0..2 {
///     let plan = shared_plan(&path, &problem, Question::List, &Options::default())?;
///     zeros += plan.shard(Shard::new(index, 2).unwrap())?.run()?.solutions().len();
/// }
/// assert_eq!(zeros, 70);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If `path` cannot be written, or holds something else, or a plan of another problem or of another algorithm than
/// `options` name; that is then left alone. Also if sign tests are to be counted, or as [`Plan::new`].
pub fn shared_plan(
    path: impl AsRef<Path>,
    problem: &Problem,
    question: Question,
    options: &Options,
) -> Result<Plan, Error> {
    match plan_in(path.as_ref(), problem, question, options)? {
        Some(plan) => Ok(plan),
        None => share(path.as_ref(), Plan::new(problem, question, options)?),
    }
}

/// The first half of [`shared_plan`]: the stored plan, if there is one.
///
/// # Errors
/// As that.
pub fn plan_in(
    path: &Path,
    problem: &Problem,
    question: Question,
    options: &Options,
) -> Result<Option<Plan>, Error> {
    if options.is_counted() {
        Plan::new(problem, question, options)?.method()?;
    }
    let wanted = Manifest::of_problem(problem, question)
        .ok_or_else(|| Cause::Unstorable.in_directory(path))?;
    let checkpoint =
        checkpoints_in(path).into_iter().find(|directory| directory.join(PLAN).exists());
    let (place, manifest) = match (checkpoint, own_file(path, &wanted, options)) {
        (Some(directory), _) => (directory.clone(), Manifest::read(&directory.join(PLAN))),
        (None, file) if file.exists() => (file.clone(), read_when_whole(&file)),
        (None, _) => return Ok(None),
    };
    let read = || {
        let manifest = manifest?;
        let mut plan = manifest.plan(options).map_err(Cause::Plan)?;
        if let Some(part) = manifest.difference(&wanted) {
            return Err(Cause::OtherProblem(part));
        }
        if ![Algorithm::Auto, plan.algorithm()].contains(&options.algorithm) {
            return Err(Cause::OtherAlgorithm(plan.algorithm()));
        }
        plan.problem = problem.clone();
        plan.shard = Shard::WHOLE;
        plan.explanation.description =
            manifest.description().unwrap_or("as it was begun").to_owned();
        plan.explanation.reason = format!("it is stored in {}", place.display());
        Ok(plan)
    };
    Ok(Some(read().inspect(Plan::report).map_err(|cause| cause.in_directory(&place))?))
}

/// The second half: stores a plan that fits in this process, and gives whichever was first.
///
/// # Errors
/// As [`shared_plan`].
pub fn share(path: &Path, mut plan: Plan) -> Result<Plan, Error> {
    let mut manifest =
        Manifest::new(&plan, plan.method()?).ok_or_else(|| Cause::Unstorable.in_directory(path))?;
    manifest.describe(plan.description());
    // Once it is stored, a plan that does not fit would stand in the way of one that does.
    plan.rehearse()?;
    let file = own_file(path, &manifest, &plan.options);
    write_if_first(&file, &manifest.text()).map_err(|error| Error::Create(file.clone(), error))?;
    let first = plan_in(path, &plan.problem, plan.question, &plan.options)?;
    let first = first.ok_or_else(|| Error::Create(file, ErrorKind::NotFound.into()))?;
    if first.method() != plan.method() {
        return Ok(first);
    }
    plan.is_raced = false;
    Ok(plan)
}

/// Where a plan is written. A directory may serve one search after another, so there the name tells them apart.
fn own_file(path: &Path, manifest: &Manifest, options: &Options) -> PathBuf {
    if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
        path.join(format!("{HIDDEN_PLAN}-{}-{:08x}", options.algorithm, manifest.problem_key()))
    } else {
        path.to_owned()
    }
}

/// A link is made whole or not at all, and never replaces a file. Where there are no links, the file is made
/// in place, and a reader may have to wait for its end.
fn write_if_first(path: &Path, text: &str) -> io::Result<()> {
    let directory = path.parent().unwrap_or(path);
    fs::create_dir_all(directory)?;
    let fill = |mut file: File| file.write_all(text.as_bytes()).and_then(|()| file.sync_all());
    let (file, draft) = draft(directory, HIDDEN_PLAN)?;
    let written = fill(file)
        .and_then(|()| fs::hard_link(&draft, path).or_else(|_| fill(File::create_new(path)?)));
    fs::remove_file(draft)?;
    match written {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(()),
        other => other,
    }
}

fn read_when_whole(file: &Path) -> Result<Manifest, Cause> {
    for _ in 0..REREADS {
        match Manifest::read(file) {
            Err(Cause::Damaged) => std::thread::sleep(PAUSE),
            other => return other,
        }
    }
    Err(Cause::NotAPlan)
}
