"""What is printed or saved: the papers' report and the field card."""
