"""The stated limits on input."""

MAX_CHARACTERS = 20_000_000
MAX_TOKENS = 1_000_000
MAX_VARIABLES = 1000
MAX_NAME_LENGTH = 100
MAX_NESTING = 100
MAX_EXPONENT = 1_000_000
# Of a number that a product or a power gives. One that is written out may fill the text.
MAX_DIGITS = 1_000_000
MAX_EXPANDED_BYTES = 50_000_000
