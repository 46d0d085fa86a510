"""Find the course's equations, figures, results, exercises and terms, and what refers to them.

Nothing here needs Sphinx. The book, `make links` and the tests all use this one scanner.
"""
