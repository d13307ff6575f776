//! The `sewer-audit` program.

/// glibc learns to keep large freed blocks for itself, which adds a twentieth to a city's peak
/// memory. A fixed threshold hands them back.
fn return_large_blocks() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[allow(unsafe_code)]
    // SAFETY: it only sets a number in the allocator, before any other thread exists.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 1 << 20);
    }
}

fn main() -> std::process::ExitCode {
    return_large_blocks();
    sewer_audit::run_command_line()
}
