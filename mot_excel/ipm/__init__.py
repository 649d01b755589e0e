"""The Incidence Patterns Model (Bórquez and others, PLoS Medicine 2016)."""
