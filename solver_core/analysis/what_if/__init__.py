"""What a change to a plan costs: moving jobs, giving a machine another type, or an edit."""
