"""Keeps the books of .ci/run's two passes, from Surefire's reports under the current folder.

collect FILE      moves the reports' outcomes into FILE, as {"class#case": "passed", "skipped" or "failed"}
skipped FILE      prints the tests that FILE skipped, as a value for Maven's -Dtest
judge USER FULL   fails if a test failed or ran in neither pass, or if under 70 % ran in the user's
"""
import json
import re
import sys
from pathlib import Path
from xml.etree import ElementTree

LEAST_USER_PERCENT = 70
# From best to worst. Cases that share a name count as the worst of them.
OUTCOMES = PASSED, SKIPPED, FAILED = "passed", "skipped", "failed"


def outcome_of(case):
    tags = {child.tag for child in case}
    if tags & {"failure", "error", "flakyFailure", "flakyError"}:
        return FAILED
    return SKIPPED if "skipped" in tags else PASSED


def collect(file):
    outcomes = {}
    for report in Path().glob("**/target/surefire-reports/TEST-*.xml"):
        for case in ElementTree.parse(report).iter("testcase"):
            name = f"{case.get('classname')}#{case.get('name')}"
            outcomes[name] = max(outcomes.get(name, PASSED), outcome_of(case), key=OUTCOMES.index)
        report.unlink()
    Path(file).write_text(json.dumps(outcomes))


def class_of(name):
    return re.match(r"[\w.$]+", name).group()


def selector(name):
    """The method without its parameters."""
    return class_of(name) + re.search(r"#\w+|$", name).group()


def classes_without(reported):
    """A class that is skipped before its first test leaves no trace in the reports, so the sources are asked."""
    sources = Path("job").glob("*/src/test/java/**/*Test.java")
    classes = {".".join(source.with_suffix("").parts[5:]) for source in sources}
    return classes - {class_of(name) for name in reported}


def names(file, wanted):
    return {name for name, outcome in json.loads(Path(file).read_text()).items() if outcome == wanted}


def skipped(file):
    methods = {selector(name) for name in names(file, SKIPPED)}
    print(",".join(sorted(methods | classes_without(json.loads(Path(file).read_text())))))


def judge(user, full):
    failed = names(user, FAILED) | names(full, FAILED)
    if failed:
        sys.exit("\n".join([*sorted(failed), f"{len(failed)} failed"]))
    as_user, in_full = names(user, PASSED), names(full, PASSED)
    made_up = {selector(name) for name in in_full} | {class_of(name) for name in in_full}
    never = names(full, SKIPPED) | {name for name in names(user, SKIPPED) if selector(name) not in made_up}
    never |= classes_without(as_user | in_full)
    if never:
        sys.exit("These tests ran in neither pass:\n" + "\n".join(sorted(never)))
    # The second pass gives the total, because a class that is skipped whole does not count its tests.
    total = len(as_user | in_full)
    percent = 100 * len(as_user) / total
    print(f"A user runs {len(as_user)} of {total} tests: {percent:.1f} %")
    if percent < LEAST_USER_PERCENT:
        sys.exit(f"That is under {LEAST_USER_PERCENT} %. Give more tests simulated or written-out input.")
    print(f"{total} passed, 0 failed")


if __name__ == "__main__":
    {"collect": collect, "skipped": skipped, "judge": judge}[sys.argv[1]](*sys.argv[2:])
