//! The `sewer-audit` program.

/// A city is millions of small values, reached in no order. This allocator is quicker with them than
/// the system's, and keeps them in large pages, which the processor finds sooner.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    sewer_audit::run_command_line()
}
