"""How large input may be. Past these limits comes a refusal, before memory is spent."""

from typing import Final

# The range of a number other than 0: whole ones stay exact in a float and in a spreadsheet.
MAX_NUMBER: Final = 10**14
MIN_NUMBER: Final = 1e-14
# A start or an end is a sum of an instance's numbers.
MAX_CLOCK: Final = 10**24

MAX_NAME_LENGTH: Final = 10_000
MAX_UNITS: Final = 10_000
MAX_MACHINES: Final = 1_000_000
MAX_OPTIONS: Final = 5_000_000
# Set-ups and spans of downtime together.
MAX_RULES: Final = 5_000_000
# Methods keep a square table for each machine, over the families that its set-ups name.
MAX_SETUP_CELLS: Final = 20_000_000

MAX_FILE_BYTES: Final = 500_000_000
MAX_UNPACKED_BYTES: Final = 500_000_000
# Real workbooks unpack to 10 or 20 times their size. Small ones are not held to this.
MAX_UNPACKED_RATIO: Final = 200
MAX_NESTING: Final = 32
MAX_ROWS: Final = MAX_OPTIONS + MAX_MACHINES
MAX_COLUMNS: Final = 1_000
