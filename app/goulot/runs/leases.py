"""The one rule that keeps work from being stranded.

A run that has not ended, or whose callback is unsent, has a time at which it is due. A worker takes
it by putting that time off, and keeps it only by putting it off again. Whatever happens to a
worker or to its connection, its work therefore falls due within a bounded time.
"""

import sqlalchemy as sa

from goulot.runs.database import Database
from goulot.runs.store import Row
from goulot.runs.tables import runs


def take(
    database: Database, wanted: sa.ColumnElement[bool], seconds: float, **changes: object
) -> Row | None:
    """The row that has waited longest, unless another has begun before. Each taking is a new
    `attempt`, and only the latest may write."""
    first = (
        sa.select(runs.c.id, runs.c.attempt).where(wanted).order_by(runs.c.attempt == 0, runs.c.id)
    )
    with database.transaction() as connection:
        if not (
            found := connection.execute(first.limit(1).with_for_update(skip_locked=True)).first()
        ):
            return None
        taking = runs.update().where(held(*found), wanted).returning(runs)
        taking = taking.values(attempt=runs.c.attempt + 1, due_at=database.now + seconds, **changes)
        return connection.execute(taking).first()


def held(run: str, attempt: int) -> sa.ColumnElement[bool]:
    return (runs.c.id == run) & (runs.c.attempt == attempt)
