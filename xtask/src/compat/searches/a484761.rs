//! One equation, under `brute`, `roots`, `meet`, `partition` and `residue`.

use super::Search;

pub(super) const SEARCHES: &[Search] = &[
    Search::new("brute", "a^2 + b^2 = c^2", "--set=a,b,c=1..70"),
    Search::new("brute, signs, condition", "a*b - c^2", "--set=a,b,c=-30..30 --signs --where=a<b"),
    Search::new("roots", "x^2 + y^2 = z^2 + 1", "--set=x,y,z=1..2500 --where=x<=y"),
    Search::new("roots, signs", "b^2 - 4a*c", "--set=a,b,c=-200..200 --signs"),
    Search::new("roots, long ranges", "y^2 = x^3 + 17", "--set=x=-2..2e7 --set=y=1..1e12"),
    Search::new("roots, fractions", "x*y + y*z = 1 + x", "--set=x,y,z=-10..10:1/12"),
    Search::new("roots, primitive", "a - 2b", "--set=a,b=1..25000 --primitive --signs")
        .by("divisors")
        .coarse(),
    Search::new(
        "roots, first",
        "x^3 + y^3 = z^3 + 1",
        "--set=x=600..1020 --set=y,z=1100..12000 --first",
    ),
    Search::new("meet, sum", "a^3 + b^3 = c^3 + 2d^3", "--set=a,b,c,d=1..1500 --where=a<=b")
        .by("as a sum"),
    Search::new("meet, signs", "a^3 + 2b^3 - 3c^3 - 4d^3", "--set=a,b,c,d=-300..300 --signs")
        .by("as a sum"),
    Search::new(
        "meet, ratio",
        "(a + b)*(c*d + 1) = (a*b + 3)*(c + 2d)",
        "--set=a,b,c,d=1..400 --count",
    )
    .by("as equal ratios"),
    Search::new(
        "meet, composite",
        "(a^2 + b)^2 + (a^2 + b)*(c^2 + d) = (c^2 + d)^3",
        "--set=a,b,c,d=-100..100 --count --memory=1M",
    )
    .by("in two keys"),
    Search::new("meet, keys of two words", "a^9 + b^9 = c^9 + d^9", "--set=a,b,c,d=1..300 --count")
        .by("as a sum"),
    Search::new("meet, long keys", "a^21 + b^21 = c^21 + d^21", "--set=a,b,c,d=1..120 --count")
        .by("as a sum"),
    Search::new(
        "meet, factors",
        "(a^2 + b^2 - c^2 - d^2 - 1)*(a^3 + c^3 - b^3 - 2d^3)",
        "--set=a,b,c,d=1..400 --count",
    )
    .by("; then"),
    // A quarter of this memory holds the runs of some 250 values, so each half is several boxes.
    Search::new(
        "meet, pairs of boxes",
        "a^3 + b^3 = c^3 + 2d^3",
        "--set=a,b,c,d=1..700 --memory=64K",
    )
    .by("as a sum"),
    Search::new(
        "meet, fractions",
        "a^2 + b^2 = c^2 + d^2 + 1",
        "--set=a,b=0..50:1/7 --set=c,d=0..50:0.125 --count",
    )
    .by("as a sum"),
    Search::new("meet, primitive", "a + b = c + d", "--set=a,b,c,d=1..300 --primitive --count")
        .by("divisors")
        .coarse(),
    Search::new(
        "meet, first",
        "a^5 + b^5 + c^5 + d^5 = e^5",
        "--set=a,b,c,d,e=1..150 --where=a<=b<=c<=d --first",
    )
    .by("as a sum"),
    Search::new("partition", "a*b*c + b*d^2 = a^2*d + c + 7", "--set=a,b,c,d=-70..70"),
    Search::new(
        "partition, signs",
        "a*b*c + b*d^2 - a^2*d - c",
        "--set=a,b,c,d=-40..40 --signs --seed=5",
    ),
    Search::new(
        "partition, conditions",
        "a*b*c + b*d^2 - a^2*d - c",
        "--set=a,b,c,d=-40..40 --signs --where=a<b --where=a+c!=d",
    ),
    Search::new(
        "partition, five variables",
        "a*b*c + d*e - a - e^2",
        "--set=a,b,c,d,e=-14..14 --signs --distinct",
    ),
    Search::new(
        "partition, polynomial",
        "(a*c + b*d - a*b - 7)*(a*d - b*c - 1)",
        "--set=a,b,c,d=-12..12 --partition=polynomial",
    ),
    Search::new(
        "partition, polynomial, signs",
        "a*c + b*d - a*b",
        "--set=a,b,c,d=-15..15 --partition=polynomial --signs --where=a<=c",
    ),
    Search::new(
        "partition, fractions",
        "a*b*c + b*d^2 - a^2*d - c",
        "--set=a,b,c=-10..10:1/5 --set=d={1/3,-2/7,0.5,9,11/13,1e20} --signs",
    ),
    Search::new(
        "partition, primitive",
        "a*c + b*d - a*b",
        "--set=a,b,c,d=-30..30 --primitive --signs",
    )
    .by("divisors")
    .coarse(),
    Search::new("residue", "a*b*c + b*d^2 = a^2*d + c + 7", "--set=a,b,c,d=-100..100"),
    Search::new(
        "residue, little memory",
        "a*b*c + b*d^2 = a^2*d + c + 7",
        "--set=a,b,c,d=-80..80 --memory=64K --seed=3",
    ),
    Search::new(
        "residue, factors",
        "(a*b*c + d^2 - 7)*(a*d^2 - b*c - a - 5)",
        "--set=a,b,c,d=1..120 --count",
    )
    .by("; then"),
    Search::new(
        "residue, fractions",
        "a*b*c + b*d^2 = a^2*d + c",
        "--set=a,b=1/3..60:1/3 --set=c,d=0.25..45:0.25",
    ),
    Search::new("residue, primitive", "a + b = c + d", "--set=a,b,c,d=1..100 --primitive --count")
        .by("divisors")
        .coarse(),
];
