"""The service under a sub-path of nginx."""

import subprocess
from dataclasses import replace

import httpx
import pytest
from playwright.sync_api import expect

from benchmarks.server import free_port, serving
from tests.runs.support import search
from tests.support import eventually, tool
from tests.web.planner import press

pytestmark = pytest.mark.slow

CONFIGURATION = """
daemon off; master_process off; pid nginx.pid; error_log stderr; events {{}}
http {{
  access_log off; client_body_temp_path .; proxy_temp_path .;
  fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .;
  server {{ listen 127.0.0.1:{port}; location /plant/goulot/ {{ proxy_pass {upstream}; }} }}
}}
"""


@pytest.fixture(scope="module")
def rooted():
    with serving(root_path="/plant/goulot", api_keys="key") as server:
        yield server


@pytest.fixture(params=["/", ""], ids=["stripping", "passing on"])
def proxied(rooted, request, tmp_path):
    port = free_port()
    (tmp_path / "nginx.conf").write_text(
        CONFIGURATION.format(port=port, upstream=rooted.url + request.param)
    )
    url = f"http://127.0.0.1:{port}/plant/goulot/"
    with (
        subprocess.Popen(
            [tool("nginx", ["/usr/sbin"]), "-p", tmp_path, "-c", "nginx.conf", "-e", "stderr"]
        ) as nginx,
        httpx.Client(
            base_url=url,
            headers={"X-API-Key": "key"},
            transport=httpx.HTTPTransport(retries=8),
            timeout=60,
        ) as http,
    ):
        eventually(lambda: http.get("readyz").is_success)
        yield replace(rooted, url=url, http=http)
        nginx.terminate()


def test_the_page_the_docs_and_runs_work_there(proxied, visit):
    http = proxied.http
    run = http.base_url.join(http.post("v1/runs", json=search(0.5)).headers["Location"])
    assert "event: status" in http.get(f"{run}/events").text
    assert http.get(run).json()["status"] == "completed"
    assert http.get("v1/runs", headers={"X-API-Key": "other"}).status_code == 401
    assert http.get("openapi.json").json()["servers"] == [{"url": "/plant/goulot"}]

    page = visit(proxied)
    page.evaluate("sessionStorage.setItem('key', 'key')")
    press(page, "Workshop")
    page.get_by_label("Search for up to").select_option("10 seconds")
    press(page, "Solve")
    expect(page.locator("canvas")).to_be_visible()
    page.get_by_role("link", name="API").click()
    expect(page.get_by_text("Sequence the jobs")).to_be_visible()
