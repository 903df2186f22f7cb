fn main() -> std::io::Result<()> {
    prhl_worker::stamp()
}
