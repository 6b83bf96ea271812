"""Child processes, compiling, deadlines, progress and folders."""
