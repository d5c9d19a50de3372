#!/usr/bin/env python3
"""Measures every figure of docs/performance.md on a release build, beside its peer where that is installed.

    benches/figures.py [path] [scale] [cycle] [instructions] [wake] [part] [stages]

The peers are rs274 (Debian's linuxcnc-uspace) and cyclictest (rt-tests); `instructions` needs valgrind.
Run it on an idle machine, as root for real-time priority. HEADSTOCK names a binary to measure in place of the build.
"""

import json
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
HEADSTOCK = os.environ.get("HEADSTOCK", f"{os.environ.get('CARGO_TARGET_DIR', ROOT / 'target')}/release/headstock")
LADDER = f"--set=equipment.ladder={ROOT}/config/example.ladder"
WAKE_SECONDS = 20


@dataclass
class Cost:
    seconds: float
    peak_mb: float


def cost(*command: str | Path) -> Cost:
    """Wall time and peak memory of a command that must succeed. Its output goes to the file `out`."""
    with open("out", "wb") as out:
        began = time.perf_counter()
        child = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=out, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - began
    if status:
        sys.exit(f"failed: {' '.join(map(str, command))}")
    return Cost(seconds, usage.ru_maxrss * 1024 / 1e6)


def result(*arguments: str | Path) -> Any:
    cost(HEADSTOCK, *arguments, "--json")
    return json.loads(Path("out").read_text().splitlines()[-1])


def has(tool: str) -> bool:
    if not (found := shutil.which(tool) is not None):
        print(f"  {tool} is not installed")
    return found


def cam_blocks(count: int) -> Iterator[str]:
    """A wavy contour in chords of 0.05 mm, to and fro, with an arc and a new feed in every twenty blocks."""
    for n in range(1, count + 1):
        end = f"X{40 + 4 * math.sin(n * 0.01):.3f} Z{0.05 * (abs(n % 8000 - 4000) - 4000):.3f}"
        yield {7: f"G02 {end} R12.5\n", 15: f"G01 {end} F{3000 + n % 200}\n"}.get(n % 20, f"G01 {end}\n")


def cam_program(name: str, count: int, modes: str = "G98") -> Path:
    with open(name, "w") as file:
        file.write(f"G18 G21 {modes}\nG00 X40 Z0\nG01 F3000\n")
        file.writelines(cam_blocks(count))
        file.write("M30\n")
    return Path(name)


def path() -> None:
    """`path --json` on 200,000 blocks: the best of 7 runs, in turns with rs274"""
    commands: dict[str, list[str | Path]] = {"headstock": [HEADSTOCK, "path", "--json", cam_program("a.nc", 200_000)]}
    if has("rs274"):
        commands["rs274"] = ["rs274", "-g", cam_program("a.ngc", 200_000, "G7 G94")]
    best = dict.fromkeys(commands, math.inf)
    for _ in range(7):
        for name, command in commands.items():
            best[name] = min(best[name], cost(*command).seconds)
            # Line by line, since a child's peak memory starts from this process's.
            with open("out") as out:
                if sum('"feed"' in line or "_FEED(" in line for line in out) < 200_000:
                    sys.exit(f"{name} has not printed every move")
    for name, seconds in best.items():
        print(f"  {name}: {seconds:.3f} s, {seconds / best['headstock']:.1f} times headstock's")


def scale() -> None:
    """time and peak memory as programs grow; `run` plans and machines every block"""
    for count in [200_000, 2_000_000]:
        program = cam_program("a.nc", count)
        print(f"  {count:,} blocks, {program.stat().st_size / 1e6:.0f} MB")
        for command in ["path", "run"]:
            spent = cost(HEADSTOCK, command, "--json", program)
            print(
                f"    {command}: {spent.seconds:.2f} s, {count / spent.seconds:,.0f} a second, {spent.peak_mb:.0f} MB"
            )


def cargo_bench(*names: str) -> None:
    subprocess.run(
        ["cargo", "bench", "--quiet", "-p", "headstock-benches", *(f"--bench={name}" for name in names)],
        cwd=ROOT,
        check=True,
    )


def cycle() -> None:
    """the controller's work in a cycle, with five drives, the ladder and the recorder"""
    cargo_bench("cycle")


def instructions_by_cycle(*arguments: str | Path) -> list[int]:
    """Callgrind counts inside `Cycle::turn` and outside the simulator, and reports after each turn."""
    turn = "cycle::Cycle::turn"
    link = [f"--toggle-collect=*SimLink as *Link>::{call}" for call in ["send", "receive"]]
    options = [f"--toggle-collect={turn}", *link, f"--dump-after={turn}", "--combine-dumps=yes", "--dump-line=no"]
    callgrind = ["valgrind", "--tool=callgrind", "--callgrind-out-file=counts", *options]
    subprocess.run([*callgrind, HEADSTOCK, "run", LADDER, *arguments], capture_output=True, check=False)
    with open("counts", errors="replace") as counts:
        totals = [int(line.split()[1]) for line in counts if line.startswith("totals:")]
    # The first report includes the simulator's share of the start-up, and the last is of the exit.
    return sorted(totals[1:-1])


def instructions() -> None:
    """instructions in one cycle, by callgrind"""
    if not has("valgrind"):
        return
    mixed = ROOT / "benches/mixed.nc"
    runs: dict[str, list[str | Path]] = {
        "turning, threading, tapping and polar milling": [mixed],
        "2,000 short blocks, with a hold": [cam_program("a.nc", 2000), "--at=1.5:hold", "--at=2:start"],
        "a cable pulled in a cut": [mixed, "--at=1.5:unplug=Z"],
    }
    for name, arguments in runs.items():
        counts = instructions_by_cycle(*arguments)
        median, p99 = counts[len(counts) // 2], counts[len(counts) * 99 // 100]
        print(f"  {name}: median {median:,}, 99th percentile {p99:,}, worst {counts[-1]:,} of {len(counts):,} cycles")


def cyclictest() -> str:
    options = ["-q", "-m", "-p80", "-i1000", f"-D{WAKE_SECONDS}", "-h20000", f"-a{max(os.sched_getaffinity(0))}"]
    report = subprocess.run(["cyclictest", *options], capture_output=True, text=True, check=False)
    rows = re.findall(r"^(\d+)\s+(\d+)$", report.stdout, re.MULTILINE)
    late = [int(us) for us, count in rows for _ in range(int(count))]
    if not late:
        return report.stderr.strip()
    worst = int(re.findall(r"Max Latencies: (\d+)", report.stdout)[0])
    return f"median {late[len(late) // 2]}, 99th percentile {late[len(late) * 99 // 100]}, worst {worst}"


def wake() -> None:
    """how late a 1 ms cycle wakes, in µs"""
    for name, flags in {"headstock": [], "headstock with no spin": ["--spin-us=0"]}.items():
        late = result("jitter", f"--seconds={WAKE_SECONDS}", *flags)["wake_us"]
        print(f"  {name}: median {late['p50']:.2f}, 99th percentile {late['p99']:.0f}, worst {late['max']:.0f}")
    if has("cyclictest"):
        print(f"  cyclictest: {cyclictest()}")


def part() -> None:
    """a whole part in virtual time: the best of 3 runs"""
    shaft, proof = ROOT / "examples/shaft.nc", ROOT / "examples/prove-out"
    verify: list[str | Path] = [
        "verify",
        proof / "good.nc",
        "--stock=50x80",
        "--face=1",
        "--tools",
        proof / "tools.toml",
    ]
    runs: dict[str, list[str | Path]] = {"run": ["run", shaft], "verify": verify}
    for name, arguments in runs.items():
        seconds = min(cost(HEADSTOCK, *arguments).seconds for _ in range(3))
        print(f"  {name}: {result(*arguments)['seconds']:.1f} s of machining in {seconds:.2f} s")
    print(f"  verify --no-time: {min(cost(HEADSTOCK, *verify, '--no-time').seconds for _ in range(3)):.2f} s")


def stages() -> None:
    """each stage alone"""
    cargo_bench("interpreter", "path", "logic", "bus", "simulator")


def main() -> None:
    figures: list[Callable[[], None]] = [path, scale, cycle, instructions, wake, part, stages]
    known = {figure.__name__: figure for figure in figures}
    if not known.keys() >= set(sys.argv[1:]):
        sys.exit(__doc__)
    if "HEADSTOCK" not in os.environ:
        subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in sys.argv[1:] or known:
            print(f"{name}: {known[name].__doc__}", flush=True)
            known[name]()


if __name__ == "__main__":
    main()
