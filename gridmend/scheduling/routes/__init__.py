"""Which crew takes which job, where crews differ or drive."""
