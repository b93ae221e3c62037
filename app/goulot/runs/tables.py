"""The stored format. Changing it, or a document in it, needs a new FORMAT and a migration."""

import sqlalchemy as sa

FORMAT = 1

# DBOS gives a workflow only to code of its own application version, and by default derives that
# from the source. Fixed names keep queued work alive across upgrades.
APPLICATION, APPLICATION_VERSION = "goulot", "1"
SOLVE, NOTIFY = "solve", "notify"
"""Each names a workflow and its queue."""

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
    sa.Column("callback_status", sa.Text),
    sa.Column("error", sa.Text),
    sa.UniqueConstraint("owner", "idempotency_key"),
    sa.Index("goulot_runs_by_owner", "owner", "id"),
)

REQUEST, SCHEDULE, PROGRESS = "request", "schedule", "progress"
documents = sa.Table(  # Apart from the run, since they are large and its row changes often.
    "goulot_documents",
    schema,
    sa.Column("run", sa.Text, sa.ForeignKey(runs.c.id, ondelete="CASCADE"), primary_key=True),
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("json", sa.Text, nullable=False),
)

workers = sa.Table(
    "goulot_workers",
    schema,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("beats", sa.BigInteger, nullable=False),
)
