# The Python package: its lints, its tests on one machine and on Spark, and the code of its manual,
# from the manylinux wheel and from a git URL. The git URL serves the last commit.
need git python3-venv openjdk-17-jre-headless
root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export PYTHONDONTWRITEBYTECODE=1 PIP_QUIET=1 PIP_DISABLE_PIP_VERSION_CHECK=1
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target} ULEV_GIT=file://$root

# The manual's code blocks of one language: all of them, or the one with the number $2.
blocks() {
  awk -v fence="\`\`\`$1" -v wanted="${2-}" '
    /^```/ { inside = $0 == fence && (++count == wanted || !wanted); next }
    inside' "$root/docs/python.md"
}

/usr/bin/python3 -m venv "$work/venv"
source "$work/venv/bin/activate"
pip install --no-compile ruff==0.17.5 mypy==2.4.1 pyspark==4.3.0 pandas polars pyarrow pytest rapidfuzz

ruff check --no-cache ulev-python
ruff format --no-cache --check ulev-python/{benches,python,tests}
(cd ulev-python && mypy --strict --cache-dir "$work/mypy" python/ulev)
cargo clippy --quiet --locked -p ulev-python --features extension \
  --config=profile.dev.package.ulev-{core,repair}.opt-level=0 -- -D warnings

echo "From the manylinux wheel, which is built from the sdist"
# The packages are less optimized to save time, so they must not end up in the checkout's dist.
cd "$work"
ln -s "$root/packaging" .
blocks sh 1 | CARGO_PROFILE_RELEASE_OPT_LEVEL=1 bash -euo pipefail
"$root/target/packages/tools/bin/auditwheel" show dist/ulev-*-manylinux*.whl | xargs |
  grep -q 'consistent with the following platform tag: manylinux_2_17_'
sed -n '/^```python$/,/^```$/{/^```/!p}' "$root/ulev-python/README.md" | python
pytest --quiet -p no:cacheprovider --basetemp "$work/tests" "$root/ulev-python/tests"

echo "From a git URL"
pip uninstall --yes ulev
blocks sh 2 | CARGO_TARGET_DIR=$root/target/packages CARGO_PROFILE_RELEASE_OPT_LEVEL=0 bash -euo pipefail
blocks python | SPARK_LOCAL_IP=127.0.0.1 JAVA_TOOL_OPTIONS=-XX:TieredStopAtLevel=1 \
  PYSPARK_SUBMIT_ARGS="--master local[2] --conf spark.ui.enabled=false pyspark-shell" python
