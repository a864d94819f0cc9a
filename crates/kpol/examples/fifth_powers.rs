//! Finds Lander and Parkin's counterexample to Euler's conjecture on sums of powers.

use kpol::{Condition, Equation, Options, Plan, Problem, Question, Set};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let names = ["a", "b", "c", "d", "e"];
    let equation = Equation::parse("a^5 + b^5 + c^5 + d^5 = e^5", &names)?;
    let problem = Problem::new(equation, vec![Set::range(1, 300, 1)?; 5])?
        .require(Condition::parse("a <= b <= c <= d", &names)?)?
        .primitive();
    let plan = Plan::new(&problem, Question::List, &Options::default())?;
    println!("{}", plan.description());
    for zero in plan.run()?.solutions() {
        println!("{zero:?}");
    }
    Ok(())
}
