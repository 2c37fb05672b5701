"""Results for programs: JSON, CSV and JUnit."""
