"""Tables, migrations, the ledger and the search index: all of the SQL."""
