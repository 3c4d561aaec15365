"""What the labs of several lessons share."""
