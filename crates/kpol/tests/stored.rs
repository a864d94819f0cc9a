//! Checkpoints through the library: the pinned cuts, and what happens when a cut moves.

mod common;

use common::{alter_plan, write_plan};
use kpol::geometry::{Curve, Flats};
use kpol::store::{Cause, Checkpoint, Conflict, Error, merge};
use kpol::{Algorithm, Condition, Equation, Options, Plan, Problem, Question, Set, Shard};
use std::collections::BTreeMap;
use std::path::Path;

/// The payload of each record of a journal.
fn records(directory: &Path) -> Vec<Vec<u8>> {
    let bytes = std::fs::read(directory.join("kpol-journal")).unwrap();
    let (mut rest, mut records) = (&bytes[..], Vec::new());
    while let Some((length, after)) = rest.split_first_chunk() {
        let (payload, after) = after.split_at(u32::from_le_bytes(*length) as usize);
        records.push(payload.to_vec());
        rest = &after[4..];
    }
    records
}

fn word(record: &[u8], index: usize) -> u64 {
    u64::from_le_bytes(record.as_chunks().0[index])
}

fn halve_journal(directory: &Path) {
    let bytes = std::fs::read(directory.join("kpol-journal")).unwrap();
    std::fs::write(directory.join("kpol-journal"), &bytes[..bytes.len() / 2]).unwrap();
}

/// A plan of the problem that these lines of a stored plan state.
fn plan_of(lines: &[&str]) -> Plan {
    let values = |key: &'static str| lines.iter().filter_map(move |line| line.strip_prefix(key));
    let names: Vec<&str> = values("variable ").collect();
    let set = |text: &str| match &text.split(' ').collect::<Vec<_>>()[..] {
        ["range", first, step, count] => {
            let last = kpol::algebra::Polynomial::parse(
                &format!("{first} + {step}*({count} - 1)"),
                &[""; 0],
            );
            let [first, step] = [first, step].map(|text| text.parse::<kpol::Number>().unwrap());
            Set::range(first, last.unwrap().evaluate(&[]).unwrap(), step).unwrap()
        }
        list => list[1..].iter().map(|text| text.parse::<kpol::Number>().unwrap()).collect(),
    };
    let equation = Equation::parse(values("equation ").next().unwrap(), &names).unwrap();
    let mut problem = Problem::new(equation, values("set ").map(set).collect()).unwrap();
    for condition in values("where ") {
        problem = problem.require(Condition::parse(condition, &names).unwrap()).unwrap();
    }
    let problem = if lines.contains(&"only primitive") { problem.primitive() } else { problem };
    let question = match values("question ").next().unwrap() {
        "signs" => Question::Signs,
        "count" => Question::Count,
        _ => Question::List,
    };
    Plan::new(&problem, question, &Options::default()).unwrap()
}

/// If this fails, stored checkpoints would be refused or spoilt. Never change the fixture: give the
/// new cut a new revision, as `src/algorithm/contract.rs` says.
#[test]
fn revision_1_of_every_cut_is_unchanged() {
    let fixture =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/formats/cuts-revision-1.txt");
    let text = std::fs::read_to_string(fixture).unwrap();
    let paragraphs: Vec<&str> = text.split("\n\n").skip(1).collect();
    assert!(paragraphs.len() > 30);
    for paragraph in paragraphs {
        let (stored, expected) = paragraph.trim().split_once("\ngives ").unwrap();
        let (problem, method) = stored.split_at(stored.find("algorithm ").unwrap());
        let directory = tempfile::tempdir().unwrap();
        write_plan(
            directory.path(),
            &format!("kpol-checkpoint 2\nshard 0/1\n\n{problem}\n{method}\n\n"),
        );
        let plan = plan_of(&problem.lines().collect::<Vec<_>>());
        Checkpoint::open(&directory, &plan).unwrap().finish().unwrap();

        let records = records(directory.path());
        let finished = records.iter().filter(|record| word(record, 0) == 2);
        let counts: BTreeMap<u64, Vec<u8>> =
            finished.map(|record| (word(record, 1), [&record[24..], b"\n"].concat())).collect();
        let checksum = crc32fast::hash(&counts.into_values().flatten().collect::<Vec<u8>>());
        let (units, digest) = (word(&records[0], 1), word(&records[0], 3));
        assert_eq!(format!("{units} {checksum:08x} {digest:016x}"), expected, "{stored}");
    }
}

fn plan(algorithm: Algorithm, shard: Shard) -> Plan {
    let equation = Equation::parse("a^2 + 2b^2 = c^2 + 3d^2", &["a", "b", "c", "d"]).unwrap();
    let problem = Problem::new(equation, vec![Set::range(1, 90, 1).unwrap(); 4]).unwrap();
    Plan::new(&problem, Question::List, &algorithm.into()).unwrap().shard(shard).unwrap()
}

/// A finished checkpoint of a search that is cut into about six units.
fn store(directory: &Path, plan: &Plan, choice: &str) {
    drop(Checkpoint::open(directory, plan).unwrap());
    alter_plan(directory, "units", "006");
    alter_plan(directory, "choice", &format!("0{choice}"));
    Checkpoint::open(directory, plan).unwrap().finish().unwrap();
}

/// For an algorithm, two choices that cut the search differently into equally many units.
const RIVAL_CUTS: [(Algorithm, [&str; 2]); 3] = [
    (Algorithm::Roots, ["3 0", "0 0"]),
    (Algorithm::Meet, ["12 0", "10 0"]),
    (Algorithm::Residue, ["12 11", "12 13"]),
];

#[test]
fn a_cut_that_changes_under_a_checkpoint_is_refused_and_nothing_is_lost() {
    for (algorithm, [first, second]) in RIVAL_CUTS {
        let (scratch, plan) = (tempfile::tempdir().unwrap(), plan(algorithm, Shard::WHOLE));
        let [directory, rival] = ["stored", "rival"].map(|name| scratch.path().join(name));
        store(&directory, &plan, first);
        store(&rival, &plan, second);
        assert_eq!(word(&records(&directory)[0], 1), word(&records(&rival)[0], 1), "{algorithm}");

        halve_journal(&directory);
        let before = std::fs::read(directory.join("kpol-journal")).unwrap();
        alter_plan(&directory, "choice", second);
        let checkpoint = Checkpoint::open(&directory, &plan).unwrap();
        assert!(checkpoint.progress().done > 0 && !checkpoint.is_finished());
        assert!(
            matches!(checkpoint.finish(), Err(Error::Refused(_, Cause::OtherCut))),
            "{algorithm}"
        );
        assert_eq!(std::fs::read(directory.join("kpol-journal")).unwrap(), before);

        alter_plan(&directory, "choice", first);
        let finished = Checkpoint::open(&directory, &plan).unwrap().finish().unwrap();
        let answer = finished.answer(&Options::default()).unwrap();
        assert!(answer.solutions().eq(plan.run().unwrap().solutions()), "{algorithm}");
    }
}

#[test]
fn shards_that_were_cut_differently_do_not_merge() {
    for (algorithm, choices) in RIVAL_CUTS {
        let scratch = tempfile::tempdir().unwrap();
        for (index, choice) in (0..).zip(choices) {
            let plan = plan(algorithm, Shard::new(index, 2).unwrap());
            store(&scratch.path().join(index.to_string()), &plan, choice);
        }
        // Now the plans agree, and only the journals know better.
        alter_plan(&scratch.path().join("1"), "choice", choices[0]);
        let Err(Error::Merge(conflicts)) = merge([scratch.path()]) else {
            panic!("{algorithm} merged")
        };
        assert!(matches!(conflicts[0], Conflict::Cuts(..)), "{conflicts:?}");
    }
}

#[test]
fn an_unknown_revision_is_refused_by_name() {
    let (directory, plan) = (tempfile::tempdir().unwrap(), plan(Algorithm::Meet, Shard::WHOLE));
    drop(Checkpoint::open(&directory, &plan).unwrap());
    alter_plan(directory.path(), "revision", "99");
    let unknown = kpol::Error::UnknownRevision { algorithm: Algorithm::Meet, revision: 99 };
    let opened = Checkpoint::open(&directory, &plan);
    assert!(matches!(opened, Err(Error::Refused(_, Cause::Plan(error))) if error == unknown));
}

#[test]
fn a_problem_whose_text_means_something_else_is_not_stored() {
    let equation = Equation::parse("x + y = 9", &["x", "y"]).unwrap();
    let problem = Problem::new(equation, vec![Set::range(1, 9, 1).unwrap(); 2]).unwrap();
    let problem = problem.require(Condition::parse("x < y", &["y", "x"]).unwrap()).unwrap();
    let plan = Plan::new(&problem, Question::List, &Options::default()).unwrap();
    let opened = Checkpoint::open(tempfile::tempdir().unwrap(), &plan);
    assert!(matches!(opened, Err(Error::Refused(_, Cause::Unstorable))));
}

#[test]
fn projected_flats_keep_their_confirmation_in_a_checkpoint() {
    let curve = |coordinates: [&str; 4]| {
        let coordinates =
            coordinates.map(|text| kpol::algebra::Polynomial::parse(text, &["t"]).unwrap());
        Curve::new(coordinates.into(), Set::range(-3, 3, 1).unwrap()).unwrap()
    };
    let curves = [["t", "t^2", "0", "t"], ["t", "-t", "t^2", "0"], ["2t", "t^3", "0", "t^2"]];
    let flats = Flats::new(curves.map(curve).into()).unwrap();
    let (directory, options) = (tempfile::tempdir().unwrap(), Options::default());
    let plan = flats.plan(Question::List, &options).unwrap();
    let stored =
        Checkpoint::open(&directory, &plan).unwrap().finish().unwrap().answer(&options).unwrap();
    assert!(stored.found() && stored.solutions().eq(plan.run().unwrap().solutions()));
    // The determinant alone is another problem.
    let bare =
        Problem::new(plan.problem().equation().clone(), plan.problem().sets().into()).unwrap();
    let opened = Checkpoint::open(&directory, &Plan::new(&bare, Question::List, &options).unwrap());
    assert!(matches!(opened, Err(Error::Refused(_, Cause::OtherProblem(_)))));
}

#[test]
fn both_constructors_give_one_plan_and_one_checkpoint() {
    let (names, sets) = (["a", "b", "c", "d"], vec![Set::range(1, 60, 1).unwrap(); 4]);
    let equation = Equation::parse("a*b = c*d + 1", &names).unwrap();
    let condition = Condition::parse("a < c", &names).unwrap();
    let system = kpol::System::parse("a*b = c*d + 1, a < c", &names).unwrap();
    let problems = [
        Problem::new(equation, sets.clone()).unwrap().require(condition).unwrap(),
        Problem::system(system, sets).unwrap(),
    ];
    let [first, second] =
        problems.map(|problem| Plan::new(&problem, Question::Count, &Options::default()).unwrap());
    assert_eq!(first.description(), second.description());
    let directory = tempfile::tempdir().unwrap();
    Checkpoint::open(&directory, &first).unwrap().finish().unwrap();
    assert!(Checkpoint::open(&directory, &second).unwrap().is_finished());
}
