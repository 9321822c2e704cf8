# The front door: each target first installs what it needs, where apt can, and otherwise says what to install.

CARGO ?= cargo

# How many programs of each language `make soak` generates, how many of each also run natively, and under how many of
# the six strategies each runs.
SOAK_PROGRAMS ?= 20000
SOAK_HASKELL ?= $(SOAK_PROGRAMS)
SOAK_LAZY ?= $(SOAK_PROGRAMS)
SOAK_TIGER ?= $(SOAK_PROGRAMS)
SOAK_NATIVE ?= 1000
SOAK_STRATEGIES ?= 6

.PHONY: build demo test soak bench lint toolchain debuggers ghc ghc-llvm chromium shellcheck hlint eslint tsc
.NOTPARALLEL:

build: toolchain
	$(CARGO) build --release --locked

demo: build
	target/release/lazyc run examples/points.hs
	target/release/lazyc compare examples/points.hs --runs 20
	target/release/lazyc compare experiments/flat/stencil.lazy --html target/report.html

test: toolchain debuggers
	$(CARGO) test --workspace --locked

# $(call soak,LANGUAGE,PROGRAMS). Each test keeps every core busy by itself.
soak = SOAK_PROGRAMS=$(2) SOAK_NATIVE=$(SOAK_NATIVE) SOAK_STRATEGIES=$(SOAK_STRATEGIES) \
	$(CARGO) test --release --locked --test properties $(1)::generated_programs_agree -- --nocapture --test-threads=1

soak: toolchain
	$(call soak,haskell,$(SOAK_HASKELL))
	$(call soak,lazy,$(SOAK_LAZY))
	$(call soak,tiger,$(SOAK_TIGER))

bench: toolchain ghc ghc-llvm
	$(CARGO) bench --locked --bench results -- $(SECTIONS)

# Debian keeps ESLint's modules where only its own Node.js looks, and later ESLints read .eslintrc.json only if told to.
ESLINT = NODE_PATH=/usr/share/nodejs ESLINT_USE_FLAT_CONFIG=false eslint
SCRIPTS = compare/src/html/explorer.js tests/compare/visitor.js

lint: toolchain shellcheck hlint eslint tsc
	$(CARGO) fmt --all --check
	$(CARGO) clippy --workspace --all-targets --locked -- -D warnings
	$(CARGO) check --workspace --locked
	$(CARGO) clippy --all-targets --no-default-features --locked -- -D warnings
	shellcheck .ci/run
	hlint library experiments/haskell
	$(ESLINT) $(SCRIPTS)
	tsc --allowJs --checkJs --noEmit --strict --target es2019 $(SCRIPTS)

# $(call require,TEST,WHAT,APT PACKAGES,ADVICE ELSEWHERE)
define require
	@if ! { $(1); } >/dev/null 2>&1; then \
		as_root=$$([ "$$(id -u)" = 0 ] || echo sudo); \
		command -v apt-get >/dev/null && echo "Installing $(2): $(3)" \
			&& { $$as_root apt-get update -qq || true; } \
			&& $$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $(3) \
			&& { $(1); } >/dev/null 2>&1 \
			|| { printf '%s\n' "lazyc needs $(2), which could not be installed." \
				"  With apt:  apt-get install $(3)" "  Otherwise: $(strip $(4))" >&2; exit 1; }; \
	fi
endef

HAS_LLVM = for config in "$$LLVM_SYS_191_PREFIX/bin/llvm-config" llvm-config-19 llvm-config; do \
	"$$config" --version | grep '^19\.' && ls "$$("$$config" --includedir)/llvm-c/Core.h" && echo found; \
	done | grep -x found

toolchain:
	@command -v $(firstword $(CARGO)) >/dev/null \
		|| { echo "lazyc needs Rust 1.95 or later. Install it with rustup: https://rustup.rs" >&2; exit 1; }
	$(call require,echo '#include <stdio.h>' | cc -E -,a C compiler called cc,gcc libc6-dev,install gcc or clang)
	$(call require,$(HAS_LLVM),LLVM 19 with its headers,llvm-19-dev libpolly-19-dev libzstd-dev,\
		install it (llvm19-devel on Fedora; llvm19 on Arch) and set LLVM_SYS_191_PREFIX to its prefix. \
		Or build the interpreter alone: cargo build --release --no-default-features)

debuggers:
	$(call require,valgrind --version,Valgrind,valgrind,install Valgrind and put it on the PATH)
	$(call require,gdb --version,GDB,gdb,install GDB and put it on the PATH)

ghc:
	$(call require,ghc --version,GHC,ghc,install GHC 9 or later and put it on the PATH)

ghc-llvm:
	$(call require,opt-14 --version && llc-14 --version,LLVM 14 for GHC,llvm-14,\
		install it and put its tools on the PATH as opt-14 and llc-14)

chromium:
	$(call require,command -v chromium,Chromium,chromium,install Chromium and put it on the PATH as chromium)

shellcheck:
	$(call require,shellcheck --version,ShellCheck,shellcheck,install ShellCheck and put it on the PATH)

hlint:
	$(call require,hlint --version,HLint,hlint,install HLint and put it on the PATH)

eslint:
	$(call require,echo | $(ESLINT) --stdin,ESLint,eslint node-chalk node-strip-ansi node-text-table,\
		install ESLint 6 to 9 and put it on the PATH)

tsc:
	$(call require,tsc --version,TypeScript,node-typescript,install TypeScript and put tsc on the PATH)
