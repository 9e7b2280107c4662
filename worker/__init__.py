"""The page task, and the Celery app that wraps it."""
