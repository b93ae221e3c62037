"""The `goulot` command. Commands import what they need, so that `--help` is instant."""

from goulot.cli import planning, service
from goulot.cli.main import app

for _command in (planning.solve, planning.compare, planning.bottlenecks, planning.advance):
    app.command()(_command)
for _service_command in (service.serve, service.worker, service.warmup):
    app.command()(_service_command)

__all__ = ["app"]
