"""A plugin that holds every finding that the product makes in a test to the table of findings."""

import re
import sys

import pytest


def faults_of(finding):
    from nitinol.reliability.findings import CODES

    if finding.code not in CODES:
        yield f"'{finding.code}' is not in finding_codes.toml"
    elif finding.severity not in CODES[finding.code].severities:
        yield f"finding_codes.toml does not let '{finding.code}' be {finding.severity}"
    if re.search(r"\s--[a-z]", finding.action):
        yield f"the action of '{finding.code}' names a flag, which belongs in its remedy"


@pytest.fixture(scope="session")
def finding_faults():
    """Faults are collected and not raised, since a command would report them as its own crash."""
    from nitinol.reliability.findings import CODES, Finding

    faults, complete = [], Finding.__post_init__

    def checked(finding):
        complete(finding)
        maker = sys._getframe(2)
        if maker.f_globals["__name__"] == "dataclasses":
            # The product also regrades the findings of a user's own law.
            ours = finding.code in CODES
        else:
            ours = maker.f_globals["__name__"].startswith("nitinol.")
        if ours and maker.f_code.co_name != "saved_finding":
            faults.extend(faults_of(finding))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Finding, "__post_init__", checked)
        yield faults


@pytest.fixture(scope="session", autouse=True)
def _watch_shared_fits(finding_faults):
    """Starts the watch before any other fixture of the session fits a model."""


@pytest.fixture(autouse=True)
def _findings_follow_the_table(finding_faults):
    yield
    faults = sorted(set(finding_faults))
    finding_faults.clear()
    assert not faults
