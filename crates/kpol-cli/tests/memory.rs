//! Under a limit on memory, a search either fits or is refused. It never aborts.
#![cfg(target_os = "linux")]

mod common;

use common::*;
use std::process::{Command, Output};

const ADDRESSES: &str = "-v 250000";
const DATA: &str = "-d 100000";

fn limited(desk: &Desk, limit: &str, line: &str) -> Output {
    let script = format!("ulimit {limit}; exec \"$0\" {line}");
    Command::new("sh").args(["-c", &script, KPOL]).current_dir(desk.path("")).output().unwrap()
}

fn answer(output: Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn refusal(output: Output) -> String {
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(2), "{message}");
    assert!(message.contains("--memory"), "{message}");
    message
}

fn planned_memory(desk: &Desk, directory: &str) -> u64 {
    let plan = std::fs::read_to_string(desk.path(directory).join("kpol-plan")).unwrap();
    plan.lines().find_map(|line| line.strip_prefix("memory ")).unwrap().parse().unwrap()
}

const SMALL: &str = "solve 'a^2 + b^2 = c^2' --set a,b,c=1..20 --count";
/// Its series take about a gigabyte.
const SQUARES: &str = "solve 'a^2 + b^2 + c^2 = 25000001' --set a,b,c=0..5001 --count";

#[test]
fn the_default_memory_is_under_half_of_each_limit() {
    for (limit, kibibytes) in [(ADDRESSES, 250_000), (DATA, 100_000)] {
        let desk = Desk::new();
        assert_eq!(answer(limited(&desk, limit, &format!("{SMALL} --checkpoint d"))), "12\n");
        assert!(planned_memory(&desk, "d") < (kibibytes << 10) / 2);
    }
}

#[test]
fn a_rank_plans_for_its_share_and_a_batch_script_for_the_whole() {
    let launches = [
        ("SLURM_STEP_TASKS_PER_NODE", "8,4(x2)", 50),
        ("OMPI_COMM_WORLD_LOCAL_SIZE", "2", 100),
        ("SLURM_TASKS_PER_NODE", "4", 200),
    ];
    for (name, value, mebibytes) in launches {
        let desk = Desk::new();
        let mut command = desk.command(&format!("{SMALL} --checkpoint d"));
        command.env_clear().env("SLURM_MEM_PER_NODE", "400").env("SLURM_NODEID", "2");
        command.env(name, value).assert().success();
        assert_eq!(planned_memory(&desk, "d"), mebibytes << 20, "{name}");
    }
}

#[test]
fn a_shard_is_refused_only_if_its_tables_pass_its_share() {
    let desk = Desk::new();
    let launch = |search: &str| {
        let mut command = desk.command(&format!("{search} --shard 0/16"));
        command
            .env_clear()
            .env("SLURM_MEM_PER_NODE", "2048")
            .env("SLURM_STEP_TASKS_PER_NODE", "16");
        command.output().unwrap()
    };
    answer(launch(SMALL));
    let large =
        "solve 'a^2 + b^2 + c^2 = 9000001' --set a,b,c=0..3001 --count --algorithm convolve";
    assert!(refusal(launch(large)).contains("share"));
}

#[test]
fn threads_leave_address_space_for_the_search() {
    assert_eq!(answer(limited(&Desk::new(), ADDRESSES, &format!("{SMALL} --threads 500"))), "12\n");
}

#[test]
fn what_cannot_fit_is_refused() {
    let convolve = format!("{SQUARES} --algorithm convolve");
    let lines = [
        convolve.as_str(),
        "solve 'x^2 = 2' --set 'x=rationals(5000)'",
        "solve 'x = y' --set 'x,y=sqrt(2)..1e6'",
        "solve 'x^2 = 3y^2 + x y' --set x,y=1..3e7 --algorithm residue",
        "solve 'x^2 = 3y^2 + x y' --set x,y=1..3e7 --algorithm partition",
        "solve 'x^2 = y' --set x,y=1..4e6 --count --count-sign-tests",
        "solve 'a c + b = d' --set a,b,c,d=1..500 --algorithm partition --count-sign-tests",
        "solve 'a c + b = d' --set a,b,c,d=1..250 --algorithm decision-tree",
    ];
    for line in lines {
        refusal(limited(&Desk::new(), ADDRESSES, line));
        refusal(limited(&Desk::new(), DATA, &format!("{line} --memory 1T")));
    }
}

#[test]
fn too_much_memory_gives_way_to_a_plan_that_fits() {
    let lines = [
        SQUARES,
        "solve 'n = a^3 + b^3' --set a,b=1..2000 --set n=1..1e10 --only n --first",
        "solve 'a^2 = 3b^2 + 1' --set a,b=1..5e6 --count --algorithm meet",
    ];
    for line in lines {
        answer(limited(&Desk::new(), ADDRESSES, &format!("{line} --memory 1T")));
    }
}

#[test]
fn a_listing_of_groups_stops_before_the_process_is_full() {
    let desk = Desk::new();
    desk.write("line.txt", String::from_iter((0..2_000).map(|y| format!("1 {y}\n"))));
    let line = "degeneracies line.txt --test collinear --within 0.1 --memory 1T";
    refusal(limited(&desk, "-d 50000", line));
}

#[test]
fn pricing_a_convolution_builds_no_table() {
    let line = "solve 'x + 4y + 4z = 3000000' --set x,y,z=0..3e6 --count --algorithm convolve";
    let plan = limited(&Desk::new(), DATA, &format!("{line} --shard 0/1 --explain"));
    assert!(answer(plan).contains("convolve"));
}

#[test]
fn a_stored_plan_that_does_not_fit_is_left_as_it_is() {
    let desk = Desk::new();
    let line = "solve 'a^2 + b^2 + c^2 = 2250001' --set a,b,c=0..1501 --count --algorithm convolve \
                --memory 1G --shard 0/1 --checkpoint d";
    refusal(limited(&desk, DATA, line));
    assert!(!desk.path("d").exists());

    let expected = desk.stdout(line);
    desk.write("d/kpol-journal", "");
    let plan = std::fs::read(desk.path("d/kpol-plan")).unwrap();
    refusal(limited(&desk, DATA, line));
    assert_eq!(std::fs::read(desk.path("d/kpol-plan")).unwrap(), plan);
    assert_eq!(desk.stdout(line), expected);
}

#[test]
fn a_file_whose_numbers_do_not_fit_is_refused() {
    let desk = Desk::new();
    desk.write("many", "7\n".repeat(5_000_000))
        .write("long", format!("{}\n", "7".repeat(200)).repeat(40_000));
    assert!(refusal(limited(&desk, DATA, "solve 'x > 0' --set x=many")).contains("many"));
    assert_eq!(answer(limited(&desk, DATA, "solve 'x > 0' --set x=long --count")), "1\n");
}
