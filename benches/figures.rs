//! Reproduces the figures in `docs/performance.md`. `make bench` runs it.

fn main() -> anyhow::Result<()> {
    tactus::bench::run()
}
