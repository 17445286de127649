"""What a study by normal forms stores and shows."""
