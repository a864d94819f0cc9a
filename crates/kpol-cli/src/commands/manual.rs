//! `kpol completions` and `kpol man`, both made from the flags themselves.

use crate::args::Cli;
use crate::failure::Outcome;
use crate::files;
use clap::CommandFactory;
use std::io::Write;
use std::path::Path;

pub(crate) fn completions(shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "kpol", &mut script);
    Ok(std::io::stdout().write_all(&script)?)
}

pub(crate) fn man(directory: Option<&Path>) -> Outcome {
    let command = Cli::command().disable_help_subcommand(true);
    let Some(directory) = directory else {
        return Ok(clap_mangen::Man::new(command).render(&mut std::io::stdout())?);
    };
    std::fs::create_dir_all(directory).map_err(|error| files::cannot_create(directory, &error))?;
    clap_mangen::generate_to(command, directory)
        .map_err(|error| files::cannot_write(directory, &error))
}
