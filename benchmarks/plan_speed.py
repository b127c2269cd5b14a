"""A certified plan for 3,000 scenarios, against HiGHS on the extensive form's linear program."""

import subprocess
import sys

from benchmarks._extensive import extensive_form
from benchmarks._harness import Targets, peak_memory_mb, seconds
from benchmarks._plans import days, instance, timed

problem = instance("scp41")
timed(problem, days(problem, 300, seed=1))  # Load the compiled kernels.

if len(sys.argv) > 1:
    before = peak_memory_mb()
    timed(problem, days(problem, int(sys.argv[1])), gap=0.01)
    print(peak_memory_mb() - before)
    sys.exit()

with Targets() as targets:
    scenarios = days(problem, 3000)
    plan, ours = timed(problem, scenarios, gap=0.01)
    highs = extensive_form(problem, scenarios)
    theirs = seconds(highs.run)
    print(f"Plan {plan.value:.3f}, bound {plan.bound:.3f}, in {ours:.1f} s")
    print(f"HiGHS {highs.getObjectiveValue():.3f}, in {theirs:.1f} s")
    targets.at_most("Certified gap in %", 100 * plan.gap, 1)
    targets.at_least("Times faster than HiGHS", theirs / ours, 10)
    command = [sys.executable, "-m", "benchmarks.plan_speed"]
    few, many = (float(subprocess.check_output([*command, size])) for size in ("3000", "12000"))
    print(f"Memory beyond a small solve: {few:.0f} MB for 3,000 and {many:.0f} MB for 12,000")
    targets.at_most("Growth of memory for four times the scenarios", many / few, 4.5)
