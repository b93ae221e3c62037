"""Builds the Dockerfile with buildah, and runs the image.

No registry is needed: a minimal Debian with Python stands in for the official base image.
"""

import json
import os
import re
import shutil
import sys
from pathlib import Path

import pytest

from benchmarks.server import free_port, serving
from tests.runs.support import ended, once, start
from tests.support import ROOT, body, lacking, run, solves_the_readme_example, tool

pytestmark = pytest.mark.slow

DOCKERFILE = (ROOT / "Dockerfile").read_text()
CERTIFICATES = "/etc/ssl/certs/ca-certificates.crt"


@pytest.fixture
def buildah(tmp_path):
    """The command, with a storage of its own."""
    if os.geteuid():
        lacking("debootstrap for a user other than root")
    folders = "--root", tmp_path / "storage", "--runroot", tmp_path / "state"
    yield (
        "env",
        "BUILDAH_ISOLATION=chroot",
        "BUILDAH_FORMAT=docker",
        tool("buildah"),
        "--storage-driver",
        "vfs",
        *folders,
    )
    shutil.rmtree(tmp_path, ignore_errors=True)  # It holds gigabytes.


def make_base(buildah, folder):
    """From this machine's own mirror, with its certificates and its index of Python packages."""
    mirror = run("apt-get", "indextargets", "--format", "$(REPO_URI)", "Release: bookworm").split()[
        :1
    ]
    mirror = [each for each in mirror if each.startswith("http")]
    packages = "--include=python3,python3-venv,python-is-python3,ca-certificates"
    run(
        tool("debootstrap", ["/usr/sbin"]),
        "--variant=minbase",
        packages,
        "bookworm",
        folder,
        *mirror,
    )
    shutil.copy(CERTIFICATES, f"{folder}{CERTIFICATES}")
    index = re.findall(
        r"\.index-url='(http.*)'", run(sys.executable, "-m", "pip", "config", "list")
    )
    settings = [f"cert = {CERTIFICATES}", *(f"index-url = {each}" for each in index[:1])]
    Path(folder, "etc", "pip.conf").write_text("\n".join(["[global]", *settings]))
    container = run(*buildah, "from", "scratch").strip()
    run(*buildah, "add", container, folder, "/")
    run(*buildah, "config", "--env", "PATH=/usr/sbin:/usr/bin:/sbin:/bin", container)
    run(
        *buildah,
        "commit",
        "--rm",
        container,
        f"docker.io/library/{re.search(r'FROM (.+?) ', DOCKERFILE)[1]}",
    )


def test_the_image_serves_as_its_own_user_without_compiling(buildah, tmp_path):
    make_base(buildah, tmp_path / "base")
    run(*buildah, "bud", "--pull-never", "--tag", "goulot", ROOT)
    container = run(*buildah, "from", "--pull-never", "goulot").strip()
    health_check, command = map(json.loads, re.findall(r"CMD (\[.*)", DOCKERFILE))

    def inside(*arguments, **variables):
        settings = (f"--env=GOULOT_{name.upper()}={value}" for name, value in variables.items())
        return list(map(str, (*buildah, "run", *settings, container, "--", *arguments)))

    def kernels():
        return run(*inside("find", "/var/cache/goulot", "-type", "f", "-printf", "%p %T@\n"))

    assert run(*inside("id", "-u")) == "10001\n"
    built, port = kernels(), free_port()
    with serving(inside(*command, host="127.0.0.1", port=port), port=port) as server:
        assert solves_the_readme_example(server)
        assert once(server.http, start(server.http, body()), ended)["status"] == "completed"
        assert server.http.post(
            "/v1/import", content=(ROOT / "examples" / "plant.xlsx").read_bytes()
        ).is_success
        run(*inside(*health_check, port=port))
    assert ".nbc" in built
    assert kernels() == built
