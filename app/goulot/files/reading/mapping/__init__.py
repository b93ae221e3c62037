"""A mapping states how a file is read: its tables, their columns, and the settled doubts."""
