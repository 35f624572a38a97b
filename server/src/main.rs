fn main() -> std::process::ExitCode {
    liffig::cli::main()
}
