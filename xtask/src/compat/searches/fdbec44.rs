//! `narrow`, `lattice` and `convolve`; systems; and irrational numbers.

use super::Search;

pub(super) const SEARCHES: &[Search] = &[
    Search::new(
        "narrow",
        "a^2 + b^2 = p^2, a^2 + c^2 = q^2, b^2 + c^2 = r^2, a < b < c",
        "--set=a,b,c=1..2000 --set=p,q,r=1..3000",
    ),
    Search::new("narrow, count", "a*b + c = d^2, a + b < 2c", "--set=a,b,c,d=1..200 --count"),
    Search::new("narrow, signs", "a*b - c^2", "a<b --set=a,b,c=-200..200 --signs"),
    Search::new(
        "narrow, first",
        "x^3 + y^3 = z^3 + 1",
        "--set=x=600..1020 --set=y,z=1100..12000 --first",
    ),
    Search::new(
        "narrow, primitive",
        "a^2 + b^2 = c^2",
        "--set=a,b,c=1..10000 --primitive --distinct",
    ),
    Search::new(
        "narrow, only",
        "a^2 + b^2 + c^2 = n",
        "--set=a,b,c=0..120 --set=n=1..14000 --only=n",
    )
    .storing("shown"),
    Search::new(
        "narrow, missing",
        "a^2 + b^2 + c^2 = n",
        "--set=a,b,c=0..120 --set=n=1..14000 --missing=n",
    )
    .storing("missing"),
    Search::new(
        "narrow, points",
        "x*a^3 + y*b^3 = c^3 + 24, x < a",
        "--points=x,y=rows.txt --set=a,b,c=1..80",
    )
    .storing("rows"),
    Search::new(
        "narrow, functions",
        "gcd(a, b) + abs(a - c) = binomial(c, 2) + floor(b/7)",
        "--set=a,b=1..200 --set=c=1..20",
    ),
    Search::new("narrow, congruence", "x^2 + y^3 = 41 mod 1009", "--set=x,y=1..1500"),
    Search::new("narrow, primes", "p + q = 2r + 100", "p<q --set=p,q,r=primes(2..6000) --count"),
    Search::new("narrow, rationals", "issquare(x^3 + y^2 + 17)", "--set=x,y=rationals(30)"),
    Search::new(
        "narrow, irrational coefficient",
        "sqrt(2)*a + b^2 = sqrt(8)*c + d",
        "--set=a,b,c,d=1..90",
    ),
    Search::new("narrow, irrational function", "sqrt(a) + sqrt(b) = sqrt(c)", "--set=a,b,c=1..500"),
    Search::new("lattice", "x^3 + y^3 + z^3 = 29", "--set=x,y,z=-20000..20000"),
    Search::new(
        "lattice, condition",
        "x^3 + y^3 = z^3 + 1",
        "--set=x,y,z=2..40000 --where=x<=y --count",
    ),
    Search::new("lattice, two variables", "y^2 = x^3 + 17", "--set=x=-2..3e7 --set=y=1..1e12"),
    Search::new(
        "lattice, fixed variable",
        "x^3 + y^3 + z^3 = k",
        "--set=x,y,z=-1200..1200 --set=k={3,6,7,10,11}",
    ),
    Search::new("convolve", "a^2 + b^2 + c^2 + d^2 = 30000", "--set=a,b,c,d=-200..200 --count")
        .one_unit(),
    Search::new("convolve, signs", "a^2 + b^3 + 2c - 20000", "--set=a,b,c=0..200 --signs")
        .one_unit(),
    Search::new("convolve, only", "a^2 + b^2 = n", "--set=a,b=0..100 --set=n=1..5000 --only=n")
        .one_unit(),
    Search::new(
        "convolve, missing",
        "a^2 + b^2 + c^2 = n",
        "--set=a,b,c=0..100 --set=n=1..5000 --missing=n",
    )
    .one_unit(),
    // The algorithms for one equation get a system packed into one.
    Search::new(
        "meet, system",
        "a + b = c + d, a^3 + b^3 = c^3 + d^3 + 6",
        "--set=a,b,c,d=-1400..1400",
    )
    .storing("system"),
    Search::new(
        "meet, system with a function",
        "a^3 + b^3 = c^3 + 2d^3",
        "gcd(a,b)=1 --set=a,b,c,d=1..3000",
    )
    .storing("system"),
    Search::new("roots, system", "x^2 + y^2 = z^2, x + y = z + 12", "--set=x,y,z=1..3000")
        .storing("system"),
    // Only the planner narrows a box.
    Search::new("auto, narrowed box", "a^3 + 2b^3 + 3c^3 + 4d^3 = 4*10^10", "--set=a,b,c,d=1..1e9")
        .storing("within"),
    Search::new(
        "auto, narrowed box of a system",
        "a^3 + b^3 = c^3 + 2d^3, a + b < 2800",
        "--set=a,b,c,d=1..1e9",
    )
    .storing("within"),
    Search::new(
        "partition, irrational coefficient",
        "sqrt(2)*a*b*c + b*d^2 - sqrt(8)*a^2*d - c",
        "--set=a,b,c,d=1..130 --signs",
    ),
    Search::new(
        "partition, irrational function",
        "sqrt(a)*c + sqrt(b) = c*sqrt(d) + 1",
        "--set=a,b,c,d=1..140 --count",
    ),
    Search::new(
        "partition, irrational values",
        "a*c + b*d - a*b",
        "--set=a,b=sqrt(2)..140 --set=c,d=-70..70 --signs",
    ),
    Search::new(
        "roots, irrational coefficient",
        "sqrt(2)*a + b^2 = sqrt(8)*c",
        "--set=a,b,c=-200..200",
    ),
    Search::new("roots, irrational function", "sqrt(a) + sqrt(b) = sqrt(c)", "--set=a,b,c=1..500"),
    // One problem, given in three ways. The release stored the first otherwise than the other two,
    // and planned it otherwise.
    Search::new("brute, given with where", "a^2 + b^2 = c^2", "--where=a<b --set=a,b,c=1..60")
        .storing("where"),
    Search::new("brute, given as two arguments", "a^2 + b^2 = c^2", "a<b --set=a,b,c=1..60")
        .storing("system"),
    Search::new("brute, given with a comma", "a^2 + b^2 = c^2, a<b", "--set=a,b,c=1..60")
        .storing("system"),
    Search::new("roots, given with where", "a^2 + b^2 = c^2", "--where=a<b --set=a,b,c=1..3500")
        .storing("where"),
    Search::new("roots, given as two arguments", "a^2 + b^2 = c^2", "a<b --set=a,b,c=1..3500")
        .storing("system"),
    Search::new("roots, given with a comma", "a^2 + b^2 = c^2, a<b", "--set=a,b,c=1..3500")
        .storing("system"),
    Search::new(
        "narrow, given with where",
        "a^3 + b^2 = c^2 + d^2",
        "--where=a<b --set=a,b,c,d=1..260 --count",
    )
    .storing("where"),
    Search::new(
        "narrow, given as two arguments",
        "a^3 + b^2 = c^2 + d^2",
        "a<b --set=a,b,c,d=1..260 --count",
    )
    .storing("system"),
    Search::new(
        "narrow, given with a comma",
        "a^3 + b^2 = c^2 + d^2, a<b",
        "--set=a,b,c,d=1..260 --count",
    )
    .storing("system"),
];
