"""The read-only site and its JSON API. `app.create_app` puts them together."""
