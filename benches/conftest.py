"""Prints how many times faster Rust is than the reference, by the median of each benchmark or the times it reports."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))


def pytest_terminal_summary(terminalreporter, config):
    medians = {}
    for benchmark in config._benchmarksession.benchmarks:
        for side in ("rust", "python"):
            if side in benchmark.extra_info:
                medians.setdefault(benchmark.group, {})[side] = benchmark.extra_info[side]
            elif side in benchmark.name and benchmark.stats.data:
                medians.setdefault(benchmark.group, {})[side] = benchmark.stats.median
    if pairs := {group: times for group, times in medians.items() if len(times) == 2}:
        terminalreporter.write_line("| kernel | Rust | Python | ratio |\n| --- | --- | --- | --- |")
    for group, times in pairs.items():
        rust, python = times["rust"], times["python"]
        terminalreporter.write_line(
            f"| {group} | {rust * 1000:.2f} ms | {python * 1000:.1f} ms | {python / rust:.0f}× |"
        )
