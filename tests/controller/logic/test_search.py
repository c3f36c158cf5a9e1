from pumphouse.controller.logic.steps import STEPS
from tests.search.explorer import search


def test_no_history_of_two_commands_or_faults_breaks_a_rule_or_cannot_be_stopped():
    findings = search(most_upsets=2)
    assert (findings.violation, findings.dead_ends) == (None, 0)
    assert findings.steps_seen == {step.name for step in STEPS}
