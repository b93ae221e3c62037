from tests.runs.conftest import postgres  # noqa: F401
