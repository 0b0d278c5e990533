"""Tables of measurements and records, from text files and workbooks."""
