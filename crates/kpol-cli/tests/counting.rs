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
    let expected = Desk::new().json("solve 'a*c + b = d' --set a,b,c,d=-3..6 --count");
    for name in ["roots", "partition", "decision-tree"] {
        let stored = fixture(&format!("formats/transcripts-v1-revision-2/{name}"));
        assert_eq!(
            Desk::new().write("t", stored).json("replay t")["zeros"],
            expected["zeros"],
            "{name}"
        );
    }
}

#[test]
fn stored_transcripts_of_revision_3_replay() {
    let line = "solve 'a*(c + 2d) + b*(3c - d) + c*d = 4' --set a,b,c,d=-5..6 --count";
    let expected = Desk::new().json(line);
    for name in ["partition", "decision-tree"] {
        let stored = fixture(&format!("formats/transcripts-v1-revision-3/{name}"));
        let replayed = Desk::new().write("t", stored).json("replay t");
        assert_eq!(replayed["zeros"], expected["zeros"], "{name}");
    }
}

#[test]
fn a_stored_transcript_with_an_irrational_coefficient_replays() {
    let stored = fixture("formats/transcripts-v1-revision-2/coefficient");
    // These are the tuples with b = 0 and a c = d.
    let expected = Desk::new().json("solve 'a*c = d' --set a,c,d=-3..6 --count");
    assert_eq!(Desk::new().write("t", stored).json("replay t")["zeros"], expected["zeros"]);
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
        desk.write("later", r#"{"event":"log","version":3}"#)
            .refusal("counts later")
            .contains("version 3")
    );
}

#[test]
fn counts_says_where_curves_cross_and_whether_that_was_measured() {
    let desk = Desk::new();
    let run = |algorithm: &str, n: u64, total: u64| {
        json!({"event": "run", "algorithm": algorithm, "dimensions": "1 1 1 1", "n": n, "total": total, "max_degree": 1, "max_inputs": 4}).to_string()
    };
    // n^3, 20 n^2 and 4000 n^2.
    let sizes = [10, 100].into_iter();
    let runs = sizes.flat_map(|n| {
        [run("roots", n, n * n * n), run("meet", n, 20 * n * n), run("partition", n, 4_000 * n * n)]
    });
    desk.write(
        "l",
        runs.fold(r#"{"event":"log","version":2}"#.to_owned(), |log, run| log + "\n" + &run),
    );
    let text = desk.stdout("counts l");
    assert!(
        text.contains("meet, k = 4 falls below roots at n = 20 (within the measured sizes)."),
        "{text}"
    );
    assert!(
        text.contains("partition, k = 4 falls below roots at n = 4000 (an extrapolation)."),
        "{text}"
    );
    assert_eq!(desk.json("counts l")["crossings"].as_array().unwrap().len(), 2);
    let stored = desk.write("stored", fixture("formats/log-v2.jsonl")).json("counts stored");
    assert_eq!(stored["series"][0]["runs"][0]["phases"]["sort"], 8);
}

fn events(desk: &Desk, log: &str, kind: &str) -> Vec<Value> {
    let text = std::fs::read_to_string(desk.path(log)).unwrap();
    let all = text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    all.filter(|event| event["event"] == kind).collect()
}

#[test]
fn names_give_no_rank_away_and_the_log_has_the_key() {
    let desk = Desk::new();
    desk.stdout(
        "solve 'x = 5' --set x=1..9 --algorithm brute --count-sign-tests --log l --log-level trace",
    );
    let inputs = events(&desk, "l", "input");
    let positions: Vec<u64> =
        inputs.iter().map(|input| input["position"].as_u64().unwrap()).collect();
    assert!(positions.len() == 9 && !positions.is_sorted());
    let zero = events(&desk, "l", "test").into_iter().find(|test| test["sign"] == 0).unwrap();
    let five = inputs.iter().find(|input| input["position"] == 5).unwrap();
    assert!(zero["polynomial"].as_str().unwrap().contains(five["name"].as_str().unwrap()));
}

#[test]
fn counted_incidences_give_rows_and_encodings_and_the_log_counts_cuts() {
    let desk = Desk::new();
    let rows = |count: i64, step: i64| {
        (0..count)
            .map(|i| format!("{} {}\n", i * step % 41 - 20, i * i % 37 - 18))
            .collect::<String>()
    };
    desk.write("p", rows(900, 7)).write("q", rows(1_100, 11));
    let pairs = "incidences 'y*b = a*x + 3' --points x,y=p --points a,b=q";
    for (side, algorithm) in [("x,y", "partition"), ("a,b", "partition"), ("a,b", "brute")] {
        let plain = desk.json(&format!("{pairs} --per-row {side} --encode plain"));
        let counted = desk.json(&format!(
            "{pairs} --per-row {side} --encode counted --count-sign-tests --algorithm {algorithm}"
        ));
        assert_eq!(counted["per_row"], plain["per_row"]);
        assert!(counted["sign_tests"]["total"].as_u64().unwrap() > 0);
        let [plain, counted] = ["plain", "counted"].map(|name| {
            kpol::incidence::Encoding::read(std::fs::File::open(desk.path(name)).unwrap()).unwrap()
        });
        assert!((0..900 * 1_100).step_by(97).all(|at| plain.sign(at / 1_100, at % 1_100).unwrap()
            == counted.sign(at / 1_100, at % 1_100).unwrap()));
    }
    desk.stdout(&format!("{pairs} --signs --partition polynomial --log l"));
    let cuts = events(&desk, "l", "cuts");
    assert!(
        cuts.len() == 1
            && cuts[0]["polynomial"].as_u64().unwrap() > 0
            && cuts[0]["median"].is_u64(),
        "{cuts:?}"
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
