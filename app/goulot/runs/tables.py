"""The stored format. Changing it, or a document in it, needs a new FORMAT and a migration.

A document under a new name does not, if a release that never reads it still does no harm.
"""

import sqlalchemy as sa

FORMAT = 2

schema = sa.MetaData()

store = sa.Table("goulot_store", schema, sa.Column("format", sa.Integer, primary_key=True))

runs = sa.Table(
    "goulot_runs",
    schema,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("owner", sa.Text, nullable=False),
    sa.Column("idempotency_key", sa.Text),
    sa.Column("fingerprint", sa.Text, nullable=False),
    sa.Column("status", sa.Text, nullable=False, index=True),
    sa.Column("created_at", sa.Double, nullable=False),
    sa.Column("started_at", sa.Double),
    sa.Column("finished_at", sa.Double),
    sa.Column("objective_value", sa.Double),
    sa.Column("seconds_spent", sa.Double, nullable=False, default=0),
    sa.Column("stop_requested", sa.Boolean, nullable=False, default=False),
    sa.Column("attempt", sa.Integer, nullable=False, default=0),  # Only the latest may write.
    sa.Column("crashes", sa.Integer, nullable=False, default=0),
    sa.Column("callback_url", sa.Text),
    sa.Column("callback_status", sa.Text, index=True),
    sa.Column("error", sa.Text),
    # From when any worker may take up the run, or its callback once it has ended.
    sa.Column("due_at", sa.Double, nullable=False, server_default="0"),
    sa.Column("holder", sa.Text),
    sa.Column("callback_failures", sa.Integer, nullable=False, server_default="0"),
    sa.UniqueConstraint("owner", "idempotency_key"),
    sa.Index("goulot_runs_by_owner", "owner", "id"),
)

REQUEST, SCHEDULE, PROGRESS = "request", "schedule", "progress"
THIN_CALLBACK = "thin_callback"
"""If a run has this document, its callback goes without the schedule."""
documents = sa.Table(  # Apart from the run, since they are large and its row changes often.
    "goulot_documents",
    schema,
    sa.Column("run", sa.Text, sa.ForeignKey(runs.c.id, ondelete="CASCADE"), primary_key=True),
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("json", sa.Text, nullable=False),
)


def migrate(connection: sa.Connection, found: int | None) -> None:
    """From the format that was found, or from nothing. Format 1 kept its queue in other tables,
    which are left as they are: whatever is unfinished is simply due."""
    if found is None:
        schema.create_all(connection)
        connection.execute(store.insert().values(format=FORMAT))
        return
    for column in (runs.c.due_at, runs.c.holder, runs.c.callback_failures):
        definition = sa.schema.CreateColumn(column).compile(connection)
        connection.exec_driver_sql(f"ALTER TABLE {runs.name} ADD COLUMN {definition}")
    for index in runs.indexes:
        index.create(connection, checkfirst=True)
    connection.execute(store.update().values(format=FORMAT))
