# Runs the tests of core and of the SQLite extension on AArch64, under emulation. They cover the
# NEON routines, and the extension's weak references to SQLite.
target=aarch64-unknown-linux-gnu
[ "$(uname -m)" = aarch64 ] && exit # The main run of the tests was on this architecture.

need gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=qemu-aarch64
export CARGO_TARGET_DIR=target/aarch64

# Where rustup cannot add the target, Debian's own toolchain has it.
if rustup target add $target 2>/dev/null; then
  export QEMU_LD_PREFIX=/usr/aarch64-linux-gnu
else
  $([ "$(id -u)" = 0 ] || echo sudo) dpkg --add-architecture arm64
  need rustc-web cargo-web rust-web-clippy libstd-rust-web-dev:arm64
  export PATH=/usr/bin:$PATH
fi

cargo clippy --locked --target $target -p ulev-core -p ulev-sqlite -- -D warnings

# Emulation is ten times as slow, so the longest random tests run only if ULEV_ALL_TESTS is set.
# Shorter ones reach the same vector routines.
longest=(long_lists_lose_no_pair entries_that_share_their_start every_character_folds
  every_setting_gives random_words_in_every neighbours_of_stems random_models_on_every
  saved::damage the_cache_changes_no_answer)
[ -z "${ULEV_ALL_TESTS-}" ] || longest=()
cargo test --locked --target $target -p ulev-core -p ulev-sqlite --tests -- "${longest[@]/#/--skip=}"
