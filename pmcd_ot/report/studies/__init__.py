"""What is said about each study, in the terminal and in its report."""
