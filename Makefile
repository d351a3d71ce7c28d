# Every target builds in the release profile, so that the dependencies are compiled once.
BUILT := $(or $(CARGO_TARGET_DIR),target)/release
WINDOWS := x86_64-pc-windows-gnu
WINDOWS_BUILT := $(or $(CARGO_TARGET_DIR),target)/windows/$(WINDOWS)/release
DATA_HOME := $(or $(XDG_DATA_HOME),$(HOME)/.local/share)
WINDOW := $(if $(DISPLAY)$(WAYLAND_DISPLAY),window)
FEATURES := $(if $(filter Windows_NT,$(OS)),--features launcher)
PYTHON := $(if $(filter Windows_NT,$(OS)),python,python3)

.PHONY: run test install package package-windows check-windows program cross-check bench evaluate weights cross-validate

run:
	@.ci/packages build $(WINDOW)
	cargo run --release --locked -- $(ARGS)

test:
	@.ci/packages build
	cargo test --release --locked $(FEATURES)

install:
	@.ci/packages build window
	cargo install --locked --path . $(FEATURES)
ifeq ($(shell uname),Linux)
	mkdir -p "$(DATA_HOME)/applications" "$(DATA_HOME)/icons/hicolor/256x256/apps"
	cp assets/icons/256.png "$(DATA_HOME)/icons/hicolor/256x256/apps/tactus.png"
	sed 's|^Exec=tactus|Exec="$(or $(CARGO_HOME),$(HOME)/.cargo)/bin/tactus"|' assets/tactus.desktop \
		> "$(DATA_HOME)/applications/tactus.desktop"
endif

program:
	@.ci/packages build
	cargo build --release --locked $(FEATURES)

package: program
	@.ci/packages packaging
	$(PYTHON) packaging/package.py "$(BUILT)"

package-windows:
	@.ci/packages packaging
	packaging/cargo-for-windows build
	python3 packaging/package.py "$(WINDOWS_BUILT)" $(WINDOWS)

check-windows: package-windows
	@.ci/packages window checks wine
	xvfb-run --auto-servernum --server-args='-screen 0 1440x900x24' .ci/check-windows

cross-check:
	.ci/cross-check

# MUSIC names a folder to measure on instead of the demo. PARTS picks among those in docs/performance.md.
bench:
	@.ci/packages build
	TACTUS_BENCH_MUSIC="$(MUSIC)" cargo bench --locked --features bench --bench figures -- $(PARTS)

# docs/evaluation.md says what each of these folders is.
option = $(if $(2),--$(1) "$(2)")
evaluate: program
	@$(PYTHON) benches/evaluate.py "$(BUILT)/tactus" $(call option,dances,$(DANCES)) $(call option,gtzan,$(GTZAN)) \
		$(call option,genres,$(GENRES)) $(call option,songs,$(SONGS)) --labelled $(LABELLED)

# docs/methods.md says what training needs, and docs/evaluation.md what is measured.
TRAINING := $(or $(CARGO_TARGET_DIR),target)/training
weights:
	@.ci/packages training
	test -x "$(TRAINING)/python/bin/python" || micromamba create --yes --prefix "$(abspath $(TRAINING))/python" \
		--channel conda-forge python=3.12 pytorch-cpu=2.13 numpy=2.5 scipy=1.18 mido
	"$(TRAINING)/python/bin/python" training/train.py "$(TRAINING)"

cross-validate: program
	@.ci/packages training
	$(PYTHON) training/cross_validate.py "$(BUILT)/tactus" "$(TRAINING)"
