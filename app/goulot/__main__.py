from goulot.cli import app

app(prog_name="goulot")
