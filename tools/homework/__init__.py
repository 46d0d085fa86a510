"""Write the chapters' exercises as an nbgrader course. docs/homework.md is the manual."""
