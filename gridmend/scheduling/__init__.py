"""Methods that order the jobs, their searches, and lower bounds."""
