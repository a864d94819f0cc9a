//! The file that says which search a checkpoint belongs to, and how it is cut.
//!
//! A directory keeps the version that it was begun with, so the release that began it can still finish it.
//! What only earlier versions need is in [`legacy`].

use super::{Cause, legacy};
use crate::algorithm::contract::Field;
use crate::algorithm::method::Method;
use crate::plan::Way;
use crate::{Error, Options, Plan, Problem, Question, Set, Shard, System};
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

pub(super) const PLAN: &str = "kpol-plan";
const MAGIC: &str = "kpol-checkpoint ";
const VERSION: u32 = 3;

/// The keys of a problem beside its variables and relations, each with what a user calls it.
const PARTS: [(&str, &str); 7] = [
    ("set", "sets"),
    ("rows", "sets"),
    ("shown", "question"),
    ("missing", "question"),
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
    /// The problem that those lines state. A confirmation is code, and is not read back.
    stated: Problem,
}

fn values<'a>(lines: &'a str, key: &str) -> Vec<&'a str> {
    lines.lines().filter_map(|line| line.strip_prefix(key)?.strip_prefix(' ')).collect()
}

fn lines(fields: Vec<Field>) -> String {
    fields.iter().map(|(key, value)| format!("{key} {value}\n")).collect()
}

/// The problem of some lines of a version.
fn read_problem(lines: &str, version: u32) -> Result<Problem, Error> {
    let field = |key: &str| values(lines, key);
    let sets = field("set").into_iter().map(Set::read).collect::<Result<Vec<Set>, _>>()?;
    let problem =
        if version < VERSION { legacy::problem(&field, sets)? } else { relations(lines, sets) };
    let mut problem = problem.ok_or(Error::UnreadablePlan)?;
    problem.statement.distinct = field("only").contains(&"distinct");
    problem.statement.primitive = field("only").contains(&"primitive");
    problem.with_view_fields(field).ok_or(Error::UnreadablePlan)
}

fn relations(lines: &str, sets: Vec<Set>) -> Option<Problem> {
    let names = values(lines, "variable");
    let mut systems = values(lines, "relation").into_iter().map(|text| System::parse(text, &names));
    let first = systems.next()?.ok()?;
    let system = systems.try_fold(first, |so_far, next| so_far.and(next.ok()?).ok())?;
    Some(Problem::system(system, sets).ok()?.showing_its_equation())
}

impl Manifest {
    /// `None` if the problem does not read back from its texts, on which the search would run.
    pub(super) fn new(plan: &Plan, method: &Method) -> Option<Manifest> {
        let manifest = Manifest::of_problem(&plan.problem, plan.question)?;
        Some(Manifest { shard: plan.shard, method: lines(method.fields()), ..manifest })
    }

    /// The same with no method yet, to compare with.
    pub(super) fn of_problem(whole: &Problem, question: Question) -> Option<Manifest> {
        let Problem { statement, sets, confirm, .. } = whole;
        let texts = statement.relations().filter_map(|relation| relation.text.clone());
        let mut fields: Vec<Field> =
            statement.names.iter().map(|name| ("variable", name.clone())).collect();
        fields.extend(texts.map(|text| ("relation", text)));
        fields.extend(statement.flags().map(|flag| ("only", flag.to_owned())));
        fields.extend(sets.iter().map(|set| ("set", set.text())));
        fields.extend(confirm.iter().map(|confirm| ("confirm", confirm.text.clone())));
        fields.extend(whole.view_fields());
        fields.push(("question", question.name().to_owned()));
        let problem = lines(fields);
        let stated = relations(&problem, sets.clone())?;
        // The first relation brought the names. A later one may have been read with others.
        let reads_back = stated.names() == statement.names
            && stated.statement.readings()[1..] == statement.readings()[1..];
        reads_back.then_some(Manifest {
            version: VERSION,
            shard: Shard::WHOLE,
            problem,
            method: String::new(),
            stated,
        })
    }

    /// Adds what the method does, in words.
    pub(super) fn describe(&mut self, words: &str) {
        self.method += &lines(vec![("words", words.to_owned())]);
    }

    pub(super) fn description(&self) -> Option<&str> {
        values(&self.method, "words").first().copied()
    }

    /// A number that is the same for problems with no [difference](Manifest::difference). It only names a file.
    pub(super) fn problem_key(&self) -> u32 {
        let parts = PARTS.iter().flat_map(|(key, _)| values(&self.problem, key)).map(str::to_owned);
        let texts = self
            .stated
            .names()
            .iter()
            .cloned()
            .chain(self.stated.statement.readings())
            .chain(parts);
        crc32fast::hash(Vec::from_iter(texts).join("\n").as_bytes())
    }

    pub(super) fn has_digest(&self) -> bool {
        self.version >= 2
    }

    /// The stored plan, whatever the planner would choose now.
    pub(super) fn plan(&self, options: &Options) -> Result<Plan, Error> {
        let mut method = Method::read(&|key| values(&self.method, key))?;
        let field = |key: &str| values(&self.problem, key);
        let question = field("question").first().copied().and_then(Question::named);
        let question = question.ok_or(Error::UnreadablePlan)?;
        if self.version < VERSION {
            method = legacy::method(method, &field, &self.stated, question)?;
        }
        let mut plan = Plan::given(self.stated.clone(), question, options, Way::Fast(method));
        plan.shard = self.shard;
        Ok(plan)
    }

    /// The part in which the two problems differ, if they do. Relations are compared as they were read, and
    /// the rest as text.
    pub(super) fn difference(&self, other: &Manifest) -> Option<&'static str> {
        let [own, others] = [self, other].map(|manifest| manifest.stated.statement.readings());
        if self.stated.names() != other.stated.names() {
            return Some("variables");
        } else if own.first() != others.first() {
            return Some("equation");
        } else if own != others {
            return Some("conditions");
        }
        let differs = |key: &str| values(&self.problem, key) != values(&other.problem, key);
        PARTS.into_iter().find(|(key, _)| differs(key)).map(|(_, name)| name)
    }

    pub(super) fn text(&self) -> String {
        let Manifest { version, shard, problem, method, .. } = self;
        let text = format!("{MAGIC}{version}\nshard {shard}\n\n{problem}\n{method}\n");
        format!("{text}end {:08x}\n", crc32fast::hash(text.as_bytes()))
    }

    /// Writes it whole or not at all.
    pub(super) fn write(&self, directory: &Path) -> io::Result<()> {
        let (mut file, draft) = super::lock::draft(directory, PLAN)?;
        file.write_all(self.text().as_bytes())?;
        file.sync_all()?;
        std::fs::rename(draft, directory.join(PLAN))?;
        // Not every system can sync a directory, and those that cannot do not need it.
        File::open(directory).map_or(Ok(()), |directory| directory.sync_all().or(Ok(())))
    }

    pub(super) fn read(file: &Path) -> Result<Manifest, Cause> {
        let bytes = std::fs::read(file).map_err(Cause::NoPlan)?;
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
            Some((shard, format!("{problem}\n"), format!("{method}\n")))
        };
        let (shard, problem, method) = parse().ok_or(Cause::Damaged)?;
        // An unknown revision may come with a problem that is not understood either.
        Method::read(&|key| values(&method, key)).map_err(Cause::Plan)?;
        let stated = read_problem(&problem, version).map_err(Cause::Plan)?;
        Ok(Manifest { version, shard, problem, method, stated })
    }
}
