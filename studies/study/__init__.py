"""Study files, the running of their analyses, and the folders that hold the results."""
