fn main() -> std::process::ExitCode {
    headstock::main()
}
