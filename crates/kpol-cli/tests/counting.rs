//! Counted runs, their logs and their transcripts, as a user meets them.

mod common;

use common::*;
use serde_json::{Value, json};

const LINES: &str = "solve 'a*c + b = d' --set a,b,c,d=70001..70004:1/2 --set e=1..1";

#[test]
fn a_transcript_holds_no_input_and_replays_to_the_same_tuples() {
    let desk = Desk::new();
    let answer = desk
        .json("solve 'a + b = 2c' --set a,b=70001..70003 --set 'c={70003, 70002}' --transcript t");
    let text = std::fs::read_to_string(desk.path("t")).unwrap();
    assert!(!text.contains("7000"));
    let replayed = desk.json("replay t");
    assert_eq!(replayed["solutions"], json!([[1, 3, 1], [2, 2, 1], [3, 1, 1], [3, 3, 2]]));
    assert_eq!(replayed["sign_tests"], answer["sign_tests"]);
    assert!(
        desk.write("cut", &text[..text.len() - 20]).refusal("replay cut").contains("cut short")
    );
    assert!(
        desk.write("edited", text.replace("size 3", "size 4"))
            .refusal("replay edited")
            .contains("altered")
    );
}

#[test]
fn stored_transcripts_of_every_algorithm_replay() {
    for (name, zeros) in [
        ("brute", 48),
        ("roots", 48),
        ("meet", 48),
        ("partition", 1_520),
        ("decision-tree", 48),
        ("conics", 16),
        ("incidences", 650),
    ] {
        let replayed = Desk::new()
            .write("t", fixture(&format!("formats/transcripts-v1/{name}")))
            .json("replay t");
        assert_eq!(replayed["zeros"], zeros, "{name}");
    }
}

#[test]
fn counts_fits_the_exponent_of_new_and_stored_logs() {
    let desk = Desk::new();
    for n in [4, 16] {
        desk.stdout(&format!("solve 'a*c + b = d' --set a,b,c,d=1..{n} --count-sign-tests --algorithm brute --count --log '=b{n}'"));
    }
    desk.write("old", fixture("formats/log-v1.jsonl"));
    let lines =
        ["counts =b4 =b16 old --plot p.svg", "counts =b4 --format csv", "counts old --format json"];
    insta::assert_snapshot!(transcript(&lines, |line| desk.stdout(line)));
    assert!(std::fs::read_to_string(desk.path("p.svg")).unwrap().contains("brute, k = 4: 4.00"));
    assert!(
        desk.write("later", r#"{"event":"log","version":2}"#)
            .refusal("counts later")
            .contains("version 2")
    );
}

#[test]
fn a_trace_shows_each_test() {
    let desk = Desk::new();
    let answer = desk.json("solve 'x^2 = y' --set x=2..3 --set y=4..4 --algorithm brute --count-sign-tests --log l --log-level trace");
    let events: Vec<Value> = std::fs::read_to_string(desk.path("l"))
        .unwrap()
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    let mut tests: Vec<_> = events
        .iter()
        .filter(|event| event["event"] == "test")
        .map(|test| format!("{} {}", test["polynomial"], test["sign"]))
        .collect();
    tests.sort();
    assert_eq!(answer["sign_tests"]["total"], tests.len());
    insta::assert_snapshot!(tests.join("\n"));
}

#[test]
fn what_cannot_be_counted_is_refused() {
    let flags = [
        "--algorithm residue",
        "--partition polynomial",
        "--primitive",
        "--checkpoint d",
        "--block-size 2",
        "--algorithm decision-tree --signs",
    ];
    insta::assert_snapshot!(transcript(&flags, |flags| Desk::new()
        .refusal(&format!("{LINES} --count-sign-tests {flags}"))));
}
