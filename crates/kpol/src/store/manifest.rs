//! The file that says which search a checkpoint belongs to, and how it is cut.
//!
//! Version 2 adds the revision of the cut, and its journal has a digest of the units. A directory of
//! version 1 stays at version 1, so the release that began it can still finish it.

use super::Cause;
use crate::algorithm::contract::Field;
use crate::algorithm::method::Method;
use crate::plan::Way;
use crate::problem::Statement;
use crate::{Error, Options, Plan, Problem, Question, Set, Shard};
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

pub(super) const PLAN: &str = "kpol-plan";
const MAGIC: &str = "kpol-checkpoint ";
const VERSION: u32 = 2;

/// The keys of a problem, each with what a user calls it.
const PARTS: [(&str, &str); 11] = [
    ("variable", "variables"),
    ("equation", "equation"),
    ("system", "system"),
    ("set", "sets"),
    ("rows", "sets"),
    ("shown", "question"),
    ("missing", "question"),
    ("where", "conditions"),
    ("only", "conditions"),
    ("confirm", "conditions"),
    ("question", "question"),
];

#[derive(Debug)]
pub(super) struct Manifest {
    version: u32,
    shard: Shard,
    /// Lines of a key, a space and a value.
    problem: String,
    method: String,
}

fn values<'a>(lines: &'a str, key: &str) -> Vec<&'a str> {
    lines.lines().filter_map(|line| line.strip_prefix(key)?.strip_prefix(' ')).collect()
}

fn lines(fields: Vec<Field>) -> String {
    fields.iter().map(|(key, value)| format!("{key} {value}\n")).collect()
}

impl Manifest {
    pub(super) fn new(plan: &Plan) -> Result<Manifest, Error> {
        let Problem { statement, sets, confirm, .. } = &plan.problem;
        let mut problem = statement.fields();
        problem.extend(sets.iter().map(|set| ("set", set.text())));
        problem.extend(confirm.iter().map(|confirm| ("confirm", confirm.text.clone())));
        problem.extend(plan.problem.view_fields());
        problem.push(("question", plan.question.name().to_owned()));
        let (problem, method) = (lines(problem), lines(plan.method()?.fields()));
        Ok(Manifest { version: VERSION, shard: plan.shard, problem, method })
    }

    pub(super) fn has_digest(&self) -> bool {
        self.version >= 2
    }

    pub(super) fn statement(&self) -> Option<Statement> {
        Statement::read(|key| values(&self.problem, key))
    }

    /// The stored plan, whatever the planner would choose now. A confirmation is code, and is not
    /// read back.
    pub(super) fn plan(&self, options: &Options) -> Result<Plan, Error> {
        let method = Method::read(&|key| values(&self.method, key))?;
        let read = || {
            let sets = values(&self.problem, "set").into_iter().map(Set::read);
            let (statement, sets) = (self.statement()?, sets.collect::<Option<Vec<Set>>>()?);
            let problem = Problem::stated(statement, sets)
                .ok()?
                .with_view_fields(|key| values(&self.problem, key))?;
            let question = Question::named(values(&self.problem, "question").first()?)?;
            Some((problem, question))
        };
        let (problem, question) = read().ok_or(Error::UnreadablePlan)?;
        let mut plan = Plan::given(problem, question, options, Way::Fast(method));
        plan.shard = self.shard;
        Ok(plan)
    }

    /// The part in which the two problems differ, if they do. They are compared as text.
    pub(super) fn difference(&self, other: &Manifest) -> Option<&'static str> {
        let differs = |key: &str| {
            let [own, other] = [self, other].map(|manifest| values(&manifest.problem, key));
            let spaced = |texts: Vec<&str>| texts.into_iter().map(spaced_alike).collect::<Vec<_>>();
            own != other
                && (["set", "rows", "system"].contains(&key) || spaced(own) != spaced(other))
        };
        PARTS.into_iter().find(|(key, _)| differs(key)).map(|(_, name)| name)
    }

    /// Writes it whole or not at all.
    pub(super) fn write(&self, directory: &Path) -> io::Result<()> {
        let Manifest { version, shard, problem, method } = self;
        let text = format!("{MAGIC}{version}\nshard {shard}\n\n{problem}\n{method}\n");
        let (mut file, draft) = super::lock::draft(directory, PLAN)?;
        file.write_all(format!("{text}end {:08x}\n", crc32fast::hash(text.as_bytes())).as_bytes())?;
        file.sync_all()?;
        std::fs::rename(draft, directory.join(PLAN))?;
        // Not every system can sync a directory, and those that cannot do not need it.
        File::open(directory).map_or(Ok(()), |directory| directory.sync_all().or(Ok(())))
    }

    pub(super) fn read(directory: &Path) -> Result<Manifest, Cause> {
        let bytes = std::fs::read(directory.join(PLAN)).map_err(Cause::NoPlan)?;
        let text = String::from_utf8_lossy(&bytes);
        let version = text.lines().next().and_then(|line| line.strip_prefix(MAGIC)?.parse().ok());
        let version = version.ok_or(Cause::Damaged)?;
        if !(1..=VERSION).contains(&version) {
            return Err(Cause::Version(version));
        }
        let parse = || {
            let (body, stored) = text.split_at(text.rfind("end ")?);
            let [head, problem, method, ""] = body.split("\n\n").collect::<Vec<_>>()[..] else {
                return None;
            };
            (stored == format!("end {:08x}\n", crc32fast::hash(body.as_bytes()))).then_some(())?;
            let (index, count) = values(head, "shard").first()?.split_once('/')?;
            let shard = Shard::new(index.parse().ok()?, count.parse().ok()?)?;
            Some(Manifest {
                version,
                shard,
                problem: format!("{problem}\n"),
                method: format!("{method}\n"),
            })
        };
        parse().ok_or(Cause::Damaged)
    }
}

/// A formula without the spaces that separate nothing.
fn spaced_alike(text: &str) -> String {
    let joins = |c: char| c.is_alphanumeric() || "_.".contains(c);
    // `2e -1` is not `2e-1`.
    text.split(' ').fold(String::new(), |text, word| {
        let needed = (text.ends_with(joins) && word.starts_with(joins))
            || text.trim_end_matches(['+', '-']).ends_with(['e', 'E']);
        text + if needed { " " } else { "" } + word
    })
}
