//! The `sinuate` program.

fn main() -> std::process::ExitCode {
    // Mesa's device-selection layer complains on standard error where there is no desktop.
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        #[expect(unsafe_code, reason = "Mesa reads this from the environment only")]
        // SAFETY: no other thread has been started yet.
        unsafe {
            std::env::set_var("NODEVICE_SELECT", "1");
        }
    }
    sinuate::cli::main()
}
