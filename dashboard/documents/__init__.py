"""What is printed or saved: the papers' report, lesson handouts and the field card."""
