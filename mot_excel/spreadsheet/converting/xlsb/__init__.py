"""The binary format, .xlsb."""
