"""What would bring a point estimate that is outside its range into it."""
