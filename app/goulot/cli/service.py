"""The commands that run the service."""

from typing import Annotated

import typer

from goulot.cli.main import clear_errors


def serve(
    host: Annotated[str | None, typer.Option(help="Default: GOULOT_HOST, or 127.0.0.1.")] = None,
    port: Annotated[int | None, typer.Option(help="Default: GOULOT_PORT, or 8000.")] = None,
) -> None:
    """Run the HTTP service and the planner's page."""
    from goulot.settings import Settings

    with clear_errors():
        settings = Settings.read(host=host, port=port)

    import uvicorn

    from goulot.api.app import create_app

    uvicorn.run(
        create_app(settings), host=settings.host, port=settings.port, log_level=settings.log_level
    )


def warmup() -> None:
    """Compile the kernels now, so that later starts are quick."""
    from goulot.jit import cache_folder
    from goulot.service.warmup import warm_up

    warm_up()
    typer.echo(f"The kernels are compiled, in {cache_folder()}")
