"""Linear systems from files: 4ti2's format, tables as spreadsheets save them, and typed equations."""
