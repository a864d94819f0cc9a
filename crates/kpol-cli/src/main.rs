//! The `kpol` command.

fn main() -> std::process::ExitCode {
    kpol_cli::main()
}
