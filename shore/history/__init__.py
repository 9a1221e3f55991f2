"""The history: reports, passages, alarms and the audit log, in one SQLite file."""
