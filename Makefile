# Every target builds in the release profile, so that the dependencies are compiled once.
DATA_HOME := $(or $(XDG_DATA_HOME),$(HOME)/.local/share)
WINDOW := $(if $(DISPLAY)$(WAYLAND_DISPLAY),window)

.PHONY: run test bench install

run:
	@.ci/packages build $(WINDOW)
	cargo run --release --locked -- $(ARGS)

test:
	@.ci/packages build
	cargo test --release --locked

# MUSIC names a folder to measure on instead of the demo. PARTS picks among those in docs/performance.md.
bench:
	@.ci/packages build
	TACTUS_BENCH_MUSIC="$(MUSIC)" cargo bench --locked --features bench --bench figures -- $(PARTS)

install:
	@.ci/packages build window
	cargo install --locked --path .
	install -Dm644 assets/icon.png "$(DATA_HOME)/icons/hicolor/256x256/apps/tactus.png"
	mkdir -p "$(DATA_HOME)/applications"
	sed 's|^Exec=tactus|Exec="$(or $(CARGO_HOME),$(HOME)/.cargo)/bin/tactus"|' assets/tactus.desktop \
		> "$(DATA_HOME)/applications/tactus.desktop"
