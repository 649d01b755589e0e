"""What is worked out from the runs: onward transmission, how sure, which inputs matter, scenarios and spending."""
