import json

from tests.system.processes import Site, operator_token, running_controller


def test_a_setting_and_its_audit_trail_outlive_the_process(tmp_path):
    token = operator_token(tmp_path / "data")
    change = {"action": "set", "target": "high_lake_m", "value": 2.8}
    with Site(tmp_path, lake_m=1.8) as site:
        with running_controller(tmp_path, site.port) as controller:
            assert [controller.request(path)[0] for path in ("/", "/healthz", "/sign-in")] == [401, 200, 200]
            assert controller.request("/api/commands", change)[0] == 401
            assert json.loads(controller.request("/api/commands", change, token)[1])["done"]
            controller.terminate()
        with running_controller(tmp_path, site.port) as controller:
            assert controller.state(token)["settings"]["high_lake_m"]["value"] == 2.8
            (entry,) = json.loads(controller.request("/api/events?kind=command", token=token)[1])
            assert entry["event"]["data"]["user"] == "sato"
