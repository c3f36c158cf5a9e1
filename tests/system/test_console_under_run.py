import json
import urllib.error
import urllib.request
from pathlib import Path

import psutil
import pytest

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


def test_signing_in_and_the_pump_page_leave_nothing_large_in_the_service(tmp_path):
    token, opener = (
        operator_token(tmp_path / "data"),
        urllib.request.build_opener(urllib.request.ProxyHandler({})),
    )
    with Site(tmp_path) as site, running_controller(tmp_path, site.port) as controller:
        assert "long enough" in controller.request("/api/pumps/P1/wear", token=token)[1]
        service = psutil.Process(controller.popen.pid)
        assert not [each.path for each in service.memory_maps() if "numpy" in Path(each.path).parts]
        before_bytes = service.memory_info().rss
        for _ in range(4):
            with pytest.raises(urllib.error.HTTPError, match="401") as refusal:
                opener.open(f"{controller.url}/sign-in", b"name=sato&password=wrong")
            refusal.value.close()
        one_hash_bytes = 19 * 2**20
        assert service.memory_info().rss - before_bytes < one_hash_bytes / 2
