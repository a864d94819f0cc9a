//! Checkpoints, shards and merging, through kills and damage.

mod common;

use common::*;
use std::process::Stdio;
use std::time::{Duration, Instant};

const SEARCH: &str = "solve 'a^2 + b^2 = c^2 + d' --set a,b,c=1..40 --set d=-9..9 --where 'a <= b'";

fn spawn(desk: &Desk, line: &str) -> std::process::Child {
    let mut command = std::process::Command::new(KPOL);
    command.current_dir(desk.path(".")).args(shlex::split(line).unwrap());
    command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
}

#[test]
fn fifty_kills_lose_and_double_nothing() {
    let searches = [
        "--set a,b,c=1..90 --set d=-9..9 --algorithm brute",
        "--set a,b,c=1..300 --set d=-9..9 --algorithm roots",
        "--set a,b,c=1..2500 --set d=-9..9 --algorithm meet",
        "--set a,b,c=1..1500 --set d=-9..9 --algorithm partition",
        "--set a,b,c=1..1200 --set d=-9..9 --algorithm residue",
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    for search in searches {
        let (desk, line, start) = (
            Desk::new(),
            format!("solve 'a^2 + b^2 = c^2 + d' {search} --format csv"),
            Instant::now(),
        );
        let expected = desk.stdout(&format!("{line} --threads 1"));
        let (time, mut kills) = (start.elapsed(), 0);
        let line = format!("{line} --checkpoint d");
        while kills < 10 {
            let mut child = spawn(&desk, &format!("{line} --threads {}", rng.u32(1..4)));
            std::thread::sleep(time.mul_f64(rng.f64() * 0.4));
            child.kill().unwrap();
            if child.wait().unwrap().success() {
                assert!(desk.stdout(&line) == expected, "{search}");
                std::fs::remove_dir_all(desk.path("d")).unwrap();
            } else {
                kills += 1;
            }
        }
        assert!(desk.stdout(&line) == expected, "{search}");
    }
}

#[test]
fn a_journal_cut_or_spoilt_anywhere_is_finished() {
    let (desk, line) = (Desk::new(), format!("{SEARCH} --algorithm brute --checkpoint d"));
    let expected = desk.json(&line);
    let (whole, mut rng) =
        (std::fs::read(desk.path("d/kpol-journal")).unwrap(), fastrand::Rng::with_seed(1));
    for round in 0..12 {
        let (mut bytes, at) = (whole.clone(), rng.usize(..whole.len()));
        match round % 3 {
            0 => bytes.truncate(at),
            1 => bytes[at..].fill(0),
            _ => bytes[at] ^= 1,
        }
        assert_eq!(desk.write("d/kpol-journal", bytes).json(&line), expected);
    }
}

#[cfg(unix)]
#[test]
fn a_full_disk_is_reported_and_the_run_carries_on() {
    let (desk, line) = (Desk::new(), format!("{SEARCH} --algorithm brute"));
    let mut limited = std::process::Command::new("sh");
    limited.current_dir(desk.path(".")).args([
        "-c",
        &format!("trap '' XFSZ; ulimit -f 4; exec \"$0\" {line} --checkpoint d"),
        KPOL,
    ]);
    let output = limited.output().unwrap();
    assert_eq!((output.status.code(), output.stdout.len()), (Some(1), 0));
    assert!(String::from_utf8_lossy(&output.stderr).contains("the same command carries on"));
    assert_eq!(desk.json(&format!("{line} --checkpoint d")), desk.json(&line));
}

#[test]
fn a_foreign_or_busy_directory_is_left_alone() {
    let desk = Desk::new();
    desk.stdout(&format!("{SEARCH} --algorithm roots --checkpoint d"));
    let files =
        || ["d/kpol-plan", "d/kpol-journal"].map(|name| std::fs::read(desk.path(name)).unwrap());
    let before = files();
    for (more, cause) in [
        ("--count", "question"),
        ("--distinct", "conditions"),
        ("--shard 0/2", "shard"),
        ("--algorithm meet", "`roots`"),
    ] {
        assert!(desk.refusal(&format!("{SEARCH} --checkpoint d {more}")).contains(cause), "{more}");
    }
    assert!(
        desk.refusal(&format!("{} --checkpoint d", SEARCH.replace("40", "41"))).contains("sets")
    );
    assert_eq!(files(), before);

    let endless = "solve 'a^3 + b^3 = c^3' --set a,b,c=1..1e9 --algorithm brute --checkpoint busy";
    let mut child = spawn(&desk, endless);
    while !desk.path("busy/kpol-plan").exists() {
        std::thread::sleep(Duration::from_millis(10));
    }
    let output = desk.command(endless).timeout(Duration::from_secs(20)).output().unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        message.contains("in use by another process") && message.contains("may take about"),
        "{message}"
    );
    assert!(desk.refusal("merge busy").contains("unfinished"));
}

#[test]
fn shards_merge_into_the_one_answer() {
    let questions = [
        "--algorithm brute",
        "--algorithm roots --signs --primitive",
        "--algorithm meet",
        "--algorithm partition --signs",
        "--algorithm residue --primitive --count",
    ];
    for question in questions {
        let (desk, line) = (Desk::new(), format!("{SEARCH} {question}"));
        for rank in 0..3 {
            let mut command = desk.command(&format!("{line} --checkpoint all --shard auto"));
            command
                .env_remove("SLURM_ARRAY_TASK_ID")
                .env("OMPI_COMM_WORLD_RANK", rank.to_string())
                .env("OMPI_COMM_WORLD_SIZE", "3")
                .assert()
                .success();
        }
        assert_eq!(desk.stdout("merge all"), desk.stdout(&line), "{question}");
    }
    let desk = Desk::new();
    (0..2).for_each(|i| {
        drop(desk.stdout(&format!("{SEARCH} --first --shard {i}/2 --checkpoint s{i}")))
    });
    assert_eq!(desk.json("merge s0 s1")["solutions"].as_array().unwrap().len(), 1);
}

#[test]
fn a_merge_names_what_is_wrong() {
    let desk = Desk::new();
    for (flags, name) in [
        ("0/4", "a"),
        ("1/4", "b"),
        ("1/4", "again"),
        ("2/4 --count", "other"),
        ("2/3", "third"),
        ("3/4 --seed 1", "seeded"),
    ] {
        desk.stdout(&format!("{SEARCH} --checkpoint {name} --shard {flags}"));
    }
    insta::assert_snapshot!(
        desk.write("b/kpol-journal", "").refusal("merge a b again other third seeded")
    );
}

#[test]
fn a_stored_checkpoint_with_irrational_functions_is_finished() {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("d")).unwrap();
    for name in ["kpol-plan", "kpol-journal"] {
        desk.write(
            &format!("d/{name}"),
            fixture(&format!("formats/checkpoints-v2/irrational/{name}")),
        );
    }
    let search = "solve 'sqrt(a)*b + sqrt(2)*c*d = 90*cos(pi/4)*b' --set a,b,c,d=1..200 --count";
    assert!(desk.refusal("merge d").contains("unfinished"));
    // The solutions of a = 2 k^2, c d = (45 - k) b.
    assert_eq!(desk.json(&format!("{search} --checkpoint d"))["zeros"], 15_670);
}

#[test]
fn stored_half_finished_checkpoints_of_every_algorithm_are_finished() {
    let algorithms = ["brute", "roots", "meet", "partition", "residue"];
    for (version, algorithm) in
        [1, 2, 3].into_iter().flat_map(|version| algorithms.map(|name| (version, name)))
    {
        let desk = Desk::new();
        std::fs::create_dir(desk.path("d")).unwrap();
        for name in ["kpol-plan", "kpol-journal"] {
            desk.write(
                &format!("d/{name}"),
                fixture(&format!("formats/checkpoints-v{version}/{algorithm}/{name}")),
            );
        }
        let search = match algorithm {
            "partition" => "solve 'a*b*c = d^3 + a*d + b^2' --set a,b,c,d=1..80",
            _ => "solve 'a^2 + b^2 = c^2 + 7d' --set a,b,c=1..80 --set 'd={1, 5/7, 9}'",
        };
        assert!(desk.refusal("merge d").contains("unfinished"));
        let finished = desk.json(&format!("{search} --checkpoint d"));
        assert_eq!(
            (&finished["algorithm"], &finished["solutions"]),
            (&algorithm.into(), &desk.json(search)["solutions"])
        );
    }
}

#[test]
fn shards_take_the_plan_of_a_file_or_of_a_checkpoint() {
    let desk = Desk::new();
    let expected = desk.json(&format!("{SEARCH} --count"))["zeros"].clone();
    let explained = desk.json(&format!("{SEARCH} --count --algorithm residue --plan p --explain"));
    let again = desk.json(&format!("{SEARCH} --count --plan p --explain"));
    assert_eq!(
        (&again["algorithm"], &again["plan"]),
        (&explained["algorithm"], &explained["plan"])
    );
    // Left to themselves, these would be cut by three different plans.
    for (index, flags) in
        ["--plan p", "--plan d/0 --seed 5", "--plan d --memory 20M"].iter().enumerate()
    {
        desk.stdout(&format!("{SEARCH} --count --shard {index}/3 --checkpoint d/{index} {flags}"));
    }
    let merged = desk.json("merge d");
    assert_eq!((&merged["zeros"], &merged["algorithm"]), (&expected, &"residue".into()));
    assert_eq!(desk.json(&format!("{SEARCH} --count --plan e --checkpoint e"))["zeros"], expected);
    assert!(desk.refusal(&format!("{SEARCH} --plan p")).contains("not the same question"));
    assert!(desk.refusal(&format!("{SEARCH} --plan q --count-sign-tests")).contains("one piece"));
    assert!(!desk.path("q").exists());
}
