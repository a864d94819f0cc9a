//! The question that is answered is the one that was typed; or it is refused, or a notice gives the reading.

mod common;

use common::*;
use serde_json::json;

fn stderr(line: &str) -> String {
    let output = Desk::new().command(line).assert().success().get_output().clone();
    String::from_utf8(output.stderr).unwrap()
}

/// Each algorithm that takes the problem lists these solutions, and counts as many.
fn check(problem: &str, expected: &[&[i32]]) {
    let desk = Desk::new();
    let texts: Vec<Vec<String>> =
        expected.iter().map(|tuple| tuple.iter().map(i32::to_string).collect()).collect();
    for algorithm in ["auto", "brute", "narrow", "roots", "meet", "partition", "residue"] {
        let line = format!("solve {problem} --algorithm {algorithm}");
        let must_answer = ["auto", "brute", "narrow"].contains(&algorithm);
        if must_answer || desk.command(&line).output().unwrap().status.code() != Some(2) {
            assert_eq!(desk.json(&line)["solutions"], json!(texts), "{line}");
            assert_eq!(desk.json(&format!("{line} --count"))["zeros"], texts.len(), "{line}");
        }
    }
}

#[test]
fn a_minus_stays_outside_a_remainder() {
    check("'a - a%10 = y' --set a=47 --set y=0..100", &[&[47, 40]]);
    check("'20 - 2a mod 3 = y' --set a=1..3 --set y=0..100", &[&[1, 18], &[2, 19], &[3, 20]]);
    check("'-a%10 = y' --set a=47 --set y=-9..9", &[&[47, 3]]);
}

#[test]
fn a_function_in_a_divisor_is_worked_out() {
    check("'12/(a%5) = 4' --set a=1..10", &[&[3], &[8]]);
    check("'(x-2)/(x-(a%3)) = 1' --set a=1..3 --set x=0..3", &[&[2, 0], &[2, 1], &[2, 3]]);
}

#[test]
fn a_modulus_may_be_a_remainder() {
    check("'x = 1 mod mod(c, 4)' --set x=0..7 --set c=7", &[&[1, 7], &[4, 7], &[7, 7]]);
}

#[test]
fn a_power_may_be_a_root() {
    check("'x^(1/3) = -2' --set x=-10..10", &[&[-8]]);
    check("'x^(2/3) = 4' --set x=-10..10", &[&[-8], &[8]]);
    check("'x^(2^y) = 2' --set x=1..4 --set y=-1..1", &[&[2, 0], &[4, -1]]);
}

#[test]
fn bare_names_share_the_bounds_of_their_neighbours() {
    check("'x+y=3, x,y>0' --set x,y=-6..6", &[&[1, 2], &[2, 1]]);
    check("'x+y+z=4, 1<=x,y,z<=2' --set x,y,z=-6..6", &[&[1, 1, 2], &[1, 2, 1], &[2, 1, 1]]);
    check("'x+y=3, x,y in 1..9' --set x,y=-6..6", &[&[1, 2], &[2, 1]]);
}

#[test]
fn any_relation_may_begin_with_a_minus() {
    check("'x + y = 3' '-x + y = 1' --set x,y=0..3", &[&[1, 2]]);
}

#[test]
fn a_constant_is_a_set_of_one_value() {
    check("'a^2 = n' --set a=1..999 --set 'n=729^2'", &[&[729, 531_441]]);
}

#[test]
fn a_passed_limit_is_never_taken_for_no_solution() {
    for algorithm in ["brute", "roots", "meet"] {
        let line = format!(
            "solve 'x = y, x^20 % 7 = 1' --set x,y=1e60000..1e60000+2 --count --algorithm {algorithm}"
        );
        let output = Desk::new().command(&line).output().unwrap();
        // 10^60000 is 1 modulo 7, and the 20th powers of 2 and 3 are not.
        let is_right = output.status.success() && output.stdout == b"1\n";
        assert!(is_right || String::from_utf8_lossy(&output.stderr).contains("digits"), "{line}");
    }
}

#[test]
fn irrational_constants_are_refused_only_where_a_needed_sign_is_in_doubt() {
    let zeros =
        |problem: &str| Desk::new().json(&format!("solve {problem} --count"))["zeros"].clone();
    assert_eq!(zeros("'x < tan(pi/7)+tan(pi/11)+tan(pi/13)+tan(pi/17)' --set x=0..3"), 2);
    assert_eq!(zeros("'x < 1/2^(1/12)+1/3^(1/12)+1/5^(1/12)+1/7^(1/12)' --set x=0..9"), 4);
    assert_eq!(zeros("'x + 2^(1/100)*3^(1/100) < y + 6^(1/100) + 1/2' --set x,y=1..3"), 6);
}

#[test]
fn what_has_two_meanings_is_refused_with_the_cause() {
    for (problem, cause) in [
        ("'x^2+y^2 < 1,000,000' --set x,y=0..9", "thousands"),
        ("'a^3 = 1,000a + b' --set a,b=0..9", "thousands"),
        ("'x > 5' --set 'x={1,000, 2,000}'", "thousands"),
        ("'x > 5' --set x=1..1,000", "thousands"),
        ("'x = 0,5' --set x=0..4:0.5", "decimal comma"),
        ("'a + b = c' --set a,b,c=1..9 --distinct a,b", "distinct(a, b)"),
        ("'a + b = c' --set a,b,c=1..9 --primitive a,b", "gcd(a, b) = 1"),
        ("'zeta(n) = 2n' --set n=1..9", "function"),
        ("'binomal(n, 2) = 6' --set n=1..9", "binomial"),
        ("'x > 5' --set x=1-10", "LO..HI"),
        ("'p > 10' --set 'p=primes(1..10^12)' --missing p", "too many"),
    ] {
        let message = Desk::new().refusal(&format!("solve {problem}"));
        assert!(message.contains(cause), "{problem}: {message}");
    }
}

#[test]
fn a_reading_that_may_surprise_has_a_notice() {
    for (relations, notice) in [
        ("x + y = 3, x,y > 0", "x > 0, y > 0"),
        ("1<x,y<4", "both"),
        ("x != y != 2", "distinct"),
        ("x!!=8", "factorial"),
        ("x < 3, y - 1", "= 0"),
        ("x^1/2 = y", "brackets"),
        ("x mod y - 2", "mod"),
        ("y = [x/2]", "floor"),
        ("x = +-y", "either sign"),
    ] {
        let notices = stderr(&format!("solve '{relations}' --set x,y=0..6"));
        assert!(notices.contains(notice), "{relations}: {notices}");
    }
    for relations in ["x - y", "0 < x, x < 5, y = 1", "x<10,100<y", "gcd(12,100) = x + y"] {
        assert_eq!(stderr(&format!("solve '{relations}' --set x,y=0..6 --count")), "");
    }
}

#[test]
fn explain_and_verbose_show_the_reading() {
    let line = "solve 'a - 2a%10 = -b^2' --where 'a < b' --set a,b=1..9";
    let explained = Desk::new().json(&format!("{line} --explain"));
    let reading = explained["problem"].as_str().unwrap();
    insta::assert_snapshot!(reading);
    assert!(Desk::new().stdout(&format!("{line} --explain")).contains(reading));
    assert!(stderr(&format!("{line} --verbose")).contains(reading));
}

#[test]
fn arguments_and_conditions_are_one_problem() {
    let spellings = [
        "'a^2 + b^2 = c^2 + d^2' 'a < b'",
        "'a^2 + b^2 = c^2 + d^2' --where 'a < b'",
        "'a^2+b^2=c^2+d^2, a<b'",
    ];
    let desk = Desk::new();
    let line = |relations: &str| format!("solve {relations} --set a,b,c,d=1..60 --count");
    let plans = spellings.map(|own| desk.json(&format!("{} --explain", line(own))));
    let answers = spellings.map(|own| desk.json(&format!("{} --checkpoint d", line(own))));
    assert!(plans.iter().all(|plan| *plan == plans[0]), "{plans:?}");
    assert!(answers.iter().all(|answer| answer["zeros"] == answers[0]["zeros"]));
    let other = line("'a^2 + b^2 = c^2 + d^2' 'a <= b'");
    assert!(desk.refusal(&format!("{other} --checkpoint d")).contains("conditions"));
}

#[test]
fn an_irrational_coefficient_changes_neither_n_nor_k() {
    let desk = Desk::new();
    for (equation, algorithms) in [
        ("a*c + sqrt(2)*b = d", &["brute", "roots", "partition", "decision-tree"][..]),
        ("sqrt(3)*a*c + sqrt(2)*b = sqrt(5)*d", &["decision-tree"]),
    ] {
        let search = format!("solve '{equation}' --set a,b,c,d=-3..4");
        for algorithm in algorithms {
            let counted =
                desk.json(&format!("{search} --algorithm {algorithm} --log log --transcript t"));
            assert_eq!(counted["solutions"], desk.json(&search)["solutions"], "{algorithm}");
            assert_eq!(desk.json("replay t")["sign_tests"], counted["sign_tests"], "{algorithm}");
            let log = std::fs::read_to_string(desk.path("log")).unwrap();
            let mut events = log.lines().rev().map(|line| serde_json::from_str(line).unwrap());
            let run: serde_json::Value =
                events.find(|event: &serde_json::Value| event["event"] == "run").unwrap();
            assert_eq!(run["sizes"], "8 8 8 8");
            assert_eq!(run["n"].as_f64().map(f64::round), Some(8.0));
        }
    }
}

/// Copies a stored checkpoint to `d`, and gives its files.
fn stored(desk: &Desk, name: &str) -> [(String, Vec<u8>); 2] {
    std::fs::create_dir(desk.path("d")).unwrap();
    ["kpol-plan", "kpol-journal"].map(|file| {
        let (path, bytes) =
            (format!("d/{file}"), fixture(&format!("formats/corrected/{name}/{file}")));
        desk.write(&path, &bytes);
        (path, bytes)
    })
}

#[test]
fn a_checkpoint_that_a_corrected_fault_touched_is_refused_and_left_alone() {
    for (name, problem, reason) in [
        ("minus", "'a - a%10 = y' --set a,y=1..50", "minus"),
        ("divisor", "'12/(a%5) = 4' --set a=1..10", "divisor"),
        ("modulus", "'x = 1 mod mod(c, 4)' --set x,c=0..7", "congruence"),
        ("odd-root", "'x^(1/3) = -2' --set x=-10..10", "odd root"),
        ("shared-bound", "'x+y=3, x,y>0' --set x,y=-6..6", "shares a bound"),
        ("thousands", "'x^2+y^2 < 1000' --set x,y=0..40", "comma"),
    ] {
        let desk = Desk::new();
        let files = stored(&desk, name);
        for line in [&format!("solve {problem} --count --checkpoint d"), "merge d"] {
            let message = desk.refusal(line);
            assert!(message.contains("corrected") && message.contains(reason), "{message}");
        }
        assert!(
            files.iter().all(|(path, bytes)| std::fs::read(desk.path(path)).unwrap() == *bytes)
        );
    }
}

#[test]
fn a_checkpoint_that_no_fault_touched_opens_under_any_spelling() {
    let desk = Desk::new();
    stored(&desk, "untouched");
    let search = "solve 'a + a%10 = y' --where 'y - a%3 > 2' --set a,y=1..50 --count";
    let expected = (1..=50).filter(|a| a + a % 10 <= 50 && a + a % 10 - a % 3 > 2).count();
    assert_eq!(desk.json("merge d")["zeros"], expected);
    assert_eq!(desk.json(&format!("{search} --checkpoint d"))["zeros"], expected);
}

#[test]
fn a_transcript_of_a_misread_system_is_refused() {
    for name in ["shared-bound", "thousands"] {
        let stored = fixture(&format!("formats/corrected/{name}.transcript"));
        assert!(Desk::new().write("t", stored).refusal("replay t").contains("corrected"), "{name}");
    }
}
