"""Reading files as people save them. Every input file passes through this layer."""
