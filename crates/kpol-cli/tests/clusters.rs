//! `--shard auto` and `--memory` under the variables that schedulers set.

mod common;

use common::*;
use std::process::Output;

const SEARCH: &str =
    "solve 'a^2 + b^2 = c^2 + d' --set a,b,c=1..40 --set d=-9..9 --algorithm brute";

/// Runs a shard with just these variables; `ID`, `MIN` and the like are those of a job array.
fn launch(desk: &Desk, variables: &str, flags: &str) -> Output {
    let mut command = desk.command(&format!("{SEARCH} --shard auto {flags}"));
    command.env_clear();
    for (name, value) in variables.split(' ').filter_map(|pair| pair.split_once('=')) {
        let prefix = if name.contains('_') { "" } else { "SLURM_ARRAY_TASK_" };
        command.env(format!("{prefix}{name}"), value);
    }
    command.output().unwrap()
}

fn said(output: Output, status: i32) -> String {
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(status), "{message}");
    message
}

fn array(id: u64, ids: &[u64]) -> String {
    format!("ID={id} MIN={} MAX={} COUNT={} STEP=1", ids[0], ids[ids.len() - 1], ids.len())
}

#[test]
fn launchers_are_read() {
    let step = "SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=3";
    let cases = [
        ("ID=3 MIN=1 MAX=4 COUNT=4 SLURM_PROCID=0", "2/4"),
        ("ID=10 MIN=0 MAX=20 STEP=5 COUNT=5", "2/5"),
        ("OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=3", "1/3"),
        ("ID=1 COUNT=2 PMI_RANK=2 PMI_SIZE=3", "5/6"),
        (step, "0/3"),
        (
            &format!(
                "ID=1 COUNT=2 {step} SLURM_NTASKS=3 SLURM_GTIDS=0,1 SLURM_STEP_TASKS_PER_NODE=2,1"
            ),
            "3/6",
        ),
        // The step is that in which `sbatch` was typed.
        (&format!("ID=1 COUNT=2 {step} SLURM_NTASKS=1"), "1/2"),
        (&format!("ID=1 COUNT=2 {step} SLURM_TASKS_PER_NODE=1 SLURM_STEP_TASKS_PER_NODE=3"), "1/2"),
        (
            &format!(
                "ID=1 COUNT=2 {step} SLURM_NTASKS=3 SLURM_GTIDS=0 SLURM_STEP_TASKS_PER_NODE=3"
            ),
            "1/2",
        ),
    ];
    for (variables, shard) in cases {
        let message = said(launch(&Desk::new(), variables, ""), 0);
        assert!(message.contains(&format!("covers shard {shard} alone")), "{variables}: {message}");
    }
    let inherited = format!("{step} SLURM_NTASKS=1");
    for unusable in
        ["", "ID=7 MIN=1 MAX=7 COUNT=3", "PMI_RANK=3 PMI_SIZE=3", &array(3, &[3]), &inherited]
    {
        assert!(said(launch(&Desk::new(), unusable, ""), 2).contains("give --shard"), "{unusable}");
    }
}

#[test]
fn resubmitted_tasks_finish_their_own_shards() {
    for (ids, again) in [
        ([0, 1, 2, 3], &[3][..]),
        ([1, 2, 3, 4], &[1]),
        ([1, 2, 3, 4], &[1, 2, 4]),
        ([0, 1, 2, 3], &[2, 3]),
    ] {
        let desk = Desk::new();
        for id in ids.into_iter().filter(|id| !again.contains(id)) {
            said(launch(&desk, &array(id, &ids), "--checkpoint all"), 0);
        }
        for &id in again {
            let message = said(launch(&desk, &array(id, again), "--checkpoint all"), 0);
            assert!(
                message.contains(&format!("carries on as shard {}/4", id - ids[0])),
                "{message}"
            );
        }
        assert_eq!(desk.stdout("merge all"), desk.stdout(SEARCH));
    }
}

#[test]
fn another_launch_is_refused_with_the_command_that_finishes_a_shard() {
    let desk = Desk::new();
    for index in 0..3 {
        desk.stdout(&format!("{SEARCH} --shard {index}/4 --checkpoint all/shard-{index}-of-4"));
    }
    for variables in ["OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=2", "ID=0 MIN=0 MAX=7 COUNT=8"] {
        assert!(
            said(launch(&desk, variables, "--checkpoint=all"), 2).contains("a search in 4 shards")
        );
    }
    let message = said(launch(&desk, &array(3, &[3]), "--checkpoint all"), 2);
    let command = message.lines().last().unwrap();
    desk.stdout(&command[command.find("solve").unwrap()..]);
    assert_eq!(desk.stdout("merge all"), desk.stdout(SEARCH));
}

#[test]
fn a_shard_whose_job_has_less_memory_than_its_plan_is_refused() {
    let desk = Desk::new();
    let small = "ID=0 COUNT=2 SLURM_MEM_PER_CPU=300 SLURM_CPUS_ON_NODE=2";
    let message = said(launch(&desk, small, "--checkpoint all"), 2);
    assert!(message.contains("--memory") && message.contains("allows 600 MiB"), "{message}");
    assert!(!desk.path("all").exists());
    said(launch(&desk, small, "--checkpoint all --memory 500M"), 0);
    // The stored plan counts, whatever the flag says by then.
    desk.write("all/shard-0-of-2/kpol-journal", "");
    said(launch(&desk, "ID=0 COUNT=2 SLURM_MEM_PER_NODE=400", "--checkpoint all --memory 100M"), 2);
    said(launch(&desk, small, "--checkpoint all"), 0);
    said(launch(&desk, "ID=1 COUNT=2 SLURM_MEM_PER_NODE=0", "--checkpoint all --memory 500M"), 0);
    assert_eq!(desk.stdout("merge all"), desk.stdout(SEARCH));
}

#[test]
fn the_default_memory_is_half_of_that_of_the_job() {
    let desk = Desk::new();
    desk.command(&format!("{SEARCH} --checkpoint d"))
        .env("SLURM_MEM_PER_NODE", "64")
        .assert()
        .success();
    let plan = std::fs::read_to_string(desk.path("d/kpol-plan")).unwrap();
    assert!(plan.contains(&format!("\nmemory {}\n", 32 << 20)), "{plan}");
}

#[test]
fn launched_shards_share_one_plan_that_no_pattern_lists() {
    let desk = Desk::new();
    for (rank, flags) in ["--seed 1", "--seed 2 --memory 30M"].iter().enumerate() {
        said(
            launch(
                &desk,
                &format!("PMI_RANK={rank} PMI_SIZE=2"),
                &format!("--count --checkpoint d {flags}"),
            ),
            0,
        );
    }
    assert_eq!(desk.json("merge d")["zeros"], desk.json(&format!("{SEARCH} --count"))["zeros"]);
    let names = desk
        .path("d")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    assert_eq!(names.filter(|name| !name.starts_with('.')).count(), 2);
}
