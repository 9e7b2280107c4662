"""Create the ledger."""

from alembic import op
from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    Text,
    UniqueConstraint,
)

revision = "0001"
down_revision = None

Id = BigInteger().with_variant(Integer, "sqlite")
Location = Text().with_variant(Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "recipes",
        Column("id", Integer, primary_key=True),
        Column("digest", Text, nullable=False, unique=True),
        Column("pipeline", Text, nullable=False),
        Column("options", JSON, nullable=False),
        Column("models", JSON, nullable=False),
        Column("crops", Text, nullable=False),
    )
    op.create_table(
        "schedules",
        Column("id", Integer, primary_key=True),
        Column("name", Text, nullable=False, unique=True),
        Column("cron", Text, nullable=False),
        Column("timezone", Text, nullable=False),
        Column("request", JSON, nullable=False),
        Column("paused", Boolean, nullable=False),
        Column("next_at", Double, nullable=False),
        Column("job_id", Integer),
    )
    op.create_table(
        "jobs",
        Column("id", Integer, primary_key=True),
        Column("request", JSON, nullable=False),
        Column("recipe_id", Integer, ForeignKey("recipes.id")),
        Column("output", Text, nullable=False),
        Column("limits", JSON, nullable=False),
        Column("schedule", Text),
        Column("lane", Integer, nullable=False),
        Column("listing", JSON),
        Column("counts", JSON),
        Column("cancelled", Boolean, nullable=False),
        Column("driver", Text),
        Column("driven_until", Double, nullable=False),
        Column("started_at", Double, nullable=False),
        Column("ended_at", Double),
        Index("jobs_ended", "ended_at"),
    )
    op.create_table(
        "documents",
        Column("id", Id, primary_key=True),
        Column("source", Location, nullable=False),
        Column("raw", LargeBinary, nullable=False),
        Column("version", Text),
        Column("size", BigInteger, nullable=False),
        Column("page_count", Integer),
        Column("changed", Boolean, nullable=False),
        Column("seen_by", Integer),
        UniqueConstraint("source", "raw", name="documents_source"),
    )
    op.create_table(
        "tasks",
        Column("id", Id, primary_key=True),
        Column("document_id", Id, ForeignKey("documents.id"), nullable=False),
        Column("number", Integer, nullable=False),
        Column("version", Text, nullable=False),
        Column("recipe_id", Integer, ForeignKey("recipes.id"), nullable=False),
        Column("job_id", Integer),
        Column("asked_at", Double, nullable=False),
        Column("latest", Boolean, nullable=False),
        Column("state", Text, nullable=False),
        Column("stored", Boolean, nullable=False),
        Column("due_at", Double, nullable=False),
        Column("lease", Text),
        Column("attempts", Integer, nullable=False),
        Column("delays", Integer, nullable=False),
        Column("cause", Text),
        Column("error", Text),
        UniqueConstraint("document_id", "number", "version", "recipe_id", name="tasks_unit"),
        Index("tasks_state", "state", "latest"),
    )
    op.create_table(
        "assignments",
        Column("task_id", Id, ForeignKey("tasks.id"), primary_key=True),
        Column("job_id", Integer, ForeignKey("jobs.id"), primary_key=True),
        Column("outcome", Text, nullable=False),
        Column("ended_at", Double, nullable=False),
        Index("assignments_job", "job_id", "outcome", "ended_at", "task_id"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "pages",
        Column("id", Id, primary_key=True),
        Column("document_id", Id, ForeignKey("documents.id"), nullable=False),
        Column("number", Integer, nullable=False),
        Column("version", Text, nullable=False),
        Column("pipeline", Text, nullable=False),
        Column("folder", Text, nullable=False),
        Column("width", Integer, nullable=False),
        Column("height", Integer, nullable=False),
        Column("words", Integer, nullable=False),
        Column("confidence", Double),
        Column("asked_at", Double, nullable=False),
        Column("read_at", Double, nullable=False),
        UniqueConstraint("document_id", "number", name="pages_place"),
        sqlite_autoincrement=True,
    )
