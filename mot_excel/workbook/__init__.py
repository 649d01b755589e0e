"""The MoT and its cells: finding, reading and writing them."""
