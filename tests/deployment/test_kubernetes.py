"""No cluster runs here. The manifests are held against Kubernetes's schemas and against Goulot."""

import copy
import re
import sys
from contextlib import contextmanager

import pytest
import yaml
from prometheus_client.parser import text_string_to_metric_families

from benchmarks.server import free_port, serving
from tests.deployment.support import DOCKERFILE, IMAGE_SETTINGS, SETTINGS, as_keywords
from tests.runs.support import ended, once, search, searching, start
from tests.support import ROOT, body

FOLDER = ROOT / "examples" / "kubernetes"
OLDEST, NEWEST = "1.30", "1.37"


def read(name):
    return list(yaml.safe_load_all((FOLDER / name).read_text()))


(KUSTOMIZATION,) = read("kustomization.yaml")
OBJECTS = {
    (each["kind"], each["metadata"]["name"]): each
    for name in KUSTOMIZATION["resources"]
    for each in read(name)
}
API, WORKER = (OBJECTS["Deployment", name] for name in ("goulot-api", "goulot-worker"))
AUTOSCALER = OBJECTS["HorizontalPodAutoscaler", "goulot-worker"]["spec"]
(JOB,) = read("prometheus/scrape.yaml")[0]["scrape_configs"]
(RULE,) = read("prometheus/adapter.yaml")[0]["externalRules"]
each_deployment = pytest.mark.parametrize("deployment", [API, WORKER], ids=["api", "worker"])


def pod_of(deployment):
    return deployment["spec"]["template"]["spec"]


def container_of(deployment):
    (container,) = pod_of(deployment)["containers"]
    return container


def environment_of(deployment, secret):
    container, variables = container_of(deployment), {}
    for source in container["envFrom"]:
        reference = source.get("configMapRef")
        variables |= OBJECTS["ConfigMap", reference["name"]]["data"] if reference else secret
    for each in container["env"]:
        variables[each["name"]] = (
            each.get("value") or secret[each["valueFrom"]["secretKeyRef"]["key"]]
        )
    return variables


def validate(manifest, version):
    """Unlike the package's command, its function also refuses a kind that it does not know."""
    import kubernetes_validate  # It is large, so only `make test-slow` installs it.

    return kubernetes_validate.validate(manifest, version, strict=True)


@pytest.mark.slow
@pytest.mark.parametrize("version", [OLDEST, NEWEST])
def test_the_manifests_fit_the_schemas_of_kubernetes(version):
    assert {validate(each, version) for each in OBJECTS.values()} == {version}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("damage", "complaint"),
    [
        (lambda d: container_of(d).update(readynessProbe={}), "readynessProbe"),
        (lambda d: container_of(d)["ports"][0].update(containerPort="http"), "is not of type"),
        (lambda d: d["spec"].pop("selector"), "'selector' is a required"),
        (lambda d: d.update(apiVersion="extensions/v1beta1"), "Couldn't find schema"),
    ],
)
def test_a_broken_manifest_does_not(damage, complaint):
    from kubernetes_validate.utils import SchemaNotFoundError, ValidationError

    damage(broken := copy.deepcopy(API))
    with pytest.raises((ValidationError, SchemaNotFoundError)) as refused:
        validate(broken, NEWEST)
    assert complaint in refused.value.message


def test_the_objects_find_each_other():
    files = {file.name for file in FOLDER.glob("*.yaml")}
    assert files == {"kustomization.yaml", *KUSTOMIZATION["resources"]}

    def selected(labels):
        pods = ((each, each["spec"]["template"]["metadata"]["labels"]) for each in (API, WORKER))
        return [each for each, own in pods if labels.items() <= own.items()]

    for deployment in (API, WORKER):
        assert selected(deployment["spec"]["selector"]["matchLabels"]) == [deployment]
        assert container_of(deployment)["image"] == KUSTOMIZATION["images"][0]["name"]
    service, budget = OBJECTS["Service", "goulot"], OBJECTS["PodDisruptionBudget", "goulot-api"]
    assert selected(service["spec"]["selector"]) == [API]
    assert selected(budget["spec"]["selector"]["matchLabels"]) == [API]
    assert service["spec"]["ports"][0]["targetPort"] == container_of(API)["ports"][0]["name"]

    target, (metric,) = AUTOSCALER["scaleTargetRef"], AUTOSCALER["metrics"]
    assert OBJECTS[target["kind"], target["name"]] is WORKER
    assert metric["external"]["metric"]["name"] == RULE["name"]["as"]
    assert JOB["kubernetes_sd_configs"][0]["namespaces"]["names"] == [KUSTOMIZATION["namespace"]]


@each_deployment
def test_a_pod_runs_as_the_user_of_the_image(deployment):
    context = pod_of(deployment)["securityContext"]
    assert context["runAsNonRoot"]
    assert f"\nUSER {context['runAsUser']}\n" in DOCKERFILE


@contextmanager
def started(deployment, secret):
    """The container's command with its settings, but on a free port of loopback."""
    container, variables = container_of(deployment), environment_of(deployment, secret)
    assert variables.keys() <= SETTINGS
    (declared,), port = container["ports"], free_port()
    setting = "GOULOT_WORKER_PORT" if "worker" in container["command"] else "GOULOT_PORT"
    assert declared["containerPort"] == int((IMAGE_SETTINGS | variables)[setting])

    command = [sys.executable, "-m", *container["command"]]
    with serving(command, **as_keywords(variables | {"GOULOT_PORT": port, setting: port})) as pod:
        for probe in ("startupProbe", "livenessProbe", "readinessProbe"):
            asking = container[probe]["httpGet"]
            assert asking["port"] == declared["name"]
            assert pod.http.get(asking["path"]).status_code == 200
        assert pod.http.get(JOB["metrics_path"]).status_code == 401
        assert "credentials_file" in JOB["authorization"]
        pod.http.headers["Authorization"] = f"Bearer {secret['GOULOT_API_KEYS']}"
        yield pod


def unfinished_runs(pod):
    """The sum that the adapter's rule takes of one pod's metrics."""
    name, statuses = re.search(r'(\w+)\{status=~"(.*?)"', RULE["metricsQuery"]).groups()
    assert RULE["seriesQuery"].startswith(f"{name}{{")
    families = text_string_to_metric_families(pod.http.get(JOB["metrics_path"]).text)
    (family,) = (each for each in families if each.name == name)
    return sum(
        each.value for each in family.samples if each.labels["status"] in statuses.split("|")
    )


@pytest.mark.slow
def test_the_pods_work_together_and_each_reports_the_whole_queue(postgres):
    secret = {"GOULOT_DATABASE_URL": postgres.new_database(), "GOULOT_API_KEYS": "a-key"}
    with started(API, secret) as api:
        quick, long, _ = (start(api.http, each) for each in (body(), search(), search()))
        assert unfinished_runs(api) == 3
        with started(WORKER, secret) as worker:
            assert once(api.http, quick, ended)["status"] == "completed"
            once(api.http, long, searching)
            assert unfinished_runs(api) == unfinished_runs(worker) == 2
        assert api.http.get(long).json()["status"] == "queued"
