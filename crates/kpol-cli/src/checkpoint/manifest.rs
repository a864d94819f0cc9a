//! The file that says which search a checkpoint belongs to, and how it is cut.

use super::PLAN;
use crate::shard::Shard;
use kpol::{Options, Plan};
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

const MAGIC: &str = "kpol-checkpoint ";
const VERSION: u32 = 1;

pub(crate) struct Manifest {
    /// Lines of a key, a space and a value.
    problem: String,
    pub(crate) method: String,
    pub(crate) shard: Shard,
}

fn fields(lines: &str) -> impl Iterator<Item = (&str, &str)> + Clone {
    lines.lines().filter_map(|line| line.split_once(' '))
}

impl Manifest {
    pub(super) fn new(plan: &Plan, shard: Shard) -> Manifest {
        let [problem, method] = plan
            .fields()
            .map(|fields| fields.iter().map(|(key, value)| format!("{key} {value}\n")).collect());
        Manifest { problem, method, shard }
    }

    pub(super) fn plan(&self, options: &Options) -> Result<Plan, kpol::Error> {
        Plan::from_fields(
            &fields(&self.problem).chain(fields(&self.method)).collect::<Vec<_>>(),
            options,
        )
    }

    /// How the two problems differ, if they do.
    pub(crate) fn difference(&self, other: &Manifest) -> Option<String> {
        let parts = [
            ("variable", "variables"),
            ("equation", "equation"),
            ("set", "sets"),
            ("where", "conditions"),
            ("only", "conditions"),
            ("question", "question"),
        ];
        let differs = |(key, _): &&(&str, &str)| {
            let [own, other] = [self, other].map(|manifest| {
                let values = fields(&manifest.problem).filter(|field| field.0 == *key);

                values.map(
                    |field| if *key == "set" { field.1.to_owned() } else { spaced_alike(field.1) },
                )
            });
            own.ne(other)
        };
        parts.iter().find(differs).map(|part| format!("not the same {}", part.1))
    }

    /// The caller holds the directory's lock.
    pub(super) fn write(&self, directory: &Path) -> io::Result<()> {
        let text = format!(
            "{MAGIC}{VERSION}\nshard {}\n\n{}\n{}\n",
            self.shard, self.problem, self.method
        );
        let draft = directory.join(format!("{PLAN}.new"));
        let mut file = File::create(&draft)?;
        file.write_all(format!("{text}end {:08x}\n", crc32fast::hash(text.as_bytes())).as_bytes())?;
        file.sync_all()?;
        std::fs::rename(draft, directory.join(PLAN))?;
        // Not every system can sync a directory, and those that cannot do not need it.
        File::open(directory).map_or(Ok(()), |directory| directory.sync_all().or(Ok(())))
    }

    pub(super) fn read(path: &Path) -> Result<Manifest, String> {
        let bytes = std::fs::read(path)
            .map_err(|error| format!("this is not a checkpoint: cannot read {PLAN}: {error}"))?;
        let text = String::from_utf8_lossy(&bytes);
        let version =
            text.lines().next().and_then(|line| line.strip_prefix(MAGIC)?.parse::<u32>().ok());
        if let Some(version) = version.filter(|&version| version != VERSION) {
            return Err(format!(
                "the checkpoint has format version {version}, which this release does not read"
            ));
        }
        let parse = || {
            let (body, stored) = text.split_at(text.rfind("end ")?);
            let [head, problem, method, ""] = body.split("\n\n").collect::<Vec<_>>()[..] else {
                return None;
            };
            (stored == format!("end {:08x}\n", crc32fast::hash(body.as_bytes()))).then_some(())?;
            let shard = fields(head).find(|field| field.0 == "shard")?.1.parse().ok()?;
            Some(Manifest { problem: format!("{problem}\n"), method: format!("{method}\n"), shard })
        };
        version.and_then(|_| parse()).ok_or_else(|| format!("{PLAN} is damaged or was altered"))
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
