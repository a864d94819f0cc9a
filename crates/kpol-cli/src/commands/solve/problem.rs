//! The problem that the arguments of `solve` state.

use crate::args::Solve;
use crate::failure::{Failure, Outcome, notice, quoted};
use crate::input::{self, Reader};
use kpol::{Condition, Equation, Problem, Source, System};

pub(super) fn read(args: &Solve) -> Outcome<Problem> {
    let mut reader = Reader::new(args.reading);
    let (of_sets, of_rows) =
        (input::bindings("--set", &args.sets)?, input::bindings("--points", &args.points)?);
    let names: Vec<&str> =
        of_rows.iter().chain(&of_sets).flat_map(|binding| binding.names.clone()).collect();
    if let Some(name) =
        (0..names.len()).find_map(|at| names[..at].iter().find(|name| **name == names[at]))
    {
        return Err(Failure::Input(format!(
            "{} is in both --set and --points; give it one",
            quoted(name)
        )));
    }
    refuse_names_after_flag(args, &names)?;
    let system = system(args, &names, &mut reader)?;
    system.notices().iter().for_each(notice);

    let mut sources: Vec<Source> = Vec::new();
    for binding in &of_rows {
        sources.push(reader.points(binding.source, &binding.names)?.into());
    }
    for binding in &of_sets {
        let source = reader.source(binding.source, binding.typed)?;
        sources.extend(std::iter::repeat_n(source, binding.names.len()));
    }
    let problem = Problem::over(system, sources)?;
    let problem = if args.distinct { problem.distinct() } else { problem };
    shown(if args.primitive { problem.primitive() } else { problem }, args, &names)
}

/// All relations. Each text is read alone, so that an error points into it.
fn system(args: &Solve, names: &[&str], reader: &mut Reader) -> Outcome<System> {
    let mut argument = |typed: &str| {
        let (text, place) = reader.relation(typed, names)?;
        System::parse(&text, names).map_err(|error| input::explain(&error, &place, names, "--set"))
    };
    let mut system = argument(&args.equation)?;
    for typed in &args.relations {
        system = system.and(argument(typed)?).map_err(Failure::input)?;
    }
    for text in &args.conditions {
        let explain = |error| input::explain(&error, "--where", names, "--set");
        // A polynomial alone is an equation; as a condition it lacks its comparison.
        if !text.contains(['=', '≡']) && Equation::parse(text, names).is_ok() {
            Condition::parse(text, names).map_err(explain)?;
        }
        system =
            system.and(System::parse(text, names).map_err(explain)?).map_err(Failure::input)?;
    }
    Ok(system)
}

/// The names of `--distinct a,b` come here as relations, and would mean a = b = 0.
fn refuse_names_after_flag(args: &Solve, names: &[&str]) -> Outcome {
    let is_list = |typed: &&String| typed.split(',').all(|name| names.contains(&name.trim()));
    let lists = args.relations.iter().filter(is_list);
    let listed: Vec<&str> = lists.flat_map(|list| list.split(',').map(str::trim)).collect();
    let (flag, relation) = match (args.distinct, args.primitive) {
        _ if listed.len() < 2 => return Ok(()),
        (true, _) => ("--distinct", format!("distinct({})", listed.join(", "))),
        (_, true) => ("--primitive", format!("gcd({}) = 1", listed.join(", "))),
        (false, false) => return Ok(()),
    };
    Err(Failure::Input(format!(
        "{flag} takes no names, and is about all variables; for some of them, give the relation '{relation}'"
    )))
}

fn shown(problem: Problem, args: &Solve, names: &[&str]) -> Outcome<Problem> {
    let find = |flag: &str, name: &str| {
        let unknown = || {
            Failure::Input(format!(
                "{flag}: {} is no variable; they are {}",
                quoted(name),
                names.join(", ")
            ))
        };
        names.iter().position(|known| *known == name.trim()).ok_or_else(unknown)
    };
    Ok(match (&args.only, &args.missing) {
        (Some(only), _) => problem.only(
            &only.split(',').map(|name| find("--only", name)).collect::<Outcome<Vec<_>>>()?,
        )?,
        (_, Some(missing)) => problem.missing(find("--missing", missing)?)?,
        _ => problem,
    })
}
