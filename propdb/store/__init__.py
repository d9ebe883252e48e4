"""Tables, connections, migrations, and reading and writing records. All SQL is here."""
