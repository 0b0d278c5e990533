"""What is said about an assessment, in the terminal and in its report."""
