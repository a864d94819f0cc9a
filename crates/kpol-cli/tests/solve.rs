//! `kpol solve` as a user meets it.

mod common;

use common::*;
use serde_json::json;
use std::io::Read;
use std::process::Stdio;

#[test]
fn every_question_in_every_format() {
    let desk = Desk::new();
    let mut lines = Vec::new();
    for question in ["", "--first --threads 1", "--count", "--signs"] {
        for format in ["text", "csv", "json"] {
            lines.push(format!("solve '2x = y' --set y=1..2 --set 'x={{1, 0.5}}' --algorithm brute --format {format} {question}"));
        }
    }
    lines.extend(
        ["text", "csv", "json"]
            .map(|format| format!("solve x --set x=1..2 --algorithm brute --format {format}")),
    );
    insta::assert_snapshot!(transcript(
        &lines.iter().map(String::as_str).collect::<Vec<_>>(),
        |line| desk.stdout(line)
    ));
}

#[test]
fn sources() {
    let desk = Desk::new();
    desk.write("one.txt", "3\n1/2\n")
        .write("many.csv", "name,Size\nu,3\nv,0.5\n")
        .write("f.txt", "# a comment\n-x\n+ x\n");
    for source in [
        "one.txt",
        "many.csv:size",
        "many.csv:2",
        "'{3, 1/2, 0.5}'",
        "1/2..3:5/2",
        "3..0:-2.5",
        "-",
    ] {
        let output = desk
            .command(&format!("solve @f.txt --set x={source} --format csv"))
            .write_stdin("3\n.5\n")
            .output()
            .unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stdout), "x\n1/2\n3\n", "{source}");
        assert_eq!(
            String::from_utf8_lossy(&output.stderr).contains("1 repeated value"),
            source.contains('{'),
            "{source}"
        );
    }
    assert_eq!(desk.json("solve -x+2 --set x=-3..3")["solutions"], json!([["2"]]));
    assert_eq!(desk.json("solve x --set x=0..1 --set y={} --signs")["positive"], json!(0));
}

#[test]
fn bad_input_names_the_place_and_the_remedy() {
    let desk = Desk::new();
    desk.write("bad.txt", "1\n\n2\n3x\n").write("two.csv", "a,b\n1,2\n3,4\n");
    let lines = [
        "solve 'x + * 2' --set x=1..3",
        "solve 'x + y' --set x=1..3",
        "solve 'xy = 2' --set x,y=1..3",
        "solve x --set x",
        "solve x --set x=1..3 --set x=1..4",
        "solve x --set 2x=1..3",
        "solve x --set x=1..z",
        "solve x --set x=1..3:0",
        "solve x --set 'x={1, two}'",
        "solve x --set x=missing.txt",
        "solve x --set x=bad.txt",
        "solve x --set x=two.csv",
        "solve x --set x=two.csv:c",
        "solve x+y --set x,y=1..1e12 --algorithm partition",
        "solve --cuont --set x=1..3",
    ];
    insta::assert_snapshot!(transcript(&lines, |line| desk.refusal(line)));
}

#[test]
fn auto_says_why() {
    let output = Desk::new()
        .command("solve 'y^2 = x' --set x=1..9 --set y=1..1e18 --verbose")
        .output()
        .unwrap();
    let log = String::from_utf8_lossy(&output.stderr);
    assert!(log.contains("algorithm=\"roots\"") && log.contains("the least estimate"), "{log}");
}

#[test]
fn a_listing_that_outgrows_memory_names_unsorted() {
    assert!(Desk::new().failure("solve 0 --set x,y=1..1e9 --memory 1M", 1).contains("--unsorted"));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut command = std::process::Command::new(KPOL);
    command
        .args(["solve", "0", "--set", "x,y=1..1e9", "--unsorted"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn explain_prints_the_plan_and_runs_nothing() {
    let plan = Desk::new().json("solve 'a^4 + b^4 + c^4 = d^4' --set a,b,c,d=1..500000 --explain");
    assert_eq!(plan["algorithm"], "meet");
    assert!(
        plan["seconds"].as_f64().unwrap() > 60.0
            && plan["reason"].as_str().unwrap().contains("residue")
    );
    let candidates = plan["candidates"].as_array().unwrap();
    assert_eq!(candidates[0]["plan"], plan["plan"]);
    assert!(
        candidates.iter().any(|own| own["algorithm"] == "convolve" && own["refusal"].is_string())
    );
}

#[test]
fn first_stops_an_endless_search() {
    for algorithm in ["brute", "roots", "meet", "partition", "residue"] {
        let line = format!(
            "solve 'a^2 + b^2 = c^2 + d^2' --set a,b,c,d=1..30000 --first --algorithm {algorithm}"
        );
        assert_eq!(Desk::new().json(&line)["found"], true);
    }
}

#[test]
fn completions_and_the_man_page_know_the_flags() {
    let desk = Desk::new();
    assert!(
        desk.stdout("completions bash").contains("--count-sign-tests")
            && desk.stdout("man").contains("degeneracies")
    );
    desk.stdout("man pages");
    assert!(
        std::fs::read_to_string(desk.path("pages/kpol-solve.1")).unwrap().contains("checkpoint")
    );
}
