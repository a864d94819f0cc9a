//! Systems, named sets and rows at the command line.

mod common;

use common::*;
use serde_json::json;

#[test]
fn a_system_may_come_in_parts() {
    let desk = Desk::new();
    desk.write("s", "# a triangle\na^2 + b^2 = c^2,\na < b;\n");
    for relations in [
        "'a^2 + b^2 = c^2' 'a < b' 'isprime(c)'",
        "@s --where 'isprime(c)'",
        "'a^2 + b^2 = c^2' --where 'a < b && isprime(c)'",
    ] {
        let answer = desk.json(&format!("solve {relations} --set a,b,c=1..15"));
        assert_eq!(answer["solutions"], json!([["3", "4", "5"], ["5", "12", "13"]]), "{relations}");
    }
    let signs = desk.json("solve 'a < b, a + b = 5, isprime(b)' --set a,b=1..5 --signs");
    assert_eq!([&signs["negative"], &signs["zeros"], &signs["positive"]], [2, 1, 4]);
    let counted = desk.json("solve 'a + b = c, a < b' --set a,b,c=1..6 --count --count-sign-tests");
    assert!(counted["zeros"] == 6 && counted["sign_tests"]["total"].as_u64() > Some(0));
}

#[test]
fn each_form_of_a_set() {
    let cases = [
        ("range(4)", "0 1 2 3"),
        ("range(5, -2, -3)", "-1 2 5"),
        ("[1..3]", "1 2 3"),
        ("primes(10..20)", "11 13 17 19"),
        ("rationals(2)", "-2 -1 -1/2 0 1/2 1 2"),
        ("{3!, binomial(5, 2), 10^2 + 1/2}", "6 10 201/2"),
    ];
    for (source, values) in cases {
        let listed = Desk::new().stdout(&format!("solve 0 --set 'x={source}' --format csv"));
        assert_eq!(listed.split_whitespace().skip(1).collect::<Vec<_>>().join(" "), values);
    }
    assert_eq!(
        Desk::new().stdout("solve 'p + q = 100' --set 'p,q=primes(2..1e18)' --count"),
        "12\n"
    );
}

#[test]
fn rows_and_projections_are_stored_and_merged() {
    let desk = Desk::new();
    desk.write("p.csv", "x,y\n1,2\n3,4\n1,2\n5,1\n");
    let search = "solve 'x*y = n + m, m < n' --points x,y=p.csv --set n,m=1..7 --only n,x";
    for index in 0..2 {
        desk.stdout(&format!("{search} --shard {index}/2 --checkpoint s/{index}"));
    }
    assert_eq!(desk.stdout("merge s --format csv"), "n,x\n3,5\n4,5\n7,3\n");
    assert!(
        desk.refusal(&format!("{},y --shard 0/2 --checkpoint s/0", search))
            .contains("another problem")
    );
}

#[test]
fn refusals_name_their_cause() {
    let cases = [
        ("'a < b' --set a,b=1..3 --signs", "signs are counted for an equation"),
        ("'a = b' --set a,b=1..3 --only c", "`c` is no variable"),
        ("'a = b' --set a,b=1..3 --only a,a", "each once"),
        ("'a = b' 'gcd(a, c) = 1' --set a,b=1..3", "add --set c="),
        ("'2^a = b' --set a,b=1..3 --algorithm meet", "`meet` cannot do this job"),
        ("'isprime(a)' --set a=1..3 --count-sign-tests", "sign tests are counted for polynomials"),
        ("'floor(a^b^c/3) % 7 = 1' --set a,b,c=2..99", "limit"),
        ("a --set 'a=rationals(99999)'", "limit"),
    ];
    for (line, cause) in cases {
        let message = Desk::new().refusal(&format!("solve {line}"));
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_volume_past_the_range_of_doubles_is_still_planned() {
    let line = "solve 'a^40+b+c+d+f+g+h+i+j=9' --set a,b,c,d,f,g,h,i,j=1..10^35 --first";
    assert!(
        Desk::new().stdout(&format!("{line} --algorithm roots --explain")).contains("solve for")
    );
    assert_eq!(Desk::new().json(line)["solutions"], json!([vec!["1"; 9]]));
}

#[test]
fn a_tower_of_powers_has_its_remainder() {
    // As Python's `pow(a, b**c, 7)` counts them.
    assert_eq!(Desk::new().json("solve 'a^b^c % 7 = 1' --set a,b,c=2..20 --count")["zeros"], 2318);
}
