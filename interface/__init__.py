"""What users see: the command line, pictures, reports, and the readers that take any source."""
