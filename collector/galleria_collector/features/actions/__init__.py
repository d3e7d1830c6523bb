"""What to do now about a crowd, and what staff then did."""
