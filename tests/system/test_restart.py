import json

from tests.servers import wait_for
from tests.system.processes import Site, operator_token, running_controller


def test_a_running_pump_outlives_a_kill_and_a_sigterm_and_can_then_be_stopped(tmp_path):
    token = operator_token(tmp_path / "data")

    def state_of_p1(controller):
        return controller.state(token)["pumps"]["P1"]["state"]

    with Site(tmp_path, ("watchdog_s = 20", "watchdog_s = 60")) as site:
        with running_controller(tmp_path, site.port) as killed:
            wait_for(lambda: state_of_p1(killed) == "running", "P1 to deliver")
        with running_controller(tmp_path, site.port) as terminated:
            assert state_of_p1(terminated) == "running"
            site.wait_for_writes()
            assert terminated.terminate() == 0, terminated.output
        with running_controller(tmp_path, site.port) as controller:
            site.wait_for_writes()
            assert state_of_p1(controller) == "running"
            assert site.history("P1.motor.run") == site.history("P1.discharge.release") == [True]

            for action, value in (("mode", "manual"), ("handle", "stop")):
                command = {"action": action, "target": "A", "value": value}
                _, reply = controller.request("/api/commands", command, token)
                assert json.loads(reply)["done"], reply
            wait_for(lambda: state_of_p1(controller) == "stopped", "P1 to stop")
    assert site.history("P1.motor.run") == [True, False]
    assert site.referee.violations == []
    assert "Traceback" not in terminated.output + controller.output
