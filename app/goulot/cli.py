"""The `goulot` command. Commands import what they need, so that `--help` is instant."""

from typing import TYPE_CHECKING, Annotated, Any, NoReturn

import typer

import goulot

if TYPE_CHECKING:
    from goulot.settings import Settings

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"goulot {goulot.__version__}")
        raise typer.Exit


@app.callback()
def main(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Sequence jobs on a flow line."""


@app.command()
def serve(
    host: Annotated[str | None, typer.Option(help="Default: GOULOT_HOST, or 127.0.0.1.")] = None,
    port: Annotated[int | None, typer.Option(help="Default: GOULOT_PORT, or 8000.")] = None,
) -> None:
    """Run the HTTP service."""
    settings = _settings(host=host, port=port)

    import uvicorn

    from goulot.api.app import create_app

    uvicorn.run(
        create_app(settings), host=settings.host, port=settings.port, log_level=settings.log_level
    )


@app.command()
def warmup() -> None:
    """Compile the kernels now, so that later starts are quick."""
    from goulot.jit import cache_folder
    from goulot.service.warmup import warm_up

    warm_up()
    typer.echo(f"The kernels are compiled, in {cache_folder()}")


def _settings(**flags: Any) -> "Settings":
    from goulot.settings import Settings

    try:
        return Settings.read(**flags)
    except goulot.GoulotError as error:
        _fail(str(error))


def _fail(message: str) -> NoReturn:
    typer.echo(f"Error: {message}", err=True)
    raise typer.Exit(2)
