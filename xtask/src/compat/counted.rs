//! The transcripts and logs of a release's counted runs.

use super::{Builds, Report, ensure_kept, file_stem};
use crate::release::Released;
use crate::workload;
use anyhow::{Context, Result, ensure};

/// The arguments of a counted run, but for its algorithm.
struct Problem {
    name: &'static str,
    algorithms: &'static [&'static str],
    equation: &'static str,
    /// Any further relations and the flags, with one space between each two and none inside.
    flags: &'static str,
}

const ALL: &[&str] = &["brute", "roots", "meet", "partition", "decision-tree"];
const TREE: &[&str] = &["decision-tree"];
const GENERAL: &[&str] = &["brute", "roots", "partition"];

/// All that a release can run.
fn problems(released: Released) -> impl Iterator<Item = &'static Problem> {
    released.and_earlier().flat_map(|since| match since {
        Released::A484761 => SINCE_A484761,
        Released::Fdbec44 => SINCE_FDBEC44,
    })
}

const SINCE_A484761: &[Problem] = &[
    Problem {
        name: "lines",
        algorithms: ALL,
        equation: "a*c + b = d",
        flags: "--set=a,b,c,d=-5..6",
    },
    Problem {
        name: "lines, larger",
        algorithms: &["roots", "meet", "partition", "decision-tree"],
        equation: "a*c + b = d",
        flags: "--set=a,b,c,d=1..20 --count --seed=7",
    },
    Problem {
        name: "lines, condition",
        algorithms: ALL,
        equation: "a*c + b = d",
        flags: "--set=a,b,c,d=-3..4 --where=a<b",
    },
    Problem {
        name: "lines, first",
        algorithms: ALL,
        equation: "a*c + b = d + 30",
        flags: "--set=a,b,c,d=1..7 --first",
    },
    Problem {
        name: "conics",
        algorithms: ALL,
        equation: "(a - c)^2 + (b - d)^2 = 5",
        flags: "--set=a,b,c,d=0..5",
    },
    Problem {
        name: "five variables",
        algorithms: &["brute", "roots", "partition", "decision-tree"],
        equation: "a*c + b*d = e",
        flags: "--set=a,b,c,d,e=-2..3",
    },
    Problem {
        name: "blocks of 4",
        algorithms: TREE,
        equation: "a*(c + 2d) + b*(3c - d) + c*d = 4",
        flags: "--set=a,b,c,d=-4..5 --block-size=4",
    },
    Problem {
        name: "signs, fractions",
        algorithms: GENERAL,
        equation: "a*b*c + b*d^2 - a^2*d - c",
        flags: "--set=a,b,c,d=-2..2:1/3 --signs --distinct",
    },
    Problem {
        name: "three variables",
        algorithms: &["meet", "partition"],
        equation: "a + b + c",
        flags: "--set=a,b,c=-20..20 --signs",
    },
    Problem {
        name: "traced",
        algorithms: &["roots"],
        equation: "x^2 = y",
        flags: "--set=x,y=1..9 --log-level=trace",
    },
];

const SINCE_FDBEC44: &[Problem] = &[
    Problem {
        name: "several arguments",
        algorithms: ALL,
        equation: "a*c + b = d",
        flags: "a<b c!=0 --set=a,b,c,d=-3..4",
    },
    Problem {
        name: "joined by a comma",
        algorithms: ALL,
        equation: "a*c + b = d, a < b",
        flags: "--set=a,b,c,d=-3..4",
    },
    Problem {
        name: "two equations",
        algorithms: GENERAL,
        equation: "a + b = c + d",
        flags: "a*b=c*d+2 --set=a,b,c,d=-3..4",
    },
    Problem {
        name: "signs of a system",
        algorithms: GENERAL,
        equation: "a*b = c^2",
        flags: "a<=b<=c+3 --set=a,b,c=-5..5 --signs",
    },
    Problem {
        name: "irrational coefficient",
        algorithms: ALL,
        equation: "sqrt(2)*(a - c) + b = d",
        flags: "--set=a,b,c,d=-3..4",
    },
    Problem {
        name: "irrational values",
        algorithms: ALL,
        equation: "a*c + b = d",
        flags: "--set=a,b,c,d={0,1,2,sqrt(2),1+sqrt(2),sqrt(3)}",
    },
    Problem {
        name: "irrational function",
        algorithms: GENERAL,
        equation: "sqrt(a) + sqrt(b) = sqrt(c)",
        flags: "--set=a,b,c=1..12",
    },
];

const JOINED: &str = "all, joined end to end";

pub(super) fn check(released: Released, builds: &Builds<'_>, report: &mut Report) -> Result<()> {
    let wants_all_logs = report.wants("logs", JOINED);
    let mut logs = Vec::new();
    let mut check = |case: String, args: &[&str]| {
        const STORED: &str = "transcript and log";
        if !wants_all_logs && !report.wants(STORED, &case) {
            return;
        }
        let (transcript, log) = (file_stem(&case) + ".transcript", file_stem(&case) + ".jsonl");
        let args = [args, &["--transcript", &transcript, "--log", &log]].concat();
        report.add(STORED, &case, replay_and_tabulate(builds, &args, &transcript, &log));
        logs.push(log);
    };
    for Problem { name, algorithms, equation, flags } in problems(released) {
        for algorithm in *algorithms {
            let mut args = vec!["solve", equation];
            args.extend(flags.split(' ').chain(["--algorithm", algorithm]));
            check(format!("{algorithm}, {name}"), &args);
        }
    }
    workload::crowded_rows(60, 2, 1, &builds.path("counted-points.txt"))?;
    workload::crowded_rows(50, 2, 2, &builds.path("counted-lines.txt"))?;
    let sets = ["--points=x,y=counted-points.txt", "--points=a,b=counted-lines.txt"];
    for algorithm in ["brute", "partition"] {
        for (question, flags) in [("zeros", &[][..]), ("signs", &["--signs"])] {
            let args = ["incidences", "y = a*x + b", "--algorithm", algorithm];
            check(
                format!("{algorithm}, incidences, {question}"),
                &[&args, &sets[..], flags].concat(),
            );
        }
    }
    report.check("logs", JOINED, || tabulate_joined(builds, &logs));
    Ok(())
}

/// The answer of a replay holds the total and each phase, so these are compared too.
fn replay_and_tabulate(
    builds: &Builds<'_>,
    args: &[&str],
    transcript: &str,
    log: &str,
) -> Result<String> {
    let original = builds.old.answer(args).context("the release")?;
    let replayed = builds.agreed(&["replay", transcript]).context("replaying")?;
    let tests = &original["sign_tests"];
    ensure_kept(tests, &replayed["sign_tests"]).context("the release's own replay")?;
    let total = tests["total"].as_u64().filter(|&total| total > 0).context("nothing was asked")?;
    builds.agreed(&["counts", log]).context("reading the log")?;
    Ok(format!("{total} sign tests"))
}

/// Runs of several sizes give fitted exponents too.
fn tabulate_joined(builds: &Builds<'_>, logs: &[String]) -> Result<String> {
    let texts = logs.iter().map(|log| std::fs::read_to_string(builds.path(log)));
    std::fs::write(builds.path("joined.jsonl"), texts.collect::<Result<String, _>>()?)?;
    let table = builds.agreed(&["counts", "joined.jsonl"])?;
    let series = table["series"].as_array().context("there are no series")?.len();
    ensure!(series > 1, "the logs hold {series} series");
    Ok(format!("{} runs in {series} series", logs.len()))
}
