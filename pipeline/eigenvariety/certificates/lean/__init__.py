"""The theorems of a study, as one file that Lean 4 checks."""
